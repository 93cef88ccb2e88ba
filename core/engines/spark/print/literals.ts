import type { Geometry } from "../../../geometry/types.js";
import { quoted, toDdl } from "../../../sql/spelling.js";
import { dateText } from "../../../sql/time/datetime-text.js";
import { childTypes, type DataType } from "../../../sql/types.js";
import { type Interval, membersOf, microsOf } from "../../../sql/values.js";
import { wkbWithSrid } from "../wire/shapes.js";
import { nestedSql, nullSql } from "./conversions.js";

const SUFFIXES: Partial<Record<DataType["kind"], string>> = { tinyint: "Y", smallint: "S", bigint: "L", double: "D" };

const bytesSql = (bytes: Uint8Array): string => `X'${Buffer.from(bytes).toString("hex")}'`;

function intervalSql({ months, days, micros }: Interval, type: DataType & { kind: "interval" }): string {
  if (!type.from) return `make_interval(0, ${months}, 0, ${days}, 0, 0, ${micros}BD / 1000000)`;
  return `CAST(INTERVAL ${months === 0 && !/year|month/.test(type.from) ? `${micros} MICROSECONDS` : `${months} MONTHS`} AS ${toDdl(type)})`;
}

/** A constant of exactly this type. Pixels and images have no literals. */
export function literalSql(value: unknown, type: DataType): string {
  if (value === null) return nullSql(type);
  const members = childTypes(type);
  const filled = (items: string[]): string =>
    items.length > 0 ? nestedSql(type, items) : `coalesce(${type.kind}(), ${nullSql(type)})`;
  switch (type.kind) {
    case "string":
      return quoted(value as string);
    case "binary":
      return bytesSql(value as Uint8Array);
    case "float":
    case "double":
      if (type.kind === "double" && Number.isFinite(value) && !Object.is(value, -0)) break;
      return `CAST('${Object.is(value, -0) ? "-0.0" : value}' AS ${type.kind})`;
    case "decimal":
      return `CAST(${value}BD AS ${toDdl(type)})`;
    case "date":
      return `DATE '${dateText(value as Date)}'`;
    case "timestamp":
    case "timestamp_ntz":
      return `CAST(timestamp_micros(${microsOf(value as Date)}L) AS ${type.kind})`;
    case "interval":
      return intervalSql(value as Interval, type);
    case "geometry":
      return `ST_GeomFromWKB(${bytesSql(wkbWithSrid(value as Geometry, type))})`;
    case "geography":
      return `ST_GeomToGeography(ST_GeomFromWKB(${bytesSql(wkbWithSrid(value as Geometry, type))}))`;
    case "array":
      return filled((value as unknown[]).map((item) => literalSql(item, type.element)));
    case "map":
      return filled(
        [...(value as Map<unknown, unknown>)].flatMap((pair) => pair.map((item, i) => literalSql(item, members[i]!))),
      );
    case "struct":
      return nestedSql(
        type,
        membersOf(value, type.fields).map((member, i) => literalSql(member, members[i]!)),
      );
  }
  return `${value}${SUFFIXES[type.kind] ?? ""}`;
}
