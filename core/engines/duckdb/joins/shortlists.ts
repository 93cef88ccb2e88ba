// For a point, a short list of the boxes among which its k nearest geometries must be. Squares of the plane keep such
// lists, and a square that is asked often splits in four, so the work follows the queries.

import { IntList } from "./boxes.js";

/** The root is this many times as wide as the indexed boxes, since queries lie around them too. */
const REACH = 4;
const DEEPEST = 40;
/** Splitting a square costs about as much as this many answers from its list. */
const VISITS_BEFORE_SPLIT = 3;
const MOST_KEPT_ENTRIES = 2 ** 24;
const SLACK = 1 + 1e-9;

/** A square is eight numbers: where its four quarters are (0 for none yet), and then these. */
const [START, END, VISITS, SQUARE_SIZE] = [4, 5, 6, 8];

/** The gap between a number and an interval. */
export const gap = (value: number, low: number, high: number): number =>
  value < low ? low - value : value > high ? value - high : 0;

export class Shortlists {
  /** All the lists, end to end. `find` sets `start` and `end` around one. */
  readonly entries = new IntList();
  start = 0;
  end = 0;
  readonly #centreX: number;
  readonly #centreY: number;
  readonly #half: number;
  readonly #squares = new IntList();
  readonly #nearest: Float64Array;
  readonly #scratch: Int32Array;

  /** `anchors` holds x and y of one point on each geometry, which bounds its distance from above. */
  constructor(
    private readonly boxes: Float64Array,
    private readonly anchors: Float64Array,
    private readonly k: number,
  ) {
    let [minX, minY, maxX, maxY] = [Infinity, Infinity, -Infinity, -Infinity];
    for (let at = 0; at < boxes.length; at += 4) {
      minX = Math.min(minX, boxes[at]!);
      minY = Math.min(minY, boxes[at + 1]!);
      maxX = Math.max(maxX, boxes[at + 2]!);
      maxY = Math.max(maxY, boxes[at + 3]!);
    }
    this.#centreX = (minX + maxX) / 2;
    this.#centreY = (minY + maxY) / 2;
    this.#half = (REACH * Math.max(maxX - minX, maxY - minY)) / 2;
    this.#addSquare(Int32Array.from({ length: boxes.length / 4 }, (_, entry) => entry));
    this.#nearest = new Float64Array(k);
    this.#scratch = new Int32Array(boxes.length / 4);
  }

  /** False for a point beyond the root. The likeliest entries come first. */
  find(x: number, y: number): boolean {
    let centreX = this.#centreX;
    let centreY = this.#centreY;
    let half = this.#half;
    if (!(Math.abs(x - centreX) <= half && Math.abs(y - centreY) <= half)) return false;
    const squares = this.#squares.items;
    let square = 0;
    for (let depth = 0; depth < DEEPEST; depth++) {
      const east = +(x >= centreX);
      const north = +(y >= centreY);
      half /= 2;
      centreX += (2 * east - 1) * half;
      centreY += (2 * north - 1) * half;
      const link = square + east + 2 * north;
      if (squares[link] !== 0) {
        square = squares[link]!;
        continue;
      }
      // A short list is cheap to scan, so it takes many more visits to be worth splitting.
      const excess = squares[square + END]! - squares[square + START]! - this.k - 2;
      const isFull = this.entries.length + this.#squares.length > MOST_KEPT_ENTRIES;
      if (excess <= 0 || ++squares[square + VISITS]! < VISITS_BEFORE_SPLIT + 256 / excess || isFull) break;
      const list = this.entries.items.subarray(squares[square + START], squares[square + END]);
      square = this.#addSquare(this.#narrow(list, centreX, centreY, half));
      this.#squares.items[link] = square;
      break;
    }
    this.start = this.#squares.items[square + START]!;
    this.end = this.#squares.items[square + END]!;
    return true;
  }

  #addSquare(list: Int32Array): number {
    const square = this.#squares.length;
    for (let i = 0; i < SQUARE_SIZE; i++) this.#squares.push(0);
    this.#squares.items[square + START] = this.entries.length;
    for (const entry of list) this.entries.push(entry);
    this.#squares.items[square + END] = this.entries.length;
    return square;
  }

  /** From anywhere in the square, k geometries are within `reach`. A box that is never so near cannot be among them. */
  #narrow(entries: Int32Array, x: number, y: number, exactHalf: number): Int32Array {
    const { boxes, anchors, k } = this;
    const half = exactHalf + 4 * DEEPEST * Number.EPSILON * (Math.abs(x) + Math.abs(y) + this.#half);
    const nearest = this.#nearest.fill(Infinity);
    for (const entry of entries) {
      const farthest =
        (Math.abs(anchors[2 * entry]! - x) + half) ** 2 + (Math.abs(anchors[2 * entry + 1]! - y) + half) ** 2;
      if (farthest >= nearest[k - 1]!) continue;
      let place = k - 1;
      for (; place > 0 && nearest[place - 1]! > farthest; place--) nearest[place] = nearest[place - 1]!;
      nearest[place] = farthest;
    }
    const reach = nearest[k - 1]! * SLACK;
    const squaredGap = (entry: number, margin: number): number =>
      gap(x, boxes[4 * entry]! - margin, boxes[4 * entry + 2]! + margin) ** 2 +
      gap(y, boxes[4 * entry + 1]! - margin, boxes[4 * entry + 3]! + margin) ** 2;
    let count = 0;
    for (const entry of entries) if (squaredGap(entry, half) <= reach) this.#scratch[count++] = entry;
    const kept = this.#scratch.slice(0, count);
    return count <= 64 + 8 * k ? kept.sort((a, b) => squaredGap(a, 0) - squaredGap(b, 0)) : kept;
  }
}
