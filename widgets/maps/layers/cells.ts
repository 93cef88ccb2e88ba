// Hexagons and H3 cells, which become ordinary polygons.
import { BIGINT, DOUBLE, STRING } from "../../../core/sql/types.js";
import { boxOf, clamp, latitudeOf, longitudeOf, mercatorX, mercatorY, worldMetres } from "../../spec/camera.js";
import { partCount, rowOf } from "../../spec/shapes.js";
import type { Bounds } from "../../spec/types.js";
import { asPoints } from "../geometry/anchors.js";
import { ShapeBuilder } from "../geometry/builder.js";
import { type Decoded, decodedOf, shapesOfColumn } from "../geometry/decode.js";
import { WORLD } from "../geometry/extent.js";
import type { Source } from "../source.js";
import { quantityOf } from "../style/series.js";
import { findColumn, requireColumn, Table } from "../table.js";
import { featureLayer } from "./features.js";
import { aggregationOf } from "./heat.js";
import type { BuiltLayer, LayerContext, LayerStyle } from "./types.js";

export interface Grid {
  cellAt(longitude: number, latitude: number): string;
  /** Longitude, latitude pairs. */
  outline(cell: string): number[];
}

type H3 = typeof import("h3-js");

/** A cell's radius that puts about 45 of them across the data. */
function suitedMetres(frame: Bounds): number {
  const box = boxOf(frame);
  return Math.max(
    10,
    (Math.max(box.right - box.left, 1.5 * (box.bottom - box.top)) * worldMetres((frame[1] + frame[3]) / 2)) / 80,
  );
}

/** Hexagons that are regular on the map. Their radius is true at the middle latitude of the data. */
export function hexagonGrid(metres: number, frame: Bounds): Grid {
  const radius = metres / worldMetres((frame[1] + frame[3]) / 2);
  const [across, down] = [radius * Math.sqrt(3), radius * 1.5];
  const centre = (column: number, line: number): [number, number] => [(column + (line & 1) / 2) * across, line * down];
  return {
    cellAt(longitude, latitude): string {
      const [x, y] = [mercatorX(longitude < frame[0] ? longitude + 360 : longitude), mercatorY(latitude)];
      const nearestOn = (line: number): { cell: string; distance: number } => {
        const column = Math.round(x / across - (line & 1) / 2);
        const [centreX, centreY] = centre(column, line);
        return { cell: `${column},${line}`, distance: Math.hypot(x - centreX, y - centreY) };
      };
      const [above, below] = [nearestOn(Math.floor(y / down)), nearestOn(Math.floor(y / down) + 1)];
      return (above.distance <= below.distance ? above : below).cell;
    },
    outline(cell): number[] {
      const [x, y] = centre(...(cell.split(",").map(Number) as [number, number]));
      const corner = (i: number): number[] => [
        longitudeOf(x + radius * Math.sin((i * Math.PI) / 3)),
        latitudeOf(y + radius * Math.cos((i * Math.PI) / 3)),
      ];
      return [0, 1, 2, 3, 4, 5].flatMap(corner);
    },
  };
}

function h3Outline(h3: H3, cell: string): number[] {
  const [, middle] = h3.cellToLatLng(cell);
  return h3
    .cellToBoundary(cell)
    .flatMap(([latitude, longitude]) => [longitude + 360 * Math.round((middle - longitude) / 360), latitude]);
}

function h3Grid(h3: H3, resolution: number | undefined, frame: Bounds): Grid {
  // Each resolution has a seventh of the area of the one before.
  const suited = Math.round(
    Math.log(h3.getHexagonEdgeLengthAvg(0, "m") / suitedMetres(frame)) / Math.log(Math.sqrt(7)),
  );
  return {
    cellAt: (longitude, latitude) => h3.latLngToCell(latitude, longitude, resolution ?? clamp(suited, 0, 15)),
    outline: (cell) => h3Outline(h3, cell),
  };
}

/** Draws a column of H3 indexes, as Sedona's bigints or as hexadecimal text, or arrays of either. */
export async function cellsOfColumn(table: Table, name: string): Promise<Decoded> {
  const h3 = await import("h3-js");
  const builder = new ShapeBuilder();
  const reasons = new Map<string, number>();
  let drawn = 0;
  for (const [row, value] of table.values(requireColumn(table.fields, name, "cell")).entries()) {
    const cells = [value].flat().map((cell) => (typeof cell === "bigint" ? cell.toString(16) : String(cell)));
    const reason =
      value === null
        ? "NULL"
        : cells.length === 0
          ? "empty"
          : cells.every(h3.isValidCell)
            ? undefined
            : "with no valid H3 index";
    if (reason) reasons.set(reason, (reasons.get(reason) ?? 0) + 1);
    else {
      for (const cell of cells) builder.ring(row, h3Outline(h3, cell), true);
      drawn++;
    }
  }
  return decodedOf(builder.finish(), drawn, reasons);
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
  const { points } = asPoints(decoded.shapes, true);
  const cells = new Map<string, number[]>();
  for (let part = 0; part < partCount(points); part++) {
    const cell = grid.cellAt(points.positions[2 * part]!, points.positions[2 * part + 1]!);
    if (!cells.has(cell)) cells.set(cell, []);
    cells.get(cell)!.push(rowOf(points, part));
  }
  const members = [...cells.values()];
  const columns: Parameters<typeof Table.of>[0][number][] = [
    { name: "count", type: BIGINT, values: members.map((rows) => BigInt(rows.length)) },
  ];
  // A column of the input stands for its aggregate over each cell.
  const aggregated = (
    given: LayerStyle["fill"] | LayerStyle["elevation"],
  ): { value: string; option: string } | undefined => {
    if (typeof given?.value !== "string" || findColumn(table.fields, given.value) < 0) return undefined;
    const aggregation = aggregationOf(style, ["MEAN", "SUM", "MIN", "MAX", "COUNT"]);
    const series = quantityOf(given.value, table, given.option);
    const name = `${aggregation.toLowerCase()} of ${series.name}`;
    const summarise = (rows: number[]): number | null => {
      const values = rows.map((row) => series.values[row]!).filter(Number.isFinite);
      if (aggregation === "COUNT") return values.length;
      if (values.length === 0) return null;
      const total = values.reduce((a, b) =>
        aggregation === "MIN" ? Math.min(a, b) : aggregation === "MAX" ? Math.max(a, b) : a + b,
      );
      return aggregation === "MEAN" ? total / values.length : total;
    };
    if (findColumn(columns, name) < 0) columns.push({ name, type: DOUBLE, values: members.map(summarise) });
    return { value: name, option: given.option };
  };
  const fill = aggregated(style.fill) ?? style.fill ?? { value: "count", option: "color" };
  const elevation = aggregated(style.elevation) ?? style.elevation;
  if (style.kind === "h3") columns.push({ name: "cell", type: STRING, values: [...cells.keys()] });
  const builder = new ShapeBuilder();
  for (const [row, cell] of [...cells.keys()].entries()) builder.ring(row, grid.outline(cell), true);
  const { drawn, skipped, notes } = decoded;
  const shapes = { ...decodedOf(builder.finish(), drawn, new Map()), skipped, notes };
  return { built: featureLayer(shapes, Table.of(columns), { ...style, fill, elevation }, context), members };
}
