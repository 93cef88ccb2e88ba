// Decides each column's type, and how its values are decoded.

import { fieldSql, structSql } from "../../engines/duckdb/physical.js";
import {
  arrayOf,
  type DataType,
  type Field,
  geometry,
  isSpatial,
  leafTypes,
  structOf,
  TIMESTAMP_NTZ,
} from "../../sql/types.js";
import { unreadable } from "../errors.js";
import { checkVersion } from "../manifest.js";
import { type Footer, type GeoColumn, metadataJson, sridOfGeoColumn, sridOfLogicalType } from "./footer.js";
import { nativeGeometrySql } from "./native.js";
import { fromStoredSql, SCHEMA_KEY } from "./stored-form.js";

const SPARK_SCHEMA_KEY = "org.apache.spark.sql.parquet.row.metadata";

const NOT_IN_PARQUET = ["geometry", "geography", "interval", "timestamp_ntz", "void", "pixel", "image"];

export interface Column extends Field {
  /** In terms of the file's columns p0, p1, …. */
  readonly sql: string;
  /** Whether it has Parquet's own geometry type, whose row groups carry boxes. */
  readonly boxed?: boolean;
}

/** A type in the JSON that Spark leaves in a footer. */
interface SparkType {
  readonly class?: string;
  readonly elementType?: SparkType;
  readonly fields?: readonly { readonly name: string; readonly type: SparkType }[];
}

/** Before 1.4, Sedona kept a geometry as WKB in an array of bytes. */
function decodeLegacy(
  sql: string,
  type: DataType,
  spark: SparkType | undefined,
  depth = 0,
): { sql: string; type: DataType } {
  if (type.kind === "array" && spark?.class?.endsWith("GeometryUDT")) {
    const hex = `array_to_string(list_transform(${sql}, lambda byte: printf('%02x', byte::INTEGER & 255)), '')`;
    return { sql: `ST_GeomFromWKB(unhex(${hex}))`, type: geometry() };
  }
  if (type.kind === "array" && spark?.elementType) {
    const element = decodeLegacy(`item${depth}`, type.element, spark.elementType, depth + 1);
    return { sql: `list_transform(${sql}, lambda item${depth}: ${element.sql})`, type: arrayOf(element.type) };
  }
  if (type.kind !== "struct" || !spark?.fields) return { sql, type };
  const members = type.fields.map((field, i) => ({
    name: field.name,
    ...decodeLegacy(fieldSql(sql, type, i), field.type, spark.fields![i]?.type, depth + 1),
  }));
  const packed = structSql(
    members.map((member) => member.sql),
    type,
  );
  return {
    sql: `CASE WHEN ${sql} IS NOT NULL THEN ${packed} END`,
    type: structOf(members.map(({ name, type }) => ({ name, type }))),
  };
}

function geometrySql(sql: string, { name, type }: Field, { encoding = "WKB" }: GeoColumn, footer: Footer): string {
  if (isSpatial(type)) return sql;
  const decoded =
    /^wkb$/i.test(encoding) && type.kind === "binary"
      ? `ST_GeomFromWKB(${sql})`
      : nativeGeometrySql(sql, type, encoding.toLowerCase());
  if (decoded) return decoded;
  throw unreadable(
    footer.file.path,
    `it does not hold geometry in the encoding ${encoding}, as its metadata says.`,
    `column ${name}`,
  );
}

/** `natural` is what DuckDB makes of the file, and `geo` the columns to read as GeoParquet. */
export function columnsOf(
  footer: Footer,
  natural: readonly Field[],
  geo: ReadonlyMap<string, GeoColumn>,
  legacy: boolean,
): Column[] {
  const own = metadataJson<{ version: number; fields: Field[]; generated?: string[] }>(footer, SCHEMA_KEY);
  if (own) checkVersion(own.version, footer.file.path);
  const spark = legacy ? metadataJson<SparkType>(footer, SPARK_SCHEMA_KEY) : undefined;
  return natural.flatMap((field, i): Column[] => {
    const [{ name, type }, sql] = [field, `p${i}`];
    const [described, saved] = [geo.get(name), own?.fields.find((other) => other.name === name)?.type];
    if (own?.generated?.includes(name)) return [];
    if (described || isSpatial(type)) {
      const srid = described
        ? sridOfGeoColumn(described)
        : saved && isSpatial(saved)
          ? saved.srid
          : sridOfLogicalType(footer, name);
      const kind = saved?.kind === "geography" ? "geography" : "geometry";
      const boxed = footer.logicalTypes.get(name)?.startsWith("GeometryType");
      return [{ name, type: { kind, srid }, sql: geometrySql(sql, field, described ?? {}, footer), boxed }];
    }
    // Other programs keep the footer when they change a column, so it counts only for types that Parquet lacks.
    if (saved && leafTypes(saved).some(({ kind }) => NOT_IN_PARQUET.includes(kind)))
      return [{ name, type: saved, sql: fromStoredSql(sql, saved) }];
    if (type.kind === "timestamp" && footer.logicalTypes.get(name)?.includes("isAdjustedToUTC=0"))
      return [{ name, type: TIMESTAMP_NTZ, sql }];
    return [{ name, ...decodeLegacy(sql, type, spark?.fields?.find((other) => other.name === name)?.type) }];
  });
}
