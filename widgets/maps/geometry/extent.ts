import { clamp } from "../../spec/camera.js";
import { partCount } from "../../spec/shapes.js";
import type { Bounds, Lines, Points, Shapes } from "../../spec/types.js";
import { LongitudeRange } from "./antimeridian.js";

export interface Extent {
  /** Around everything. */
  readonly bounds: Bounds;
  /** What the view should hold. */
  readonly frame: Bounds;
}

/** The inhabited world, for a map with nothing on it. */
export const WORLD: Bounds = [-180, -57, 180, 78];

export function unite(boxes: readonly Bounds[]): Bounds | undefined {
  if (boxes.length === 0) return undefined;
  const range = new LongitudeRange();
  for (const [west, , east] of boxes) range.add(west, east);
  const narrowest = range.narrowest();
  const [west, east] = narrowest[1] - narrowest[0] > 360 ? [-180, 180] : narrowest;
  return [west, Math.min(...boxes.map((box) => box[1])), east, Math.max(...boxes.map((box) => box[3]))];
}

/**
 * Mercator swells the poles until Antarctica and Greenland fill half of a world map, so the frame of a world map
 * leaves out the polar ends of polygons. It never leaves out a point or a line.
 */
export function extentOf({ points, lines, polygons }: Shapes): Extent | undefined {
  const range = new LongitudeRange();
  const latitudes = (parts: Points | Lines): [number, number] => {
    const { positions } = parts;
    const starts = "starts" in parts ? parts.starts : undefined;
    let south = Infinity;
    let north = -Infinity;
    for (let part = 0, count = partCount(parts); part < count; part++) {
      let west = Infinity;
      let east = -Infinity;
      for (let vertex = starts ? starts[part]! : part; vertex < (starts ? starts[part + 1]! : part + 1); vertex++) {
        const x = positions[2 * vertex]!;
        const y = positions[2 * vertex + 1]!;
        if (x < west) west = x;
        if (x > east) east = x;
        if (y < south) south = y;
        if (y > north) north = y;
      }
      range.add(west, east);
    }
    return [south, north];
  };
  const [dots, strokes, areas] = [latitudes(points), latitudes(lines), latitudes(polygons)];
  const [west, east] = range.narrowest();
  if (west > east) return undefined;
  const box = ([south, north]: [number, number], [left, right]: [number, number]): Bounds => [
    left,
    Math.min(dots[0], strokes[0], south),
    right,
    Math.max(dots[1], strokes[1], north),
  ];
  const spansGlobe = east - west >= 270 && areas[0] < 0 && areas[1] > 0;
  return {
    bounds: box(areas, [west, east]),
    frame: box(
      spansGlobe ? [clamp(areas[0], WORLD[1], 0), clamp(areas[1], 0, WORLD[3])] : areas,
      range.narrowest(true),
    ),
  };
}
