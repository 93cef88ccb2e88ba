// SQL over DuckDB's lists, which count from 1.
import type { SqlContext } from "../../../sql/function.js";
import type { Expr } from "../../../sql/plan.js";
import type { ArrayType, DataType } from "../../../sql/types.js";

type Body = (item: string, position: string) => string;

export const elementOf = (list: Expr | undefined): DataType => (list!.type as ArrayType).element;

export const transformSql = (context: SqlContext, list: string, body: Body): string =>
  `list_transform(${list}, ${context.lambda(2, body)})`;

export const filterSql = (context: SqlContext, list: string, body: Body): string =>
  `list_filter(${list}, ${context.lambda(2, body)})`;

export const fieldSql = (struct: string, name: string): string => `struct_extract(${struct}, '${name}')`;

export const hasNullSql = (list: string): string => `list_count(${list}) < len(${list})`;

/** Many of DuckDB's list functions read a NULL list as an empty one. */
export const unlessNull = (operands: readonly string[], sql: string): string =>
  `CASE WHEN ${operands.map((operand) => `${operand} IS NOT NULL`).join(" AND ")} THEN ${sql} END`;

/** The positions of the longest of some lists. */
export const positionsSql = (lists: readonly string[]): string =>
  `generate_series(1, greatest(${lists.map((list) => `len(${list})`).join(", ")}))`;

/** Keeps the first of each value, in order. DuckDB's list_distinct loses both the order and NULL. */
export function distinctSql(context: SqlContext, list: string, element: DataType): string {
  const sorted = `list_sort(${transformSql(context, list, (item, position) => `{'item': ${item}, 'position': ${position}}`)})`;
  // DuckDB folds a call on a constant NULL to a NULL without a type.
  const firsts = context.bind(
    `CAST(${sorted} AS STRUCT(item ${context.typeSql(element)}, position BIGINT)[])`,
    (pairs) =>
      filterSql(
        context,
        pairs,
        (pair, n) => `${n} = 1 OR ${fieldSql(pair, "item")} IS DISTINCT FROM ${fieldSql(`${pairs}[${n} - 1]`, "item")}`,
      ),
  );
  const restored = transformSql(
    context,
    firsts,
    (pair) => `{'position': ${fieldSql(pair, "position")}, 'item': ${fieldSql(pair, "item")}}`,
  );
  return transformSql(context, `list_sort(${restored})`, (pair) => fieldSql(pair, "item"));
}
