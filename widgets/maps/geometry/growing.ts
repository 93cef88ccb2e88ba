/** A typed array that grows as it is filled. Set `length` lower to take values back. */
export class Growing<T extends Float64Array | Uint32Array> {
  length = 0;
  values: T;

  constructor(private readonly Type: new (length: number) => T) {
    this.values = new Type(64);
  }

  push(value: number): void {
    if (this.length === this.values.length) {
      const larger = new this.Type(2 * this.length);
      larger.set(this.values);
      this.values = larger;
    }
    this.values[this.length++] = value;
  }

  toArray(): T {
    return this.values.slice(0, this.length) as T;
  }
}
