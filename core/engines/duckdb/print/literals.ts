import type { Geometry } from "../../../geometry/types.js";
import { writeWkb } from "../../../geometry/wkb.js";
import type { DataType } from "../../../sql/types.js";
import { type Interval, membersOf, microsOf } from "../../../sql/values.js";
import { structForm, structSql, typeSql } from "../physical.js";
import { quoteText } from "../quote.js";

const bytesSql = (bytes: Uint8Array): string => `from_hex('${Buffer.from(bytes).toString("hex")}')`;

/** SQL for a value, of exactly the DuckDB form of `type`. */
export function literalSql(value: unknown, type: DataType): string {
  const typed = (sql: string): string => `CAST(${sql} AS ${typeSql(type)})`;
  if (value === null || value === undefined) return typed("NULL");
  const list = (items: Iterable<unknown>, element: DataType): string =>
    `[${Array.from(items, (item) => literalSql(item, element)).join(", ")}]`;
  switch (type.kind) {
    case "boolean":
      return value ? "true" : "false";
    case "binary":
    case "image":
      return bytesSql(value as Uint8Array);
    case "date":
      return typed(`make_timestamp(${microsOf(value as Date)})`);
    case "timestamp":
    case "timestamp_ntz":
      return `make_timestamp(${microsOf(value as Date)})`;
    case "interval": {
      const { months, days, micros } = value as Interval;
      return `(to_months(${Number(months)}) + to_days(${Number(days)}) + to_microseconds(${BigInt(micros)}))`;
    }
    case "geometry":
    case "geography": {
      const shape = `ST_GeomFromWKB(${bytesSql(writeWkb(value as Geometry))})`;
      return type.srid === "varies" ? structSql([shape, String(Number((value as Geometry).getSRID()))], type) : shape;
    }
    case "array":
      return typed(list(value as unknown[], type.element));
    case "map": {
      const map = value as Map<unknown, unknown>;
      return typed(`MAP(${list(map.keys(), type.key)}, ${list(map.values(), type.value)})`);
    }
    case "struct":
    case "pixel": {
      const { fields } = structForm(type)!;
      return structSql(
        membersOf(value, fields).map((member, i) => literalSql(member, fields[i]!.type)),
        type,
      );
    }
    default:
      // Through text, because DuckDB would read a bare 0.1 as a decimal first.
      return typed(quoteText(Object.is(value, -0) ? "-0" : String(value)));
  }
}
