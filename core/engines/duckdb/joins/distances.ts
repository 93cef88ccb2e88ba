// The distances that rank a KNN join's neighbours.
import { EARTH_RADIUS } from "../../../functions/spatial/globe.js";
import { POLYGON } from "../../../geometry/wkb-paths.js";
import { IntList } from "./boxes.js";
import type { Part } from "./shapes.js";

const RADIANS = Math.PI / 180;

export function haversine(x1: number, y1: number, x2: number, y2: number): number {
  const a =
    Math.sin(((y2 - y1) * RADIANS) / 2) ** 2 +
    Math.cos(y1 * RADIANS) * Math.cos(y2 * RADIANS) * Math.sin(((x2 - x1) * RADIANS) / 2) ** 2;
  return 2 * EARTH_RADIUS * Math.asin(Math.min(1, Math.sqrt(a)));
}

/** What follows a path: more rings of its polygon, or the end of a polygon, or the end of a point or line. */
const [MORE_RINGS, POLYGON_END, OPEN_END] = [0, 1, 2];

/**
 * Many geometries in one array, since chasing pointers to each costs more than measuring it. A path is its number of
 * ordinates, what follows it, and the ordinates.
 */
export class Outlines {
  #numbers = new Float64Array(256);
  readonly #ends = new IntList();

  constructor() {
    this.#ends.push(0);
  }

  /** Geometries are numbered in the order they are added. */
  add(parts: readonly Part[]): void {
    let at = this.#ends.items[this.#ends.length - 1]!;
    for (const { kind, paths } of parts) {
      for (const [ring, path] of paths.entries()) {
        if (at + 2 + path.length > this.#numbers.length) {
          const larger = new Float64Array(2 * (at + 2 + path.length));
          larger.set(this.#numbers);
          this.#numbers = larger;
        }
        this.#numbers[at] = path.length;
        this.#numbers[at + 1] = kind !== POLYGON ? OPEN_END : ring === paths.length - 1 ? POLYGON_END : MORE_RINGS;
        this.#numbers.set(path, at + 2);
        at += 2 + path.length;
      }
    }
    this.#ends.push(at);
  }

  has(entry: number): boolean {
    return this.#ends.items[entry]! < this.#ends.items[entry + 1]!;
  }

  firstVertex(entry: number): Float64Array {
    const at = this.#ends.items[entry]! + 2;
    return this.#numbers.subarray(at, at + 2);
  }

  /** The distance from a point, which is 0 inside a polygon. */
  distance(entry: number, x: number, y: number): number {
    const numbers = this.#numbers;
    const last = this.#ends.items[entry + 1]!;
    let least = Infinity;
    let inside = false;
    for (let at = this.#ends.items[entry]!; at < last; ) {
      const end = at + 2 + (numbers[at]! | 0);
      const ending = numbers[at + 1]!;
      let x1 = numbers[at + 2]! - x;
      let y1 = numbers[at + 3]! - y;
      if (x1 * x1 + y1 * y1 < least) least = x1 * x1 + y1 * y1;
      for (at += 4; at < end; at += 2) {
        const x2 = numbers[at]! - x;
        const y2 = numbers[at + 1]! - y;
        const dx = x2 - x1;
        const dy = y2 - y1;
        const cross = x1 * y2 - x2 * y1;
        const isBeside = (x1 * dx + y1 * dy) * (x2 * dx + y2 * dy) < 0;
        const square = isBeside ? (cross * cross) / (dx * dx + dy * dy) : x2 * x2 + y2 * y2;
        least = Math.min(least, square);
        if (y1 > 0 !== y2 > 0 && cross > 0 === dy > 0) inside = !inside;
        x1 = x2;
        y1 = y2;
      }
      if (ending === POLYGON_END && inside) return 0;
      if (ending !== MORE_RINGS) inside = false;
    }
    return Math.sqrt(least);
  }
}
