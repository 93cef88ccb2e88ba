// Measures in metres, of geometries in longitude and latitude.
import type { FunctionEntry, SqlContext } from "../../sql/function.js";
import { define } from "./define.js";
import { centroidSql } from "./hulls.js";
import { BERLIN, PARIS, SQUARE } from "./samples.js";
import { isKind } from "./sql.js";

/** The radius of Sedona's sphere, in metres. */
export const EARTH_RADIUS = 6371008;

type PointFormula = (a: string, b: string) => string;

function betweenCentroids(a: string, b: string, formula: PointFormula, context: SqlContext): string {
  const general = context.bind(centroidSql(a, context), (from) =>
    context.bind(centroidSql(b, context), (to) => formula(from, to)),
  );
  return `CASE WHEN ${isKind(a, "POINT")} AND ${isKind(b, "POINT")} THEN ${formula(a, b)} ELSE ${general} END`;
}

export function spheroidDistanceSql(a: string, b: string, context: SqlContext): string {
  const position = (point: string): string => `ST_Point2D(ST_X(${point}), ST_Y(${point}))`;
  return betweenCentroids(a, b, (from, to) => `ST_Distance_Spheroid(${position(from)}, ${position(to)})`, context);
}

function sphereDistanceSql([a, b, radius = String(EARTH_RADIUS)]: string[], context: SqlContext): string {
  const haversine: PointFormula = (from, to) => {
    const halfSine = (axis: string): string => `pow(sin(radians(ST_${axis}(${to}) - ST_${axis}(${from})) / 2), 2)`;
    return `${halfSine("Y")} + cos(radians(ST_Y(${from}))) * cos(radians(ST_Y(${to}))) * ${halfSine("X")}`;
  };
  // Rounding can take the haversine just outside 0 to 1, where DuckDB's sqrt would raise.
  const angle = (h: string): string => `2 * atan2(sqrt(abs(${h})), sqrt(abs(1 - ${h})))`;
  return `${radius} * ${context.bind(betweenCentroids(a!, b!, haversine, context), angle)}`;
}

export const globeMeasures: FunctionEntry[] = [
  define({
    name: "ST_DistanceSphere",
    help: "Gives the great-circle distance between two centroids, in metres on a sphere of radius 6,371,008 by default.",
    example: `ST_DistanceSphere(${BERLIN}, ${PARIS})`,
    params: "a geometry, b geometry, radius? double",
    returns: "double",
    sql: sphereDistanceSql,
  }),
  define({
    name: "ST_DistanceSpheroid",
    help: "Gives the distance between two centroids, in metres on the WGS 84 spheroid.",
    example: `ST_DistanceSpheroid(${BERLIN}, ${PARIS})`,
    params: "a geometry, b geometry",
    returns: "double",
    sql: ([a, b], context) => spheroidDistanceSql(a!, b!, context),
  }),
  define({
    name: "ST_LengthSpheroid",
    help: "Gives the length of lines, in metres on the WGS 84 spheroid; 0 for polygons.",
    example: `ST_LengthSpheroid(ST_MakeLine(${BERLIN}, ${PARIS}))`,
    params: "geom geometry",
    returns: "double",
    sql: ([shape]) => `ST_Length_Spheroid(${shape})`,
  }),
  define({
    name: "ST_AreaSpheroid",
    help: "Gives the area of polygons, in square metres on the WGS 84 spheroid.",
    example: `ST_AreaSpheroid(${SQUARE})`,
    params: "geom geometry",
    returns: "double",
    sql: ([shape]) => `ST_Area_Spheroid(${shape})`,
  }),
];
