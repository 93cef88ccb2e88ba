// kepler.gl's grid and hexagon layers, as polygons with a row for each bin.
import { deviation, max, mean, median, min, mode, sum, variance } from "d3-array";
import { latitudeOf, longitudeOf, mercatorX, mercatorY, worldMetres } from "../../spec/camera.js";
import type { KeplerColumn, KeplerLayer, KeplerTable } from "../../spec/kepler.js";
import { partCount, rowOf } from "../../spec/shapes.js";
import type { Bounds, Points, Shapes } from "../../spec/types.js";
import { ShapeBuilder } from "../geometry/builder.js";
import { type Grid, hexagonGrid } from "../layers/cells.js";
import type { Channels } from "./channels.js";
import { type RowTest, valueAt } from "./filters.js";

const AGGREGATIONS: Record<string, (values: number[]) => unknown> = {
  count: (values) => values.length,
  countUnique: (values) => new Set(values).size,
  average: (values) => mean(values),
  maximum: (values) => max(values),
  minimum: (values) => min(values),
  median: (values) => median(values),
  stdev: (values) => deviation(values),
  sum: (values) => sum(values),
  variance: (values) => variance(values),
  mode: (values) => mode(values),
};

function squareGrid(metres: number, frame: Bounds): Grid {
  const side = metres / worldMetres((frame[1] + frame[3]) / 2);
  return {
    cellAt: (longitude, latitude) =>
      `${Math.floor(mercatorX(longitude) / side)},${Math.floor(mercatorY(latitude) / side)}`,
    outline(cell): number[] {
      const [column, line] = cell.split(",").map(Number) as [number, number];
      return [0, 1, 2, 3].flatMap((corner) => [
        longitudeOf((column + (corner >> 1)) * side),
        latitudeOf((line + (((corner + 1) >> 1) & 1)) * side),
      ]);
    },
  };
}

function summary(channels: Channels, channel: string, members: readonly number[][]): KeplerColumn {
  const column = channels.column(channel);
  if (!column)
    return { name: "Point Count", type: "integer", numbers: Float64Array.from(members, (rows) => rows.length) };
  const asked = channels.setting<string>(`${channel}Aggregation`, "average");
  const name = Object.hasOwn(AGGREGATIONS, asked) ? asked : "average";
  const results = members.map((rows) =>
    AGGREGATIONS[name]!(rows.map((row) => valueAt(column, row)).filter((value) => value !== null) as number[]),
  );
  const title = `${name} of ${column.name}`;
  if (name === "mode" && !column.numbers)
    return { name: title, type: "string", texts: results.map((text) => (text as string | undefined) ?? null) };
  return { name: title, type: "real", numbers: Float64Array.from(results, Number) };
}

/** The bins, and a layer that colours and raises them as this one does. */
export function binsOf(
  layer: KeplerLayer,
  channels: Channels,
  points: Points,
  frame: Bounds,
  shown: RowTest,
): { layer: KeplerLayer; table: KeplerTable; shapes: Shapes } {
  const grid = (layer.type === "grid" ? squareGrid : hexagonGrid)(
    1000 * (channels.setting("worldUnitSize", 1) || 1),
    frame,
  );
  const cells = new Map<string, number[]>();
  for (let part = 0; part < partCount(points); part++) {
    const row = rowOf(points, part);
    if (!shown(row)) continue;
    const cell = grid.cellAt(points.positions[2 * part]!, points.positions[2 * part + 1]!);
    if (!cells.get(cell)?.push(row)) cells.set(cell, [row]);
  }
  const builder = new ShapeBuilder();
  for (const [row, cell] of [...cells.keys()].entries()) builder.ring(row, grid.outline(cell), true);
  const [colorField, sizeField] = ["color", "size"].map((channel) => summary(channels, channel, [...cells.values()]));
  return {
    layer: { ...layer, visualChannels: { ...layer.visualChannels, colorField, sizeField } },
    table: { name: layer.config.dataId, length: cells.size, columns: [colorField!, sizeField!] },
    shapes: builder.finish(),
  };
}
