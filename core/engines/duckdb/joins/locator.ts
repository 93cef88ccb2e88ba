// Tells exactly whether a point is inside a polygon, on its boundary or outside, reading only the edges at its height.
import { orient2d } from "robust-predicates";

const OUTSIDE = 0;
export const BOUNDARY = 1;
export const INSIDE = 2;

const EDGES_PER_BAND = 2;
/** The most bands that an edge may cross on average, which bounds memory for shapes with long edges. */
const MOST_COPIES = 8;

export class Locator {
  /** x1, y1, x2, y2 of each edge, band by band. */
  readonly #edges: Float64Array;
  readonly #starts: Int32Array;
  readonly #minY: number;
  readonly #maxY: number;
  readonly #scale: number;

  /** `rings` are those of one polygon. */
  constructor(rings: readonly Float64Array[]) {
    let [minY, maxY, count, climb] = [Infinity, -Infinity, 0, 0];
    const eachEdge = (visit: (ring: Float64Array, at: number, low: number, high: number) => void): void => {
      for (const ring of rings) {
        for (let at = 0; at + 3 < ring.length; at += 2)
          visit(ring, at, Math.min(ring[at + 1]!, ring[at + 3]!), Math.max(ring[at + 1]!, ring[at + 3]!));
      }
    };
    eachEdge((_ring, _at, low, high) => {
      minY = Math.min(minY, low);
      maxY = Math.max(maxY, high);
      climb += high - low;
      count++;
    });
    const bands = Math.max(
      1,
      Math.floor(Math.min(count / EDGES_PER_BAND, (MOST_COPIES * count * (maxY - minY)) / climb)) || 1,
    );
    this.#minY = minY;
    this.#maxY = maxY;
    this.#scale = bands > 1 ? (bands - 0.5) / (maxY - minY) : 0;

    const starts = new Int32Array(bands + 2);
    eachEdge((_ring, _at, low, high) => {
      for (let band = this.#band(low); band <= this.#band(high); band++) starts[band + 2]! += 4;
    });
    for (let band = 2; band < starts.length; band++) starts[band]! += starts[band - 1]!;
    const edges = new Float64Array(starts[bands + 1]!);
    eachEdge((ring, at, low, high) => {
      for (let band = this.#band(low); band <= this.#band(high); band++) {
        for (let i = 0; i < 4; i++) edges[starts[band + 1]!++] = ring[at + i]!;
      }
    });
    this.#edges = edges;
    this.#starts = starts;
  }

  /** Counts the edges that a ray to the east crosses. */
  locate(x: number, y: number): number {
    if (!(y >= this.#minY && y <= this.#maxY)) return OUTSIDE;
    const edges = this.#edges;
    const band = this.#band(y);
    let inside = false;
    for (let at = this.#starts[band]!, end = this.#starts[band + 1]!; at < end; at += 4) {
      const x1 = edges[at]!;
      const x2 = edges[at + 2]!;
      if (x1 < x && x2 < x) continue;
      const y1 = edges[at + 1]!;
      const y2 = edges[at + 3]!;
      const straddles = y1 > y !== y2 > y;
      if (x1 > x && x2 > x) {
        if (straddles) inside = !inside;
      } else if (straddles) {
        const turn = orient2d(x1, y1, x2, y2, x, y);
        if (turn === 0) return BOUNDARY;
        if (turn < 0 === y2 > y1) inside = !inside;
      } else if ((y1 === y && (x1 === x || y2 === y)) || (y2 === y && x2 === x)) {
        return BOUNDARY;
      }
    }
    return inside ? INSIDE : OUTSIDE;
  }

  #band(y: number): number {
    return ((y - this.#minY) * this.#scale) | 0;
  }
}
