// A layer of a frame's rows: reads them, and hands them to the builder for its kind.
import { createFrame } from "../../../core/frame/create.js";
import type { DataFrame } from "../../../core/frame/dataframe.js";
import { stateOf } from "../../../core/frame/state.js";
import { type Field, isSpatial } from "../../../core/sql/types.js";
import type { Shapes } from "../../spec/types.js";
import { asPoints } from "../geometry/anchors.js";
import { shapesFromWkb } from "../geometry/decode.js";
import { geometryColumn, type Located, locate, readLocated, type Source } from "../source.js";
import { arcsOf } from "./arcs.js";
import { binnedLayer, cellsOfColumn } from "./cells.js";
import { featureLayer } from "./features.js";
import { heatLayer } from "./heat.js";
import { BUDGET, oversizeLayer } from "./oversize.js";
import type { BuiltLayer, LayerContext, LayerStyle } from "./types.js";

function geometriesFor(style: LayerStyle, fields: readonly Field[]): number[] {
  if (style.cell !== undefined) return [];
  const first = geometryColumn(fields, style.geometry);
  if (style.kind !== "arc") return [first];
  if (style.target !== undefined) return [first, geometryColumn(fields, style.target, "target")];
  const second = fields.findIndex(({ type }, column) => column !== first && isSpatial(type));
  return second < 0 ? [first] : [first, second];
}

const verticesOf = ({ points, lines, polygons }: Shapes): number =>
  (points.positions.length + lines.positions.length + polygons.positions.length) / 2;

/** Gives the rows if there are few enough, and otherwise only the frame. */
export async function readWithinBudget(frame: DataFrame, style: LayerStyle): Promise<Source | Located> {
  const located = await locate(frame, style, (fields) => geometriesFor(style, fields));
  const source = await readLocated(located, BUDGET.rows + 1);
  return source.table.length <= BUDGET.rows ? source : located;
}

function frameOfRows({ frame, fields, table }: Source, rows: ArrayLike<number>): DataFrame {
  return createFrame(stateOf(frame).session, table.pick(rows, [...fields.keys()]), { fields });
}

export async function frameLayer(
  source: Source | Located,
  style: LayerStyle,
  context: LayerContext,
): Promise<BuiltLayer> {
  if (!("table" in source)) return oversizeLayer(source, style, context);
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
        : shapesFromWkb(table.wkb(geometries[0]!));
  if (style.kind === "points") decoded = { ...decoded, shapes: asPoints(decoded.shapes) };
  if (verticesOf(decoded.shapes) > BUDGET.vertices) return oversizeLayer(source, style, context);
  return { ...featureLayer(decoded, table, style, context), select: (rows) => frameOfRows(source, rows) };
}
