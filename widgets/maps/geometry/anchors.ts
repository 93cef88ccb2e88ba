// One place to stand for each row: for its label, or for its dot on a map of points.
import { eachPolygon, partCount, rowOf } from "../../spec/shapes.js";
import type { Shapes } from "../../spec/types.js";
import { ShapeBuilder, signedArea } from "./builder.js";

interface Anchor {
  readonly longitude: number;
  readonly latitude: number;
  /** The area or the length of the part that it lies on; 0 for a point. */
  readonly size: number;
  readonly dimension: 0 | 1 | 2;
}

/** The middle of the widest stretch of a polygon near its middle latitude. Unlike a centroid, it is always inside. */
function interior(positions: Float64Array, edges: Uint32Array): [number, number] {
  let [south, north] = [Infinity, -Infinity];
  for (let vertex = edges[0]!; vertex < edges[1]!; vertex++) {
    south = Math.min(south, positions[2 * vertex + 1]!);
    north = Math.max(north, positions[2 * vertex + 1]!);
  }
  let best = { score: 0, x: positions[2 * edges[0]!]!, y: positions[2 * edges[0]! + 1]! };
  for (const share of [0.5, 0.4, 0.6, 0.3, 0.7]) {
    const y = south + share * (north - south);
    const crossings: number[] = [];
    for (let ring = 1; ring < edges.length; ring++) {
      for (let i = 2 * edges[ring - 1]!; i < 2 * edges[ring]! - 2; i += 2) {
        const [y0, y1] = [positions[i + 1]!, positions[i + 3]!];
        if (y0 > y !== y1 > y)
          crossings.push(positions[i]! + ((y - y0) / (y1 - y0)) * (positions[i + 2]! - positions[i]!));
      }
    }
    crossings.sort((a, b) => a - b);
    for (let i = 1; i < crossings.length; i += 2) {
      const score = (crossings[i]! - crossings[i - 1]!) * (1 - 2 * Math.abs(share - 0.5));
      if (score > best.score) best = { score, x: (crossings[i]! + crossings[i - 1]!) / 2, y };
    }
  }
  return [best.x, best.y];
}

function midway(path: Float64Array): Anchor {
  const step = (i: number): number => Math.hypot(path[i + 2]! - path[i]!, path[i + 3]! - path[i + 1]!);
  let size = 0;
  for (let i = 0; i < path.length - 2; i += 2) size += step(i);
  let [i, left] = [0, size / 2];
  for (; i < path.length - 4 && left > step(i); i += 2) left -= step(i);
  const along = (axis: number): number =>
    path[i + axis]! + (left > 0 ? (left / step(i)) * (path[i + axis + 2]! - path[i + axis]!) : 0);
  return { longitude: along(0), latitude: along(1), size, dimension: 1 };
}

/** By row: a place on its largest polygon, or else on its longest line, or else its first point. */
export function anchorsOf({ points, lines, polygons }: Shapes): Map<number, Anchor> {
  const anchors = new Map<number, Anchor>();
  const offer = (row: number, anchor: Anchor): void => {
    const known = anchors.get(row);
    if (!known || anchor.dimension > known.dimension || anchor.size > known.size) anchors.set(row, anchor);
  };
  for (let part = 0; part < partCount(points); part++) {
    offer(rowOf(points, part), {
      longitude: points.positions[2 * part]!,
      latitude: points.positions[2 * part + 1]!,
      size: 0,
      dimension: 0,
    });
  }
  for (let part = 0; part < partCount(lines); part++) {
    offer(rowOf(lines, part), midway(lines.positions.subarray(2 * lines.starts[part]!, 2 * lines.starts[part + 1]!)));
  }
  eachPolygon(polygons, (part, edges) => {
    const size = -signedArea(polygons.positions.subarray(2 * edges[0]!, 2 * edges[1]!)) / 2;
    const [longitude, latitude] = interior(polygons.positions, edges);
    offer(rowOf(polygons, part), { longitude, latitude, size, dimension: 2 });
  });
  return anchors;
}

/** Points stay as they are, and a row with lines or polygons becomes one point. With `single`, so does a multipoint. */
export function asPoints(shapes: Shapes, single = false): Shapes {
  const { points, lines, polygons } = shapes;
  if (partCount(lines) + partCount(polygons) === 0 && !(single && points.rows)) return shapes;
  const builder = new ShapeBuilder();
  const anchors = anchorsOf(shapes);
  for (let part = 0; part < partCount(points) && !single; part++) {
    const row = rowOf(points, part);
    if (anchors.get(row)!.dimension === 0)
      builder.point(row, points.positions[2 * part]!, points.positions[2 * part + 1]!);
  }
  for (const [row, anchor] of anchors)
    if (single || anchor.dimension > 0) builder.point(row, anchor.longitude, anchor.latitude);
  return builder.finish();
}
