// Geometries on the wire: Sedona's own bytes from the server, and WKB with an SRID to it.
//
// Sedona's layout: a byte of (type << 4 | dimensions << 1 | has SRID), three of SRID (big-endian), and a count of
// vertices; their ordinates; then the counts of parts, rings and vertices. A collection instead counts its members,
// which follow whole, each padded to 8 bytes.
import type { Geometry } from "../../../geometry/types.js";
import { writeWkb } from "../../../geometry/wkb.js";
import { type DataType, sridOf } from "../../../sql/types.js";

const [POINT, LINE, POLYGON, MULTI_POINT, COLLECTION] = [1, 2, 3, 4, 7];
const HEADER_BYTES = 8;
const HAS_SRID = 0x20000000;
/** By Sedona's code for XY, XYZ, XYM and XYZM. */
const VERTEX_BYTES = [0, 16, 24, 24, 32];

export function sridOfSedona(bytes: Uint8Array): number {
  return bytes[0]! & 1 ? (bytes[1]! << 16) | (bytes[2]! << 8) | bytes[3]! : 0;
}

class Transcoder {
  readonly #source: Buffer;
  readonly #target: Buffer;
  #written = 0;
  #vertexAt = 0;
  #countAt = 0;

  constructor(bytes: Uint8Array) {
    this.#source = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    // The most that a part can grow is from an empty point's 8 bytes to 37.
    const isNested = bytes[0]! >> 4 >= MULTI_POINT;
    this.#target = Buffer.allocUnsafe(isNested ? bytes.length * 5 : bytes.length + 32);
  }

  run(): Uint8Array {
    this.#geometry(0);
    return this.#target.subarray(0, this.#written);
  }

  /** Returns where the geometry ends. */
  #geometry(start: number): number {
    const [type, dimensions] = [this.#source[start]! >> 4, (this.#source[start]! >> 1) & 7];
    const count = this.#source.readInt32LE(start + 4);
    if (type < POINT || type > COLLECTION || !VERTEX_BYTES[dimensions])
      throw new Error("The server sent a geometry in an unknown form.");
    this.#header(type, dimensions);
    this.#vertexAt = start + HEADER_BYTES;
    if (type === COLLECTION) {
      let end = start + HEADER_BYTES;
      for (let left = this.#put(count); left > 0; left--) end = Math.ceil(this.#geometry(end) / 8) * 8;
      return end;
    }
    this.#countAt = this.#vertexAt + count * VERTEX_BYTES[dimensions]!;
    if (type === POINT) this.#point(count, dimensions);
    else if (type === LINE || (type === POLYGON && count === 0)) this.#vertices(this.#put(count), dimensions);
    else if (type === POLYGON) this.#rings(dimensions);
    else this.#members(type - POLYGON, type === MULTI_POINT ? count : this.#nextCount(), dimensions);
    return this.#countAt;
  }

  #members(type: number, count: number, dimensions: number): void {
    for (let left = this.#put(count); left > 0; left--) {
      this.#header(type, dimensions);
      if (type === POLYGON) this.#rings(dimensions);
      else this.#vertices(type === LINE ? this.#put(this.#nextCount()) : 1, dimensions);
    }
  }

  #point(count: number, dimensions: number): void {
    if (count > 0) this.#vertices(1, dimensions);
    else
      for (let i = 0; i < VERTEX_BYTES[dimensions]!; i += 8)
        this.#written = this.#target.writeDoubleLE(Number.NaN, this.#written);
  }

  #rings(dimensions: number): void {
    for (let left = this.#put(this.#nextCount()); left > 0; left--)
      this.#vertices(this.#put(this.#nextCount()), dimensions);
  }

  #vertices(count: number, dimensions: number): void {
    const start = this.#vertexAt;
    this.#vertexAt += count * VERTEX_BYTES[dimensions]!;
    this.#written += this.#source.copy(this.#target, this.#written, start, this.#vertexAt);
  }

  #header(type: number, dimensions: number): void {
    this.#target[this.#written++] = 1;
    this.#put(type + (dimensions - 1) * 1000);
  }

  #nextCount(): number {
    this.#countAt += 4;
    return this.#source.readInt32LE(this.#countAt - 4);
  }

  #put(value: number): number {
    this.#written = this.#target.writeUInt32LE(value, this.#written);
    return value;
  }
}

/** Little-endian ISO WKB, which unlike ST_AsEWKB keeps M. */
export const wkbOfSedona = (bytes: Uint8Array): Uint8Array => new Transcoder(bytes).run();

/** ISO WKB with EWKB's SRID flag, a blend that Sedona reads with Z, M and SRID intact. */
export function wkbWithSrid(value: Geometry | Uint8Array, type: DataType): Uint8Array {
  const declared = sridOf(type);
  const wkb = value instanceof Uint8Array ? value : writeWkb(value);
  const srid = typeof declared === "number" ? declared : value instanceof Uint8Array ? 0 : value.getSRID();
  if (srid === 0) return wkb;
  const marked = Buffer.concat([wkb.subarray(0, 5), Buffer.alloc(4), wkb.subarray(5)]);
  marked.writeUInt32LE(marked.readUInt32LE(1) | HAS_SRID, 1);
  marked.writeUInt32LE(srid, 5);
  return marked;
}
