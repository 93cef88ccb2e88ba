// The constrained Delaunay triangulation of a polygon: ear clipping, and then flips of the inner edges.
import earcut from "earcut";
import { polygon } from "../../../geometry/build.js";
import { jsts } from "../../../geometry/jsts.js";
import { pathsOf } from "../../../geometry/parts.js";
import type { Coordinate, Polygon } from "../../../geometry/types.js";

/** Whether `d` is clearly inside the circle through the anticlockwise `a`, `b` and `c`. */
function isInCircle(a: Coordinate, b: Coordinate, c: Coordinate, d: Coordinate): boolean {
  const term = (p: Coordinate, q: Coordinate, r: Coordinate): number =>
    p.distance(d) ** 2 * ((q.x - d.x) * (r.y - d.y) - (q.y - d.y) * (r.x - d.x));
  const terms = [term(a, b, c), term(b, c, a), term(c, a, b)];
  return terms[0]! + terms[1]! + terms[2]! > 1e-12 * Math.max(...terms.map(Math.abs));
}

export function triangulate(shape: Polygon): Polygon[] {
  const { Orientation } = jsts().algorithm;
  const rings = pathsOf(shape).map((ring) => ring.slice(0, -1));
  const vertices = rings.flat();
  let start = 0;
  const holeStarts = rings.slice(0, -1).map((ring) => {
    start += ring.length;
    return start;
  });
  const ears = earcut(
    vertices.flatMap(({ x, y }) => [x, y]),
    holeStarts,
  );

  /** For each anticlockwise edge of a triangle, the vertex across from it. */
  const apex = new Map<number, number>();
  const edge = (from: number, to: number): number => from * vertices.length + to;
  const endsOf = (key: number): [number, number] => [Math.floor(key / vertices.length), key % vertices.length];
  const turn = (a: number, b: number, c: number): number => Orientation.index(vertices[a]!, vertices[b]!, vertices[c]!);
  const add = (a: number, b: number, c: number): unknown =>
    apex.set(edge(a, b), c).set(edge(b, c), a).set(edge(c, a), b);
  for (let i = 0; i < ears.length; i += 3) {
    const [a, b, c] = ears.slice(i, i + 3) as [number, number, number];
    if (turn(a, b, c) < 0) add(a, c, b);
    else add(a, b, c);
  }

  const unchecked = [...apex.keys()];
  while (unchecked.length > 0) {
    const [a, b] = endsOf(unchecked.pop()!);
    const [c, d] = [apex.get(edge(a, b)), apex.get(edge(b, a))];
    if (c === undefined || d === undefined || turn(a, d, c) <= 0 || turn(b, c, d) <= 0) continue;
    if (!isInCircle(vertices[a]!, vertices[b]!, vertices[c]!, vertices[d]!)) continue;
    apex.delete(edge(a, b));
    apex.delete(edge(b, a));
    add(a, d, c);
    add(b, c, d);
    unchecked.push(edge(a, d), edge(d, b), edge(b, c), edge(c, a));
  }

  return [...apex].flatMap(([key, c]) => {
    const [a, b] = endsOf(key);
    return a < b && a < c ? [polygon([[a, c, b, a].map((i) => vertices[i]!)])] : [];
  });
}
