import type { SiteTree } from "./tree.js";

/** Finds the `k` sites nearest to a site, other than itself. It is quickest when asked for slots in order. */
export class NearestSearch {
  /** The slots that the last search found, the k nearest first. */
  readonly found: number[] = [];
  readonly #squares: number[] = [];
  readonly #stack = new Int32Array(128);
  #count = 0;
  /** Only a site whose squared distance is below this can still be among the nearest. */
  #bound = Infinity;
  #lastSquare = Infinity;

  constructor(
    readonly tree: SiteTree,
    readonly k: number,
  ) {}

  /** Puts the nearest at the start of `found`, the farthest of them last. With `ties`, all that are as far follow. */
  find(slot: number, ties: boolean): number {
    const { k } = this;
    // The previous slot lies nearby, so a slightly wider circle than its own mostly holds enough and little more.
    const guess = this.#lastSquare * (1 + 2 / Math.sqrt(k));
    this.#gather(slot, guess, 2 * k + 8);
    if (this.#count < k) this.#gather(slot, 2 * guess, 2 * k + 8);
    if (this.#count < k) this.#gather(slot, Infinity, 2 * k);
    this.#keepNearest();
    this.#lastSquare = this.#bound;
    if (ties) this.#gather(slot, this.#bound * (1 + 4 * Number.EPSILON) + Number.MIN_VALUE, Infinity);
    const count = this.#count;
    if (ties) this.#keepNearest();
    return count;
  }

  /** Collects the sites under `bound`, narrowing it whenever `capacity` of them are held. */
  #gather(slot: number, bound: number, capacity: number): void {
    const { tree } = this;
    const stack = this.#stack;
    this.#count = 0;
    this.#bound = bound;
    let depth = tree.pushSurroundings(slot, stack);
    while (depth > 0) {
      const node = stack[--depth]!;
      if (tree.squaredGapToNode(slot, node) >= this.#bound) continue;
      if (node >= tree.firstLeaf) {
        this.#scanLeaf(slot, node);
        if (this.#count >= capacity) this.#keepNearest();
      } else {
        // Without a close bound, only taking the nearer child first keeps the search short.
        const wide = bound === Infinity || capacity <= this.#count + this.k;
        const flip = wide && tree.squaredGapToNode(slot, 2 * node) < tree.squaredGapToNode(slot, 2 * node + 1) ? 1 : 0;
        stack[depth++] = 2 * node + flip;
        stack[depth++] = 2 * node + 1 - flip;
      }
    }
  }

  #scanLeaf(slot: number, leaf: number): void {
    const { tree, found } = this;
    const squares = this.#squares;
    const bound = this.#bound;
    const measured = tree.space.measure !== undefined;
    const end = tree.spans[2 * leaf + 1]!;
    let count = this.#count;
    for (let other = tree.spans[2 * leaf]!; other < end; other++) {
      let square = tree.squaredGap(slot, other);
      if (measured && square < bound) square = tree.distance(slot, other) ** 2;
      found[count] = other;
      squares[count] = square;
      count += +(square < bound) & +(other !== slot);
    }
    this.#count = count;
  }

  /** Quickselect. The sites that it drops stay in `found`, after the k nearest. */
  #keepNearest(): void {
    const { found, k } = this;
    const squares = this.#squares;
    for (let left = 0, right = this.#count - 1; left < right; ) {
      const pivot = squares[(left + right) >> 1]!;
      let i = left;
      let j = right;
      while (i <= j) {
        while (squares[i]! < pivot) i++;
        while (squares[j]! > pivot) j--;
        if (i > j) break;
        const square = squares[i]!;
        const slot = found[i]!;
        squares[i] = squares[j]!;
        found[i++] = found[j]!;
        squares[j] = square;
        found[j--] = slot;
      }
      if (k - 1 <= j) right = j;
      else if (k - 1 >= i) left = i;
      else break;
    }
    this.#count = k;
    this.#bound = squares[k - 1]!;
  }
}
