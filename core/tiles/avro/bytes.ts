/** Writes a count below 2^27, and gives the place after it. */
function putCount(bytes: Uint8Array, start: number, count: number): number {
  let at = start;
  let rest = count << 1;
  for (; rest > 127; rest >>= 7) bytes[at++] = rest | 128;
  bytes[at] = rest;
  return at + 1;
}

/** A growing buffer that writes Avro's primitives. Tiles hold millions of them, so nothing here allocates. */
export class ByteWriter {
  #bytes: Uint8Array;
  #view: DataView;
  #length = 0;

  constructor(capacity = 256) {
    this.#bytes = Buffer.allocUnsafe(capacity);
    this.#view = new DataView(this.#bytes.buffer, this.#bytes.byteOffset, capacity);
  }

  /** Seven bits a byte, the lowest first. */
  varint(value: number): void {
    this.#reserve(10);
    let rest = value;
    while (rest >= 128) {
      this.#bytes[this.#length++] = (rest & 127) | 128;
      rest = rest < 2 ** 31 ? rest >> 7 : Math.floor(rest / 128);
    }
    this.#bytes[this.#length++] = rest;
  }

  /** An int or long that is not negative. */
  count(value: number): void {
    this.varint(value * 2);
  }

  double(value: number): void {
    this.#reserve(8);
    this.#view.setFloat64(this.#length, value, true);
    this.#length += 8;
  }

  /** The x, y and value of each bin of a sparse tile. This is most of what a job writes, so it has a loop of its own. */
  sparseDoubles(positions: Int32Array, yBinCount: number, values: Float64Array): void {
    this.#reserve(positions.length * 16);
    const [bytes, view] = [this.#bytes, this.#view];
    let at = this.#length;
    for (let i = 0; i < positions.length; i++) {
      const x = (positions[i]! / yBinCount) | 0;
      at = putCount(bytes, putCount(bytes, at, x), positions[i]! - x * yBinCount);
      view.setFloat64(at, values[i]!, true);
      at += 8;
    }
    this.#length = at;
  }

  raw(bytes: Uint8Array): void {
    this.#reserve(bytes.length);
    this.#bytes.set(bytes, this.#length);
    this.#length += bytes.length;
  }

  /** A map of strings, or of bytes that are text. */
  map(entries: Record<string, string>): void {
    const texts = Object.entries(entries).flat();
    if (texts.length > 0) this.count(texts.length / 2);
    for (const text of texts) {
      this.count(Buffer.byteLength(text));
      this.raw(Buffer.from(text));
    }
    this.count(0);
  }

  finish(): Uint8Array {
    return this.#bytes.subarray(0, this.#length);
  }

  #reserve(more: number): void {
    if (this.#length + more <= this.#bytes.length) return;
    const larger = Buffer.allocUnsafe((this.#length + more) * 2);
    larger.set(this.finish());
    this.#bytes = larger;
    this.#view = new DataView(larger.buffer, larger.byteOffset, larger.length);
  }
}
