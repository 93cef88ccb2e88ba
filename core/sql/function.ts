// What an entry of the function table looks like. The table itself is in core/functions.
import type { Batch } from "./batch.js";
import type { Call, Expr } from "./plan.js";
import type { DataType } from "./types.js";

/**
 * Takes and returns values in the form that a collected row has. Geometries arrive with their SRID, and must not be
 * changed in place. A throw fails the query with its message. Returning undefined means NULL.
 */
export type JsFunction = (...args: never[]) => unknown;

export interface AggregateOptions {
  readonly filter?: string;
  readonly orderBy?: string;
  readonly ignoreNulls?: boolean;
}

/** What a SQL template may ask for while it prints one call. */
export interface SqlContext {
  /** The arguments' expressions, for their types and for `constantOf`. */
  readonly args: readonly Expr[];
  /** The result's type. The template's SQL must have exactly the DuckDB form of it. */
  readonly type: DataType;
  /** The call itself. Absent while printing a cast. */
  readonly call?: Call;
  readonly settings: ReadonlyMap<string, string>;
  /** DuckDB's name for a type. */
  typeSql(type: DataType): string;
  literal(value: unknown, type: DataType): string;
  /** Spark's cast of `sql`, a value of type `from`. */
  cast(sql: string, from: DataType, to: DataType, safe?: boolean): string;
  /** Reads a field of a struct. Physical field names can differ from Spark's, so never spell one. */
  field(sql: string, type: DataType, index: number): string;
  /** Builds a struct from its fields' SQL. */
  struct(fields: readonly string[], type: DataType): string;
  /** Evaluates `sql` once, and gives `body` a name for the value. Slower than repeating a column. */
  bind(sql: string, body: (value: string) => string): string;
  /** A DuckDB lambda with fresh parameter names. */
  lambda(arity: number, body: (...params: string[]) => string): string;
  /** The body of the lambda that is argument `index`, with these values for its parameters. */
  apply(index: number, ...params: string[]): string;
  /** A DuckDB aggregate or window function, with this call's DISTINCT, FILTER, IGNORE NULLS and OVER. */
  aggregate(name: string, args: readonly string[], options?: AggregateOptions): string;
  /** SQL for any expression of the call, such as a WITHIN GROUP key. */
  print(expression: Expr): string;
  /** SQL for the row's place in its input, from 1. Only for a volatile function. */
  rowNumber(): string;
  /** SQL for the SRID of argument `index`. */
  srid(index: number): string;
  /** SQL that calls the signature's `js`, for the rows that DuckDB would get wrong. */
  fallback(): string;
  /** SQL that calls any JavaScript function. `key` names it: equal keys and types must mean the same function. */
  js(key: string, fn: JsFunction, args: readonly (readonly [sql: string, type: DataType])[], returns: DataType): string;
}

/**
 * Prints a call as one DuckDB expression. Arguments arrive ready to use as operands, and may be used many times: the
 * printer evaluates a long or random one once. Returning undefined chooses `js` instead.
 */
export type SqlTemplate = (args: string[], context: SqlContext) => string | undefined;

export interface Implementation {
  readonly sql?: SqlTemplate;
  /** For an aggregate, each argument is the array of a group's values, without rows whose first argument is NULL. */
  readonly js?: JsFunction;
  /** Calls `js` with NULL arguments too. Otherwise any NULL argument gives NULL; for an aggregate, no rows do. */
  readonly takesNull?: boolean;
}

/**
 * The SRID of a result whose declared type says `geometry` or `geography`.
 * - `"first"`, the default: that of the first argument that holds a geometry, or 0 without one.
 * - A number: that SRID.
 * - A function: the SRID where the arguments settle it at analysis, else undefined, which means `"value"`.
 * - `"value"`: whatever `js` sets on each result.
 *
 * `sql` always sees and returns plain GEOMETRY for such parameters.
 */
type SridRule = "first" | "value" | number | ((args: readonly Expr[]) => number | undefined);

/** Builds analysed expressions, for a signature that is defined by other functions. */
export interface ExprBuilder {
  call(name: string, ...args: Expr[]): Expr;
  cast(expression: Expr, type: DataType): Expr;
}

export interface Signature extends Implementation {
  /**
   * The parameters, as in `"geom geometry, radius double, useSpheroid boolean = false"`. A default is a SQL literal;
   * `name? type` may be left out; `...name type` takes any number. Beyond Spark's types there are `any`, `numeric`,
   * `integral`, `decimal`, `interval`, `struct`, `function` (a lambda), and the variables `T`, `K` and `V`, each of
   * which becomes the common type of its uses. All may stand inside `array<>` and `map<>`.
   *
   * The signature that needs the cheapest implicit casts is chosen; among equals, the first.
   */
  readonly params: string;
  /** A type, perhaps with the variables; or a function of the cast arguments, which may throw a plain Error. */
  readonly returns: string | ((args: readonly Expr[]) => DataType);
  /** Chooses the arguments' types where `params` cannot say it. Undefined rejects the signature. */
  readonly coerce?: (args: readonly Expr[]) => readonly DataType[] | undefined;
  /** The parameter types of the lambda at `index`, given the arguments before it. The lambda may take fewer. */
  readonly lambda?: (earlier: readonly Expr[], index: number) => readonly DataType[];
  readonly srid?: SridRule;
  /** SQL for each row's SRID where the rule leaves it open. Without it, such a call runs `js`. */
  readonly sridSql?: (args: string[], context: SqlContext) => string;
  /** Defines the call by other functions, in place of `sql` and `js`. Not for aggregates. */
  readonly expand?: (args: readonly Expr[], build: ExprBuilder) => Expr;
  /** Like `js`, but takes an array for each argument and returns an array of results. It sees NULLs. */
  readonly vectorized?: JsFunction;
  /** For kind `"frame"`: reads the arguments of every row, in order, and gives a value for each. */
  readonly overFrame?: (rows: AsyncIterable<Batch>, call: Call, context: FrameContext) => Promise<FrameColumn>;
}

export interface FrameContext {
  readonly rowCount: number;
  readonly settings: ReadonlyMap<string, string>;
  readonly signal: AbortSignal;
}

/** The value for each row, by its position. With `keeps`, the other rows are left out. */
export type FrameColumn = ((row: number) => unknown) & { readonly keeps?: ((row: number) => boolean) | undefined };

export interface FunctionEntry {
  /** Spelt as the docs spell it. Lookup ignores case. */
  readonly name: string;
  readonly aliases?: readonly string[];
  /**
   * Scalar where absent. A generator returns an array, with a row for each element; a `"frame"` function needs all
   * rows to give each its value, as clustering does.
   */
  readonly kind?: "aggregate" | "window" | "generator" | "frame";
  /** One sentence. */
  readonly help: string;
  /** A SQL expression that runs on its own. Aggregate, window and frame functions give a whole SELECT. */
  readonly example: string;
  readonly signatures: readonly Signature[];
  /** Spark's generated column name. By default it is `name(arg, …)` in lower case, with defaults filled in. */
  readonly columnName?: (args: readonly string[], call: Call) => string;
  /** For a generator: the name of its one column. Where this gives undefined, elements are structs of the columns. */
  readonly column?: (call: Call) => string | undefined;
  /** For a generator: gives a row of NULLs for an empty or NULL array. */
  readonly outer?: boolean;
  /** Gives another value each time. */
  readonly volatile?: boolean;
  /** Syntax or plumbing: left out of the reference, completion and `functions`. */
  readonly hidden?: boolean;
}

export interface FunctionLookup {
  get(name: string): FunctionEntry | undefined;
  names(): Iterable<string>;
}
