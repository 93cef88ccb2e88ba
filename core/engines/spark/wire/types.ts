// Spark's descriptions of types: protobuf from the server, and JSON to it.
import {
  arrayOf,
  type DataType,
  decimal,
  type Field,
  geography,
  geometry,
  IMAGE,
  type IntervalUnit,
  mapOf,
  PIXEL,
  structOf,
  typeName,
} from "../../../sql/types.js";
import type { ProtoType } from "../connect/protocol.js";

/** In Sedona each value has its own SRID, and a schema tells nothing of them. */
const USER_TYPES = new Map<string, DataType>([
  ["org.apache.spark.sql.sedona_sql.UDT.GeometryUDT", geometry("varies")],
  ["org.apache.spark.sql.sedona_sql.UDT.GeographyUDT", geography("varies")],
  ["org.apache.spark.sql.sedona_viz.UDT.PixelUDT", PIXEL],
  ["org.apache.spark.sql.sedona_viz.UDT.ImageWrapperUDT", IMAGE],
]);
const OUR_KINDS: Record<string, string> = { char: "string", varchar: "string", timestampNtz: "timestamp_ntz" };
const JSON_NAMES: Record<string, string> = { tinyint: "byte", smallint: "short", int: "integer", bigint: "long" };

function intervalOf(
  units: readonly IntervalUnit[],
  { start = 0, end = units.length - 1 }: { start?: number; end?: number },
): DataType {
  return { kind: "interval", from: units[start], to: units[end] };
}

function fromProto(type: ProtoType, column: string): DataType {
  if (type.decimal) return decimal(type.decimal.precision ?? 10, type.decimal.scale ?? 0);
  if (type.yearMonth) return intervalOf(["year", "month"], type.yearMonth);
  if (type.dayTime) return intervalOf(["day", "hour", "minute", "second"], type.dayTime);
  if (type.array) return arrayOf(fromProto(type.array.element, column));
  if (type.map) return mapOf(fromProto(type.map.key, column), fromProto(type.map.value, column));
  if (type.struct) return structOf(fieldsFromProto(type));
  if (type.kind && !type.udt) return { kind: OUR_KINDS[type.kind] ?? type.kind } as DataType;
  const known = USER_TYPES.get(type.udt?.jvmClass?.replace(/\$$/, "") ?? "");
  if (known) return known;
  throw new Error(
    `The column "${column}" has a type that Redrock does not support${type.udt ? `: ${type.udt.jvmClass}` : ""}.`,
  );
}

export function fieldsFromProto({ struct }: ProtoType): Field[] {
  return (struct?.fields ?? []).map(({ name = "", type }) => ({ name, type: fromProto(type, name) }));
}

function toJson(type: DataType): unknown {
  if (type.kind === "array") return { type: "array", elementType: toJson(type.element), containsNull: true };
  if (type.kind === "map")
    return { type: "map", keyType: toJson(type.key), valueType: toJson(type.value), valueContainsNull: true };
  if (type.kind === "struct") {
    return {
      type: "struct",
      fields: type.fields.map(({ name, type }) => ({ name, type: toJson(type), nullable: true, metadata: {} })),
    };
  }
  const [userClass] = [...USER_TYPES].find(([, known]) => known.kind === type.kind) ?? [];
  return userClass
    ? { type: "udt", class: userClass, pyClass: null, sqlType: "binary" }
    : (JSON_NAMES[type.kind] ?? typeName(type));
}

export const schemaJson = (fields: readonly Field[]): string => JSON.stringify(toJson(structOf(fields)));
