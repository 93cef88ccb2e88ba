// Functions that change vertices, their order or their ordinates.
import {
  type CollectionType,
  collection,
  coordinate,
  lineString,
  mapPaths,
  mapVertices,
  point,
} from "../../geometry/build.js";
import { jsts } from "../../geometry/jsts.js";
import { partsOf } from "../../geometry/parts.js";
import { type Coordinate, type Geometry, isCollection, isLine, isPoint } from "../../geometry/types.js";
import type { FunctionEntry } from "../../sql/function.js";
import { distinctSites } from "./algorithms/triangulate.js";
import { checkOutputSize, define, isPolygonal, refuse } from "./define.js";
import { interpolate } from "./linear.js";
import { isAnticlockwise } from "./properties.js";
import { LINE, LINE_ZM, POINT, SQUARE, wkt } from "./samples.js";
import { native } from "./sql.js";

const orElse = (value: number, otherwise: number): number => (Number.isNaN(value) ? otherwise : value);

/** Gives every vertex the ordinates that have a default here, and no others. */
const force = (shape: Geometry, z?: number, m?: number): Geometry =>
  mapVertices(shape, (vertex) =>
    coordinate(
      vertex.x,
      vertex.y,
      z === undefined ? z : orElse(vertex.z, z),
      m === undefined ? m : orElse(vertex.getM(), m),
    ),
  );

const forceWinding =
  (anticlockwise: boolean) =>
  (shape: Geometry): Geometry =>
    isPolygonal(shape)
      ? mapPaths(shape, (ring, role) =>
          isAnticlockwise(ring) === (anticlockwise === (role === "shell")) ? ring : ring.toReversed(),
        )
      : shape;

const vertexOf = (shape: Geometry): Coordinate =>
  shape.getCoordinates()[0] ?? refuse(shape, "a point with coordinates");

function addPoint(line: Geometry, added: Geometry, position: number): Geometry | undefined {
  const count = line.getNumPoints();
  if (!isLine(line) || !isPoint(added) || position < -1 || position > count) return undefined;
  return lineString(line.getCoordinates().toSpliced(position < 0 ? count : position, 0, vertexOf(added)));
}

function removePoint(line: Geometry, position: number): Geometry | undefined {
  const count = line.getNumPoints();
  if (!isLine(line) || count <= 2 || position < -1 || position >= count) return undefined;
  return lineString(line.getCoordinates().toSpliced(position, 1));
}

function setPoint(line: Geometry, position: number, replacement: Geometry): Geometry | undefined {
  const count = line.getNumPoints();
  if (!isLine(line) || position < -count || position >= count) return undefined;
  return lineString(line.getCoordinates().with(position, vertexOf(replacement)));
}

/** Drops each vertex within `tolerance` of the one kept before it, but keeps both ends and at least `least` vertices. */
function thinPath(path: Coordinate[], tolerance: number, least: number): Coordinate[] {
  const kept = path.slice(0, 1);
  for (let i = 1; i < path.length; i++) {
    const isSpare = kept.length + path.length - i > least && path[i]!.distance(kept.at(-1)!) <= tolerance;
    if (isSpare && i < path.length - 1) continue;
    if (isSpare && kept.length > 1) kept.pop();
    kept.push(path[i]!);
  }
  return kept;
}

function removeRepeated(shape: Geometry, tolerance = 0): Geometry {
  if (!isCollection(shape)) return mapPaths(shape, (path, role) => thinPath(path, tolerance, role === "line" ? 2 : 4));
  const type = shape.getGeometryType() as CollectionType;
  if (type !== "MultiPoint")
    return collection(
      type,
      partsOf(shape).map((part) => removeRepeated(part, tolerance)),
    );
  const vertices = shape.getCoordinates();
  const kept =
    tolerance > 0
      ? distinctSites(vertices, tolerance)
      : new Map(vertices.map((one) => [`${one.x} ${one.y}`, one])).values();
  return collection(
    type,
    Array.from(kept, (vertex) => point(vertex)),
  );
}

function segmentize(shape: Geometry, maxLength: number): Geometry {
  if (!(maxLength > 0)) throw new Error(`The length must be greater than 0, not ${maxLength}.`);
  checkOutputSize(shape.getLength() / maxLength, "vertices", "Give a greater length, in the coordinates' unit.");
  return mapPaths(shape, (path) =>
    path.flatMap((end, i) => {
      const start = path[i - 1];
      if (!start) return [end];
      const count = Math.max(Math.ceil(start.distance(end) / maxLength), path.length === 2 ? 1 : 0);
      return Array.from({ length: count }, (_, step) =>
        step === count - 1 ? end : interpolate(start, end, (step + 1) / count),
      );
    }),
  );
}

const ONE = { params: "geom geometry", returns: "geometry" };

export const editors: FunctionEntry[] = [
  define({
    name: "ST_AddPoint",
    help: "Adds a point to a line before a position, counting from 0, or at its end; NULL where there is no such position.",
    example: `ST_AddPoint(${LINE}, ${POINT}, 1)`,
    params: "line geometry, point geometry, position int = -1",
    returns: "geometry",
    js: addPoint,
  }),
  define({
    name: "ST_RemovePoint",
    help: "Removes the point of a line at a position, counting from 0, or its last; NULL where that cannot be done.",
    example: `ST_RemovePoint(${LINE}, 1)`,
    params: "line geometry, position int = -1",
    returns: "geometry",
    js: removePoint,
  }),
  define({
    name: "ST_SetPoint",
    help: "Replaces the point of a line at a position, counting from 0, or back from -1; NULL where there is none.",
    example: `ST_SetPoint(${LINE}, 0, ${POINT})`,
    params: "line geometry, position int, point geometry",
    returns: "geometry",
    js: setPoint,
  }),
  define({
    name: "ST_RemoveRepeatedPoints",
    help: "Removes each vertex that repeats the one before it, or lies within a tolerance of it.",
    example: `ST_RemoveRepeatedPoints(${wkt("LINESTRING (0 0, 0 0, 3 4)")})`,
    params: "geom geometry, tolerance? double",
    returns: "geometry",
    js: removeRepeated,
  }),
  define({
    name: "ST_Segmentize",
    help: "Adds vertices, so that no segment is longer than maxLength.",
    example: `ST_Segmentize(${LINE}, 2.5)`,
    params: "geom geometry, maxLength double",
    returns: "geometry",
    js: segmentize,
  }),
  define({
    name: "ST_Snap",
    help: "Moves vertices and segments onto the vertices of a reference that lie within a tolerance.",
    example: `ST_Snap(${LINE}, ST_Point(3.1, 4.1), 0.5)`,
    params: "geom geometry, reference geometry, tolerance double",
    returns: "geometry",
    js: (shape: Geometry, reference: Geometry, tolerance: number) =>
      shape.isEmpty() ? shape : new (jsts().operation.overlay.snap.GeometrySnapper)(shape).snapTo(reference, tolerance),
  }),
  define({
    name: "ST_Reverse",
    help: "Reverses the order of the vertices in each line and ring.",
    example: `ST_Reverse(${LINE})`,
    ...ONE,
    js: (shape: Geometry) => mapPaths(shape, (path) => path.toReversed()),
  }),
  define({
    name: "ST_Normalize",
    help: "Puts a geometry in canonical form: parts sorted, and rings given one start and direction.",
    example: `ST_Normalize(ST_Reverse(${LINE}))`,
    ...ONE,
    js: (shape: Geometry) => shape.norm(),
  }),
  define({
    name: "ST_FlipCoordinates",
    help: "Swaps x and y.",
    example: `ST_FlipCoordinates(${POINT})`,
    ...ONE,
    sql: native("ST_FlipCoordinates"),
  }),
  define({
    name: "ST_ForcePolygonCW",
    aliases: ["ST_ForceRHR"],
    help: "Makes the shells of a polygon or multipolygon run clockwise, and its holes anticlockwise.",
    example: `ST_ForcePolygonCW(${SQUARE})`,
    ...ONE,
    js: forceWinding(false),
  }),
  define({
    name: "ST_ForcePolygonCCW",
    help: "Makes the shells of a polygon or multipolygon run anticlockwise, and its holes clockwise.",
    example: `ST_ForcePolygonCCW(${SQUARE})`,
    ...ONE,
    js: forceWinding(true),
  }),
  define({
    name: "ST_Force2D",
    aliases: ["ST_Force_2D"],
    help: "Drops Z and M.",
    example: `ST_Force2D(${LINE_ZM})`,
    ...ONE,
    sql: native("ST_Force2D"),
  }),
  define({
    name: "ST_Force3D",
    aliases: ["ST_Force3DZ"],
    help: "Gives a Z to each vertex that has none, and drops M.",
    example: `ST_Force3D(${LINE}, 10)`,
    params: "geom geometry, z double = 0.0",
    returns: "geometry",
    js: (shape: Geometry, z: number) => force(shape, z),
  }),
  define({
    name: "ST_Force3DM",
    help: "Gives an M to each vertex that has none, and drops Z.",
    example: `ST_Force3DM(${LINE}, 10)`,
    params: "geom geometry, m double = 0.0",
    returns: "geometry",
    js: (shape: Geometry, m: number) => force(shape, undefined, m),
  }),
  {
    name: "ST_Force4D",
    help: "Gives a Z and an M, by default 0, to each vertex that lacks them.",
    example: `ST_Force4D(${LINE}, 10, 20)`,
    signatures: [
      { ...ONE, js: (shape: Geometry) => force(shape, 0, 0) },
      { params: "geom geometry, z double, m double", returns: "geometry", js: force },
    ],
  },
];
