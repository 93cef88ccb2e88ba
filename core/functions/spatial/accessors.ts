// Functions that give the type of a geometry, and count or pick its parts.
import { collection, lineString, point } from "../../geometry/build.js";
import { holesOf, leavesOf, partsOf, ringsOf } from "../../geometry/parts.js";
import { type Geometry, isLine, isPolygon, type Polygon } from "../../geometry/types.js";
import type { FunctionEntry } from "../../sql/function.js";
import { define, isPolygonal, refuse } from "./define.js";
import { has } from "./ordinates.js";
import { HOLED, LINE, POINT, POINTS, SQUARE, wkt } from "./samples.js";
import { isFlat, isKind, nativeInt, where } from "./sql.js";

const MULTI_TYPES = ["MultiPoint", "MultiLineString", "MultiPolygon"] as const;
const TYPES = ["Point", "LineString", "Polygon", ...MULTI_TYPES, "GeometryCollection"];

function extract(shape: Geometry | null, kind: number | null): Geometry | null {
  if (!shape) return null;
  const leaves = leavesOf(shape);
  const dimension = kind === null ? leaves.reduce((most, leaf) => Math.max(most, leaf.getDimension()), -1) : kind - 1;
  const type = MULTI_TYPES[dimension];
  if (!type && kind !== null) throw new Error(`The type is 1 (points), 2 (lines) or 3 (polygons), not ${kind}.`);
  return collection(
    type ?? "GeometryCollection",
    leaves.filter((leaf) => leaf.getDimension() === dimension),
  );
}

function segmentsOf(shape: Geometry, lenient = true): Geometry[] {
  if (!isLine(shape)) return lenient ? [] : refuse(shape, "a LineString");
  const vertices = shape.getCoordinates();
  return shape.isEmpty() ? [shape] : vertices.slice(1).map((end, i) => lineString([vertices[i]!, end]));
}

const endOfLine = (name: string, which: string): FunctionEntry =>
  define({
    name,
    help: `Gives the ${which} point of a line; NULL for any other geometry.`,
    example: `${name}(${LINE})`,
    params: "line geometry",
    returns: "geometry",
    sql: ([shape]) =>
      `CASE WHEN ${isKind(shape!, "LINESTRING")} AND NOT ST_IsEmpty(${shape}) THEN ${name}(${shape}) END`,
  });

export const accessors: FunctionEntry[] = [
  define({
    name: "ST_GeometryType",
    help: "Names a geometry's type, such as ST_LineString.",
    example: `ST_GeometryType(${LINE})`,
    params: "geom geometry",
    returns: "string",
    sql: ([shape]) =>
      `CASE ST_GeometryType(${shape}) ${TYPES.map((type) => `WHEN '${type.toUpperCase()}' THEN 'ST_${type}'`).join(" ")} END`,
  }),
  define({
    name: "GeometryType",
    help: "Names a geometry's type in capitals, with an M after it where it has measures.",
    example: `GeometryType(${LINE})`,
    params: "geom geometry",
    returns: "string",
    sql: ([shape], context) => where(`NOT ST_HasM(${shape})`, `CAST(ST_GeometryType(${shape}) AS VARCHAR)`, context),
    js: (shape: Geometry) => `${shape.getGeometryType().toUpperCase()}${has(shape, "M") ? "M" : ""}`,
  }),
  define({
    name: "ST_Dimension",
    help: "Gives 0 for points, 1 for lines and 2 for polygons; for a collection, the greatest of its parts.",
    example: `ST_Dimension(${SQUARE})`,
    params: "geom geometry",
    returns: "int",
    sql: ([shape], context) =>
      where(
        `NOT ST_IsEmpty(${shape}) AND NOT ${isKind(shape!, "GEOMETRYCOLLECTION")}`,
        `CAST(ST_Dimension(${shape}) AS INTEGER)`,
        context,
      ),
    js: (shape: Geometry) => Math.max(0, shape.getDimension()),
  }),
  define({
    name: "ST_NPoints",
    help: "Counts the vertices of any geometry.",
    example: `ST_NPoints(${SQUARE})`,
    params: "geom geometry",
    returns: "int",
    sql: nativeInt("ST_NPoints"),
  }),
  define({
    name: "ST_NumPoints",
    help: "Counts the vertices of a line.",
    example: `ST_NumPoints(${LINE})`,
    params: "line geometry",
    returns: "int",
    sql: ([shape], context) => where(isKind(shape!, "LINESTRING"), `CAST(ST_NPoints(${shape}) AS INTEGER)`, context),
    js: (shape: Geometry) =>
      isLine(shape) ? shape.getNumPoints() : refuse(shape, "a LineString (ST_NPoints takes any geometry)"),
  }),
  define({
    name: "ST_NumGeometries",
    help: "Counts the parts of a collection; 1 for any other geometry.",
    example: `ST_NumGeometries(${POINTS})`,
    params: "geom geometry",
    returns: "int",
    sql: ([shape], context) =>
      where(`NOT ST_IsEmpty(${shape})`, `CAST(ST_NumGeometries(${shape}) AS INTEGER)`, context),
    js: (shape: Geometry) => shape.getNumGeometries(),
  }),
  define({
    name: "ST_NRings",
    help: "Counts the shells and holes of a polygon or multipolygon.",
    example: `ST_NRings(${HOLED})`,
    params: "geom geometry",
    returns: "int",
    js: (shape: Geometry) =>
      isPolygonal(shape)
        ? (partsOf(shape) as Polygon[]).flatMap(ringsOf).length
        : refuse(shape, "a Polygon or MultiPolygon"),
  }),
  define({
    name: "ST_NumInteriorRings",
    aliases: ["ST_NumInteriorRing"],
    help: "Counts the holes of a polygon; NULL for any other geometry.",
    example: `ST_NumInteriorRings(${HOLED})`,
    params: "polygon geometry",
    returns: "int",
    sql: ([shape]) => `CASE WHEN ${isKind(shape!, "POLYGON")} THEN CAST(ST_NumInteriorRings(${shape}) AS INTEGER) END`,
  }),
  define({
    name: "ST_GeometryN",
    help: "Gives one part of a collection, counting from 0; NULL where there is no such part.",
    example: `ST_GeometryN(${POINTS}, 1)`,
    params: "geom geometry, n int",
    returns: "geometry",
    js: (shape: Geometry, n: number) => partsOf(shape)[n],
  }),
  define({
    name: "ST_ExteriorRing",
    help: "Gives the shell of a polygon as a line; NULL for any other geometry.",
    example: `ST_ExteriorRing(${HOLED})`,
    params: "polygon geometry",
    returns: "geometry",
    sql: ([shape]) => `CASE WHEN ${isKind(shape!, "POLYGON")} THEN ST_ExteriorRing(${shape}) END`,
  }),
  define({
    name: "ST_InteriorRingN",
    help: "Gives one hole of a polygon as a line, counting from 0; NULL where there is no such hole.",
    example: `ST_InteriorRingN(${HOLED}, 0)`,
    params: "polygon geometry, n int",
    returns: "geometry",
    js: (shape: Geometry, n: number) => (isPolygon(shape) ? holesOf(shape)[n] : null),
  }),
  define({
    name: "ST_PointN",
    help: "Gives one point of a line, counting from 1, or back from -1; NULL where there is no such point.",
    example: `ST_PointN(${LINE}, -1)`,
    params: "line geometry, n int",
    returns: "geometry",
    js: (shape: Geometry, n: number) => {
      const vertex = isLine(shape) && n !== 0 ? shape.getCoordinates().at(n > 0 ? n - 1 : n) : undefined;
      return vertex && point(vertex);
    },
  }),
  endOfLine("ST_StartPoint", "first"),
  endOfLine("ST_EndPoint", "last"),
  define({
    name: "ST_Boundary",
    help: "Gives the rings of polygons, or the ends of lines.",
    example: `ST_Boundary(${SQUARE})`,
    params: "geom geometry",
    returns: "geometry",
    sql: ([shape], context) =>
      where(
        `${isKind(shape!, "POLYGON", "MULTIPOLYGON")} AND ${isFlat(shape!)} AND NOT ST_IsEmpty(${shape})`,
        `ST_Boundary(${shape})`,
        context,
      ),
    js: (shape: Geometry) =>
      shape.getGeometryType() === "GeometryCollection"
        ? refuse(shape, "parts of one kind (see ST_CollectionExtract)")
        : shape.getBoundary(),
  }),
  define({
    name: "ST_Dump",
    help: "Gives the parts of a collection as an array, one level deep.",
    example: `ST_Dump(${POINTS})`,
    params: "geom geometry",
    returns: "array<geometry>",
    js: partsOf,
  }),
  define({
    name: "ST_DumpPoints",
    help: "Gives every vertex, as an array of points.",
    example: `ST_DumpPoints(${LINE})`,
    params: "geom geometry",
    returns: "array<geometry>",
    js: (shape: Geometry) => shape.getCoordinates().map((vertex) => point(vertex)),
  }),
  define({
    name: "ST_LineSegments",
    help: "Gives the segments of a line as an array. Any other geometry gives none, or an error if lenient is false.",
    example: `ST_LineSegments(${LINE})`,
    params: "line geometry, lenient? boolean",
    returns: "array<geometry>",
    js: segmentsOf,
  }),
  define({
    name: "ST_CollectionExtract",
    help: "Gives the points (1), lines (2) or polygons (3) of a collection; by default, those of the highest dimension.",
    example: `ST_CollectionExtract(${wkt("GEOMETRYCOLLECTION (POINT (1 2), LINESTRING (0 0, 3 4))")}, 1)`,
    params: "geom geometry, type int = NULL",
    returns: "geometry",
    takesNull: true,
    js: extract,
  }),
  define({
    name: "ST_ForceCollection",
    help: "Turns any geometry into a geometry collection of its parts.",
    example: `ST_ForceCollection(${POINT})`,
    params: "geom geometry",
    returns: "geometry",
    js: (shape: Geometry) => collection("GeometryCollection", partsOf(shape)),
  }),
];
