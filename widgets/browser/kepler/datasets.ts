// Hands kepler.gl the kernel's columns under their SQL types, which it would otherwise guess again from the values.
import type { Geometry, Position } from "geojson";
import { createElement } from "react";
import { fromExact, type KeplerColumn, type KeplerContent } from "../../spec/kepler.js";
import { eachPolygon, partCount, rowOf } from "../../spec/shapes.js";
import type { Shapes } from "../../spec/types.js";
import { type Factory, kepler } from "./library.js";

type Row = { index: number } | unknown[];

interface Field {
  readonly name: string;
  type: string;
  readonly fieldIdx: number;
  valueAccessor(row: Row): unknown;
  /** Gives the cell as the kernel printed it. */
  cellAccessor?(row: Row): unknown;
  readonly column?: () => KeplerColumn;
}

const ANALYZER_TYPES = {
  integer: "INT",
  real: "FLOAT",
  timestamp: "DATETIME",
  boolean: "BOOLEAN",
  string: "STRING",
  h3: "H3",
  geojson: "GEOMETRY",
};

function merged(parts: Geometry[]): Geometry {
  if (parts.length === 1) return parts[0]!;
  const { type } = parts[0]!;
  if (parts.some((part) => part.type !== type)) return { type: "GeometryCollection", geometries: parts };
  return {
    type: `Multi${type}`,
    coordinates: parts.map((part) => (part as { coordinates: unknown }).coordinates),
  } as Geometry;
}

function geometriesOf({ points, lines, polygons }: Shapes, length: number): (Geometry | null)[] {
  const parts = new Array<Geometry[] | undefined>(length).fill(undefined);
  const add = (row: number, part: Geometry): void => {
    if (parts[row]) parts[row].push(part);
    else parts[row] = [part];
  };
  const vertex = (positions: Float64Array, i: number): Position => [positions[2 * i]!, positions[2 * i + 1]!];
  const path = (positions: Float64Array, start: number, end: number): Position[] =>
    Array.from({ length: end - start }, (_, i) => vertex(positions, start + i));
  for (let part = 0; part < partCount(points); part++)
    add(rowOf(points, part), { type: "Point", coordinates: vertex(points.positions, part) });
  for (let part = 0; part < partCount(lines); part++) {
    add(rowOf(lines, part), {
      type: "LineString",
      coordinates: path(lines.positions, lines.starts[part]!, lines.starts[part + 1]!),
    });
  }
  eachPolygon(polygons, (part, edges) => {
    const coordinates = Array.from(edges.subarray(1), (end, ring) => path(polygons.positions, edges[ring]!, end));
    add(rowOf(polygons, part), { type: "Polygon", coordinates });
  });
  return parts.map((list) => (list ? merged(list) : null));
}

const orNull = (value: number): number | null => (Number.isNaN(value) ? null : value);

function cellsOf({ type, numbers, texts, shapes }: KeplerColumn, length: number): readonly unknown[] {
  if (shapes) return geometriesOf(fromExact(shapes), length);
  return (
    texts ?? Array.from(numbers!, (value) => (type === "boolean" && !Number.isNaN(value) ? value === 1 : orNull(value)))
  );
}

export function datasetOf({ name, length, columns, color }: KeplerContent["tables"][number]): object {
  const cells = columns.map((column) => cellsOf(column, length));
  const fields = columns.map((column) => ({
    name: column.name,
    // A tooltip would fetch the values of a column whose name holds this tag, as pictures.
    displayName: column.name.replaceAll("<img>", "<\u2060img>"),
    // One text or time that looks odd makes kepler.gl guess every type afresh. It never doubts an object.
    type: column.type === "string" || column.type === "timestamp" ? "object" : column.type,
    analyzerType: ANALYZER_TYPES[column.type],
    column: () => column,
  }));
  return {
    info: { id: name, label: name, color },
    data: { fields, rows: Array.from({ length }, (_, row) => cells.map((column) => column[row])) },
  };
}

/** Gives the fields of a table that kepler.gl has just made their true types, and their numbers for scales. */
export function restoreTypes({ fields }: { fields: Field[] }): void {
  for (const field of fields) {
    if (!field.column) continue;
    const { type, numbers, texts } = field.column();
    field.type = type;
    if (!numbers || !texts) continue;
    const cell = field.valueAccessor;
    const parse = (text: unknown): unknown =>
      text && (type === "timestamp" ? Date.parse(`${String(text).replace(" ", "T")}Z`) : Number(text));
    field.cellAccessor = cell;
    field.valueAccessor = (row) => (Array.isArray(row) ? parse(cell(row)) : orNull(numbers[row.index]!));
  }
}

/** Tooltips that show a long integer, a decimal or a time with every digit. */
export const ExactTooltipFactory: Factory = () => {
  const Tooltip = kepler.LayerHoverInfoFactory();
  return (props) => {
    const fields = (props.fields as Field[] | undefined)?.map((field) => ({
      ...field,
      valueAccessor: field.cellAccessor ?? field.valueAccessor,
    }));
    return createElement(Tooltip, { ...props, fields });
  };
};
