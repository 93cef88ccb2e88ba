// Reading shapes and their per-row styles.
import earcut from "earcut";
import { worldMetres } from "./camera.js";
import type { Colors, FeatureLayer, Lines, Numbers, Points, Polygons, Radius, Rgba, Shapes } from "./types.js";

export const rowOf = ({ rows }: Points, part: number): number => (rows ? rows[part]! : part);
export const partCount = (parts: Points | Lines): number =>
  "starts" in parts ? parts.starts.length - 1 : parts.positions.length / 2;

export const vertexCount = ({ points, lines, polygons }: Shapes): number =>
  (points.positions.length + lines.positions.length + polygons.positions.length) / 2;

/** 1 for each of `length` rows that has a part, and 0 for the rest. */
export function drawnRows(shapes: Shapes, length: number): Uint8Array {
  const drawn = new Uint8Array(length);
  for (const parts of [shapes.points, shapes.lines, shapes.polygons]) {
    for (let part = 0, count = partCount(parts); part < count; part++) drawn[rowOf(parts, part)] = 1;
  }
  return drawn;
}

export const numberAt = (numbers: Numbers, row: number): number =>
  typeof numbers === "number" ? numbers : numbers[row]!;

export function colorAt(colors: Colors, row: number): Rgba {
  if (!ArrayBuffer.isView(colors)) return colors;
  return [colors[4 * row]!, colors[4 * row + 1]!, colors[4 * row + 2]!, colors[4 * row + 3]!];
}

export function radiusPixels(
  { values, units, minPixels, maxPixels }: Radius,
  row: number,
  pixelsPerMetre: number,
): number {
  return Math.min(maxPixels, Math.max(minPixels, numberAt(values, row) * (units === "meters" ? pixelsPerMetre : 1)));
}

/** Visits each polygon with the vertex at which each of its rings starts, and then the one at which it ends. */
export function eachPolygon({ starts, rings }: Polygons, visit: (part: number, edges: Uint32Array) => void): void {
  for (let part = 0, ring = 0; part < starts.length - 1; part++) {
    const first = ring;
    while (rings[ring]! < starts[part + 1]!) ring++;
    visit(part, rings.subarray(first, ring + 1));
  }
}

/** Triangles that fill one polygon, as three vertex numbers each. */
export function trianglesOf(positions: Float64Array, edges: Uint32Array): number[] {
  const first = edges[0]!;
  const holes = Array.from(edges.subarray(1, -1), (start) => start - first);
  return earcut(positions.subarray(2 * first, 2 * edges.at(-1)!), holes).map((vertex) => vertex + first);
}

/** Whether a place is within the rings that start at `edges`, by the even-odd rule. */
export function ringsContain(positions: ArrayLike<number>, edges: ArrayLike<number>, x: number, y: number): boolean {
  let inside = false;
  for (let ring = 1; ring < edges.length; ring++) {
    for (let i = 2 * edges[ring - 1]!; i < 2 * edges[ring]! - 2; i += 2) {
      const [y0, y1] = [positions[i + 1]!, positions[i + 3]!];
      if (y0 > y === y1 > y) continue;
      if (x < positions[i]! + ((y - y0) / (y1 - y0)) * (positions[i + 2]! - positions[i]!)) inside = !inside;
    }
  }
  return inside;
}

/** The height of each polygon vertex in metres. Mercator would stretch walls towards the poles; this undoes that. */
export function vertexHeights({
  shapes: { polygons },
  elevation = 0,
  elevationLatitude = 0,
}: FeatureLayer): Float32Array {
  const { positions, starts } = polygons;
  const heights = new Float32Array(positions.length / 2);
  for (let part = 0; part < partCount(polygons); part++) {
    const share = numberAt(elevation, rowOf(polygons, part)) / worldMetres(elevationLatitude);
    for (let vertex = starts[part]!; vertex < starts[part + 1]!; vertex++)
      heights[vertex] = share * worldMetres(positions[2 * vertex + 1]!);
  }
  return heights;
}
