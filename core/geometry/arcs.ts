// Turns circular arcs into straight segments.
import { coordinate } from "./build.js";
import type { Coordinate } from "./types.js";

const TURN = 2 * Math.PI;
/** GDAL's default. The line strays from the arc by at most 0.06% of the radius. */
const MAX_STEP = (4 * Math.PI) / 180;

interface Circle {
  readonly x: number;
  readonly y: number;
  /** 1 for anticlockwise, -1 for clockwise. */
  readonly direction: number;
}

function circleThrough(a: Coordinate, b: Coordinate, c: Coordinate): Circle | undefined {
  if (a.equals2D(c)) return { x: (a.x + b.x) / 2, y: (a.y + b.y) / 2, direction: 1 };
  const [bx, by, cx, cy] = [b.x - a.x, b.y - a.y, c.x - a.x, c.y - a.y];
  const [bb, cc, cross] = [bx * bx + by * by, cx * cx + cy * cy, bx * cy - by * cx];
  if (!(Math.abs(cross) > 1e-12 * Math.sqrt(bb * cc))) return undefined;
  return {
    x: a.x + (cy * bb - by * cc) / (2 * cross),
    y: a.y + (bx * cc - cx * bb) / (2 * cross),
    direction: Math.sign(cross),
  };
}

/** The vertices strictly between two points of a circle. */
function between(from: Coordinate, to: Coordinate, { x, y, direction }: Circle): Coordinate[] {
  const start = Math.atan2(from.y - y, from.x - x);
  const sweep = (direction * (Math.atan2(to.y - y, to.x - x) - start) + TURN) % TURN;
  const radius = Math.hypot(from.x - x, from.y - y);
  const steps = Math.ceil(sweep / MAX_STEP) || 1;
  return Array.from({ length: steps - 1 }, (_, i) => {
    const share = (i + 1) / steps;
    const angle = start + direction * sweep * share;
    const [z, m] = [from.z + (to.z - from.z) * share, from.getM() + (to.getM() - from.getM()) * share];
    return coordinate(x + radius * Math.cos(angle), y + radius * Math.sin(angle), z, m);
  });
}

/** The line along a circular string. It passes through every control point. */
export function linearizeArcs(controls: Coordinate[]): Coordinate[] {
  if (controls.length > 0 && (controls.length < 3 || controls.length % 2 === 0)) {
    throw new Error(`A circular string needs an odd number of points, 3 or more, but this one has ${controls.length}.`);
  }
  const line = controls.slice(0, 1);
  for (let i = 2; i < controls.length; i += 2) {
    const [a, b, c] = [controls[i - 2]!, controls[i - 1]!, controls[i]!];
    const circle = circleThrough(a, b, c);
    line.push(...(circle ? [...between(a, b, circle), b, ...between(b, c, circle), c] : [b, c]));
  }
  return line;
}
