// Users' own functions, which run in JavaScript inside a query.
import type { FunctionEntry } from "../../sql/function.js";
import { withSrid } from "../../sql/types.js";
import { Column } from "../columns/column.js";
import { type ColumnOrName, toExpression } from "../columns/operands.js";
import { type TypeLike, toType } from "../columns/schema.js";
import type { Session } from "./session.js";

/** Takes values as a collected row has them, so geometries are JSTS values and NULL is `null`. */
// biome-ignore lint/suspicious/noExplicitAny: the arguments' types are known only to the query that calls it
export type UdfFunction = (...args: any[]) => unknown;

/** A function made by `udf`. Calling it on columns gives a column. */
export type UserDefinedFunction = (...columns: ColumnOrName[]) => Column;

export interface UdfOptions {
  /** The function takes an array for each argument, a batch of rows at a time, and returns an array. Default false. */
  readonly vectorized?: boolean;
  /** False for a function that must run for every row even when its arguments are constant. Default true. */
  readonly deterministic?: boolean;
}

const entries = new WeakMap<object, FunctionEntry>();

function synchronous(fn: UdfFunction): UdfFunction {
  return (...args) => {
    const result = fn(...args);
    if (!(result instanceof Promise)) return result;
    result.catch(() => {});
    throw new TypeError("A UDF must return its value, not a promise. Do the asynchronous work before the query.");
  };
}

function entryOf(
  name: string,
  fn: UdfFunction,
  type: TypeLike,
  { vectorized, deterministic }: UdfOptions,
): FunctionEntry {
  if (typeof fn !== "function") throw new TypeError(`A UDF must be a function, not ${typeof fn}.`);
  const returns = withSrid(toType(type), "varies");
  const implementation = vectorized ? { vectorized: synchronous(fn) } : { js: synchronous(fn), takesNull: true };
  return {
    name,
    help: "A user-defined function.",
    example: `${name}(…)`,
    volatile: deterministic === false,
    columnName: (args) => `${name}(${args.join(", ")})`,
    signatures: [{ params: "...values any", returns: () => returns, ...implementation }],
  };
}

function callable(entry: FunctionEntry): UserDefinedFunction {
  const call: UserDefinedFunction = (...columns) =>
    new Column({ kind: "call", name: entry.name, entry, args: columns.map(toExpression) });
  entries.set(call, entry);
  return call;
}

/**
 * Makes a JavaScript function usable on columns. `type` is its result's, and is "string" by default.
 *
 * @example
 * const corners = udf((shape: Geometry) => shape.getNumPoints(), "int");
 * await sedona.sql("SELECT ST_Buffer(ST_Point(0, 0), 1) AS disc").select(corners("disc")).show();
 */
export function udf(fn: UdfFunction, type: TypeLike = "string", options: UdfOptions = {}): UserDefinedFunction {
  return callable(entryOf(fn?.name || "udf", fn, type, options));
}

/** `sedona.udf`. */
export class UdfRegistration {
  readonly #session: Session;

  constructor(session: Session) {
    this.#session = session;
  }

  /**
   * Makes a JavaScript function, or one made by `udf`, callable from SQL in the statements that follow.
   *
   * @example
   * sedona.udf.register("grow", (shape: Geometry, by: number) => shape.buffer(by), "geometry");
   * await sedona.sql("SELECT ST_Area(grow(ST_Point(0, 0), 2)) AS area").show();
   */
  register(name: string, fn: UdfFunction, type: TypeLike = "string", options: UdfOptions = {}): UserDefinedFunction {
    if (!/^[\p{L}_][\p{L}\p{N}_]*$/u.test(name))
      throw new Error(`"${name}" cannot name a function. Use letters, digits and underscores.`);
    const made = entries.get(fn);
    const entry = made
      ? { ...made, name, columnName: (args: readonly string[]) => `${name}(${args.join(", ")})` }
      : entryOf(name, fn, type, options);
    this.#session.register(entry);
    return callable(entry);
  }
}
