// kepler.gl's grid and hexagon layers, as polygons with a row for each bin.
import { deviation, max, mean, median, min, mode, sum, variance } from "d3-array";
import type { KeplerColumn, KeplerLayer, KeplerTable } from "../../spec/kepler.js";
import type { Bounds, Points, Shapes } from "../../spec/types.js";
import { binPoints, hexagonGrid, squareGrid } from "../geometry/grids.js";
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
  const { members, shapes } = binPoints(points, grid, shown);
  const [colorField, sizeField] = ["color", "size"].map((channel) => summary(channels, channel, members));
  return {
    layer: { ...layer, visualChannels: { ...layer.visualChannels, colorField, sizeField } },
    table: { name: layer.config.dataId, length: members.length, columns: [colorField!, sizeField!] },
    shapes,
  };
}
