// Boxes as minX, minY, maxX, maxY, and an index of them.
import Flatbush from "flatbush";

/** Stands for infinity, while leaving room to subtract. */
const FAR = 1e300;
const DEGREES = 180 / Math.PI;
/** The spheroid's tightest curvature, at which a metre spans the widest angle. */
const SMALLEST_RADIUS = 6_335_439;
const SLACK = 1e-9;

export const isEmptyBox = (box: Float64Array): boolean => !(box[0]! <= box[2]! && box[1]! <= box[3]!);

/** Grows a box to hold everything within `distance`, and a little more for rounding. SQL ranks NaN above all numbers. */
export function widen(box: Float64Array, distance: number): void {
  const size = Math.max(Math.abs(box[0]!), Math.abs(box[1]!), Math.abs(box[2]!), Math.abs(box[3]!));
  const reach = Number.isNaN(distance) ? Infinity : distance * (1 + SLACK) + size * 4 * Number.EPSILON;
  box[0] = Math.max(box[0]! - reach, -FAR);
  box[1] = Math.max(box[1]! - reach, -FAR);
  box[2] = Math.min(box[2]! + reach, FAR);
  box[3] = Math.min(box[3]! + reach, FAR);
}

/** Turns the box of one longitude and latitude into one that holds every place within `metres` of it. */
export function widenOnGlobe(box: Float64Array, metres: number): void {
  const longitude = box[0]! - 360 * Math.round(box[0]! / 360);
  const latitude = box[1]!;
  const angle = (metres / SMALLEST_RADIUS) * (1 + SLACK) + 1e-12;
  const height = angle * DEGREES;
  const width =
    Math.abs(latitude) + height < 90 ? Math.asin(Math.sin(angle) / Math.cos(latitude / DEGREES)) * DEGREES : Infinity;
  const wraps = !(Math.abs(longitude) + width < 180);
  const isAnywhere = !(Math.abs(latitude) <= 90 && height < 180);
  box[0] = wraps ? -180 : longitude - width;
  box[2] = wraps ? 180 : longitude + width;
  box[1] = isAnywhere ? -90 : latitude - height;
  box[3] = isAnywhere ? 90 : latitude + height;
}

/** Whole numbers, in an array that grows. */
export class IntList {
  items = new Int32Array(1024);
  length = 0;

  push(value: number): void {
    if (this.length === this.items.length) {
      const larger = new Int32Array(this.length * 2);
      larger.set(this.items);
      this.items = larger;
    }
    this.items[this.length++] = value;
  }
}

const LARGEST_GRID = 1024;
/** A cell with more boxes than this is searched through the tree. */
const CROWDED = 48;

/** Lists the boxes that touch each cell, which answers a point or a small box far sooner than a tree does. */
class Grid {
  readonly starts: Int32Array;
  readonly entries: Int32Array;
  readonly #size: number;
  readonly #scaleX: number;
  readonly #scaleY: number;

  constructor(
    boxes: Float64Array,
    private readonly tree: Flatbush,
  ) {
    const [width, height] = [tree.maxX - tree.minX, tree.maxY - tree.minY];
    const copiesAt = (size: number): number => {
      let copies = 0;
      for (let at = 0; at < boxes.length; at += 4) {
        copies +=
          (2 + ((boxes[at + 2]! - boxes[at]!) / width || 0) * size) *
          (2 + ((boxes[at + 3]! - boxes[at + 1]!) / height || 0) * size);
      }
      return copies;
    };
    let size = Math.min(LARGEST_GRID, Math.ceil(4 * Math.sqrt(tree.numItems)));
    while (size > 1 && copiesAt(size) > 2 * LARGEST_GRID ** 2 + 8 * tree.numItems) size >>= 1;
    const scale = (extent: number): number => (Number.isFinite(size / extent) ? (size - 0.5) / extent : 0);
    [this.#size, this.#scaleX, this.#scaleY] = [size, scale(width), scale(height)];

    const starts = new Int32Array(size * size + 2);
    this.#eachCell(boxes, (cell) => starts[cell + 2]!++);
    for (let cell = 2; cell < starts.length; cell++) starts[cell]! += starts[cell - 1]!;
    const entries = new Int32Array(starts.at(-1)!);
    this.#eachCell(boxes, (cell, entry) => {
      entries[starts[cell + 1]!++] = entry;
    });
    [this.starts, this.entries] = [starts, entries];
  }

  cellOf(x: number, y: number): number {
    return (((y - this.tree.minY) * this.#scaleY) | 0) * this.#size + (((x - this.tree.minX) * this.#scaleX) | 0);
  }

  #eachCell(boxes: Float64Array, visit: (cell: number, entry: number) => void): void {
    for (let at = 0; at < boxes.length; at += 4) {
      const first = this.cellOf(boxes[at]!, boxes[at + 1]!);
      const last = this.cellOf(boxes[at + 2]!, boxes[at + 3]!);
      const columns = (last % this.#size) - (first % this.#size);
      for (let row = first; row <= last; row += this.#size)
        for (let cell = row; cell <= row + columns; cell++) visit(cell, at >> 2);
    }
  }
}

/** Boxes, numbered in the order they were added. */
export class BoxIndex {
  boxes = new Float64Array(1024);
  size = 0;
  #tree: Flatbush | undefined;
  #grid: Grid | undefined;

  add(box: Float64Array): void {
    if (this.size * 4 === this.boxes.length) {
      const larger = new Float64Array(this.boxes.length * 2);
      larger.set(this.boxes);
      this.boxes = larger;
    }
    for (let i = 0; i < 4; i++) this.boxes[this.size * 4 + i] = Math.min(Math.max(box[i]!, -FAR), FAR);
    this.size++;
  }

  finish(): void {
    if (this.size === 0) return;
    const boxes = this.boxes.subarray(0, this.size * 4);
    const tree = new Flatbush(this.size, 8);
    for (let at = 0; at < boxes.length; at += 4) tree.add(boxes[at]!, boxes[at + 1]!, boxes[at + 2]!, boxes[at + 3]!);
    tree.finish();
    [this.boxes, this.#tree] = [boxes, tree];
  }

  /** Puts the boxes that touch `box` in `found`. */
  search(box: Float64Array, found: IntList): void {
    found.length = 0;
    const tree = this.#tree;
    if (!tree) return;
    const minX = Math.max(Math.min(box[0]!, FAR), tree.minX);
    const minY = Math.max(Math.min(box[1]!, FAR), tree.minY);
    const maxX = Math.min(Math.max(box[2]!, -FAR), tree.maxX);
    const maxY = Math.min(Math.max(box[3]!, -FAR), tree.maxY);
    if (minX <= maxX && minY <= maxY) this.#searchWithin(tree, minX, minY, maxX, maxY, found);
  }

  /** Puts the boxes that hold the point in `found`. */
  searchPoint(x: number, y: number, found: IntList): void {
    found.length = 0;
    const tree = this.#tree;
    if (tree && x >= tree.minX && x <= tree.maxX && y >= tree.minY && y <= tree.maxY)
      this.#searchWithin(tree, x, y, x, y, found);
  }

  #searchWithin(tree: Flatbush, minX: number, minY: number, maxX: number, maxY: number, found: IntList): void {
    this.#grid ??= new Grid(this.boxes, tree);
    const { starts, entries } = this.#grid;
    const { boxes } = this;
    const cell = this.#grid.cellOf(minX, minY);
    const end = starts[cell + 1]!;
    if (end - starts[cell]! > CROWDED || cell !== this.#grid.cellOf(maxX, maxY)) {
      for (const entry of tree.search(minX, minY, maxX, maxY)) found.push(entry);
      return;
    }
    for (let i = starts[cell]!; i < end; i++) {
      const at = entries[i]! * 4;
      if (maxX >= boxes[at]! && maxY >= boxes[at + 1]! && minX <= boxes[at + 2]! && minY <= boxes[at + 3]!)
        found.push(entries[i]!);
    }
  }

  /** The `count` boxes nearest to a point. */
  nearest(x: number, y: number, count: number): number[] {
    return this.#tree?.neighbors(x, y, count) ?? [];
  }
}
