// Spark's two row hashes. Each value is hashed with the hash of those before it as the seed.

import type { Geometry } from "../../../geometry/types.js";
import { writeWkb } from "../../../geometry/wkb.js";
import { isYearMonth } from "../../../sql/coercion.js";
import { MILLIS_PER_DAY } from "../../../sql/time/calendar.js";
import type { DataType } from "../../../sql/types.js";
import { type Decimal, type Interval, membersOf, microsOf } from "../../../sql/values.js";
import { countOf } from "./intervals.js";

export type Hasher<Hash> = (bytes: Buffer, seed: Hash) => Hash;

const rotate32 = (value: number, bits: number): number => (value << bits) | (value >>> (32 - bits));

/** Murmur3, except that each byte after the last whole word is mixed as a word of its own. */
export const murmur3: Hasher<number> = (bytes, seed) => {
  let hash = seed;
  for (let at = 0; at < bytes.length; ) {
    const whole = at + 4 <= bytes.length;
    const word = whole ? bytes.readInt32LE(at) : bytes.readInt8(at);
    hash ^= Math.imul(rotate32(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);
    hash = (Math.imul(rotate32(hash, 13), 5) + 0xe6546b64) | 0;
    at += whole ? 4 : 1;
  }
  hash ^= bytes.length;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
};

const [P1, P2, P3, P4, P5] = [
  0x9e3779b185ebca87n,
  0xc2b2ae3d27d4eb4fn,
  0x165667b19e3779f9n,
  0x85ebca77c2b2ae63n,
  0x27d4eb2f165667c5n,
];
const low64 = (value: bigint): bigint => BigInt.asUintN(64, value);
const rotate64 = (value: bigint, bits: bigint): bigint => low64(value << bits) | (low64(value) >> (64n - bits));
const round64 = (lane: bigint, word: bigint): bigint => low64(rotate64(lane + word * P2, 31n) * P1);

export const xxHash64: Hasher<bigint> = (bytes, seed) => {
  let at = 0;
  let hash = seed + P5;
  if (bytes.length >= 32) {
    let lanes = [seed + P1 + P2, seed + P2, seed, seed - P1];
    for (; at + 32 <= bytes.length; at += 32)
      lanes = lanes.map((lane, i) => round64(lane, bytes.readBigUInt64LE(at + 8 * i)));
    hash = [1n, 7n, 12n, 18n].reduce((sum, bits, i) => sum + rotate64(lanes[i]!, bits), 0n);
    for (const lane of lanes) hash = low64((hash ^ round64(0n, lane)) * P1 + P4);
  }
  hash += BigInt(bytes.length);
  for (; at + 8 <= bytes.length; at += 8) hash = rotate64(hash ^ round64(0n, bytes.readBigUInt64LE(at)), 27n) * P1 + P4;
  for (; at + 4 <= bytes.length; at += 4) hash = rotate64(hash ^ (BigInt(bytes.readUInt32LE(at)) * P1), 23n) * P2 + P3;
  for (; at < bytes.length; at++) hash = rotate64(hash ^ (BigInt(bytes[at]!) * P5), 11n) * P1;
  hash = low64(hash);
  hash = low64((hash ^ (hash >> 33n)) * P2);
  hash = low64((hash ^ (hash >> 29n)) * P3);
  return BigInt.asIntN(64, hash ^ (hash >> 32n));
};

// Each value is hashed before the next is written, so two buffers serve all.
const [FOUR_BYTES, EIGHT_BYTES] = [Buffer.alloc(4), Buffer.alloc(8)];

function intBytes(value: number): Buffer {
  FOUR_BYTES.writeInt32LE(value);
  return FOUR_BYTES;
}

function longBytes(value: bigint): Buffer {
  EIGHT_BYTES.writeBigInt64LE(value);
  return EIGHT_BYTES;
}

/** The shortest big-endian two's complement form. */
function bigIntegerBytes(value: bigint): Buffer {
  let length = 1;
  while (BigInt.asIntN(8 * length, value) !== value) length++;
  return Buffer.from(
    BigInt.asUintN(8 * length, value)
      .toString(16)
      .padStart(2 * length, "0"),
    "hex",
  );
}

function leafBytes(value: unknown, type: DataType): Buffer {
  switch (type.kind) {
    case "string":
      return Buffer.from(value as string);
    case "binary":
    case "image":
      return Buffer.from(value as Uint8Array);
    case "geometry":
    case "geography":
      return Buffer.from(writeWkb(value as Geometry));
    case "bigint":
      return longBytes(value as bigint);
    case "float":
      return Buffer.from(Float32Array.of(Number.isNaN(value) ? Number.NaN : (value as number) + 0).buffer);
    case "double":
      return Number.isNaN(value)
        ? longBytes(0x7ff8n << 48n)
        : Buffer.from(Float64Array.of((value as number) + 0).buffer);
    case "decimal":
      return (type.precision <= 18 ? longBytes : bigIntegerBytes)((value as Decimal).unscaled);
    case "date":
      return intBytes((value as Date).getTime() / MILLIS_PER_DAY);
    case "timestamp":
    case "timestamp_ntz":
      return longBytes(microsOf(value as Date));
    case "interval":
      return isYearMonth(type) ? intBytes((value as Interval).months) : longBytes(countOf(value as Interval, type));
    case "pixel":
      return Buffer.from(Int32Array.from(Object.values(value as object)).buffer);
    default:
      return intBytes(Number(value));
  }
}

export function hashValue<Hash>(hasher: Hasher<Hash>, seed: Hash, value: unknown, type: DataType): Hash {
  if (value === null) return seed;
  if (type.kind === "array")
    return (value as unknown[]).reduce<Hash>((hash, item) => hashValue(hasher, hash, item, type.element), seed);
  if (type.kind !== "struct") return hasher(leafBytes(value, type), seed);
  return membersOf(value, type.fields).reduce<Hash>(
    (hash, member, i) => hashValue(hasher, hash, member, type.fields[i]!.type),
    seed,
  );
}
