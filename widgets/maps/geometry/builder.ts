import type { Lines, Shapes } from "../../spec/types.js";
import { unwrap } from "./antimeridian.js";
import { Growing } from "./growing.js";

class PartList {
  readonly positions = new Growing(Float64Array);
  readonly starts = new Growing(Uint32Array);
  readonly rings = new Growing(Uint32Array);
  readonly rows = new Growing(Uint32Array);

  get vertices(): number {
    return this.positions.length / 2;
  }

  since(vertex: number): Float64Array {
    return this.positions.values.subarray(2 * vertex, this.positions.length);
  }

  takeBack(row: number, hasStarts: boolean): void {
    while (this.rows.length > 0 && this.rows.values[this.rows.length - 1] === row) {
      this.rows.length--;
      this.positions.length = 2 * (hasStarts ? this.starts.values[--this.starts.length]! : this.rows.length);
    }
    while (this.rings.length > 0 && this.rings.values[this.rings.length - 1]! >= this.vertices) this.rings.length--;
  }

  finish(): Lines {
    this.starts.push(this.vertices);
    const rows = this.rows.toArray();
    let plain = true;
    for (let part = 0; part < rows.length; part++) plain &&= rows[part] === part;
    return { positions: this.positions.toArray(), starts: this.starts.toArray(), ...(plain ? {} : { rows }) };
  }
}

/** Twice the area of a closed ring; positive if it runs anticlockwise. */
export function signedArea(ring: Float64Array): number {
  let area = 0;
  for (let i = 2; i < ring.length; i += 2)
    area += (ring[i - 2]! - ring[i]!) * (ring[i - 1]! + ring[i + 1]! - 2 * ring[1]!);
  return area;
}

function reverse(path: Float64Array): void {
  path.reverse();
  for (let i = 0; i < path.length; i += 2) [path[i], path[i + 1]] = [path[i + 1]!, path[i]!];
}

/** Gathers parts into Shapes. Paths are longitude, latitude pairs, and are copied. */
export class ShapeBuilder {
  private readonly points = new PartList();
  private readonly lines = new PartList();
  private readonly polygons = new PartList();

  /** A column with one point in it mostly has one in each of its `rows`, so room is made for all at once. */
  constructor(private readonly rows = 0) {}

  get vertices(): number {
    return this.points.vertices + this.lines.vertices + this.polygons.vertices;
  }

  point(row: number, longitude: number, latitude: number): void {
    const { rows, positions } = this.points;
    if (rows.length === rows.values.length || positions.length === positions.values.length) {
      rows.reserve(Math.max(this.rows, 2 * rows.length));
      positions.reserve(2 * rows.values.length);
    }
    rows.values[rows.length++] = row;
    positions.values[positions.length++] = longitude;
    positions.values[positions.length++] = latitude;
  }

  line(row: number, path: Iterable<number>): void {
    const { lines } = this;
    const start = lines.vertices;
    lines.rows.push(row);
    lines.starts.push(start);
    for (const value of path) lines.positions.push(value);
    unwrap(lines.since(start), false);
  }

  /** Starts a polygon with its shell, or adds a hole to the last one. */
  ring(row: number, path: ArrayLike<number> & Iterable<number>, isShell: boolean): void {
    const { polygons } = this;
    const start = polygons.vertices;
    if (isShell) {
      polygons.rows.push(row);
      polygons.starts.push(start);
    }
    polygons.rings.push(start);
    for (const value of path) polygons.positions.push(value);
    if (path[0] !== path[path.length - 2] || path[1] !== path[path.length - 1]) {
      polygons.positions.push(path[0]!);
      polygons.positions.push(path[1]!);
    }
    const ring = polygons.since(start);
    unwrap(ring, true);
    if (signedArea(ring) > 0 === isShell) reverse(ring);
    if (!isShell) this.followShell(ring, start);
  }

  /** Forgets the parts of `row`, which must be the last. */
  takeBack(row: number): void {
    this.points.takeBack(row, false);
    this.lines.takeBack(row, true);
    this.polygons.takeBack(row, true);
  }

  finish(): Shapes {
    const { starts: _, ...points } = this.points.finish();
    this.polygons.rings.push(this.polygons.vertices);
    return {
      points,
      lines: this.lines.finish(),
      polygons: { ...this.polygons.finish(), rings: this.polygons.rings.toArray() },
    };
  }

  /** A hole just past the antimeridian belongs in the part of its shell that was moved a turn east. */
  private followShell(hole: Float64Array, start: number): void {
    const { positions, starts } = this.polygons;
    const shellStart = starts.values[starts.length - 1]!;
    if (hole[0]! >= 0 || positions.values[2 * shellStart]! <= hole[0]! + 90) return;
    for (let vertex = shellStart; vertex < start; vertex++) if (positions.values[2 * vertex]! <= hole[0]!) return;
    for (let i = 0; i < hole.length; i += 2) hole[i]! += 360;
  }
}
