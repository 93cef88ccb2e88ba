// Turns the rows given to `createDataFrame` into typed columns.
import { types } from "node:util";
import type { Table as ArrowTable } from "apache-arrow";
import { isGeometry } from "../../geometry/types.js";
import { readWkb } from "../../geometry/wkb.js";
import { fromWKT } from "../../geometry/wkt.js";
import { type DataType, type Field, isSpatial, sridOf, withSrid } from "../../sql/types.js";
import { SourceError } from "../errors.js";
import { inferType, isRecord, keysOf, own } from "./infer.js";

/** By shape, so that a table from another copy of Arrow counts too. */
export function isArrowTable(data: unknown): data is ArrowTable {
  const table = data as Partial<ArrowTable> | null;
  return Array.isArray(table?.schema?.fields) && Array.isArray(table.batches);
}

export function isGeoJson(data: unknown): boolean {
  const isFeature = (item: unknown): boolean =>
    isRecord(item) && item.type === "Feature" && "geometry" in item && !isGeometry(item.geometry);
  if (Array.isArray(data)) return data.length > 0 && data.every(isFeature);
  return (
    isRecord(data) &&
    typeof data.type === "string" &&
    ["features", "geometry", "coordinates", "geometries"].some((key) => key in data)
  );
}

/** Turns WKT and WKB into geometries wherever `type` has one, and notes every SRID. */
function withGeometries(value: unknown, type: DataType, srids: Set<number>): unknown {
  if (value === null || value === undefined || sridOf(type) === undefined) return value;
  if (isSpatial(type)) {
    const shape = typeof value === "string" ? fromWKT(value) : types.isUint8Array(value) ? readWkb(value) : value;
    if (isGeometry(shape)) srids.add(shape.getSRID());
    return shape;
  }
  if (type.kind === "array")
    return Array.isArray(value) ? value.map((item) => withGeometries(item, type.element, srids)) : value;
  if (typeof value !== "object") return value;
  if (type.kind === "map") {
    const entries = types.isMap(value) ? [...value] : Object.entries(value);
    return new Map(
      entries.map(([key, item]) => [withGeometries(key, type.key, srids), withGeometries(item, type.value, srids)]),
    );
  }
  const member = (name: string, i: number): unknown =>
    Array.isArray(value) ? value[i] : own(value as Record<string, unknown>, name);
  return type.kind === "struct"
    ? type.fields.map((field, i) => withGeometries(member(field.name, i), field.type, srids))
    : value;
}

/** A column whose type has the SRID of its geometries. */
export function withSrids(
  { name, type }: Field,
  values: readonly unknown[],
): { field: Field; values: readonly unknown[] } {
  if (sridOf(type) === undefined) return { field: { name, type }, values };
  const srids = new Set<number>();
  const converted = values.map((value) => withGeometries(value, type, srids));
  return { field: { name, type: withSrid(type, srids.size > 1 ? "varies" : ([...srids][0] ?? 0)) }, values: converted };
}

function split(
  rows: readonly unknown[],
  declared: readonly string[] | undefined,
  typed: boolean,
): { names: readonly string[]; columns: (readonly unknown[])[] } {
  if (rows.length > 0 && rows.every(isRecord)) {
    const keys = keysOf(rows);
    // Names alone rename the columns in order, unless they are the objects' own.
    const read = declared && (typed || declared.every((name) => keys.includes(name))) ? declared : keys;
    const names = declared ?? keys;
    if (names.length !== read.length)
      throw new SourceError(`The rows have ${read.length} columns, but ${names.length} names were given.`);
    if (read.length > 0 && !read.some((name) => keys.includes(name)))
      throw new SourceError(`The rows have none of the columns ${read.join(", ")}.`);
    return { names, columns: read.map((name) => rows.map((row) => own(row, name))) };
  }
  const tuples = rows.some((row) => Array.isArray(row) || isRecord(row)) ? rows : rows.map((value) => [value]);
  const first = tuples[0];
  const names = declared ?? (tuples === rows && Array.isArray(first) ? first.map((_, i) => `_${i + 1}`) : ["value"]);
  const odd = tuples.findIndex((row) => !Array.isArray(row) || row.length !== names.length);
  if (odd >= 0)
    throw new SourceError(
      `Row ${odd + 1} is not like the others: every row must be an object, or an array of ${names.length} values.`,
    );
  return { names, columns: names.map((_, i) => tuples.map((row) => (row as unknown[])[i])) };
}

export function localColumns(
  data: Iterable<unknown>,
  names: readonly string[] | undefined,
  fields: readonly Field[] | undefined,
): { fields: Field[]; columns: (readonly unknown[])[] } {
  if (typeof data !== "object" || typeof data?.[Symbol.iterator] !== "function") {
    throw new TypeError(
      `createDataFrame takes an array of rows, GeoJSON or an Arrow table.${types.isPromise(data) ? " Await the promise first." : ""}`,
    );
  }
  const rows = [...data];
  if (rows.length === 0 && !fields)
    throw new SourceError('Without rows the columns are unknown. Give a schema, such as "id int, name string".');
  const table = split(rows, names ?? fields?.map(({ name }) => name), fields !== undefined);
  if (table.names.length === 0) throw new SourceError("The rows have no columns.");
  const columns = table.columns.map((values, i) => {
    const name = table.names[i]!;
    return withSrids({ name, type: fields?.[i]?.type ?? inferType(values, name) }, values);
  });
  return { fields: columns.map(({ field }) => field), columns: columns.map(({ values }) => values) };
}
