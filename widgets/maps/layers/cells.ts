// Hexagons and H3 cells, which become ordinary polygons.
import { BIGINT, DOUBLE, STRING, TIMESTAMP } from "../../../core/sql/types.js";
import { asPoints } from "../geometry/anchors.js";
import { ShapeBuilder } from "../geometry/builder.js";
import { type Decoded, decodedOf, shapesOfColumn } from "../geometry/decode.js";
import { WORLD } from "../geometry/extent.js";
import { binPoints, h3Grid, h3Outline, hexagonGrid, suitedMetres } from "../geometry/grids.js";
import type { Source } from "../source.js";
import { quantityOf, type Series } from "../style/series.js";
import { type ComputedColumn, findColumn, requireColumn, Table } from "../table.js";
import { featureLayer } from "./features.js";
import { aggregationOf } from "./heat.js";
import type { Aggregation, BuiltLayer, Given, LayerContext, LayerStyle } from "./types.js";

/** Draws a column of H3 indexes, as Sedona's bigints or as hexadecimal text, or arrays of either. */
export async function cellsOfColumn(table: Table, name: string): Promise<Decoded> {
  const h3 = await import("h3-js");
  const builder = new ShapeBuilder();
  const reasons = new Map<string, number>();
  const skip = (reason: string): void => void reasons.set(reason, (reasons.get(reason) ?? 0) + 1);
  let drawn = 0;
  for (const [row, value] of table.values(requireColumn(table.fields, name, "cell")).entries()) {
    const cells = [value].flat().map((cell) => (typeof cell === "bigint" ? cell.toString(16) : String(cell)));
    if (value === null) skip("NULL");
    else if (cells.length === 0) skip("empty");
    else if (!cells.every(h3.isValidCell)) skip("with no valid H3 index");
    else {
      for (const cell of cells) builder.ring(row, h3Outline(h3, cell), true);
      drawn++;
    }
  }
  return decodedOf(builder.finish(), drawn, reasons);
}

function aggregate(values: number[], aggregation: Aggregation): number | null {
  if (aggregation === "COUNT") return values.length;
  if (values.length === 0) return null;
  if (aggregation === "MIN") return values.reduce((a, b) => Math.min(a, b));
  if (aggregation === "MAX") return values.reduce((a, b) => Math.max(a, b));
  const sum = values.reduce((a, b) => a + b);
  return aggregation === "MEAN" ? sum / values.length : sum;
}

function summaryOf(series: Series, members: readonly number[][], aggregation: Aggregation): ComputedColumn {
  const name = `${aggregation.toLowerCase()} of ${series.name}`;
  const values = members.map((rows) =>
    aggregate(rows.map((row) => series.values[row]!).filter(Number.isFinite), aggregation),
  );
  if (series.unit === "number" || aggregation === "COUNT") return { name, type: DOUBLE, values };
  if (aggregation === "SUM")
    throw new TypeError(`"${series.name}" holds times, which have no SUM. Use MEAN, MIN or MAX.`);
  return { name, type: TIMESTAMP, values: values.map((time) => (time === null ? null : new Date(time))) };
}

/** Gathers the rows into cells. `members` gives the input rows of each. */
export async function binnedLayer(
  { table, geometries }: Source,
  style: LayerStyle,
  context: LayerContext,
): Promise<{ built: BuiltLayer; members: number[][] }> {
  if (style.time !== undefined) throw new Error("Binned cells hold rows of many times, so they take no time option.");
  const decoded = shapesOfColumn(table, geometries[0]!);
  const frame = decoded.frame ?? WORLD;
  const grid =
    style.kind === "h3"
      ? h3Grid(await import("h3-js"), style.resolution, frame)
      : hexagonGrid(style.radius ?? suitedMetres(frame), frame);
  const { ids, members, shapes } = binPoints(asPoints(decoded.shapes, true).points, grid);
  const columns: ComputedColumn[] = [
    { name: "count", type: BIGINT, values: members.map((rows) => BigInt(rows.length)) },
  ];
  // A column of the input stands for its aggregate over each cell.
  const aggregated = (given: Given<unknown> | undefined): Given<string> | undefined => {
    if (typeof given?.value !== "string" || findColumn(table.fields, given.value) < 0) return undefined;
    const aggregation = aggregationOf(style, ["MEAN", "SUM", "MIN", "MAX", "COUNT"]);
    const summary = summaryOf(quantityOf(given.value, table, given.option), members, aggregation);
    if (findColumn(columns, summary.name) < 0) columns.push(summary);
    return { value: summary.name, option: given.option };
  };
  const fill = aggregated(style.fill) ?? style.fill ?? { value: "count", option: "color" };
  const elevation = aggregated(style.elevation) ?? style.elevation;
  if (style.kind === "h3") columns.push({ name: "cell", type: STRING, values: ids });
  const { drawn, skipped, notes } = decoded;
  const cells = { ...decodedOf(shapes, drawn, new Map()), skipped, notes };
  return { built: featureLayer(cells, Table.of(columns), { ...style, fill, elevation }, context), members };
}
