import type { Attribute } from "../../../sql/plan.js";

/** The column that numbers the input rows of a step with a volatile call. */
export const ROW_NUMBER = "row_place";

export const nameOf = (attribute: Attribute): string => `a${attribute.id}`;

/** A select list. DuckDB has no query without columns. */
export const selectList = (columns: readonly string[]): string => columns.join(", ") || "NULL AS nothing";
export const columnsSql = (attributes: readonly Attribute[]): string => selectList(attributes.map(nameOf));

/** Names a query's columns, by position. */
export function renamed(sql: string, attributes: readonly Attribute[]): string {
  return `SELECT ${columnsSql(attributes)} FROM (${sql})${attributes.length > 0 ? ` AS t(${columnsSql(attributes)})` : ""}`;
}
