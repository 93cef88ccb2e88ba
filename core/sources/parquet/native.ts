// GeoArrow's native encodings, in which a geometry is nested lists of coordinates.
import type { DataType } from "../../sql/types.js";

/** How many lists surround a coordinate. */
const NATIVE_DEPTHS: Readonly<Record<string, number>> = {
  point: 0,
  linestring: 1,
  multipoint: 1,
  polygon: 2,
  multilinestring: 2,
  multipolygon: 3,
};

/** SQL for the geometry, or undefined where `type` is not of this encoding's form. */
export function nativeGeometrySql(column: string, type: DataType, encoding: string): string | undefined {
  let vertex: DataType | undefined = type;
  for (let depth = 0; depth < NATIVE_DEPTHS[encoding]!; depth++)
    vertex = vertex?.kind === "array" ? vertex.element : undefined;
  const names = vertex?.kind === "struct" ? vertex.fields.map(({ name }) => name) : [];
  const axes = ["x", "y", "z", "m"].filter((axis) => names.includes(axis));
  if (NATIVE_DEPTHS[encoding] === undefined || axes[1] !== "y") return undefined;

  // DuckDB prints a double with every digit, so going through WKT loses nothing.
  const coordinate = (sql: string): string => axes.map((axis) => `${sql}.${axis}::VARCHAR`).join(" || ' ' || ");
  const point = (sql: string): string =>
    `CASE WHEN isnan(${sql}.x) THEN 'EMPTY' ELSE '(' || ${coordinate(sql)} || ')' END`;
  const text = (sql: string, depth: number): string => {
    if (depth === 0) return encoding.endsWith("point") ? point(sql) : coordinate(sql);
    const parts = `list_transform(${sql}, lambda part${depth}: ${text(`part${depth}`, depth - 1)})`;
    return `CASE WHEN len(${sql}) = 0 THEN 'EMPTY' ELSE '(' || array_to_string(${parts}, ',') || ')' END`;
  };
  const tag = `${encoding} ${axes.slice(2).join("")} `.toUpperCase();
  const general = `CAST('${tag}' || ${text(column, NATIVE_DEPTHS[encoding])} AS GEOMETRY)`;
  if (encoding !== "point" || axes.length > 2) return general;
  return `CASE WHEN isnan(${column}.x) THEN 'POINT EMPTY'::GEOMETRY ELSE ST_Point(${column}.x, ${column}.y) END`;
}
