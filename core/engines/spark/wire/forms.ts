// The types that cannot travel as themselves, and the SQL that converts them on the server.
import { BIGINT, BINARY, type DataType, geometry, INT, mapLeafTypes, structOf } from "../../../sql/types.js";
import { castSql, convertParts, isNameable } from "../print/conversions.js";

/** Spark 3.5 has no Arrow form for an interval that mixes months with days. */
export const INTERVAL_PARTS = structOf([
  { name: "months", type: INT },
  { name: "days", type: INT },
  { name: "micros", type: BIGINT },
]);

export const isCalendarInterval = (type: DataType): boolean => type.kind === "interval" && !type.from;

function intervalPartsSql(sql: string): string {
  const part = (unit: string): string => `extract(${unit} FROM ${sql})`;
  const micros = `CAST(((${part("HOUR")} * 60L + ${part("MINUTE")}) * 60 + ${part("SECOND")}) * 1000000 AS bigint)`;
  return `IF(${sql} IS NULL, NULL, named_struct('months', ${part("YEAR")} * 12 + ${part("MONTH")}, 'days', ${part("DAY")}, 'micros', ${micros}))`;
}

/** A result column in the form that `readColumn` reads. The cast holds Spark to the type that the analyzer promised. */
export function toWireSql(sql: string, type: DataType): string {
  const wire = mapLeafTypes(type, (leaf) =>
    leaf.kind === "geography" ? geometry() : isCalendarInterval(leaf) ? INTERVAL_PARTS : leaf,
  );
  const converted = convertParts(sql, type, wire, (part, from) =>
    from.kind === "geography" ? `ST_GeogToGeometry(${part})` : intervalPartsSql(part),
  );
  return isNameable(wire) ? castSql(converted, wire, wire) : converted;
}

/** The type that values of `type` are uploaded as. */
export function uploadType(type: DataType): DataType {
  return mapLeafTypes(type, (leaf) =>
    leaf.kind === "geometry" || leaf.kind === "geography" ? BINARY : isCalendarInterval(leaf) ? INTERVAL_PARTS : leaf,
  );
}

export function fromUploadSql(sql: string, type: DataType): string {
  return convertParts(sql, uploadType(type), type, (part, _, to) => {
    if (to.kind === "geometry") return `ST_GeomFromWKB(${part})`;
    if (to.kind === "geography") return `ST_GeomToGeography(ST_GeomFromWKB(${part}))`;
    return `make_interval(0, ${part}.months, 0, ${part}.days, 0, 0, CAST(${part}.micros AS decimal(19,0)) / 1000000)`;
  });
}
