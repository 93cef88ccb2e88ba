// A k-d tree of boxes on typed arrays. Node 1 is the root, and node n has the children 2n and 2n + 1.
import type { Space } from "./space.js";

const LEAF_SIZE = 16;

/** Sites are stored in the tree's order, so that neighbours are near in memory too. A slot is a place in that order. */
export class SiteTree {
  readonly size: number;
  /** The site in each slot. */
  readonly sites: Int32Array;
  readonly low: Float64Array;
  readonly high: Float64Array;
  /** Nodes from this one on are leaves. */
  readonly firstLeaf: number;
  /** Each node's lowest corner, then its highest. */
  readonly boxes: Float64Array;
  /** Each node's first slot, then the slot after its last. */
  readonly spans: Int32Array;
  /** The leaf that holds each slot. */
  readonly leaves: Int32Array;

  constructor(readonly space: Space) {
    this.size = space.rows.length;
    this.sites = new Int32Array(this.size);
    for (let slot = 0; slot < this.size; slot++) this.sites[slot] = slot;
    this.low = space.low.slice();
    this.high = space.high === space.low ? this.low : space.high.slice();
    this.firstLeaf = 2 ** Math.ceil(Math.log2(Math.max(1, this.size / LEAF_SIZE)));
    this.boxes = new Float64Array(12 * this.firstLeaf);
    this.spans = new Int32Array(4 * this.firstLeaf);
    this.leaves = new Int32Array(this.size);
    this.#build(1, 0, this.size);
  }

  rowOf(slot: number): number {
    return this.space.rows[this.sites[slot]!]!;
  }

  /** The slot of each of `rowCount` rows, or −1 for a row without a location. */
  slotsByRow(rowCount: number): Int32Array {
    const slots = new Int32Array(rowCount).fill(-1);
    for (let slot = 0; slot < this.size; slot++) slots[this.rowOf(slot)] = slot;
    return slots;
  }

  /** The squared gap between the boxes of two slots. */
  squaredGap(a: number, b: number): number {
    const { low, high } = this;
    const i = 3 * a;
    const j = 3 * b;
    if (low === high)
      return (low[i]! - low[j]!) ** 2 + (low[i + 1]! - low[j + 1]!) ** 2 + (low[i + 2]! - low[j + 2]!) ** 2;
    return (
      gap(low[i]!, high[i]!, low[j]!, high[j]!) ** 2 + gap(low[i + 1]!, high[i + 1]!, low[j + 1]!, high[j + 1]!) ** 2
    );
  }

  /** The squared gap between a slot's box and a node's. */
  squaredGapToNode(slot: number, node: number): number {
    const { low, high, boxes } = this;
    const i = 3 * slot;
    const j = 6 * node;
    const x = gap(low[i]!, high[i]!, boxes[j]!, boxes[j + 3]!);
    const y = gap(low[i + 1]!, high[i + 1]!, boxes[j + 1]!, boxes[j + 4]!);
    const z = gap(low[i + 2]!, high[i + 2]!, boxes[j + 2]!, boxes[j + 5]!);
    return x * x + y * y + z * z;
  }

  /** Fills a stack with nodes that together hold every site: the slot's own leaf on top, and ever wider ones below. */
  pushSurroundings(slot: number, stack: Int32Array): number {
    const leaf = this.leaves[slot]!;
    const height = 31 - Math.clz32(leaf);
    for (let level = 0; level < height; level++) stack[level] = (leaf >> (height - 1 - level)) ^ 1;
    stack[height] = leaf;
    return height + 1;
  }

  distance(a: number, b: number): number {
    const { measure, arc } = this.space;
    if (measure) return measure(this.sites[a]!, this.sites[b]!);
    const straight = Math.sqrt(this.squaredGap(a, b));
    return arc ? arc(straight) : straight;
  }

  #build(node: number, start: number, end: number): void {
    this.spans[2 * node] = start;
    this.spans[2 * node + 1] = end;
    const axis = this.#fitBox(node, start, end);
    if (node >= this.firstLeaf) {
      this.leaves.fill(node, start, end);
      return;
    }
    const middle = (start + end) >>> 1;
    this.#select(axis, middle, start, end - 1);
    this.#build(2 * node, start, middle);
    this.#build(2 * node + 1, middle, end);
  }

  /** Sets the node's box, and returns its longest axis. */
  #fitBox(node: number, start: number, end: number): number {
    const { low, high, boxes } = this;
    let longest = 0;
    let longestSide = 0;
    for (let axis = 0; axis < 3; axis++) {
      let least = Infinity;
      let most = -Infinity;
      for (let i = 3 * start + axis; i < 3 * end; i += 3) {
        if (low[i]! < least) least = low[i]!;
        if (high[i]! > most) most = high[i]!;
      }
      boxes[6 * node + axis] = least;
      boxes[6 * node + 3 + axis] = most;
      if (most - least > longestSide) [longest, longestSide] = [axis, most - least];
    }
    return longest;
  }

  /** Quickselect: no slot before `target` lies beyond it on the axis, and none after it lies short of it. */
  #select(axis: number, target: number, first: number, last: number): void {
    const { low } = this;
    let [left, right] = [first, last];
    // Scattered pivots keep sorted and mirrored inputs from taking quadratic time.
    for (let scatter = target + 1; left < right; scatter = Math.imul(scatter, 0x2c9277b5) + 1) {
      const pivot = low[3 * (left + ((scatter >>> 4) % (right - left + 1))) + axis]!;
      let i = left;
      let j = right;
      while (i <= j) {
        while (low[3 * i + axis]! < pivot) i++;
        while (low[3 * j + axis]! > pivot) j--;
        if (i <= j) this.#swap(i++, j--);
      }
      if (target <= j) right = j;
      else if (target >= i) left = i;
      else return;
    }
  }

  #swap(a: number, b: number): void {
    const site = this.sites[a]!;
    this.sites[a] = this.sites[b]!;
    this.sites[b] = site;
    swapCorners(this.low, 3 * a, 3 * b);
    if (this.high !== this.low) swapCorners(this.high, 3 * a, 3 * b);
  }
}

function swapCorners(corners: Float64Array, a: number, b: number): void {
  for (let axis = 0; axis < 3; axis++) {
    const value = corners[a + axis]!;
    corners[a + axis] = corners[b + axis]!;
    corners[b + axis] = value;
  }
}

/** The gap between two intervals. Sums of absolute values spare the processor a branch that it cannot predict. */
function gap(lowA: number, highA: number, lowB: number, highB: number): number {
  const before = lowB - highA;
  const after = lowA - highB;
  return (before + Math.abs(before) + (after + Math.abs(after))) / 2;
}
