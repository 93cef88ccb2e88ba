// For formats and databases whose columns hold only simple values: everything else becomes text.
import { type DataType, isNested, isSpatial, STRING } from "../../sql/types.js";
import { mapLeavesSql } from "../nested-sql.js";
import type { Rows } from "../source.js";

function leafTextSql(sql: string, type: DataType): string {
  if (isSpatial(type)) return `CAST(${type.srid === "varies" ? `(${sql}).shape` : sql} AS VARCHAR)`;
  if (type.kind === "binary" || type.kind === "image") return `hex(${sql})`;
  if (type.kind === "timestamp" || type.kind === "timestamp_ntz") {
    return `replace(CAST(${sql} AS VARCHAR), ' ', 'T')${type.kind === "timestamp" ? " || 'Z'" : ""}`;
  }
  return type.kind === "interval" ? `CAST(${sql} AS VARCHAR)` : sql;
}

/** WKT for a geometry, hex for bytes, ISO 8601 for a time, and JSON for an array, map or struct. */
function textSql(sql: string, type: DataType): string {
  const leaves = mapLeavesSql(sql, type, leafTextSql);
  return `CAST(${isNested(type) || type.kind === "pixel" ? `to_json(${leaves})` : leaves} AS VARCHAR)`;
}

export function flatten({ fields, sql }: Rows, keeps: (type: DataType, index: number) => boolean): Rows {
  const items = fields.map(({ type }, i) => (keeps(type, i) ? `c${i}` : `${textSql(`c${i}`, type)} AS c${i}`));
  return {
    fields: fields.map((field, i) => (keeps(field.type, i) ? field : { name: field.name, type: STRING })),
    sql: `SELECT ${items} FROM (${sql})`,
  };
}
