// The least distance between geometries in space. Each polygon is taken to lie in the plane that fits its shell best.
import { leavesOf, pathsOf } from "../../../geometry/parts.js";
import { type Geometry, isPolygon } from "../../../geometry/types.js";

type Vector = readonly [number, number, number];
type Segment = readonly [Vector, Vector];

const minus = (a: Vector, b: Vector): Vector => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const step = (from: Vector, by: Vector, times: number): Vector => [
  from[0] + by[0] * times,
  from[1] + by[1] * times,
  from[2] + by[2] * times,
];
const dot = (a: Vector, b: Vector): number => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const cross = (a: Vector, b: Vector): Vector => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];
const length = (a: Vector): number => Math.sqrt(dot(a, a));

const vectorPaths = (shape: Geometry): Vector[][] => pathsOf(shape).map((path) => path.map(({ x, y, z }) => [x, y, z]));

/** A point is a segment of no length. */
const segmentsOf = (path: Vector[]): Segment[] =>
  path.length === 1 ? [[path[0]!, path[0]!]] : path.slice(1).map((end, i) => [path[i]!, end]);

function pointToSegment(point: Vector, [start, end]: Segment): number {
  const along = minus(end, start);
  const share = Math.min(1, Math.max(0, dot(minus(point, start), along) / dot(along, along) || 0));
  return length(minus(point, step(start, along, share)));
}

function segmentToSegment(a: Segment, b: Segment): number {
  const [u, v, gap] = [minus(a[1], a[0]), minus(b[1], b[0]), minus(b[0], a[0])];
  const normal = cross(u, v);
  // Where the two lines come nearest; NaN if they are parallel.
  const [s, t] = [v, u].map((other) => dot(cross(gap, other), normal) / dot(normal, normal)) as [number, number];
  if (s >= 0 && s <= 1 && t >= 0 && t <= 1) return length(minus(step(a[0], u, s), step(b[0], v, t)));
  return Math.min(pointToSegment(a[0], b), pointToSegment(a[1], b), pointToSegment(b[0], a), pointToSegment(b[1], a));
}

/** The least distance from the inside of a polygon's face to segments that pass over or through it. */
function faceToSegments(rings: Vector[][], segments: Segment[]): number {
  const shell = rings[0]!;
  const centre = shell.reduce((sum, vertex) => step(sum, vertex, 1 / shell.length), [0, 0, 0]);
  const area = segmentsOf(shell).reduce<Vector>(
    (sum, [a, b]) => step(sum, cross(minus(a, centre), minus(b, centre)), 1),
    [0, 0, 0],
  );
  const normal = step([0, 0, 0], area, 1 / length(area));
  const steepest = normal.map(Math.abs).indexOf(Math.max(...normal.map(Math.abs)));
  const [i, j] = [(steepest + 1) % 3, (steepest + 2) % 3] as [0 | 1 | 2, 0 | 1 | 2];
  const edges = rings.flatMap(segmentsOf);
  const covers = (p: Vector): boolean =>
    edges.filter(
      ([a, b]) => a[j] > p[j] !== b[j] > p[j] && p[i] < a[i] + ((p[j] - a[j]) / (b[j] - a[j])) * (b[i] - a[i]),
    ).length %
      2 ===
    1;

  let least = Number.POSITIVE_INFINITY;
  for (const ends of segments) {
    const [from, to] = ends.map((end) => dot(minus(end, centre), normal)) as [number, number];
    if (from * to < 0 && covers(step(ends[0], minus(ends[1], ends[0]), from / (from - to)))) return 0;
    if (Math.abs(from) < least && covers(step(ends[0], normal, -from))) least = Math.abs(from);
    if (Math.abs(to) < least && covers(step(ends[1], normal, -to))) least = Math.abs(to);
  }
  return least;
}

export function distance3d(a: Geometry, b: Geometry): number | undefined {
  if (a.isEmpty() || b.isEmpty()) return undefined;
  if ([a, b].some((shape) => shape.getCoordinates().some(({ z }) => Number.isNaN(z)))) return a.distance(b);
  const [left, right] = [a, b].map((shape) => vectorPaths(shape).flatMap(segmentsOf)) as [Segment[], Segment[]];
  let least = Number.POSITIVE_INFINITY;
  for (const one of left) for (const other of right) least = Math.min(least, segmentToSegment(one, other));
  for (const [shape, others] of [
    [a, right],
    [b, left],
  ] as const) {
    for (const face of leavesOf(shape).filter((leaf) => isPolygon(leaf) && !leaf.isEmpty())) {
      least = Math.min(least, faceToSegments(vectorPaths(face), others));
    }
  }
  return least;
}
