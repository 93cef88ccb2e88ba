// The geometry and the properties of one FlatGeobuf feature.

import { collection, coordinate, lineString, point, polygon } from "../../geometry/build.js";
import { checkNesting } from "../../geometry/parts.js";
import type { Coordinate, Geometry } from "../../geometry/types.js";
import { parseTimestamp } from "../../sql/time/datetime-text.js";
import * as spark from "../../sql/types.js";
import { excerpt } from "../errors.js";
import { GEOMETRY_TYPES } from "../geometry-facts.js";
import type { FlatTable } from "./flatbuffer.js";

const GEOMETRY = { ends: 0, xy: 1, z: 2, m: 3, type: 6, parts: 7 };
const POLYGON = 3;

export interface ColumnType {
  readonly type: spark.DataType;
  /** Absent where each value states its own. */
  readonly width?: number;
  read(bytes: Buffer): unknown;
}

function instantOf(bytes: Buffer): Date {
  const instant = parseTimestamp(bytes.toString());
  if (instant) return instant;
  throw new Error(`${excerpt(bytes.toString())} is not a date or time.`);
}

/** In the order of the format's own numbers. */
export const COLUMN_TYPES: readonly ColumnType[] = [
  { type: spark.TINYINT, width: 1, read: (bytes) => bytes.readInt8() },
  { type: spark.SMALLINT, width: 1, read: (bytes) => bytes.readUInt8() },
  { type: spark.BOOLEAN, width: 1, read: (bytes) => bytes.readUInt8() !== 0 },
  { type: spark.SMALLINT, width: 2, read: (bytes) => bytes.readInt16LE() },
  { type: spark.INT, width: 2, read: (bytes) => bytes.readUInt16LE() },
  { type: spark.INT, width: 4, read: (bytes) => bytes.readInt32LE() },
  { type: spark.BIGINT, width: 4, read: (bytes) => bytes.readUInt32LE() },
  { type: spark.BIGINT, width: 8, read: (bytes) => bytes.readBigInt64LE() },
  { type: spark.decimal(20, 0), width: 8, read: (bytes) => bytes.readBigUInt64LE() },
  { type: spark.FLOAT, width: 4, read: (bytes) => bytes.readFloatLE() },
  { type: spark.DOUBLE, width: 8, read: (bytes) => bytes.readDoubleLE() },
  { type: spark.STRING, read: String },
  { type: spark.STRING, read: String },
  { type: spark.TIMESTAMP, read: instantOf },
  { type: spark.BINARY, read: (bytes) => bytes },
];

/** Each value that is not NULL follows the number of its column. */
export function propertiesOf(bytes: Buffer, columns: readonly ColumnType[]): unknown[] {
  const values: unknown[] = columns.map(() => null);
  for (let at = 0; at + 1 < bytes.length; ) {
    const index = bytes.readUInt16LE(at);
    const column = columns[index];
    const start = at + (column?.width ? 2 : 6);
    at = start + (column?.width ?? bytes.readUInt32LE(at + 2));
    if (!column || at > bytes.length) throw new RangeError("A property lies outside its feature.");
    values[index] = column.read(bytes.subarray(start, at));
  }
  return values;
}

/** `budget` counts down the bytes that parts may still take, since a damaged file can make many parts of one. */
export function geometryOf(table: FlatTable, declared: number, budget: { bytes: number }, depth = 0): Geometry {
  checkNesting(depth);
  const code = declared || table.number(GEOMETRY.type, 1);
  const [xy, z, m, ends] = [
    table.vector(GEOMETRY.xy, 8),
    table.vector(GEOMETRY.z, 8),
    table.vector(GEOMETRY.m, 8),
    table.vector(GEOMETRY.ends, 4),
  ];
  budget.bytes -= 4 + xy.length + ends.length;
  if (budget.bytes < 0) throw new RangeError("The parts are larger than their feature.");
  const ordinate = (values: Buffer, i: number): number => (values.length > 0 ? values.readDoubleLE(i * 8) : Number.NaN);
  const vertices = Array.from({ length: xy.length / 16 }, (_, i) =>
    coordinate(ordinate(xy, i * 2), ordinate(xy, i * 2 + 1), ordinate(z, i), ordinate(m, i)),
  );
  const paths = (): Coordinate[][] => {
    if (ends.length === 0) return vertices.length > 0 ? [vertices] : [];
    return Array.from({ length: ends.length / 4 }, (_, i) => {
      const [start, end] = [i && ends.readUInt32LE(i * 4 - 4), ends.readUInt32LE(i * 4)];
      if (start > end || end > vertices.length) throw new RangeError("A part lies outside its geometry.");
      return vertices.slice(start, end);
    });
  };
  const type = GEOMETRY_TYPES[code - 1];
  switch (type) {
    case "Point":
      return point(vertices[0]);
    case "LineString":
      return lineString(vertices);
    case "Polygon":
      return polygon(paths());
    case "MultiPoint":
      return collection(
        type,
        vertices.map((vertex) => point(vertex)),
      );
    case "MultiLineString":
      return collection(
        type,
        paths().map((path) => lineString(path)),
      );
    case "MultiPolygon":
    case "GeometryCollection":
      return collection(
        type,
        table
          .tables(GEOMETRY.parts)
          .map((part) => geometryOf(part, type === "MultiPolygon" ? POLYGON : 0, budget, depth + 1)),
      );
    default:
      throw new Error(`its geometry type ${code} is not a point, line, polygon or collection of them.`);
  }
}
