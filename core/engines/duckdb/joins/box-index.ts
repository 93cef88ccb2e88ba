// An index of boxes: a grid for points and small boxes, and a tree for what the grid cannot answer quickly.
import Flatbush from "flatbush";
import { FAR, type IntList } from "./boxes.js";

const LARGEST_GRID = 2048;
/** Past this many cells, or this many boxes listed in them, a search goes through the tree. */
const MOST_CELLS = 16;
const CROWDED = 128;

/** Lists the boxes that touch each cell. */
class Grid {
  readonly #starts: Int32Array;
  readonly #entries: Int32Array;
  readonly #size: number;
  readonly #scaleX: number;
  readonly #scaleY: number;

  constructor(
    private readonly boxes: Float64Array,
    private readonly extent: Float64Array,
  ) {
    const [width, height, count] = [extent[2]! - extent[0]!, extent[3]! - extent[1]!, boxes.length / 4];
    const [sides, areas] = sharesOf(boxes, width, height);
    let size = Math.min(LARGEST_GRID, Math.ceil(4 * Math.sqrt(count)));
    while (size > 1 && 2 * sides * size + areas * size ** 2 > 2 ** 21 + 4 * count) size >>= 1;
    const scale = (length: number): number => (Number.isFinite(size / length) ? (size - 0.5) / length : 0);
    this.#size = size;
    this.#scaleX = scale(width);
    this.#scaleY = scale(height);
    this.#starts = new Int32Array(size * size + 1);
    this.#place(undefined);
    accumulate(this.#starts);
    this.#entries = new Int32Array(this.#starts.at(-1)!);
    this.#place(this.#entries);
  }

  /** The box must lie within the extent. False where the tree would be quicker. */
  search(minX: number, minY: number, maxX: number, maxY: number, found: IntList): boolean {
    const boxes = this.boxes;
    const starts = this.#starts;
    const entries = this.#entries;
    const left = this.#columnOf(minX);
    const right = this.#columnOf(maxX);
    const bottom = this.#lineOf(minY);
    const top = this.#lineOf(maxY);
    if ((right - left + 1) * (top - bottom + 1) > MOST_CELLS) return false;
    let listed = 0;
    for (let line = bottom; line <= top; line++)
      listed += starts[line * this.#size + right + 1]! - starts[line * this.#size + left]!;
    if (listed > CROWDED) return false;
    for (let line = bottom; listed > 0 && line <= top; line++) {
      for (let column = left; column <= right; column++) {
        const cell = line * this.#size + column;
        for (let i = starts[cell]!; i < starts[cell + 1]!; i++) {
          const at = entries[i]! * 4;
          if (maxX < boxes[at]! || maxY < boxes[at + 1]! || minX > boxes[at + 2]! || minY > boxes[at + 3]!) continue;
          // A box that several of these cells list counts in the first of them.
          if (column > left && this.#columnOf(boxes[at]!) < column) continue;
          if (line === bottom || this.#lineOf(boxes[at + 1]!) === line) found.push(entries[i]!);
        }
      }
    }
    return true;
  }

  #columnOf(x: number): number {
    return ((x - this.extent[0]!) * this.#scaleX) | 0;
  }

  #lineOf(y: number): number {
    return ((y - this.extent[1]!) * this.#scaleY) | 0;
  }

  /** Counts each cell's boxes. Once the counts are summed, it fills each cell's `entries` from their end. */
  #place(entries: Int32Array | undefined): void {
    const boxes = this.boxes;
    const starts = this.#starts;
    for (let at = boxes.length - 4; at >= 0; at -= 4) {
      const left = this.#columnOf(boxes[at]!);
      const right = this.#columnOf(boxes[at + 2]!);
      for (let line = this.#lineOf(boxes[at + 1]!), top = this.#lineOf(boxes[at + 3]!); line <= top; line++) {
        for (let cell = line * this.#size + left; cell <= line * this.#size + right; cell++) {
          if (entries) entries[--starts[cell]!] = at >> 2;
          else starts[cell]!++;
        }
      }
    }
  }
}

/** The boxes' sides and areas, summed as shares of the whole. They tell how many cells will list each box. */
function sharesOf(boxes: Float64Array, width: number, height: number): [sides: number, areas: number] {
  let sides = 0;
  let areas = 0;
  for (let at = 0; at < boxes.length; at += 4) {
    const across = (boxes[at + 2]! - boxes[at]!) / width || 0;
    const up = (boxes[at + 3]! - boxes[at + 1]!) / height || 0;
    sides += across + up;
    areas += across * up;
  }
  return [sides, areas];
}

function accumulate(counts: Int32Array): void {
  for (let i = 1; i < counts.length; i++) counts[i]! += counts[i - 1]!;
}

/** Boxes, numbered in the order they were added. The grid and the tree are each built when first needed. */
export class BoxIndex {
  boxes = new Float64Array(1024);
  size = 0;
  readonly #extent = Float64Array.of(Infinity, Infinity, -Infinity, -Infinity);
  #tree: Flatbush | undefined;
  #grid: Grid | undefined;

  add(box: Float64Array): void {
    if (this.size * 4 === this.boxes.length) {
      const larger = new Float64Array(this.boxes.length * 2);
      larger.set(this.boxes);
      this.boxes = larger;
    }
    const extent = this.#extent;
    for (let i = 0; i < 4; i++) {
      const edge = Math.min(Math.max(box[i]!, -FAR), FAR);
      this.boxes[this.size * 4 + i] = edge;
      if (i < 2 ? edge < extent[i]! : edge > extent[i]!) extent[i] = edge;
    }
    this.size++;
  }

  /** Puts the boxes that touch `box` in `found`. */
  search(box: Float64Array, found: IntList): void {
    found.length = 0;
    const extent = this.#extent;
    const minX = Math.max(Math.min(box[0]!, FAR), extent[0]!);
    const minY = Math.max(Math.min(box[1]!, FAR), extent[1]!);
    const maxX = Math.min(Math.max(box[2]!, -FAR), extent[2]!);
    const maxY = Math.min(Math.max(box[3]!, -FAR), extent[3]!);
    if (minX <= maxX && minY <= maxY) this.#searchWithin(minX, minY, maxX, maxY, found);
  }

  /** Puts the boxes that hold the point in `found`. */
  searchPoint(x: number, y: number, found: IntList): void {
    found.length = 0;
    const extent = this.#extent;
    if (x >= extent[0]! && x <= extent[2]! && y >= extent[1]! && y <= extent[3]!) this.#searchWithin(x, y, x, y, found);
  }

  /** The `count` boxes nearest to a point. */
  nearest(x: number, y: number, count: number): number[] {
    return this.size === 0 ? [] : this.#builtTree().neighbors(x, y, count);
  }

  #searchWithin(minX: number, minY: number, maxX: number, maxY: number, found: IntList): void {
    this.#grid ??= new Grid(this.boxes.subarray(0, this.size * 4), this.#extent);
    if (this.#grid.search(minX, minY, maxX, maxY, found)) return;
    for (const entry of this.#builtTree().search(minX, minY, maxX, maxY)) found.push(entry);
  }

  #builtTree(): Flatbush {
    if (this.#tree) return this.#tree;
    const { boxes } = this;
    const tree = new Flatbush(this.size, 8);
    for (let at = 0; at < this.size * 4; at += 4) tree.add(boxes[at]!, boxes[at + 1]!, boxes[at + 2]!, boxes[at + 3]!);
    tree.finish();
    this.#tree = tree;
    return tree;
  }
}
