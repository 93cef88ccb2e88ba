// Measures on the plane.
import { lineString, point } from "../../geometry/build.js";
import { jsts } from "../../geometry/jsts.js";
import { type Coordinate, type Geometry, isLine, isPoint } from "../../geometry/types.js";
import type { FunctionEntry, SqlContext } from "../../sql/function.js";
import { distance3d } from "./algorithms/distance-3d.js";
import { define, refuse } from "./define.js";
import { LINE, NOTCHED, OTHER_SQUARE, POINT, SQUARE } from "./samples.js";
import { native } from "./sql.js";

const TURN = 2 * Math.PI;

const bearing = (from: Coordinate, to: Coordinate): number => {
  const angle = Math.atan2(to.x - from.x, to.y - from.y);
  return angle < 0 ? angle + TURN : angle;
};

/** The clockwise angle from one direction to another, given as two lines, three points or four points. */
function angleOf(...shapes: Geometry[]): number {
  const [test, expected] = shapes.length === 2 ? [isLine, "two lines"] : [isPoint, "three or four points"];
  const ends = shapes.flatMap((shape) => {
    if (!test(shape) || shape.isEmpty()) refuse(shape, expected);
    const vertices = shape.getCoordinates();
    return isLine(shape) ? [vertices[0]!, vertices.at(-1)!] : vertices;
  });
  const [a, b, c, d] = ends.length === 3 ? [ends[1], ends[0], ends[1], ends[2]] : ends;
  const angle = Math.atan2(b!.y - a!.y, b!.x - a!.x) - Math.atan2(d!.y - c!.y, d!.x - c!.x);
  return angle < 0 ? angle + TURN : angle;
}

function longestLine(a: Geometry, b: Geometry): Geometry | undefined {
  // The ends lie on the hulls. The input's own order settles ties.
  const corners = (shape: Geometry): Coordinate[] => {
    const hull = new Set(
      shape
        .convexHull()
        .getCoordinates()
        .map(({ x, y }) => `${x} ${y}`),
    );
    return shape.getCoordinates().filter(({ x, y }) => hull.has(`${x} ${y}`));
  };
  const targets = corners(b);
  let best: [Coordinate, Coordinate] | undefined;
  for (const from of corners(a)) {
    for (const to of targets) if (!best || from.distance(to) > best[0].distance(best[1])) best = [from, to];
  }
  return best && lineString(best);
}

function frechetDistance(a: Geometry, b: Geometry): number {
  const columns = b.getCoordinates();
  const row = new Float64Array(columns.length).fill(Number.POSITIVE_INFINITY);
  for (const [i, from] of a.getCoordinates().entries()) {
    let [diagonal, left] = [i === 0 ? 0 : Number.POSITIVE_INFINITY, Number.POSITIVE_INFINITY];
    for (const [j, to] of columns.entries()) {
      left = Math.max(from.distance(to), Math.min(diagonal, left, row[j]!));
      diagonal = row[j]!;
      row[j] = left;
    }
  }
  return a.isEmpty() || b.isEmpty() ? 0 : row.at(-1)!;
}

function hausdorffDistance(a: Geometry, b: Geometry, densify = -1): number {
  if (a.isEmpty() || b.isEmpty()) return 0;
  const measure = new (jsts().algorithm.distance.DiscreteHausdorffDistance)(a, b);
  if (densify !== -1) {
    if (!(densify >= 1e-6 && densify <= 1)) throw new Error(`The fraction must be from 0.000001 to 1, not ${densify}.`);
    measure.setDensifyFraction(densify);
  }
  return measure.distance();
}

/** DuckDB's own measure is quick, but can take a vertex in line with a polygon's edge to be inside it. GEOS checks each 0. */
function distanceSql([a, b]: string[], context: SqlContext): string {
  return context.bind(
    `ST_Distance(${a}, ${b})`,
    (quick) =>
      `CASE WHEN ${quick} > 0 THEN ${quick} WHEN NOT ST_IsEmpty(${a}) AND NOT ST_IsEmpty(${b}) THEN ST_Distance_GEOS(${a}, ${b}) END`,
  );
}

function perimeterSql([shape, useSpheroid, lenient = "true"]: string[], context: SqlContext): string {
  if (!useSpheroid) return `ST_Perimeter(${shape})`;
  return `CASE WHEN ${shape} IS NULL OR ${lenient} IS NULL THEN NULL
    WHEN NOT ${useSpheroid} THEN ST_Perimeter(${shape})
    WHEN ${useSpheroid} AND (${lenient} OR ${context.srid(0)} = 4326) THEN ST_Perimeter_Spheroid(${shape})
    WHEN ${useSpheroid} THEN error('ST_Perimeter: the spheroid needs SRID 4326. Use ST_Transform or ST_SetSRID first.') END`;
}

const between = (
  name: string,
  help: string,
  returns: string,
  js: (a: Geometry, b: Geometry) => unknown,
): FunctionEntry =>
  define({ name, help, example: `${name}(${LINE}, ST_Point(5, 1))`, params: "a geometry, b geometry", returns, js });

export const measures: FunctionEntry[] = [
  define({
    name: "ST_Area",
    help: "Gives the area of polygons, in the square of the coordinates' unit.",
    example: `ST_Area(${SQUARE})`,
    params: "geom geometry",
    returns: "double",
    sql: native("ST_Area"),
  }),
  define({
    name: "ST_Length",
    aliases: ["ST_Length2D"],
    help: "Gives the length of lines, in the coordinates' unit; 0 for polygons.",
    example: `ST_Length(${LINE})`,
    params: "geom geometry",
    returns: "double",
    sql: native("ST_Length"),
  }),
  define({
    name: "ST_Perimeter",
    aliases: ["ST_Perimeter2D"],
    help: "Gives the length of polygons' rings; with useSpheroid, in metres, and unless lenient only for SRID 4326.",
    example: `ST_Perimeter(${SQUARE})`,
    params: "geom geometry, useSpheroid? boolean, lenient? boolean",
    returns: "double",
    sql: perimeterSql,
  }),
  define({
    name: "ST_Distance",
    help: "Gives the least distance between two geometries, in the coordinates' unit; NULL where one is empty.",
    example: `ST_Distance(${POINT}, ${OTHER_SQUARE})`,
    params: "a geometry, b geometry",
    returns: "double",
    sql: distanceSql,
  }),
  between(
    "ST_3DDistance",
    "Gives the least distance in three dimensions, or in two where either has no Z.",
    "double",
    distance3d,
  ),
  between("ST_MaxDistance", "Gives the greatest distance between two geometries.", "double", (a, b) =>
    longestLine(a, b)?.getLength(),
  ),
  between("ST_LongestLine", "Gives the longest line from a to b.", "geometry", longestLine),
  between("ST_ClosestPoint", "Gives the point of a that is nearest to b.", "geometry", (a, b) => {
    const empty = [a, b].find((shape) => shape.isEmpty());
    return empty
      ? refuse(empty, "a geometry with vertices")
      : point(jsts().operation.distance.DistanceOp.nearestPoints(a, b)[0]);
  }),
  between(
    "ST_FrechetDistance",
    "Gives the discrete Fréchet distance, which heeds the order of vertices.",
    "double",
    frechetDistance,
  ),
  between("ST_Azimuth", "Gives the direction from a to b, in radians clockwise from north.", "double", (a, b) => {
    const [[from], [to]] = [a.getCoordinates(), b.getCoordinates()];
    return from && to && bearing(from, to);
  }),
  define({
    name: "ST_HausdorffDistance",
    help: "Gives the discrete Hausdorff distance; a fraction divides each segment for a closer answer.",
    example: `ST_HausdorffDistance(${LINE}, ${SQUARE})`,
    params: "a geometry, b geometry, densifyFraction? double",
    returns: "double",
    js: hausdorffDistance,
  }),
  define({
    name: "ST_Angle",
    help: "Gives the clockwise angle in radians between two lines, at the second of three points, or between two pairs of points.",
    example: "ST_Angle(ST_Point(0, 1), ST_Point(0, 0), ST_Point(1, 0))",
    params: "a geometry, b geometry, c? geometry, d? geometry",
    returns: "double",
    js: angleOf,
  }),
  define({
    name: "ST_Degrees",
    help: "Turns radians into degrees.",
    example: "ST_Degrees(pi())",
    params: "radians double",
    returns: "double",
    sql: native("degrees"),
  }),
  define({
    name: "ST_MinimumClearance",
    help: "Gives how far a vertex could move before the geometry might become invalid.",
    example: `ST_MinimumClearance(${NOTCHED})`,
    params: "geom geometry",
    returns: "double",
    js: (shape: Geometry) => jsts().precision.MinimumClearance.getDistance(shape),
  }),
  define({
    name: "ST_MinimumClearanceLine",
    help: "Gives the line that spans the minimum clearance.",
    example: `ST_MinimumClearanceLine(${NOTCHED})`,
    params: "geom geometry",
    returns: "geometry",
    js: (shape: Geometry) => (shape.isEmpty() ? lineString([]) : jsts().precision.MinimumClearance.getLine(shape)),
  }),
];
