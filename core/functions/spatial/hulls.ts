// Functions that give a shape around a geometry, or a point that stands for it.
import { coordinate, lineString, point, polygon } from "../../geometry/build.js";
import { jsts } from "../../geometry/jsts.js";
import type { Geometry } from "../../geometry/types.js";
import type { FunctionEntry, SqlContext } from "../../sql/function.js";
import { geometry } from "../../sql/types.js";
import { geometricMedian, inscribedCircle, labelPoint } from "./algorithms/centres.js";
import { rectangle } from "./constructors.js";
import { checkOutputSize, define } from "./define.js";
import { geographyEnvelope } from "./geography.js";
import { has, rangeOf } from "./ordinates.js";
import { LINE, NOTCHED, POINT, POINTS, SQUARE } from "./samples.js";
import { EMPTY_POLYGON, isFlat, isKind, native, where } from "./sql.js";

const centroid = (shape: Geometry): Geometry => shape.getCentroid();

/** DuckDB finds no centroid for a shape that has collapsed, and weighs a collection's parts in its own way. */
export function centroidSql(shape: string, context: SqlContext): string {
  const exact = context.js("centroid", centroid, [[shape, geometry()]], geometry());
  const isSound = `(ST_Area(${shape}) > 0 OR ST_Length(${shape}) > 0 OR ${isKind(shape, "POINT", "MULTIPOINT")})`;
  return `CASE WHEN ${isSound} AND NOT ${isKind(shape, "GEOMETRYCOLLECTION")} THEN ST_Force2D(ST_Centroid(${shape})) ELSE ${exact} END`;
}

function envelopeSql([shape]: string[], context: SqlContext): string {
  const [x1, y1, x2, y2] = ["XMin", "YMin", "XMax", "YMax"].map((name) => `ST_${name}(${shape})`);
  return `CASE WHEN ST_IsEmpty(${shape}) THEN ${shape}
    WHEN ${x1} < ${x2} AND ${y1} < ${y2} THEN ST_MakeEnvelope(${x1}, ${y1}, ${x2}, ${y2})
    WHEN ${x1} = ${x2} AND ${y1} = ${y2} THEN ST_Point(${x1}, ${y1}) ELSE ${context.fallback()} END`;
}

function boundingDiagonal(shape: Geometry): Geometry {
  const [x, y, z] = [rangeOf(shape, "X"), rangeOf(shape, "Y"), has(shape, "Z") ? rangeOf(shape, "Z") : undefined];
  return lineString(x && y ? [coordinate(x[0], y[0], z?.[0]), coordinate(x[1], y[1], z?.[1])] : []);
}

function expand(shape: Geometry, dx: number, dy?: number, dz = dy === undefined ? dx : 0): Geometry {
  const [low, high] = boundingDiagonal(shape).getCoordinates();
  if (!low || !high) return shape;
  const box = rectangle(low.x - dx, low.y - (dy ?? dx), high.x + dx, high.y + (dy ?? dx));
  const heights = [low.z - dz, low.z - dz, high.z + dz, high.z + dz, low.z - dz];
  return polygon([box.getCoordinates().map(({ x, y }, i) => coordinate(x, y, heights[i]))]);
}

function boundingRadius(shape: Geometry): { center: Geometry; radius: number } {
  const circle = new (jsts().algorithm.MinimumBoundingCircle)(shape);
  return { center: point(circle.getCentre()), radius: circle.getRadius() };
}

function boundingCircle(shape: Geometry, quadrantSegments: number): Geometry {
  checkOutputSize(4 * quadrantSegments, "vertices", "Ask for fewer segments.");
  const { center, radius } = boundingRadius(shape);
  if (center.isEmpty()) return polygon([]);
  return radius === 0 ? center : center.buffer(radius, quadrantSegments);
}

export const hulls: FunctionEntry[] = [
  {
    name: "ST_Envelope",
    help: "Gives the bounding box, which may be a point or a line. That of a geography may be split at the antimeridian.",
    example: `ST_Envelope(${LINE})`,
    signatures: [
      {
        params: "geom geometry",
        returns: "geometry",
        sql: envelopeSql,
        js: (shape: Geometry) => (shape.isEmpty() ? shape : shape.getEnvelope()),
      },
      { params: "geog geography, splitAtAntimeridian boolean", returns: "geography", js: geographyEnvelope },
    ],
  },
  define({
    name: "ST_Expand",
    help: "Gives the bounding box, grown by one distance or by one for each axis.",
    example: `ST_Expand(${POINT}, 0.5)`,
    params: "geom geometry, dx double, dy? double, dz? double",
    returns: "geometry",
    sql: ([shape, dx, dy = dx, dz], context) =>
      dz
        ? undefined
        : where(
            `${isFlat(shape!)} AND NOT ST_IsEmpty(${shape})`,
            `ST_MakeEnvelope(ST_XMin(${shape}) - ${dx}, ST_YMin(${shape}) - ${dy}, ST_XMax(${shape}) + ${dx}, ST_YMax(${shape}) + ${dy})`,
            context,
          ),
    js: expand,
  }),
  define({
    name: "ST_BoundingDiagonal",
    help: "Gives the line from the lowest corner of the bounding box to the highest.",
    example: `ST_BoundingDiagonal(${LINE})`,
    params: "geom geometry",
    returns: "geometry",
    js: boundingDiagonal,
  }),
  define({
    name: "ST_OrientedEnvelope",
    help: "Gives the rectangle of least area around a geometry, at any angle.",
    example: `ST_OrientedEnvelope(${LINE})`,
    params: "geom geometry",
    returns: "geometry",
    sql: native("ST_MinimumRotatedRectangle"),
  }),
  define({
    name: "ST_ConvexHull",
    help: "Gives the smallest convex shape around a geometry.",
    example: `ST_ConvexHull(${POINTS})`,
    params: "geom geometry",
    returns: "geometry",
    sql: ([shape], context) => where(`NOT ST_HasM(${shape})`, `ST_ConvexHull(${shape})`, context),
    js: (shape: Geometry) => shape.convexHull(),
  }),
  define({
    name: "ST_ConcaveHull",
    help: "Gives a shape around the vertices, from the tightest at a ratio of 0 to the convex hull at 1.",
    example: `ST_ConcaveHull(${POINTS}, 0.1)`,
    params: "geom geometry, ratio double, allowHoles boolean = false",
    returns: "geometry",
    sql: ([shape, ratio, allowHoles]) =>
      `CASE WHEN ${ratio} NOT BETWEEN 0 AND 1 THEN error('ST_ConcaveHull: the ratio must be from 0 to 1.')
        WHEN ST_IsEmpty(${shape}) THEN ${EMPTY_POLYGON} ELSE ST_ConcaveHull(${shape}, ${ratio}, ${allowHoles}) END`,
  }),
  define({
    name: "ST_MinimumBoundingCircle",
    help: "Gives the smallest circle around a geometry, as a polygon.",
    example: `ST_MinimumBoundingCircle(${SQUARE}, 2)`,
    params: "geom geometry, quadrantSegments int = 48",
    returns: "geometry",
    js: boundingCircle,
  }),
  define({
    name: "ST_MinimumBoundingRadius",
    help: "Gives the centre and radius of the smallest circle around a geometry.",
    example: `ST_MinimumBoundingRadius(${SQUARE})`,
    params: "geom geometry",
    returns: "struct<center:geometry,radius:double>",
    js: boundingRadius,
  }),
  define({
    name: "ST_MaximumInscribedCircle",
    help: "Gives the largest circle inside a polygon, or between points and lines, to a thousandth of the geometry's size.",
    example: `ST_MaximumInscribedCircle(${NOTCHED})`,
    params: "geom geometry",
    returns: "struct<center:geometry,nearest:geometry,radius:double>",
    js: inscribedCircle,
  }),
  define({
    name: "ST_Centroid",
    help: "Gives the centre of mass.",
    example: `ST_Centroid(${SQUARE})`,
    params: "geom geometry",
    returns: "geometry",
    sql: ([shape], context) => centroidSql(shape!, context),
  }),
  define({
    name: "ST_PointOnSurface",
    help: "Gives a point that lies on the geometry.",
    example: `ST_PointOnSurface(${NOTCHED})`,
    params: "geom geometry",
    returns: "geometry",
    sql: ([shape], context) => where(`ST_Area(${shape}) > 0`, `ST_Force2D(ST_PointOnSurface(${shape}))`, context),
    js: (shape: Geometry) => (shape.isEmpty() ? null : shape.getInteriorPoint()),
  }),
  define({
    name: "ST_LabelPoint",
    help: "Gives a place for a label in the largest polygon: its centroid if that is clear of the vertices, else the best of a grid.",
    example: `ST_LabelPoint(${NOTCHED})`,
    params: "geom geometry, gridResolution? int, goodnessThreshold? double",
    returns: "geometry",
    js: labelPoint,
  }),
  define({
    name: "ST_GeometricMedian",
    help: "Gives the point with the least total distance to the points of a multipoint.",
    example: `ST_GeometricMedian(${POINTS})`,
    params: "points geometry, tolerance double = 1e-6, maxIterations int = 1000, failIfNotConverged boolean = false",
    returns: "geometry",
    js: geometricMedian,
  }),
];
