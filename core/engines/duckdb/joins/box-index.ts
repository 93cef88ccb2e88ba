// An index of boxes: a grid for points and small boxes, and a tree for what the grid cannot answer quickly.
import Flatbush from "flatbush";
import { FAR, type IntList } from "./boxes.js";

const MOST_BITS = 11;
/** Past this many cells, or this many boxes listed in one, a search goes through the tree. */
const MOST_CELLS = 16;
const CROWDED = 96;
/** Cells shrink until a box shares its own with about this many others. */
const NEIGHBOURS = 2;

/**
 * Lists the boxes that touch each cell. Clustered boxes need more cells than there is room for, so the grid may wrap
 * around several times, and cells far apart share a list.
 */
class Grid {
  readonly #bits: number;
  readonly #starts: Int32Array;
  readonly #entries: Int32Array;
  #scaleX = 0;
  #scaleY = 0;

  constructor(
    private readonly boxes: Float64Array,
    private readonly extent: Float64Array,
  ) {
    const count = boxes.length / 4;
    const [sides, areas] = sharesOf(boxes, extent[2]! - extent[0]!, extent[3]! - extent[1]!);
    const extraCopies = (cellsAcross: number): number => sides * cellsAcross + areas * cellsAcross ** 2;
    let bits = Math.min(MOST_BITS, Math.round(Math.log2(3 * Math.sqrt(count))));
    while (bits > 0 && extraCopies(2 ** bits) > 2 ** 21 + 4 * count) bits--;
    this.#bits = bits;
    this.#starts = new Int32Array(4 ** bits + 1);
    const crowding = this.#count(2 ** bits);
    let finer = 2 ** bits * Math.sqrt(crowding / NEIGHBOURS);
    while (extraCopies(finer) > count) finer *= 0.75;
    if (finer > 2 ** (bits + 1)) this.#count(finer);
    accumulate(this.#starts);
    this.#entries = new Int32Array(this.#starts.at(-1)!);
    this.#place(this.#entries);
  }

  /** The box must lie within the extent. False where the tree would be quicker. */
  search(minX: number, minY: number, maxX: number, maxY: number, found: IntList): boolean {
    const boxes = this.boxes;
    const entries = this.#entries;
    const left = this.#columnOf(minX);
    const right = this.#columnOf(maxX);
    const bottom = this.#lineOf(minY);
    const top = this.#lineOf(maxY);
    const cells = (right - left + 1) * (top - bottom + 1);
    if (cells > MOST_CELLS) return false;
    for (let line = bottom; line <= top; line++) {
      for (let column = left; column <= right; column++) {
        const list = this.#listOf(column, line);
        const start = this.#starts[list]!;
        const end = this.#starts[list + 1]!;
        if (end - start > CROWDED) return false;
        for (let i = start; i < end; i++) {
          const at = entries[i]! * 4;
          if (maxX < boxes[at]! || maxY < boxes[at + 1]! || minX > boxes[at + 2]! || minY > boxes[at + 3]!) continue;
          // A box counts once: in the first cell that it shares with the query, and where it first stands in the list.
          if (i > start && entries[i] === entries[i - 1]) continue;
          if (cells > 1 && Math.max(left, this.#columnOf(boxes[at]!)) !== column) continue;
          if (cells === 1 || Math.max(bottom, this.#lineOf(boxes[at + 1]!)) === line) found.push(entries[i]!);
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

  #listOf(column: number, line: number): number {
    const mask = (1 << this.#bits) - 1;
    return ((line & mask) << this.#bits) | (column & mask);
  }

  /** Counts each list's boxes, and gives the length of the list that a box is in, on average. */
  #count(cellsAcross: number): number {
    const scale = (length: number): number =>
      Number.isFinite(cellsAcross / length) ? (cellsAcross - 0.5) / length : 0;
    this.#scaleX = scale(this.extent[2]! - this.extent[0]!);
    this.#scaleY = scale(this.extent[3]! - this.extent[1]!);
    this.#starts.fill(0);
    return this.#place(undefined);
  }

  /** With `entries`, once the counts are summed, it fills each list from its end. */
  #place(entries: Int32Array | undefined): number {
    const boxes = this.boxes;
    const starts = this.#starts;
    let copies = 0;
    let pairs = 0;
    for (let at = boxes.length - 4; at >= 0; at -= 4) {
      const left = this.#columnOf(boxes[at]!);
      const right = this.#columnOf(boxes[at + 2]!);
      for (let line = this.#lineOf(boxes[at + 1]!), top = this.#lineOf(boxes[at + 3]!); line <= top; line++) {
        for (let column = left; column <= right; column++, copies++) {
          if (entries) entries[--starts[this.#listOf(column, line)]!] = at >> 2;
          else pairs += starts[this.#listOf(column, line)]!++;
        }
      }
    }
    return 1 + (2 * pairs) / copies;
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
    else if (Math.abs(x) > FAR || Math.abs(y) > FAR) this.search(Float64Array.of(x, y, x, y), found);
  }

  /** The `count` boxes nearest to a point. */
  nearest(x: number, y: number, count: number): number[] {
    return this.size === 0 ? [] : this.#builtTree().neighbors(x, y, count);
  }

  #searchWithin(minX: number, minY: number, maxX: number, maxY: number, found: IntList): void {
    this.#grid ??= new Grid(this.boxes.subarray(0, this.size * 4), this.#extent);
    if (this.#grid.search(minX, minY, maxX, maxY, found)) return;
    found.length = 0;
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
