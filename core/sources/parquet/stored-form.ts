// How the types that Parquet lacks are kept in it. The footer's `redrock.schema` says which columns are so kept.
import type { DataType } from "../../sql/types.js";
import { isSpatial } from "../../sql/types.js";
import { mapLeavesSql } from "../nested-sql.js";

export const SCHEMA_KEY = "redrock.schema";

const withSrid = (sql: string, convert: string): string =>
  `CASE WHEN ${sql} IS NOT NULL THEN {shape: ${convert}((${sql}).shape), srid: (${sql}).srid} END`;

export function toStoredSql(column: string, columnType: DataType): string {
  return mapLeavesSql(column, columnType, (sql, type) => {
    if (isSpatial(type)) return type.srid === "varies" ? withSrid(sql, "ST_AsWKB") : `ST_AsWKB(${sql})`;
    if (type.kind === "timestamp") return `CAST(${sql} AS TIMESTAMPTZ)`;
    if (type.kind !== "interval") return sql;
    // Parquet's own interval is unsigned, and keeps only milliseconds.
    const part = (unit: string): string => `datepart('${unit}', ${sql})`;
    const micros = `(${part("hour")} * 60 + ${part("minute")}) * 60000000 + ${part("microseconds")}`;
    return `CASE WHEN ${sql} IS NOT NULL THEN {months: ${part("year")} * 12 + ${part("month")}, days: ${part("day")}, micros: ${micros}} END`;
  });
}

export function fromStoredSql(column: string, columnType: DataType): string {
  return mapLeavesSql(column, columnType, (sql, type) => {
    if (isSpatial(type)) return type.srid === "varies" ? withSrid(sql, "ST_GeomFromWKB") : `ST_GeomFromWKB(${sql})`;
    if (type.kind !== "interval") return sql;
    return `(to_months((${sql}).months::INTEGER) + to_days((${sql}).days::INTEGER) + to_microseconds((${sql}).micros))`;
  });
}
