// Helpers for writing the entries of spatial functions.
import type { Geometry } from "../../geometry/types.js";
import type { FunctionEntry, Signature, SqlTemplate } from "../../sql/function.js";
import { constantOf } from "../../sql/plan.js";

type Heading = Omit<FunctionEntry, "signatures">;

/** An entry with one signature. */
export function define(spec: Heading & Signature): FunctionEntry {
  const { name, aliases, kind, help, example, column, volatile, ...signature } = spec;
  return { name, aliases, kind, help, example, column, volatile, signatures: [signature] };
}

/** For a function whose argument at `index` is the SRID of its result. A NULL there gives NULL. */
export function sridFromArgument(index: number, shape?: SqlTemplate): Pick<Signature, "srid" | "sridSql" | "sql"> {
  return {
    srid: (args) => (index < args.length ? (constantOf(args[index]) as number | null | undefined) : 0) ?? undefined,
    sridSql: (args) => args[index]!,
    sql: (args, context) => {
      const sql = shape?.(args, context);
      const isKnown = index >= args.length || typeof constantOf(context.args[index]) === "number";
      return sql === undefined || isKnown ? sql : `CASE WHEN ${args[index]} IS NOT NULL THEN ${sql} END`;
    },
  };
}

/** Fails a call that was given the wrong kind of geometry. */
export function refuse(shape: Geometry, expected: string): never {
  throw new Error(`Expected ${expected}, but got ${shape.isEmpty() ? "an empty" : "a"} ${shape.getGeometryType()}.`);
}

export const isPolygonal = (shape: Geometry): boolean => shape.getGeometryType().endsWith("Polygon");
export const isLineal = (shape: Geometry): boolean => shape.getGeometryType().includes("Line");
export const isPuntal = (shape: Geometry): boolean => shape.getGeometryType().endsWith("Point");

/** The most vertices, cells or points that one call may make. It stops a slip of units from using all memory. */
const MAX_OUTPUT = 10_000_000;

export function checkOutputSize(count: number, things: string, fix: string): void {
  if (!(count <= MAX_OUTPUT)) throw new Error(`The result would have more than 10,000,000 ${things}. ${fix}`);
}
