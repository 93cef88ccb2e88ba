import type { SiteTree } from "./tree.js";

/** Covers the rounding of a squared distance, and of Earth-centred coordinates. */
const RELATIVE_SLACK = 1 + 1e-12;
const MEASURED_SLACK = 1e-6;

/** Finds the sites at most a fixed distance from a site, the site itself included. */
export class RadiusSearch {
  readonly #reach: number;
  readonly #safe: number;
  readonly #stack = new Int32Array(128);
  /** How many sites under each node have not been removed. */
  readonly #remaining: Int32Array;
  readonly #removed: Uint8Array;

  constructor(
    readonly tree: SiteTree,
    readonly radius: number,
  ) {
    const { measure, safeGap } = tree.space;
    const safe = measure ? (safeGap?.(radius) ?? -1) : radius / RELATIVE_SLACK;
    this.#safe = safe < 0 ? -1 : safe ** 2;
    this.#reach = (radius * RELATIVE_SLACK + (safeGap ? MEASURED_SLACK : 0)) ** 2;
    this.#remaining = new Int32Array(2 * tree.firstLeaf).map(
      (_, node) => tree.spans[2 * node + 1]! - tree.spans[2 * node]!,
    );
    this.#removed = new Uint8Array(tree.size);
  }

  /** Writes the slots near `slot` into `found`, from `offset` on, and stops when it is full. Returns the new end. */
  find(slot: number, found: Int32Array, offset = 0): number {
    const { tree } = this;
    const stack = this.#stack;
    const remaining = this.#remaining;
    let end = offset;
    let depth = tree.pushSurroundings(slot, stack);
    while (depth > 0 && end < found.length) {
      const node = stack[--depth]!;
      if (remaining[node] === 0 || tree.squaredGapToNode(slot, node) > this.#reach) continue;
      if (node >= tree.firstLeaf) end = this.#scanLeaf(slot, node, found, end);
      else {
        stack[depth++] = 2 * node;
        stack[depth++] = 2 * node + 1;
      }
    }
    return end;
  }

  /** Leaves a site out of later results. Searches then skip emptied nodes, however dense they were. */
  remove(slot: number): void {
    this.#removed[slot] = 1;
    for (let node = this.tree.leaves[slot]!; node >= 1; node >>= 1) this.#remaining[node]!--;
  }

  #scanLeaf(slot: number, leaf: number, found: Int32Array, offset: number): number {
    const { tree } = this;
    let end = offset;
    for (let other = tree.spans[2 * leaf]!; other < tree.spans[2 * leaf + 1]! && end < found.length; other++) {
      if (this.#removed[other]) continue;
      const gap = tree.squaredGap(slot, other);
      if (gap > this.#reach) continue;
      if (gap <= this.#safe || other === slot || tree.distance(slot, other) <= this.radius) found[end++] = other;
    }
    return end;
  }
}
