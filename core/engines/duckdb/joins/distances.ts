// The distances that rank a KNN join's neighbours.
import { type Part, POLYGON } from "./shapes.js";

const RADIANS = Math.PI / 180;
const SPHERE_RADIUS = 6_371_008;

export function haversine(x1: number, y1: number, x2: number, y2: number): number {
  const a =
    Math.sin(((y2 - y1) * RADIANS) / 2) ** 2 +
    Math.cos(y1 * RADIANS) * Math.cos(y2 * RADIANS) * Math.sin(((x2 - x1) * RADIANS) / 2) ** 2;
  return 2 * SPHERE_RADIUS * Math.asin(Math.min(1, Math.sqrt(a)));
}

/** The distance from a point to a geometry, which is 0 inside a polygon. */
export function distanceToParts(x: number, y: number, parts: readonly Part[]): number {
  let least = Infinity;
  for (const { kind, paths } of parts) {
    let inside = false;
    for (const path of paths) {
      let x1 = path[0]! - x;
      let y1 = path[1]! - y;
      least = Math.min(least, x1 * x1 + y1 * y1);
      for (let at = 2; at < path.length; at += 2) {
        const x2 = path[at]! - x;
        const y2 = path[at + 1]! - y;
        const dx = x2 - x1;
        const dy = y2 - y1;
        const cross = x1 * y2 - x2 * y1;
        const isBeside = x1 * dx + y1 * dy < 0 && x2 * dx + y2 * dy > 0;
        const square = isBeside ? (cross * cross) / (dx * dx + dy * dy) : x2 * x2 + y2 * y2;
        if (square < least) least = square;
        if (y1 > 0 !== y2 > 0 && cross > 0 === dy > 0) inside = !inside;
        x1 = x2;
        y1 = y2;
      }
    }
    if (inside && kind === POLYGON) return 0;
  }
  return Math.sqrt(least);
}
