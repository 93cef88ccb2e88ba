/** Each site's neighbours, one list after another in a single array. */
export class NeighbourLists {
  readonly #starts: Int32Array;
  #slots: Int32Array;
  #lists = 0;

  /** `refusal` is the message for more than `limit` neighbours in all. */
  constructor(
    siteCount: number,
    expected: number,
    readonly limit: number,
    readonly refusal: string,
  ) {
    if (expected > limit) throw new Error(refusal);
    this.#starts = new Int32Array(siteCount + 1);
    this.#slots = new Int32Array(expected);
  }

  get slots(): Int32Array {
    return this.#slots;
  }

  /** Where the list of a slot starts in `slots`. It ends where the next one starts. */
  start(slot: number): number {
    return this.#starts[slot]!;
  }

  /** Adds the next slot's list: the first `count` of `found`. */
  push(found: ArrayLike<number>, count: number): void {
    const start = this.#starts[this.#lists]!;
    if (start + count > this.#slots.length) this.#grow(start + count);
    const slots = this.#slots;
    for (let i = 0; i < count; i++) slots[start + i] = found[i]!;
    this.#starts[++this.#lists] = start + count;
  }

  #grow(needed: number): void {
    if (needed > this.limit) throw new Error(this.refusal);
    const grown = new Int32Array(Math.min(2 * needed, this.limit));
    grown.set(this.#slots);
    this.#slots = grown;
  }
}
