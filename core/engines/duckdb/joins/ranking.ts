/** The k nearest entries offered so far, nearest first. Of two that are equally far, the earlier entry ranks first. */
export class Ranking {
  readonly entries: Int32Array;
  size = 0;
  /** An entry farther than this cannot be among the nearest. */
  bound = Infinity;
  /** Entries as far as the last of the k. */
  readonly ties: number[] = [];
  readonly #distances: Float64Array;

  constructor(
    private readonly k: number,
    private readonly keepsTies: boolean,
  ) {
    this.entries = new Int32Array(k);
    this.#distances = new Float64Array(k);
  }

  clear(): void {
    this.size = 0;
    this.bound = Infinity;
    if (this.keepsTies) this.ties.length = 0;
  }

  offer(entry: number, distance: number): void {
    const { entries, k, bound } = this;
    const distances = this.#distances;
    if (!(distance <= bound)) return;
    const isFull = this.size === k;
    const loses = isFull && distance === bound && entry > entries[k - 1]!;
    if (isFull && this.keepsTies) this.ties.push(loses ? entry : entries[k - 1]!);
    if (loses) return;

    let place = isFull ? k - 1 : this.size++;
    for (
      ;
      place > 0 &&
      (distances[place - 1]! > distance || (distances[place - 1] === distance && entries[place - 1]! > entry));
      place--
    ) {
      distances[place] = distances[place - 1]!;
      entries[place] = entries[place - 1]!;
    }
    distances[place] = distance;
    entries[place] = entry;
    if (this.size === k) this.bound = distances[k - 1]!;
    if (this.keepsTies && this.bound < bound) this.ties.length = 0;
  }
}
