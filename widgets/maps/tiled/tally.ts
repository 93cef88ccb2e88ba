// Bins rows by pixel while their extent is still unknown. It starts at the deepest level, and merges its pixels
// whenever the extent outgrows a picture.
import { tabledMercatorY } from "../../spec/mercator-table.js";
import type { Bounds } from "../../spec/types.js";
import { WORLD } from "../geometry/extent.js";
import { type Bins, baseLevel, MAX_ZOOM, shiftOf, WORLD_BITS } from "./bins.js";
import { LATITUDE_LIMIT, LONGITUDE_LIMIT } from "./boxes.js";
import type { Measure } from "./measure.js";
import type { Findings, Strays } from "./survey.js";

const PLACES = 1 << WORLD_BITS;
const PLACES_PER_DEGREE = PLACES / 360;

function eastOf(longitude: number): number {
  const place = ((longitude + 180) * PLACES_PER_DEGREE) | 0;
  return place < 0 ? 0 : place < PLACES ? place : PLACES - 1;
}

const southOf = (latitude: number): number => (tabledMercatorY(latitude) * PLACES) | 0;

// The grid wraps around, so it never has to move. It is larger than any picture that `baseLevel` allows.
const COLUMN_BITS = 11;
const LINE_BITS = 10;
const cellOf = (x: number, y: number): number =>
  ((y & ((1 << LINE_BITS) - 1)) << COLUMN_BITS) | (x & ((1 << COLUMN_BITS) - 1));

// Each of these is a small loop with no call in it, which V8 runs at twice the speed of one that does it all.

function areWithin(x: Float64Array, y: Float64Array, [west, south, east, north]: Bounds): boolean {
  for (let row = 0; row < x.length; row++)
    if (!(x[row]! >= west && x[row]! <= east && y[row]! >= south && y[row]! <= north)) return false;
  return true;
}

function findCells(x: Float64Array, y: Float64Array, shift: number, cells: Int32Array): void {
  for (let row = 0; row < cells.length; row++) cells[row] = cellOf(eastOf(x[row]!) >> shift, southOf(y[row]!) >> shift);
}

function count(totals: Float64Array, cells: Int32Array): void {
  for (let row = 0; row < cells.length; row++) totals[cells[row]!]!++;
}

function countClasses(totals: Float64Array, cells: Int32Array, classes: Float64Array, slots: number): void {
  for (let row = 0; row < cells.length; row++) totals[cells[row]! * slots + (classes[row]! | 0)]!++;
}

function sum(totals: Float64Array, cells: Int32Array, values: Float64Array): void {
  for (let row = 0; row < cells.length; row++) {
    const at = cells[row]! * 3;
    totals[at]!++;
    if (Number.isNaN(values[row])) continue;
    totals[at + 1]! += values[row]!;
    totals[at + 2]!++;
  }
}

/** What is kept besides a count. */
export interface TallyKind {
  readonly kind: Measure["kind"];
  /** 0 unless it keeps categories. */
  readonly classes: number;
}

/** Columns, in which NaN stands for NULL: x and y, or a box's four edges; and then any values. */
export type Rows = readonly Float64Array[];

export class Tally {
  /** The numbers that a pixel keeps: a count; a count for each class; or a count, a sum and a count of values. */
  readonly #slots: number;
  readonly #strays: Strays = { count: 0, stray: undefined, widestX: 0, widestY: 0 };
  readonly #bounds: Bounds = [Infinity, Infinity, -Infinity, -Infinity];
  #totals = new Float64Array(0);
  #z = MAX_ZOOM;
  #cells = new Int32Array(0);
  #largest = 0;
  #rows = 0;
  #drawn = 0;

  constructor(private readonly measure: TallyKind) {
    this.#slots = measure.kind === "count" ? 1 : measure.kind === "category" ? measure.classes + 1 : 3;
  }

  /** Each row counts at the middle of its box. The arrays are overwritten. */
  add(rows: Rows): void {
    const [x0, y0] = [rows[0]!, rows[1]!];
    const [x1, y1] = rows.length < 4 ? [x0, y0] : [rows[2]!, rows[3]!];
    const values = this.measure.kind === "count" ? undefined : rows.at(-1);
    const before: Bounds = [...this.#bounds];
    let kept = x0.length;
    if (x0 !== x1 || !areWithin(x0, y0, before)) {
      kept = 0;
      for (let row = 0; row < x0.length; row++) {
        if (!this.#admit(x0[row]!, y0[row]!, x1[row]!, y1[row]!)) continue;
        x0[kept] = (x0[row]! + x1[row]!) / 2;
        y0[kept] = (y0[row]! + y1[row]!) / 2;
        if (values) values[kept] = values[row]!;
        kept++;
      }
      if (kept > 0) this.#makeRoom(before);
    }
    this.#rows += x0.length;
    this.#drawn += kept;
    if (this.#cells.length < kept) this.#cells = new Int32Array(kept);
    const cells = this.#cells.subarray(0, kept);
    findCells(x0, y0, shiftOf(this.#z), cells);
    if (!values) count(this.#totals, cells);
    else if (this.measure.kind === "category") countClasses(this.#totals, cells, values, this.#slots);
    else sum(this.#totals, cells, values);
  }

  /** Adds what another tally of the same kind found. */
  merge({ rows, drawn, bounds, strays, largest, base }: Findings): void {
    const own = this.#strays;
    own.count += strays.count;
    own.stray ??= strays.stray;
    [own.widestX, own.widestY] = [Math.max(own.widestX, strays.widestX), Math.max(own.widestY, strays.widestY)];
    this.#rows += rows;
    this.#drawn += drawn;
    if (!bounds) return;
    const before: Bounds = [...this.#bounds];
    for (const [x, y] of [bounds.slice(0, 2), bounds.slice(2)]) this.#admit(x!, y!, x!, y!);
    this.#largest = Math.max(this.#largest, largest);
    this.#makeRoom(before);
    const [totals, shift, isCategory] = [this.#totals, base.z - this.#z, this.measure.kind === "category"];
    for (let bin = 0; bin < base.x.length; bin++) {
      const at = cellOf(base.x[bin]! >> shift, base.y[bin]! >> shift) * this.#slots;
      totals[at + (isCategory ? base.values![bin]! : 0)]! += base.counts[bin]!;
      if (isCategory || this.#slots === 1) continue;
      totals[at + 1]! += base.values![bin]!;
      totals[at + 2]! += base.valued![bin]!;
    }
  }

  findings(): Findings {
    const bounds = this.#drawn > 0 ? this.#bounds : undefined;
    const z = bounds ? this.#z : baseLevel(WORLD);
    const [x, y, counts, values, valued]: [number[], number[], number[], number[], number[]] = [[], [], [], [], []];
    const [totals, isCategory] = [this.#totals, this.measure.kind === "category"];
    this.#eachPixel(bounds ?? WORLD, (column, line, at) => {
      for (let slot = 0; slot < (isCategory ? this.#slots : 1); slot++) {
        if (totals[at + slot] === 0) continue;
        x.push(column);
        y.push(line);
        counts.push(totals[at + slot]!);
        if (this.#slots > 1) values.push(isCategory ? slot : totals[at + 1]!);
        if (this.#slots > 1 && !isCategory) valued.push(totals[at + 2]!);
      }
    });
    const base: Bins = {
      z,
      x: new Float64Array(x),
      y: new Float64Array(y),
      counts: new Float64Array(counts),
      values: new Float64Array(values),
      valued: new Float64Array(valued),
    };
    return { rows: this.#rows, drawn: this.#drawn, bounds, strays: this.#strays, largest: this.#largest, base };
  }

  /** Widens the extent to hold a box. False if it cannot be drawn. */
  #admit(left: number, bottom: number, right: number, top: number): boolean {
    const x = Math.max(-left, right);
    const y = Math.max(-bottom, top);
    const bounds = this.#bounds;
    if (x <= LONGITUDE_LIMIT && y <= LATITUDE_LIMIT) {
      bounds[0] = Math.min(bounds[0], left);
      bounds[1] = Math.min(bounds[1], bottom);
      bounds[2] = Math.max(bounds[2], right);
      bounds[3] = Math.max(bounds[3], top);
      this.#largest = Math.max(this.#largest, eastOf(right) - eastOf(left), southOf(bottom) - southOf(top));
      return true;
    }
    if (Number.isFinite(x + y)) {
      const strays = this.#strays;
      strays.count++;
      strays.stray ??= [right, top];
      [strays.widestX, strays.widestY] = [Math.max(strays.widestX, x), Math.max(strays.widestY, y)];
    }
    return false;
  }

  /** `filled` is the extent of the rows that are counted already. */
  #makeRoom(filled: Bounds): void {
    const z = baseLevel(this.#bounds);
    if (z >= this.#z && this.#totals.length > 0) return;
    const [finer, slots, shift] = [this.#totals, this.#slots, this.#z - z];
    const totals = new Float64Array(slots << (COLUMN_BITS + LINE_BITS));
    this.#eachPixel(filled, (x, y, at) => {
      const to = cellOf(x >> shift, y >> shift) * slots;
      for (let slot = 0; slot < slots; slot++) if (finer[at + slot]) totals[to + slot]! += finer[at + slot]!;
    });
    [this.#totals, this.#z] = [totals, z];
  }

  #eachPixel([west, south, east, north]: Bounds, visit: (x: number, y: number, at: number) => void): void {
    if (this.#totals.length === 0) return;
    const shift = shiftOf(this.#z);
    const [left, right] = [eastOf(west) >> shift, eastOf(east) >> shift];
    for (let y = southOf(north) >> shift, bottom = southOf(south) >> shift; y <= bottom; y++)
      for (let x = left; x <= right; x++) visit(x, y, cellOf(x, y) * this.#slots);
  }
}
