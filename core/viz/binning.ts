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

/** Gathers values by position. Emptying it costs only as much as the bins that were used. */
export class BinGrid {
  readonly #merges: readonly Merge[];
  readonly #totals: Float64Array[];
  readonly #occupied: Uint8Array;
  readonly #used: Int32Array;
  #count = 0;

  constructor(size: number, merges: readonly Merge[]) {
    this.#merges = merges;
    this.#totals = merges.map(() => new Float64Array(size));
    this.#occupied = new Uint8Array(size);
    this.#used = new Int32Array(size);
  }

  /** Adds row `row` of `measures` to the bin at `position`. */
  add(position: number, measures: readonly ArrayLike<number>[], row: number): void {
    const first = this.#occupied[position] === 0;
    if (first) {
      this.#occupied[position] = 1;
      this.#used[this.#count++] = position;
    }
    for (let i = 0; i < measures.length; i++) {
      const totals = this.#totals[i]!;
      totals[position] = first ? measures[i]![row]! : this.#merges[i]!(totals[position]!, measures[i]![row]!);
    }
  }

  /** Gives the bins and empties the grid. */
  take(): Bins {
    const occupied = this.#occupied;
    const positions = this.#used.slice(0, this.#count);
    // Scanning beats sorting once a few percent of the bins are in use.
    if (positions.length * 32 < occupied.length) positions.sort();
    else {
      for (let position = 0, i = 0; i < positions.length; position++) {
        positions[i] = position;
        i += occupied[position]!;
      }
    }
    const measures = this.#totals.map((totals) => {
      const values = new Float64Array(positions.length);
      for (let i = 0; i < values.length; i++) values[i] = totals[positions[i]!]!;
      return values;
    });
    for (let i = 0; i < positions.length; i++) occupied[positions[i]!] = 0;
    this.#count = 0;
    return { positions, measures };
  }
}
