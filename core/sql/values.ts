// JavaScript forms of the SQL values that have no built-in one.
import type { Field } from "./types.js";

/**
 * An exact decimal number, as collected from a `decimal` column.
 *
 * @example
 * const [row] = await sedona.sql("SELECT 1.50 AS price").collect();
 * String(row.price); // "1.50"
 * Number(row.price); // 1.5
 */
export class Decimal {
  constructor(
    /** The digits without the point: 150n for 1.50. */
    readonly unscaled: bigint,
    /** How many of the digits follow the point. */
    readonly scale: number,
  ) {}

  toString(): string {
    const negative = this.unscaled < 0n;
    const digits = String(negative ? -this.unscaled : this.unscaled).padStart(this.scale + 1, "0");
    const point = digits.length - this.scale;
    return `${negative ? "-" : ""}${digits.slice(0, point)}${this.scale > 0 ? "." : ""}${digits.slice(point)}`;
  }

  valueOf(): number {
    return Number(this.toString());
  }

  toJSON(): string {
    return this.toString();
  }

  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }
}

/** Reads plain or scientific notation, keeping every digit. Returns undefined for anything else. */
export function parseDecimal(text: string): Decimal | undefined {
  const match = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i.exec(text);
  if (!match) return undefined;
  const [, sign, whole, fraction = "", exponent = "0"] = match;
  const scale = fraction.length - Number(exponent);
  const unscaled = BigInt(`${sign === "-" ? "-" : ""}${whole}${fraction}`);
  return scale < 0 ? new Decimal(unscaled * 10n ** BigInt(-scale), 0) : new Decimal(unscaled, scale);
}

/** An odd count of digits starts with half a byte. Undefined for anything but digits. */
export function parseHex(text: string): Uint8Array | undefined {
  if (!/^[\da-f]*$/i.test(text)) return undefined;
  return new Uint8Array(Buffer.from(text.length % 2 ? `0${text}` : text, "hex"));
}

/** Changes the scale, rounding halves away from zero. */
export function rescale({ unscaled, scale: from }: Decimal, scale: number): Decimal {
  if (scale >= from) return new Decimal(unscaled * 10n ** BigInt(scale - from), scale);
  const divisor = 10n ** BigInt(from - scale);
  return new Decimal((unscaled + (unscaled < 0n ? -divisor : divisor) / 2n) / divisor, scale);
}

/** A year-month interval uses only `months`, a day-time interval only `micros`, and a calendar interval all three. */
export interface Interval {
  readonly months: number;
  readonly days: number;
  readonly micros: bigint;
}

/** A pixel of SedonaViz, counted from the bottom left. */
export interface Pixel {
  readonly x: number;
  readonly y: number;
  readonly resolutionX: number;
  readonly resolutionY: number;
}

// A Date holds milliseconds and a timestamp microseconds. The rest is kept here, so a value that passes through
// JavaScript unchanged loses nothing.
const subMilliseconds = new WeakMap<Date, bigint>();

export function dateFromMicros(micros: bigint): Date {
  const rest = ((micros % 1000n) + 1000n) % 1000n;
  const date = new Date(Number((micros - rest) / 1000n));
  if (rest !== 0n) subMilliseconds.set(date, rest);
  return date;
}

export function microsOf(date: Date): bigint {
  return BigInt(date.getTime()) * 1000n + (subMilliseconds.get(date) ?? 0n);
}

const keyLists = new WeakMap<readonly Field[], readonly string[]>();

/** The keys of a row or a struct: its fields' names, with a suffix on each repeat so that no value is lost. */
export function keysOf(fields: readonly Field[]): readonly string[] {
  let keys = keyLists.get(fields);
  if (!keys) {
    const taken = new Set(fields.map(({ name }) => name));
    const seen = new Set<string>();
    keys = fields.map(({ name }) => {
      let key = name;
      for (let n = 1; seen.has(name) && taken.has(key); n++) key = `${name}_${n}`;
      seen.add(name);
      taken.add(key);
      return key;
    });
    keyLists.set(fields, keys);
  }
  return keys;
}

/** A struct's values, in the order of its fields. */
export const membersOf = (struct: unknown, fields: readonly Field[]): unknown[] =>
  keysOf(fields).map((key) => (struct as Record<string, unknown>)[key] ?? null);

/** The struct of these values, which are in the order of its fields. */
export const structValue = (members: readonly unknown[], fields: readonly Field[]): Record<string, unknown> =>
  Object.fromEntries(keysOf(fields).map((key, i) => [key, members[i]]));
