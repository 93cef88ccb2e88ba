// Within an array or struct, Spark puts NULL before every value and DuckDB after.
import type { SqlContext } from "../../../sql/function.js";
import { type DataType, isNested } from "../../../sql/types.js";
import { transformSql } from "./lists.js";

/** A value that DuckDB orders as Spark orders `value`. It is NULL where `value` is. */
export function orderKeySql(value: string, type: DataType, context: SqlContext): string {
  const member = (sql: string, memberType: DataType): string =>
    `{'present': ${sql} IS NOT NULL, 'key': ${orderKeySql(sql, memberType, context)}}`;
  if (type.kind === "array") return transformSql(context, value, (item) => member(item, type.element));
  if (type.kind !== "struct" || type.fields.length === 0) return value;
  const members = type.fields.map((field, i) => `'f${i}': ${member(context.field(value, type, i), field.type)}`);
  return `(CASE WHEN ${value} IS NOT NULL THEN {${members.join(", ")}} END)`;
}

export function sortSql(
  list: string,
  element: DataType,
  direction: "ASC" | "DESC",
  nulls: "FIRST" | "LAST",
  context: SqlContext,
): string {
  const order = `'${direction}', 'NULLS ${nulls}'`;
  if (!isNested(element)) return `list_sort(${list}, ${order})`;
  const keys = transformSql(context, list, (item) => orderKeySql(item, element, context));
  return `list_select(${list}, list_grade_up(${keys}, ${order}))`;
}

/** The smallest or largest element that is not NULL. The call's type is the elements'. */
export function extremeSql(list: string, end: "min" | "max", context: SqlContext): string {
  if (!isNested(context.type)) return `list_${end}(${list})`;
  return `list_extract(${sortSql(list, context.type, end === "min" ? "ASC" : "DESC", "LAST", context)}, 1)`;
}
