// Spark's data types.

export type IntegralKind = "tinyint" | "smallint" | "int" | "bigint";
type PlainKind =
  | IntegralKind
  | "void"
  | "boolean"
  | "float"
  | "double"
  | "string"
  | "binary"
  | "date"
  | "timestamp"
  | "timestamp_ntz"
  | "pixel"
  | "image";
export type IntervalUnit = "year" | "month" | "day" | "hour" | "minute" | "second";

/** One number while every row shares it; `"varies"` when it travels beside each geometry. */
export type Srid = number | "varies";

export type DecimalType = { readonly kind: "decimal"; readonly precision: number; readonly scale: number };
export type SpatialType = { readonly kind: "geometry" | "geography"; readonly srid: Srid };
/** Without units it is Spark's calendar interval, which mixes months with days. */
export type IntervalType = { readonly kind: "interval"; readonly from?: IntervalUnit; readonly to?: IntervalUnit };
export type ArrayType = { readonly kind: "array"; readonly element: DataType };
export type MapType = { readonly kind: "map"; readonly key: DataType; readonly value: DataType };
export type StructType = { readonly kind: "struct"; readonly fields: readonly Field[] };
export type DataType =
  { readonly kind: PlainKind } | DecimalType | SpatialType | IntervalType | ArrayType | MapType | StructType;

export interface Field {
  readonly name: string;
  readonly type: DataType;
}

export const VOID: DataType = { kind: "void" };
export const BOOLEAN: DataType = { kind: "boolean" };
export const TINYINT: DataType = { kind: "tinyint" };
export const SMALLINT: DataType = { kind: "smallint" };
export const INT: DataType = { kind: "int" };
export const BIGINT: DataType = { kind: "bigint" };
export const FLOAT: DataType = { kind: "float" };
export const DOUBLE: DataType = { kind: "double" };
export const STRING: DataType = { kind: "string" };
export const BINARY: DataType = { kind: "binary" };
export const DATE: DataType = { kind: "date" };
export const TIMESTAMP: DataType = { kind: "timestamp" };
export const TIMESTAMP_NTZ: DataType = { kind: "timestamp_ntz" };
export const PIXEL: DataType = { kind: "pixel" };
export const IMAGE: DataType = { kind: "image" };

export const MAX_PRECISION = 38;

export const decimal = (precision: number, scale: number): DecimalType => ({ kind: "decimal", precision, scale });
export const geometry = (srid: Srid = 0): SpatialType => ({ kind: "geometry", srid });
export const geography = (srid: Srid = 0): SpatialType => ({ kind: "geography", srid });
export const arrayOf = (element: DataType): ArrayType => ({ kind: "array", element });
export const mapOf = (key: DataType, value: DataType): MapType => ({ kind: "map", key, value });
export const structOf = (fields: readonly Field[]): StructType => ({ kind: "struct", fields });

export const isIntegral = ({ kind }: DataType): boolean =>
  kind === "int" || kind === "bigint" || kind === "smallint" || kind === "tinyint";
export const isFloating = ({ kind }: DataType): boolean => kind === "double" || kind === "float";
export const isNumeric = (type: DataType): boolean => isIntegral(type) || isFloating(type) || type.kind === "decimal";
export const isTimestamp = ({ kind }: DataType): boolean => kind === "timestamp" || kind === "timestamp_ntz";
export const isDatetime = (type: DataType): boolean => type.kind === "date" || isTimestamp(type);
export const isSpatial = (type: DataType): type is SpatialType => type.kind === "geometry" || type.kind === "geography";
export const isNested = (type: DataType): type is ArrayType | MapType | StructType =>
  type.kind === "array" || type.kind === "map" || type.kind === "struct";

/** The name that Spark prints in `dtypes`, such as `array<decimal(10,2)>`. */
export function typeName(type: DataType): string {
  switch (type.kind) {
    case "decimal":
      return `decimal(${type.precision},${type.scale})`;
    case "array":
      return `array<${typeName(type.element)}>`;
    case "map":
      return `map<${typeName(type.key)},${typeName(type.value)}>`;
    case "struct":
      return `struct<${type.fields.map((field) => `${field.name}:${typeName(field.type)}`).join(",")}>`;
    case "interval":
      if (!type.from) return "interval";
      return type.from === type.to ? `interval ${type.from}` : `interval ${type.from} to ${type.to}`;
    default:
      return type.kind;
  }
}

export function childTypes(type: DataType): readonly DataType[] {
  if (type.kind === "array") return [type.element];
  if (type.kind === "map") return [type.key, type.value];
  return type.kind === "struct" ? type.fields.map((field) => field.type) : [];
}

/** Replaces every type that is not an array, map or struct, at any depth. */
export function mapLeafTypes(type: DataType, replace: (leaf: DataType) => DataType): DataType {
  const visit = (child: DataType): DataType => mapLeafTypes(child, replace);
  if (type.kind === "array") return arrayOf(visit(type.element));
  if (type.kind === "map") return mapOf(visit(type.key), visit(type.value));
  if (type.kind === "struct") return structOf(type.fields.map(({ name, type }) => ({ name, type: visit(type) })));
  return replace(type);
}

export function leafTypes(type: DataType): readonly DataType[] {
  return isNested(type) ? childTypes(type).flatMap(leafTypes) : [type];
}

/** Gives every geometry and geography within `type` this SRID. */
export function withSrid(type: DataType, srid: Srid): DataType {
  return mapLeafTypes(type, (leaf) => (isSpatial(leaf) ? { kind: leaf.kind, srid } : leaf));
}

/** The SRID of the first geometry or geography within `type`, if it holds one. */
export function sridOf(type: DataType): Srid | undefined {
  return leafTypes(type).find(isSpatial)?.srid;
}

/** A key that is equal only for identical types, SRIDs included. */
export function typeKey(type: DataType): string {
  if (isSpatial(type)) return `${type.kind}@${type.srid}`;
  if (type.kind === "struct") return JSON.stringify(type.fields.map((field) => [field.name, typeKey(field.type)]));
  return isNested(type) ? `${type.kind}<${childTypes(type).map(typeKey)}>` : typeName(type);
}

export function sameType(a: DataType, b: DataType): boolean {
  return a === b || (a.kind === b.kind && typeKey(a) === typeKey(b));
}
