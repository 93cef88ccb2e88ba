import { fieldSql, structSql } from "../engines/duckdb/physical.js";
import type { DataType } from "../sql/types.js";

/** Rewrites each value that is not an array, map or struct, at any depth. */
export function mapLeavesSql(
  sql: string,
  type: DataType,
  leaf: (sql: string, type: DataType) => string,
  depth = 0,
): string {
  const visit = (child: string, childType: DataType): string => mapLeavesSql(child, childType, leaf, depth + 1);
  const item = `item${depth}`;
  if (type.kind === "array") {
    const element = visit(item, type.element);
    return element === item ? sql : `list_transform(${sql}, lambda ${item}: ${element})`;
  }
  if (type.kind === "map") {
    const [key, value] = [visit(`${item}.key`, type.key), visit(`${item}.value`, type.value)];
    if (key === `${item}.key` && value === `${item}.value`) return sql;
    return `map_from_entries(list_transform(map_entries(${sql}), lambda ${item}: {key: ${key}, value: ${value}}))`;
  }
  if (type.kind !== "struct") return leaf(sql, type);
  const members = type.fields.map((field, i) => visit(fieldSql(sql, type, i), field.type));
  if (members.every((member, i) => member === fieldSql(sql, type, i))) return sql;
  return `CASE WHEN ${sql} IS NOT NULL THEN ${structSql(members, type)} END`;
}
