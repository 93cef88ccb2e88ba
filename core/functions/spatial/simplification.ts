// Functions that simplify and repair geometries.
import { collect, collection, lineString, polygon } from "../../geometry/build.js";
import { jsts } from "../../geometry/jsts.js";
import { partsOf, pathsOf } from "../../geometry/parts.js";
import { type Coordinate, type Geometry, isLine, isPolygon } from "../../geometry/types.js";
import type { FunctionEntry } from "../../sql/function.js";
import { makeValid } from "./algorithms/make-valid.js";
import { polygonHull } from "./algorithms/polygon-hull.js";
import { define, isPolygonal, isPuntal } from "./define.js";
import { BOW_TIE, LINE, NOTCHED } from "./samples.js";
import { isAreal, isFlat, where } from "./sql.js";

function byDistance(
  name: string,
  simplifier: "DouglasPeuckerSimplifier" | "TopologyPreservingSimplifier",
  help: string,
): FunctionEntry {
  return define({
    name,
    help,
    example: `${name}(${LINE}, 2)`,
    params: "geom geometry, tolerance double",
    returns: "geometry",
    sql: ([shape, tolerance], context) =>
      where(
        `${tolerance} >= 0 AND NOT ST_HasM(${shape}) AND NOT ST_IsEmpty(${shape})`,
        `${name}(${shape}, ${tolerance})`,
        context,
      ),
    js: (shape: Geometry, tolerance: number) => jsts().simplify[simplifier].simplify(shape, tolerance),
  });
}

function thinned(path: Coordinate[], area: number): Coordinate[] {
  return jsts()
    .simplify.VWSimplifier.simplify(lineString(path), Math.sqrt(Math.max(area, 0)))
    .getCoordinates();
}

/** JSTS would rebuild every polygon, where Sedona repairs only those that became invalid. */
function simplifyByArea(shape: Geometry, area: number): Geometry {
  if (isPuntal(shape) || shape.isEmpty()) return shape;
  if (isLine(shape)) return lineString(thinned(shape.getCoordinates(), area));
  const repaired = (result: Geometry): Geometry =>
    isPolygonal(result) && !result.isValid() ? result.buffer(0) : result;
  if (isPolygon(shape)) {
    const rings = pathsOf(shape).map((ring) => thinned(ring, area));
    return rings[0]!.length < 4 ? collect([]) : repaired(polygon(rings.filter((ring) => ring.length >= 4)));
  }
  const parts = partsOf(shape)
    .map((part) => simplifyByArea(part, area))
    .filter((part) => !part.isEmpty());
  if (shape.getGeometryType() === "GeometryCollection") return collection("GeometryCollection", parts);
  return parts.length === 1 ? parts[0]! : repaired(collect(parts.flatMap(partsOf)));
}

export const simplification: FunctionEntry[] = [
  byDistance(
    "ST_Simplify",
    "DouglasPeuckerSimplifier",
    "Drops vertices by Douglas and Peucker's method. Small polygons may vanish.",
  ),
  byDistance(
    "ST_SimplifyPreserveTopology",
    "TopologyPreservingSimplifier",
    "Drops vertices, but keeps every ring and lets none cross another.",
  ),
  define({
    name: "ST_SimplifyVW",
    help: "Drops each vertex whose triangle with its neighbours has less than an area, by Visvalingam and Whyatt's method.",
    example: `ST_SimplifyVW(${LINE}, 10)`,
    params: "geom geometry, area double",
    returns: "geometry",
    js: simplifyByArea,
  }),
  define({
    name: "ST_SimplifyPolygonHull",
    help: "Gives a polygon with a fraction of the vertices that covers the input, or lies within it if isOuter is false.",
    example: `ST_SimplifyPolygonHull(${NOTCHED}, 0.5)`,
    params: "geom geometry, vertexFraction double, isOuter? boolean",
    returns: "geometry",
    js: polygonHull,
  }),
  define({
    name: "ST_ReducePrecision",
    help: "Rounds x and y to a number of decimal places, keeping polygons valid.",
    example: "ST_ReducePrecision(ST_Point(13.40495, 52.52001), 2)",
    params: "geom geometry, decimals int",
    returns: "geometry",
    sql: ([shape, decimals]) => `ST_ReducePrecision(${shape}, pow(10, -${decimals}))`,
  }),
  define({
    name: "ST_MakeValid",
    help: "Repairs a geometry: overlapping parts merge, and collapsed parts are dropped unless keepCollapsed is true.",
    example: `ST_MakeValid(${BOW_TIE})`,
    params: "geom geometry, keepCollapsed boolean = false",
    returns: "geometry",
    sql: ([shape, keepCollapsed], context) =>
      where(
        `${keepCollapsed} IS NOT NULL AND ${isAreal(shape!)} AND ${isFlat(shape!)} AND ST_IsValid(${shape})`,
        `ST_Normalize(ST_RemoveRepeatedPoints(${shape}))`,
        context,
      ),
    js: makeValid,
  }),
];
