// The binning core of images and pyramids. The engine puts rows in cells; a BinGrid gathers one picture's worth.
import type { Rows } from "./rows.js";

/** How two values of one bin become one. */
export interface Merge {
  (a: number, b: number): number;
  /** The engine's aggregate that does the same. */
  readonly sql?: string;
}

export const SUM: Merge = Object.assign((a: number, b: number) => a + b, { sql: "sum" });
export const MIN: Merge = Object.assign((a: number, b: number) => Math.min(a, b), { sql: "min" });
export const MAX: Merge = Object.assign((a: number, b: number) => Math.max(a, b), { sql: "max" });

/** One number that each bin keeps. */
export interface Measure {
  /** A row's share, in Spark SQL. */
  readonly sql: string;
  readonly merge: Merge;
  /** Whether the order of merging cannot change the result, as it can for a sum of fractions. */
  readonly exact: boolean;
}

export const COUNT: Measure = { sql: "1D", merge: SUM, exact: true };

/** Cells and their measures, a column at a time. A cell may come more than once. */
export interface Cells {
  readonly x: Float64Array;
  readonly y: Float64Array;
  readonly measures: readonly Float64Array[];
}

export interface Binning {
  readonly measures: readonly Measure[];
  /** Whether many rows share a cell, so that merging them in the engine pays. */
  readonly crowded: boolean;
  /** Sort keys over `x` and `y`. */
  readonly order?: readonly string[];
}

/**
 * Reads the rows' cells, from their columns `x` and `y`. Inexact measures come unmerged and sorted, since the engine
 * merges in an order that changes from run to run.
 */
export async function* binCells(rows: Rows, { measures, crowded, order = [] }: Binning): AsyncIterable<Cells> {
  const merging = crowded && measures.every(({ exact }) => exact);
  const columns = measures.map(({ sql, merge }, i) => `${merging ? `${merge.sql}(${sql})` : sql} AS m${i}`);
  const keys = [...order, ...measures.flatMap(({ exact }, i) => (exact ? [] : `m${i}`))];
  const cells = await rows.query(
    `SELECT * FROM (SELECT x, y, ${columns.join(", ")} FROM input ${merging ? "GROUP BY x, y" : ""})` +
      (keys.length > 0 ? ` ORDER BY ${keys.join(", ")}` : ""),
  );
  for await (const batch of cells.stream()) {
    yield { x: batch.numbers(0), y: batch.numbers(1), measures: measures.map((_, i) => batch.numbers(i + 2)) };
  }
}

/** The occupied bins of a grid, in rising order of position. */
export interface Bins {
  readonly positions: Int32Array;
  readonly measures: readonly Float64Array[];
}

/** Gathers values by position. It is made once and emptied for each tile. */
export class BinGrid {
  readonly #merges: readonly Merge[];
  /** A bin's measures lie side by side. */
  readonly #totals: Float64Array;
  /** A bit for each bin, so that finding the few bins of a deep tile is quick. */
  readonly #occupied: Int32Array;
  #count = 0;

  constructor(size: number, merges: readonly Merge[]) {
    this.#merges = merges;
    this.#totals = new Float64Array(size * merges.length);
    this.#occupied = new Int32Array(Math.ceil(size / 32));
  }

  /** Adds row `row` of `measures` to the bin at `position`. */
  add(position: number, measures: readonly ArrayLike<number>[], row: number): void {
    const totals = this.#totals;
    const start = position * measures.length;
    const bit = 1 << (position & 31);
    if (this.#occupied[position >> 5]! & bit) {
      for (let i = 0; i < measures.length; i++)
        totals[start + i] = this.#merges[i]!(totals[start + i]!, measures[i]![row]!);
      return;
    }
    this.#occupied[position >> 5]! |= bit;
    this.#count++;
    for (let i = 0; i < measures.length; i++) totals[start + i] = measures[i]![row]!;
  }

  /** Gives the bins and empties the grid. */
  take(): Bins {
    const positions = setBits(this.#occupied, this.#count);
    this.#occupied.fill(0);
    this.#count = 0;
    return { positions, measures: this.#merges.map((_, i, all) => pick(this.#totals, positions, all.length, i)) };
  }
}

function setBits(words: Int32Array, count: number): Int32Array {
  const positions = new Int32Array(count);
  for (let word = 0, found = 0; found < count; word++) {
    for (let bits = words[word]!; bits !== 0; bits &= bits - 1)
      positions[found++] = word * 32 + 31 - Math.clz32(bits & -bits);
  }
  return positions;
}

function pick(totals: Float64Array, positions: Int32Array, stride: number, offset: number): Float64Array {
  const values = new Float64Array(positions.length);
  for (let i = 0; i < values.length; i++) values[i] = totals[positions[i]! * stride + offset]!;
  return values;
}
