/** A table of a FlatBuffer, whose fields are known by number. Any read outside the buffer throws a RangeError. */
export class FlatTable {
  private constructor(
    private readonly buffer: Buffer,
    private readonly start: number,
  ) {}

  static rootOf(buffer: Buffer): FlatTable {
    return new FlatTable(buffer, buffer.readUInt32LE(0));
  }

  /** An unsigned number of `width` bytes. */
  number(field: number, width: 1 | 2 | 4 | 8, fallback = 0): number {
    const at = this.#locate(field);
    if (at === undefined) return fallback;
    return width === 8 ? Number(this.buffer.readBigUInt64LE(at)) : this.buffer.readUIntLE(at, width);
  }

  /** The bytes of a vector whose items have `width` bytes each. */
  vector(field: number, width = 1): Buffer {
    const { start, end } = this.#span(field, width);
    return this.buffer.subarray(start, end);
  }

  text(field: number): string {
    return this.vector(field).toString();
  }

  table(field: number): FlatTable | undefined {
    const at = this.#locate(field);
    return at === undefined ? undefined : new FlatTable(this.buffer, this.#follow(at));
  }

  tables(field: number): FlatTable[] {
    const { start, end } = this.#span(field, 4);
    return Array.from({ length: (end - start) / 4 }, (_, i) => new FlatTable(this.buffer, this.#follow(start + i * 4)));
  }

  #follow(at: number): number {
    return at + this.buffer.readUInt32LE(at);
  }

  #locate(field: number): number | undefined {
    const layout = this.start - this.buffer.readInt32LE(this.start);
    const slot = 4 + field * 2;
    const offset = slot < this.buffer.readUInt16LE(layout) ? this.buffer.readUInt16LE(layout + slot) : 0;
    return offset === 0 ? undefined : this.start + offset;
  }

  #span(field: number, width: number): { start: number; end: number } {
    const at = this.#locate(field);
    if (at === undefined) return { start: 0, end: 0 };
    const start = this.#follow(at) + 4;
    const end = start + this.buffer.readUInt32LE(start - 4) * width;
    if (end > this.buffer.length) throw new RangeError("A vector runs past the end of its buffer.");
    return { start, end };
  }
}
