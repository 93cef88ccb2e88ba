// Windows for `Column.over`.
import { literalFor } from "../../sql/literal.js";
import type { FrameBound, Window as WindowSyntax } from "../../sql/syntax.js";
import { type Columns, toExpressions, toSortKeys } from "./operands.js";

interface Bounds {
  /** The partition's first row. */
  readonly unboundedPreceding: number;
  /** The partition's last row. */
  readonly unboundedFollowing: number;
  /** The row itself. */
  readonly currentRow: number;
}

const definitions = new WeakMap<object, WindowSyntax>();

export function windowOf(spec: WindowSpec): WindowSyntax {
  const window = definitions.get(spec);
  if (!window) throw new TypeError('Expected a window, such as Window.partitionBy("city").');
  return window;
}

function bound(offset: number): FrameBound {
  if (typeof offset !== "number" || Number.isNaN(offset)) throw new TypeError("A window's bounds are numbers.");
  if (offset === 0) return { kind: "currentRow" };
  if (Math.abs(offset) >= Number.MAX_SAFE_INTEGER)
    return { kind: offset < 0 ? "unboundedPreceding" : "unboundedFollowing" };
  return { kind: offset < 0 ? "preceding" : "following", offset: literalFor(Math.abs(offset)) };
}

/**
 * Which rows a window function sees. Start from `Window`.
 * @example
 * functions.sum("amount").over(Window.partitionBy("city").orderBy("day"));
 */
export class WindowSpec {
  constructor(window: WindowSyntax) {
    definitions.set(this, window);
  }

  /**
   * Keeps each window to the rows that share these values.
   * @example
   * Window.partitionBy("country", "city");
   */
  partitionBy(...columns: Columns): WindowSpec {
    return new WindowSpec({ ...windowOf(this), partitionBy: toExpressions(columns) });
  }

  /**
   * Orders the rows. Without a frame, a window then runs from the first row to the current one and its ties.
   * @example
   * Window.orderBy(col("age").desc());
   */
  orderBy(...columns: Columns): WindowSpec {
    return new WindowSpec({ ...windowOf(this), orderBy: toSortKeys(columns) });
  }

  /**
   * Bounds the window by position: -1 is the row before.
   * @example
   * Window.orderBy("day").rowsBetween(-6, Window.currentRow);
   */
  rowsBetween(start: number, end: number): WindowSpec {
    return new WindowSpec({ ...windowOf(this), frame: { unit: "rows", start: bound(start), end: bound(end) } });
  }

  /**
   * Bounds the window by how far the ordering value is from the current row's.
   * @example
   * Window.orderBy("age").rangeBetween(-5, 5);
   */
  rangeBetween(start: number, end: number): WindowSpec {
    return new WindowSpec({ ...windowOf(this), frame: { unit: "range", start: bound(start), end: bound(end) } });
  }
}

/**
 * The window of all rows, which its methods narrow.
 * @example
 * const running = functions.sum("id").over(Window.orderBy("id"));
 * await sedona.range(5).withColumn("running", running).show();
 */
export const Window: WindowSpec & Bounds = Object.assign(new WindowSpec({ partitionBy: [], orderBy: [] }), {
  unboundedPreceding: Number.NEGATIVE_INFINITY,
  unboundedFollowing: Number.POSITIVE_INFINITY,
  currentRow: 0,
});
