// Points that a query makes from two numbers at its very end. They leave DuckDB as those numbers, in a quarter of
// the time that it takes to build each geometry and copy it out.

import { readWkb } from "../../geometry/wkb.js";
import { POINT } from "../../geometry/wkb-paths.js";
import type { Batch, BytesVisitor } from "../../sql/batch.js";
import { constantOf, type Expr, named, projectOf, type Relation } from "../../sql/plan.js";
import { isCallOf } from "../../sql/traverse.js";
import { type Field, sridOf } from "../../sql/types.js";
import { POINT_BYTES } from "./print/points.js";
import type { ChunkBatch } from "./vectors/batch.js";
import { isValid, validityOf } from "./vectors/memory.js";

function ordinatesOf(shape: Expr): readonly Expr[] | undefined {
  if (isCallOf(shape, "ST_Point")) return shape.args;
  const isLabel = isCallOf(shape, "ST_SetSRID") && typeof constantOf(shape.args[1]) === "number";
  return isLabel ? ordinatesOf(shape.args[0]!) : undefined;
}

class PointBatch implements Batch {
  readonly length: number;

  /** A point's x stands in its own column of `rows`, and `ys` says where its y stands. */
  constructor(
    private readonly rows: ChunkBatch,
    readonly fields: readonly Field[],
    private readonly ys: ReadonlyMap<number, number>,
  ) {
    this.length = rows.length;
  }

  values(column: number): unknown[] {
    if (!this.ys.has(column)) return this.rows.values(column);
    const srid = Number(sridOf(this.fields[column]!.type));
    return this.wkb(column).map((bytes) => bytes && readWkb(bytes, srid));
  }

  numbers(column: number): Float64Array {
    return this.rows.numbers(column);
  }

  wkb(column: number): (Uint8Array | null)[] {
    if (!this.ys.has(column)) return this.rows.wkb(column);
    const shapes = new Array<Uint8Array | null>(this.length).fill(null);
    this.eachWkb(column, (row, view, start, length) => {
      shapes[row] = new Uint8Array(view.buffer, start, length);
    });
    return shapes;
  }

  eachWkb(column: number, visit: BytesVisitor): void {
    const { rows, length } = this;
    const second = this.ys.get(column);
    if (second === undefined) return void rows.eachWkb(column, visit);
    const [x, y] = [rows.numbers(column), rows.numbers(second)];
    const [hasX, hasY] = [validityOf(rows.vector(column), length), validityOf(rows.vector(second), length)];
    const view = new DataView(new ArrayBuffer(length * POINT_BYTES));
    for (let row = 0, at = 0; row < length; row++, at += POINT_BYTES) {
      if (!isValid(hasX, row) || !isValid(hasY, row)) continue;
      view.setUint8(at, 1);
      view.setUint32(at + 1, POINT, true);
      view.setFloat64(at + 5, x[row]!, true);
      view.setFloat64(at + 13, y[row]!, true);
      visit(row, view, at, POINT_BYTES);
    }
  }
}

/** Gives the plan to run instead of an optimised one, and what turns its batches into those of the first. */
export function withLatePoints(plan: Relation): { plan: Relation; finish(rows: ChunkBatch): Batch } {
  const unchanged = { plan, finish: (rows: ChunkBatch): Batch => rows };
  if (plan.kind !== "project") return unchanged;
  const items = [...plan.items];
  const ys = new Map<number, number>();
  for (const [column, { expression }] of plan.items.entries()) {
    const [x, y] = (sridOf(expression.type) !== "varies" && ordinatesOf(expression)) || [];
    if (!x || !y) continue;
    items[column] = named("x", x);
    ys.set(column, items.push(named("y", y)) - 1);
  }
  if (ys.size === 0) return unchanged;
  return { plan: projectOf(plan.input, items), finish: (rows) => new PointBatch(rows, plan.output, ys) };
}
