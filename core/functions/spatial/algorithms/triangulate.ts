// Delaunay triangulations: any triangulation first, and then flips of its inner edges.
import earcut from "earcut";
import { lineString, polygon } from "../../../geometry/build.js";
import { jsts } from "../../../geometry/jsts.js";
import { pathsOf } from "../../../geometry/parts.js";
import type { Coordinate, LineString, Polygon } from "../../../geometry/types.js";

/** Whether `d` is clearly inside the circle through the anticlockwise `a`, `b` and `c`. */
function isInCircle(a: Coordinate, b: Coordinate, c: Coordinate, d: Coordinate): boolean {
  const term = (p: Coordinate, q: Coordinate, r: Coordinate): number =>
    p.distance(d) ** 2 * ((q.x - d.x) * (r.y - d.y) - (q.y - d.y) * (r.x - d.x));
  const terms = [term(a, b, c), term(b, c, a), term(c, a, b)];
  return terms[0]! + terms[1]! + terms[2]! > 1e-12 * Math.max(...terms.map(Math.abs));
}

/** Triangles over numbered vertices. */
class Mesh {
  /** For each anticlockwise edge of a triangle, the vertex across from it. */
  private readonly apex = new Map<number, number>();

  constructor(private readonly vertices: Coordinate[]) {}

  turn(a: number, b: number, c: number): number {
    return jsts().algorithm.Orientation.index(this.vertices[a]!, this.vertices[b]!, this.vertices[c]!);
  }

  /** Adds a triangle, given in either direction, and returns its edges. */
  add(a: number, second: number, third: number): number[] {
    const [b, c] = this.turn(a, second, third) < 0 ? [third, second] : [second, third];
    const edges = [this.edge(a, b), this.edge(b, c), this.edge(c, a)];
    this.apex.set(edges[0]!, c).set(edges[1]!, a).set(edges[2]!, b);
    return edges;
  }

  /** Flips these edges, and those that the flips disturb, until no triangle's circle holds its neighbour's apex. */
  relax(unchecked = [...this.apex.keys()]): void {
    const { apex, vertices } = this;
    while (unchecked.length > 0) {
      const [a, b] = this.endsOf(unchecked.pop()!);
      const [c, d] = [apex.get(this.edge(a, b)), apex.get(this.edge(b, a))];
      if (c === undefined || d === undefined || !isInCircle(vertices[a]!, vertices[b]!, vertices[c]!, vertices[d]!))
        continue;
      if (this.turn(a, d, c) <= 0 || this.turn(b, c, d) <= 0) continue;
      apex.delete(this.edge(a, b));
      apex.delete(this.edge(b, a));
      unchecked.push(...this.add(a, d, c), ...this.add(b, c, d));
    }
  }

  triangles(): Polygon[] {
    return [...this.apex].flatMap(([key, c]) => {
      const [a, b] = this.endsOf(key);
      return a < b && a < c ? [polygon([[a, c, b, a].map((i) => this.vertices[i]!)])] : [];
    });
  }

  edges(): LineString[] {
    const all = [...this.apex.keys()].map((key) => this.endsOf(key));
    // Vertices on one line make no triangle, but are still joined.
    const pairs = all.length > 0 ? all : this.vertices.slice(1).map((_, i) => [i, i + 1] as const);
    return pairs
      .filter(([a, b]) => a < b || !this.apex.has(this.edge(b, a)))
      .map((ends) => lineString(ends.map((i) => this.vertices[i]!)));
  }

  private edge(from: number, to: number): number {
    return from * this.vertices.length + to;
  }

  private endsOf(edge: number): [number, number] {
    return [Math.floor(edge / this.vertices.length), edge % this.vertices.length];
  }
}

/** The constrained Delaunay triangles of a polygon. */
export function triangulate(shape: Polygon): Polygon[] {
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
  const mesh = new Mesh(vertices);
  for (let i = 0; i < ears.length; i += 3) mesh.add(ears[i]!, ears[i + 1]!, ears[i + 2]!);
  mesh.relax();
  return mesh.triangles();
}

/** Sorts positions by x and y, and drops each that is within `tolerance` of one that was kept. */
export function distinctSites(positions: Coordinate[], tolerance: number): Coordinate[] {
  const kept: Coordinate[] = [];
  for (const site of positions.toSorted((a, b) => a.compareTo(b))) {
    let i = kept.length - 1;
    while (i >= 0 && site.x - kept[i]!.x <= tolerance && site.distance(kept[i]!) > tolerance) i--;
    if (i < 0 || site.x - kept[i]!.x > tolerance) kept.push(site);
  }
  return kept;
}

/** Sweeps from left to right. JSTS's own triangulation can leave out thin triangles along the hull. */
export function delaunayMesh(positions: Coordinate[], tolerance: number): Mesh {
  const sites = distinctSites(positions, Math.max(tolerance, 0));
  const mesh = new Mesh(sites);
  const [lower, upper]: [number[], number[]] = [[], []];
  for (const site of sites.keys()) {
    for (const [hull, visible] of [
      [lower, -1],
      [upper, 1],
    ] as const) {
      while (hull.length > 1 && mesh.turn(hull.at(-2)!, hull.at(-1)!, site) === visible) {
        mesh.relax(mesh.add(hull.pop()!, hull.at(-1)!, site));
      }
      hull.push(site);
    }
  }
  return mesh;
}
