// Linear referencing: places along a line, by share of its length or by measure.
import { collection, coordinate, mapPaths, point } from "../../geometry/build.js";
import { jsts } from "../../geometry/jsts.js";
import type { Jsts } from "../../geometry/jsts-api.js";
import { pathsOf } from "../../geometry/parts.js";
import { type Coordinate, type Geometry, isLine, isPoint } from "../../geometry/types.js";
import type { FunctionEntry } from "../../sql/function.js";
import { define, isLineal, isPuntal, refuse } from "./define.js";
import { has } from "./ordinates.js";
import { LINE, LINE_ZM, POINT } from "./samples.js";
import { isFlat, isKind, where } from "./sql.js";

export function interpolate(start: Coordinate, end: Coordinate, share: number): Coordinate {
  const mix = (from: number, to: number): number => from + (to - from) * share;
  return coordinate(mix(start.x, end.x), mix(start.y, end.y), mix(start.z, end.z), mix(start.getM(), end.getM()));
}

const lineal = (shape: Geometry): Geometry =>
  isLineal(shape) ? shape : refuse(shape, "a LineString or MultiLineString");

const indexed = (shape: Geometry): InstanceType<Jsts["linearref"]["LengthIndexedLine"]> =>
  new (jsts().linearref.LengthIndexedLine)(lineal(shape));

function addMeasure(shape: Geometry, first: number, last: number): Geometry {
  const total = lineal(shape).getLength();
  let travelled = 0;
  return mapPaths(shape, (path) =>
    path.map((vertex, i) => {
      travelled += i > 0 ? vertex.distance(path[i - 1]!) : 0;
      const share = total > 0 ? travelled / total : i / (path.length - 1);
      return coordinate(vertex.x, vertex.y, vertex.z, first + (last - first) * Math.min(share, 1));
    }),
  );
}

function measureNearest(line: Geometry, target: Geometry): number {
  if (!isLine(line) || !has(line, "M")) refuse(line, "a LineString with measures (see ST_AddMeasure)");
  if (!isPoint(target) || target.isEmpty()) refuse(target, "a point");
  if (line.getSRID() !== target.getSRID()) {
    throw new Error(`The line has SRID ${line.getSRID()} and the point ${target.getSRID()}. Use ST_Transform on one.`);
  }
  const [path, position] = [line.getCoordinates(), target.getCoordinate()!];
  const nearest = path.slice(1).map((end, i) => {
    const share = new (jsts().geom.LineSegment)(path[i]!, end).projectionFactor(position);
    return interpolate(path[i]!, end, Math.min(1, Math.max(0, share || 0)));
  });
  return nearest.reduce((best, one) => (one.distance(position) < best.distance(position) ? one : best)).getM();
}

function placesAt(path: Coordinate[], measure: number, offset: number): Coordinate[] {
  if (path.length === 1) return path.filter((vertex) => vertex.getM() === measure);
  const places = path.slice(1).flatMap((end, i) => {
    const start = path[i]!;
    const share =
      start.getM() === measure && end.getM() === measure ? 0.5 : (measure - start.getM()) / (end.getM() - start.getM());
    if (!(share >= 0 && share <= 1)) return [];
    const { x, y, z } = share === 1 ? end : interpolate(start, end, share);
    const heading = Math.atan2(end.y - start.y, end.x - start.x);
    return [coordinate(x - Math.sin(heading) * offset, y + Math.cos(heading) * offset, z, measure)];
  });
  return places.filter((place, i) => i === 0 || !place.equals2D(places[i - 1]!));
}

function locateAlong(shape: Geometry, measure: number, offset = 0): Geometry | undefined {
  if (!isLineal(shape) && !isPuntal(shape)) refuse(shape, "points or lines");
  if (isPoint(shape) && shape.getCoordinate()?.getM() !== measure) return undefined;
  const places = pathsOf(shape).flatMap((path) => placesAt(path, measure, offset));
  return collection(
    "MultiPoint",
    places.map((place) => point(place)),
  );
}

export const linearReferencing: FunctionEntry[] = [
  define({
    name: "ST_LineInterpolatePoint",
    help: "Gives the point at a fraction of a line's length. A negative fraction counts from the end.",
    example: `ST_LineInterpolatePoint(${LINE}, 0.5)`,
    params: "line geometry, fraction double",
    returns: "geometry",
    sql: ([line, fraction], context) =>
      where(
        `${isKind(line!, "LINESTRING")} AND ${isFlat(line!)} AND ST_Length(${line}) > 0 AND ${fraction} BETWEEN 0 AND 1`,
        `ST_LineInterpolatePoint(${line}, ${fraction})`,
        context,
      ),
    js: (line: Geometry, fraction: number) =>
      lineal(line).isEmpty() ? point() : point(indexed(line).extractPoint(line.getLength() * fraction)),
  }),
  define({
    name: "ST_LineLocatePoint",
    help: "Gives the fraction of a line's length at which it comes nearest to a point.",
    example: `ST_LineLocatePoint(${LINE}, ${POINT})`,
    params: "line geometry, point geometry",
    returns: "double",
    js: (line: Geometry, target: Geometry) =>
      lineal(line).isEmpty() || target.isEmpty()
        ? null
        : indexed(line).indexOf(target.getCoordinates()[0]!) / line.getLength(),
  }),
  define({
    name: "ST_LineSubstring",
    help: "Gives the part of a line between two fractions of its length.",
    example: `ST_LineSubstring(${LINE}, 0.25, 0.75)`,
    params: "line geometry, start double, end double",
    returns: "geometry",
    js: (line: Geometry, start: number, end: number) =>
      lineal(line).isEmpty()
        ? collection("GeometryCollection", [])
        : indexed(line).extractLine(line.getLength() * start, line.getLength() * end),
  }),
  define({
    name: "ST_AddMeasure",
    help: "Gives lines measures that run evenly, by length, from a start to an end.",
    example: `ST_AddMeasure(${LINE}, 0, 80)`,
    params: "line geometry, start double, end double",
    returns: "geometry",
    js: addMeasure,
  }),
  define({
    name: "ST_InterpolatePoint",
    help: "Gives a line's measure where it comes nearest to a point.",
    example: `ST_InterpolatePoint(${LINE_ZM}, ${POINT})`,
    params: "line geometry, point geometry",
    returns: "double",
    js: measureNearest,
  }),
  define({
    name: "ST_LocateAlong",
    help: "Gives the points at which a geometry has a measure, moved to the left of a line by an offset.",
    example: `ST_LocateAlong(${LINE_ZM}, 15)`,
    params: "geom geometry, measure double, offset? double",
    returns: "geometry",
    js: locateAlong,
  }),
];
