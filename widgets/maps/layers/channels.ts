// The parts of a feature layer that are neither its shapes nor its colours.
import { shortened } from "../../../core/shortened.js";
import { boxOf, worldMetres } from "../../spec/camera.js";
import { countOf } from "../../spec/format.js";
import { numberAt, partCount, rowOf } from "../../spec/shapes.js";
import type { Bounds, Label, Legend, Numbers, Points, Radius, Shapes, Timeline } from "../../spec/types.js";
import { anchorsOf } from "../geometry/anchors.js";
import type { Rows } from "../style/paint.js";
import { asQuantity, presentValues, rangeOf, seriesOf } from "../style/series.js";
import type { Table } from "../table.js";
import type { Given } from "./types.js";

const MAX_LABELS = 20_000;
const LONGEST_LABEL = 40;

/** Each row's value times `scale`. NULL and values below zero give 0. */
export function measures({ value, option }: Given<number | string>, table: Table, scale: number): Numbers {
  if (typeof value === "number") return value * scale;
  const { values } = asQuantity(seriesOf(value, table, option));
  return Float32Array.from(values, (measure) => (Number.isFinite(measure) ? Math.max(0, measure * scale) : 0));
}

/** Heights that would show as they are count as metres. Others are scaled to suit the extent of the map. */
export function elevationOf(
  given: Given<number | string>,
  scale: number | undefined,
  rows: Rows,
  frame: Bounds,
): { metres: Numbers; notes: string[]; legend?: Legend } {
  if (typeof given.value === "number") return { metres: given.value * (scale ?? 1), notes: [] };
  const series = asQuantity(seriesOf(given.value, rows.table, given.option));
  const { present, missing } = presentValues(series, rows.drawn);
  const box = boxOf(frame);
  const extent = Math.hypot(box.right - box.left, box.bottom - box.top) * worldMetres((frame[1] + frame[3]) / 2);
  const [, tallest] = rangeOf(present);
  const plausible = tallest <= 0 || (tallest > extent / 200 && tallest < Math.max(extent / 2, 1000));
  const factor = scale ?? (plausible ? 1 : extent / 10 / tallest);
  const flat = missing + present.filter((value) => value < 0).length;
  return {
    metres: Float32Array.from(series.values, (value) => (Number.isFinite(value) ? Math.max(0, value * factor) : 0)),
    legend: { kind: "swatches", title: `Height: ${series.name}`, entries: [] },
    notes: flat > 0 ? [`${countOf(flat, "row")} drawn flat: ${series.name} is NULL or below zero`] : [],
  };
}

export function timelineOf(column: string, table: Table): Timeline {
  const { name, unit, values, names } = asQuantity(seriesOf(column, table, "time"));
  return { column: name, unit, values, names };
}

/** Larger things are labelled first; among equals, earlier rows. */
export function labelsOf(column: string, shapes: Shapes, radius: Radius, table: Table): Label[] {
  const { values, names } = seriesOf(column, table, "label", true);
  const labels = [...anchorsOf(shapes)].flatMap(([row, { longitude, latitude, size, dimension }]) => {
    const whole = names?.[values[row]! - 1];
    if (!whole) return [];
    const text = shortened(whole, LONGEST_LABEL);
    const dot = radius.units === "pixels" ? numberAt(radius.values, row) : radius.minPixels;
    const clearance = dimension === 0 ? dot : 0;
    return { size, label: { text, longitude, latitude, clearance, row } };
  });
  labels.sort((a, b) => b.label.clearance - a.label.clearance || b.size - a.size || a.label.row - b.label.row);
  return labels.slice(0, MAX_LABELS).map(({ label }) => label);
}

/** Puts large circles first, so that they hide no small ones. */
export function largestFirst(points: Points, radii: Float32Array): Points {
  const order = Uint32Array.from({ length: partCount(points) }, (_, part) => part);
  order.sort((a, b) => radii[rowOf(points, b)]! - radii[rowOf(points, a)]! || a - b);
  return {
    positions: points.positions.map((_, i) => points.positions[2 * order[i >> 1]! + (i & 1)]!),
    rows: order.map((part) => rowOf(points, part)),
  };
}
