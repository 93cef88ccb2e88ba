// A layer of a frame's rows: reads them, and hands them to the builder for its kind.
import { createFrame } from "../../../core/frame/create.js";
import type { DataFrame } from "../../../core/frame/dataframe.js";
import { stateOf } from "../../../core/frame/state.js";
import { type Field, isSpatial } from "../../../core/sql/types.js";
import { vertexCount } from "../../spec/shapes.js";
import { asPoints } from "../geometry/anchors.js";
import { shapesOfColumn } from "../geometry/decode.js";
import { geometryColumn, locate, readAll, readUpTo, type Source } from "../source.js";
import { budgetOf, isWithinBudget, type Large, largeOf } from "../tiled/budget.js";
import { arcsOf } from "./arcs.js";
import { binnedLayer, cellsOfColumn } from "./cells.js";
import { featureLayer } from "./features.js";
import { heatLayer } from "./heat.js";
import type { BuiltLayer, LayerContext, LayerStyle } from "./types.js";

function geometriesFor(style: LayerStyle, fields: readonly Field[]): number[] {
  if (style.cell !== undefined) return [];
  const first = geometryColumn(fields, style.geometry);
  if (style.kind !== "arc") return [first];
  if (style.target !== undefined) return [first, geometryColumn(fields, style.target, "target")];
  const second = fields.findIndex(({ type }, column) => column !== first && isSpatial(type));
  return second < 0 ? [first] : [first, second];
}

const PROBE_ROWS = 50_000;
const canTile = ({ kind }: LayerStyle): boolean => kind === "shapes" || kind === "points" || kind === "heat";

/** Gives the rows if they are within the budget. A small frame's query runs only once. */
export async function readWithinBudget(frame: DataFrame, style: LayerStyle): Promise<Source | Large> {
  const located = await locate(frame, style, (fields) => geometriesFor(style, fields));
  const budget = budgetOf(stateOf(frame).session);
  const probe = await readUpTo(
    located,
    canTile(style) ? { ...budget, rows: Math.min(PROBE_ROWS, budget.rows) } : budget,
  );
  if (!probe.passed) return probe;
  if (!canTile(style)) throw tooLarge(style, `${budget[probe.passed].toLocaleString("en-US")} ${probe.passed}`);
  const large = await largeOf(probe);
  return probe.passed === "rows" && (await isWithinBudget(large)) ? readAll(located) : large;
}

const tooLarge = ({ kind }: LayerStyle, limit: string): RangeError =>
  new RangeError(
    `The ${kind} layer holds at most ${limit}, and this frame has more. Group it in SQL first, or use the default layer, which draws any size.`,
  );

async function tiled(large: Large, style: LayerStyle, context: LayerContext): Promise<BuiltLayer> {
  return (await import("../tiled/layer.js")).tiledLayer(large, style, context);
}

function frameOfRows({ frame, fields, table }: Source, rows: ArrayLike<number>): DataFrame {
  return createFrame(stateOf(frame).session, table.pick(rows, [...fields.keys()]), { fields });
}

export async function frameLayer(
  source: Source | Large,
  style: LayerStyle,
  context: LayerContext,
): Promise<BuiltLayer> {
  if (!("table" in source)) return tiled(source, style, context);
  const { table, geometries } = source;
  if (style.kind === "heat") return heatLayer(source, style, context);
  if (style.kind === "hexagon" || (style.kind === "h3" && style.cell === undefined)) {
    const { built, members } = await binnedLayer(source, style, context);
    return {
      ...built,
      select: (cells) =>
        frameOfRows(source, Uint32Array.from([...cells].flatMap((cell) => members[cell] ?? [])).sort()),
    };
  }
  let decoded =
    style.cell !== undefined
      ? await cellsOfColumn(table, style.cell)
      : style.kind === "arc"
        ? arcsOf(source)
        : shapesOfColumn(table, geometries[0]!);
  if (style.kind === "points") decoded = { ...decoded, shapes: asPoints(decoded.shapes) };
  const { vertices } = budgetOf(stateOf(source.frame).session);
  if (vertexCount(decoded.shapes) > vertices) {
    if (!canTile(style)) throw tooLarge(style, `${vertices.toLocaleString("en-US")} vertices`);
    return tiled(await largeOf(source), style, context);
  }
  return { ...featureLayer(decoded, table, style, context), select: (rows) => frameOfRows(source, rows) };
}
