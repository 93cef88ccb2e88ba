// Rows counted by pixel, in the engine. Places are whole numbers on a Mercator square 2³⁰ wide, about 4 cm each.
import { boxOf, clamp, MAX_LATITUDE } from "../../spec/camera.js";
import type { Bounds, TileIndex } from "../../spec/types.js";
import type { Table } from "../table.js";
import type { Measure } from "./measure.js";
import { double, type Queryable } from "./query.js";
import type { Survey } from "./survey.js";

export const WORLD_BITS = 30;
export const TILE_PIXELS = 256;
export const MAX_ZOOM = 20;
/** How many bits a place loses to become a pixel of level `z`. */
export const shiftOf = (z: number): number => WORLD_BITS - 8 - z;

/** Pixels of one level, which hold at least a row each. With categories, a pixel comes once for each class. */
export interface Bins {
  readonly z: number;
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly counts: Float64Array;
  /** The class; or the sum of the values, and how many rows have one. */
  readonly values?: Float64Array;
  readonly valued?: Float64Array;
}

const HALF = 2 ** (WORLD_BITS - 1);
const sine = (latitude: string): string =>
  `sin(least(greatest(${latitude}, ${double(-MAX_LATITUDE + 1e-5)}), ${double(MAX_LATITUDE - 1e-5)}) * ${double(Math.PI / 180)})`;
const eastSql = (longitude: string): string =>
  `CAST(least((${longitude} + 180D) * ${double(HALF / 180)}, ${double(2 * HALF - 1)}) AS INT)`;
const southSql = (latitude: string): string =>
  `CAST(${double(HALF)} - ln(2D / (1D - ${sine(latitude)}) - 1D) * ${double(HALF / 2 / Math.PI)} AS INT)`;

/** The frame's drawable rows with their place as px, py and their value as v. Shapes have a box too: pw, pn, pe, ps. */
export function placed({
  boxes,
  drawable,
  onlyPoints,
  drawn,
  rows,
  measure,
}: Omit<Survey, "bounds" | "strays" | "largest" | "base">): Promise<Queryable> {
  const [x, y] = onlyPoints ? ["x0", "y0"] : ["(x0 + x1) / 2", "(y0 + y1) / 2"];
  const box = onlyPoints
    ? ""
    : `, ${eastSql("x0")} AS pw, ${southSql("y1")} AS pn, ${eastSql("x1")} AS pe, ${southSql("y0")} AS ps`;
  const value = measure.kind === "count" ? "" : `, ${measure.sql} AS v`;
  return boxes.derive(
    `SELECT *, ${eastSql(x)} AS px, ${southSql(y)} AS py${box}${value} FROM t${drawn < rows ? ` WHERE ${drawable}` : ""}`,
  );
}

/** The deepest level at which all the data fits a large picture. One pass at this level serves all above it. */
export function baseLevel(bounds: Bounds): number {
  const { left, top, right, bottom } = boxOf(bounds);
  return clamp(Math.floor(Math.log2(Math.min(1400 / (right - left), 800 / (bottom - top)) / TILE_PIXELS)), 0, MAX_ZOOM);
}

/** A tile and `margin` pixels around it, in places. The east and the south lie outside. */
export function windowOf(
  { z, x, y }: TileIndex,
  margin: number,
): [west: number, north: number, east: number, south: number] {
  const place = (tile: number, pixels: number): number => (tile * TILE_PIXELS + pixels) * 2 ** shiftOf(z);
  return [place(x, -margin), place(y, -margin), place(x + 1, margin), place(y + 1, margin)];
}

export async function readBins(
  rows: Queryable,
  measure: Measure,
  z: number,
  where: string,
  signal: AbortSignal,
): Promise<Bins> {
  const pixel = `shiftright(px, ${shiftOf(z)}), shiftright(py, ${shiftOf(z)})`;
  const extra = measure.kind === "count" ? "" : measure.kind === "category" ? ", v" : ", sum(v), count(v)";
  const groups = measure.kind === "category" ? "1, 2, v" : "1, 2";
  const table: Table = await rows.read(
    `SELECT ${pixel}, count(*)${extra} FROM t WHERE ${where} GROUP BY ${groups}`,
    signal,
  );
  const column = (i: number): Float64Array | undefined => (i < table.fields.length ? table.numbers(i) : undefined);
  return {
    z,
    x: table.numbers(0),
    y: table.numbers(1),
    counts: table.numbers(2),
    values: column(3),
    valued: column(4),
  };
}

/** A window of pixels. `values` is NaN where no row has a value. */
export interface Grid {
  readonly width: number;
  readonly height: number;
  readonly counts: Float32Array;
  /** For a count, the counts; else the sum, the mean or the commonest class. */
  readonly values: Float32Array | Float64Array;
  readonly valued: Float32Array;
}

export function gridOf(
  bins: Bins,
  measure: Measure,
  z: number,
  left: number,
  top: number,
  width: number,
  height: number,
): Grid {
  const cells = width * height;
  const [counts, valued, values] = [new Float32Array(cells), new Float32Array(cells), new Float64Array(cells)];
  const classes = measure.kind === "category" ? measure.classes + 1 : 0;
  const tallies = new Float32Array(cells * classes);
  const scale = 2 ** (z - bins.z);
  for (let bin = 0; bin < bins.x.length; bin++) {
    const line = Math.floor(bins.y[bin]! * scale) - top;
    if (line < 0 || line >= height) continue;
    const column = Math.floor(bins.x[bin]! * scale) - left;
    if (column < 0 || column >= width) continue;
    const cell = line * width + column;
    counts[cell]! += bins.counts[bin]!;
    if (classes > 0) {
      const [first, own] = [cell * classes, bins.values![bin]!];
      tallies[first + own]! += bins.counts[bin]!;
      const lead = tallies[first + own]! - tallies[first + values[cell]!]!;
      if (lead > 0 || (lead === 0 && own > values[cell]!)) values[cell] = own;
    } else if (bins.valued?.[bin]) {
      values[cell]! += bins.values![bin]!;
      valued[cell]! += bins.valued[bin]!;
    }
  }
  if (measure.kind === "count") return { width, height, counts, values: counts, valued: counts };
  const finish = (value: number, cell: number): number =>
    classes > 0
      ? value || Number.NaN
      : valued[cell] === 0
        ? Number.NaN
        : measure.kind === "mean"
          ? value / valued[cell]!
          : value;
  return { width, height, counts, valued, values: values.map(finish) };
}
