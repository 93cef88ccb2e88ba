// How the arguments of the DataFrame API become expressions.
import type { Geometry } from "../../geometry/types.js";
import { EXPRESSION, literalFor } from "../../sql/literal.js";
import { parseExpression, splitName } from "../../sql/parser/index.js";
import type { Attribute } from "../../sql/plan.js";
import type { Deferred, Expression, SortKey } from "../../sql/syntax.js";
import type { Decimal } from "../../sql/values.js";
import type { Column } from "./column.js";

/** A JavaScript value that can stand in a query. */
export type Literal =
  | string
  | number
  | bigint
  | boolean
  | null
  | Date
  | Uint8Array
  | Decimal
  | Geometry
  | readonly Operand[]
  | ReadonlyMap<Operand, Operand>
  | { readonly [field: string]: Operand };
/** A column, or a value that stands for itself. */
export type Operand = Column | Literal;
/** A column, or a column's name. */
export type ColumnOrName = Column | string;
/** Columns given one by one or in arrays. */
export type Columns = readonly (ColumnOrName | readonly ColumnOrName[])[];

export const STAR: Expression = { kind: "star", qualifier: [] };

export const call = (name: string, ...args: Expression[]): Expression => ({ kind: "call", name, args });
export const refer = (attribute: Attribute): Expression => ({ kind: "attribute", attribute });
export const nameOf = (name: string): Expression => ({ kind: "name", parts: [name] });
export const unaliased = (expression: Expression): Expression =>
  expression.kind === "alias" ? expression.child : expression;
export const aliased = (child: Expression, ...names: string[]): Expression => ({
  kind: "alias",
  child: unaliased(child),
  names,
});

export const isColumn = (value: unknown): value is Column =>
  typeof value === "object" && value !== null && EXPRESSION in value;

/** Reads `a`, `t.a`, `*` or `t.*`. */
export function reference(name: string, frame?: Deferred): Expression {
  if (typeof name !== "string") throw new TypeError(`Expected a column's name, but got ${typeof name}.`);
  if (name === "*") return { kind: "star", qualifier: [], frame };
  if (name.endsWith(".*")) return { kind: "star", qualifier: splitName(name.slice(0, -2)), frame };
  return { kind: "name", parts: splitName(name), frame };
}

/** A string names a column; any other value stands for itself. */
export function toExpression(value: unknown): Expression {
  return typeof value === "string" ? reference(value) : literalFor(value);
}

export function toExpressions(columns: Columns): Expression[] {
  return columns.flat().map((column) => {
    if (typeof column === "string" || isColumn(column)) return toExpression(column);
    throw new TypeError(`Expected a column or its name, but got ${typeof column}. Wrap a value in lit().`);
  });
}

/** A string is SQL. */
export function toCondition(condition: unknown): Expression {
  if (typeof condition === "string") return parseExpression(condition);
  if (isColumn(condition)) return literalFor(condition);
  const advice =
    typeof condition === "boolean"
      ? ' JavaScript\'s operators do not work on columns: write col("a").gt(1), or the SQL "a > 1".'
      : typeof condition === "function"
        ? " To call JavaScript for each row, wrap it in udf()."
        : "";
  throw new TypeError(`A condition is a Column or SQL text, but this is a ${typeof condition}.${advice}`);
}

const sortKeys = new WeakMap<object, SortKey>();

/** Marks a column as the result of `asc` or `desc`. */
export function setSortKey(column: Column, key: SortKey): void {
  sortKeys.set(column, key);
}

export function toSortKeys(columns: Columns): SortKey[] {
  return columns.flat().map((column) => {
    const given = typeof column === "object" ? sortKeys.get(column) : undefined;
    return given ?? { expression: toExpressions([column])[0]!, descending: false, nullsFirst: true };
  });
}
