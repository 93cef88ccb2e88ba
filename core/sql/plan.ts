// The analysed plan. Every name is resolved, every expression typed, and every cast explicit.
import type { FunctionEntry, Signature } from "./function.js";
import type { Hint, JoinType, SetOperator, SortKey, Window } from "./syntax.js";
import type { DataType, Field, Srid } from "./types.js";

/** A column, or a lambda's parameter. `id` is unique in the process. */
export interface Attribute extends Field {
  readonly id: number;
}

let lastId = 0;

export function newAttribute(name: string, type: DataType): Attribute {
  return { id: ++lastId, name, type };
}

export interface Call {
  readonly kind: "call";
  readonly type: DataType;
  readonly entry: FunctionEntry;
  readonly signature: Signature;
  /** The name as the query spelt it, in lower case. It may be an alias. */
  readonly name: string;
  /** Cast to the signature's types, with defaults filled in. */
  readonly args: readonly Expr[];
  /** How many of `args` the query gave. */
  readonly given: number;
  /** The SRID that the signature's rule gave. Undefined where the result holds no geometry or has no rule. */
  readonly srid?: Srid;
  readonly distinct?: boolean;
  readonly filter?: Expr;
  readonly ignoreNulls?: boolean;
  readonly within?: readonly SortKey<Expr>[];
  readonly over?: Window<Expr>;
}

export type Expr =
  | Call
  | ({ readonly type: DataType } & Readonly<
      | { kind: "literal"; value: unknown }
      | { kind: "column"; attribute: Attribute }
      | { kind: "cast"; child: Expr; implicit: boolean; safe: boolean }
      /** A field of a struct. */
      | { kind: "field"; child: Expr; index: number }
      /** Its type is its body's. */
      | { kind: "lambda"; params: readonly Attribute[]; body: Expr }
      | { kind: "subquery"; form: "scalar" | "exists"; plan: Relation }
      | { kind: "inSubquery"; values: readonly Expr[]; plan: Relation }
      /** A bit for each key that the row's grouping set leaves out, the first key highest. */
      | { kind: "grouping"; keys: readonly Expr[] }
    >);

/** An expression and the column that it makes. */
export interface Named {
  readonly attribute: Attribute;
  readonly expression: Expr;
}

/** What a query will do with a table's rows. A table may use it to read less; the query filters again. */
export interface ScanHints {
  /** The table's fields, as the filters name them. */
  readonly columns: readonly Attribute[];
  /** Every row that the query needs meets all of these. */
  readonly filters: readonly Expr[];
  /** Set only where there are no filters. */
  readonly limit?: number;
  readonly signal: AbortSignal;
}

/** Rows that an engine can scan: files, a service, or data that the engine holds. */
export interface Table {
  /** For `explain`. It never holds a password or key. */
  readonly description: string;
  readonly fields: readonly Field[];
  /** A query in the engine's own SQL that gives the fields in order, each in the engine's form of its type. */
  scan(hints: ScanHints): string | Promise<string>;
}

export type Relation = { readonly output: readonly Attribute[] } & Readonly<
  | { kind: "scan"; table: Table }
  /** With no columns and one row, it is the source of a SELECT without FROM. */
  | { kind: "values"; rows: readonly (readonly Expr[])[] }
  | { kind: "range"; start: bigint; end: bigint; step: bigint }
  /** Its expressions may hold window calls, but no aggregate, generator or whole-frame call. */
  | { kind: "project"; input: Relation; items: readonly Named[] }
  | { kind: "filter"; input: Relation; condition: Expr }
  /** Outputs the keys and then the aggregates, each of which is one aggregate call or one `grouping`. */
  | {
      kind: "aggregate";
      input: Relation;
      keys: readonly Named[];
      sets?: readonly (readonly number[])[];
      aggregates: readonly Named[];
    }
  | { kind: "join"; type: JoinType; left: Relation; right: Relation; condition?: Expr; lateral?: boolean }
  /** Repeats each input row for each row of a generator. `generated` follows the input's columns. */
  | { kind: "generate"; input: Relation; call: Call; outer: boolean; generated: readonly Attribute[] }
  /** Adds one column, computed by a whole-frame function. */
  | { kind: "annotate"; input: Relation; call: Call; attribute: Attribute }
  | { kind: "setOperation"; operator: SetOperator; all: boolean; left: Relation; right: Relation }
  | { kind: "sort"; input: Relation; keys: readonly SortKey<Expr>[] }
  | { kind: "limit"; input: Relation; limit?: number; offset?: number }
  | { kind: "distinct"; input: Relation; on?: readonly Expr[] }
  | { kind: "sample"; input: Relation; from: number; to: number; seed: number }
  /** Changes no row. A cluster passes the hints on. */
  | { kind: "hint"; input: Relation; hints: readonly Hint[] }
>;

export const columnOf = (attribute: Attribute): Expr => ({ kind: "column", attribute, type: attribute.type });
export const literalOf = (value: unknown, type: DataType): Expr => ({ kind: "literal", value, type });

/** The value of an expression that is a literal, perhaps widened or with its sign changed. Otherwise undefined. */
export function constantOf(expression: Expr | undefined): unknown {
  if (expression?.kind === "literal") return expression.value;
  if (expression?.kind === "call" && expression.name === "negative") {
    const value = constantOf(expression.args[0]);
    return typeof value === "number" || typeof value === "bigint" ? -value : undefined;
  }
  if (expression?.kind !== "cast") return undefined;
  const value = constantOf(expression.child);
  const [from, to] = [expression.child.type.kind, expression.type.kind];
  if (value === null || value === undefined || (from === to && from === "string")) return value;
  if (to === "double" && ["tinyint", "smallint", "int", "bigint", "decimal", "float"].includes(from)) {
    return Number(value);
  }
  if (!["tinyint", "smallint", "int", "bigint"].includes(from)) return undefined;
  if (to === "bigint") return BigInt(value as number);
  return to === "int" && Number(value) === (Number(value) | 0) ? Number(value) : undefined;
}

export function scanOf(table: Table): Relation {
  return { kind: "scan", table, output: table.fields.map(({ name, type }) => newAttribute(name, type)) };
}

export function projectOf(input: Relation, items: readonly Named[]): Relation {
  return { kind: "project", input, items, output: items.map((item) => item.attribute) };
}

/** A projection item that passes a column through. */
export const keep = (attribute: Attribute): Named => ({ attribute, expression: columnOf(attribute) });

/** A projection item that makes a new column. */
export const named = (name: string, expression: Expr): Named => ({
  attribute: newAttribute(name, expression.type),
  expression,
});
