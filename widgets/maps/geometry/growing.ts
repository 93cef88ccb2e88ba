/** A typed array that grows as it is filled. Set `length` lower to take values back. */
export class Growing<T extends Float64Array | Uint32Array> {
  length = 0;
  values: T;

  constructor(private readonly Type: new (length: number) => T) {
    this.values = new Type(64);
  }

  push(value: number): void {
    if (this.length === this.values.length) this.reserve(2 * this.length);
    this.values[this.length++] = value;
  }

  reserve(capacity: number): void {
    if (capacity <= this.values.length) return;
    const larger = new this.Type(capacity);
    larger.set(this.values);
    this.values = larger;
  }

  /** Call it last: it may give away the array itself. */
  toArray(): T {
    return this.length === this.values.length ? this.values : (this.values.slice(0, this.length) as T);
  }
}
