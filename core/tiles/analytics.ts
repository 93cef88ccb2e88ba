// Analytics summarise a tile. Their results go into its metadata and, merged, into the pyramid's.
import { doubleText } from "../functions/spark/support/number-text.js";
import type { PyramidMetadata } from "./metadata.js";
import type { Tile } from "./tile.js";

/** Summarises inputs of one kind as one `Result`. */
export interface Analytic<Input, Result = unknown> {
  /** The key in the metadata. */
  readonly name: string;
  convert(input: Input): Result;
  /** Must not change its arguments, and must give the same result in any order. */
  aggregate(a: Result, b: Result): Result;
  /** The text for the metadata. By default a string is itself, and anything else is JSON. */
  format?(result: Result): string;
}

/** Summarises finished tiles, as the greatest bin does. */
export type TileAnalytic<Bin, Result = unknown> = Analytic<Tile<Bin>, Result>;
/** Summarises the records themselves, and so keeps what binning loses, such as the greatest single value. */
export type DataAnalytic<Row, Result = unknown> = Analytic<Row, Result>;

/** One analytic, several, or none. */
export type Analytics<Input> = Analytic<Input> | readonly Analytic<Input>[] | null | undefined;

const results = new WeakMap<Tile, Map<string, unknown>>();

export function listOf<Input>(analytics: Analytics<Input>): Analytic<Input>[] {
  const list = [analytics ?? []].flat() as Analytic<Input>[];
  if (
    list.every(
      (one) =>
        typeof one?.name === "string" && [one.convert, one.aggregate].every((step) => typeof step === "function"),
    )
  )
    return list;
  throw new TypeError("A tile or data analytic needs a name, and the functions convert and aggregate.");
}

function textOf(analytic: Analytic<never>, result: unknown): string {
  if (analytic.format) return analytic.format(result);
  if (typeof result !== "object") return String(result);
  return JSON.stringify(result, (_, value) => {
    if (value instanceof Map) return Object.fromEntries(value);
    return value instanceof Set ? [...value] : typeof value === "bigint" ? String(value) : value;
  });
}

export function setResult(tile: Tile, analytic: Analytic<never>, result: unknown): void {
  results.set(tile, (results.get(tile) ?? new Map()).set(analytic.name, result));
  tile.meta[analytic.name] = textOf(analytic, result);
}

/** Runs those of the analytics that the tile has not been through. */
export function analyse<Bin>(tile: Tile<Bin>, analytics: readonly TileAnalytic<Bin>[]): void {
  for (const analytic of analytics) {
    if (!results.get(tile)?.has(analytic.name)) setResult(tile, analytic, analytic.convert(tile));
  }
}

// NaN marks an empty bin, so it loses every comparison.
const lesser = (a: number, b: number): number => (b < a || Number.isNaN(a) ? b : a);
const greater = (a: number, b: number): number => (b > a || Number.isNaN(a) ? b : a);

/** NaN where there is no other number. Every bin of a job passes through here, so it takes one kind of array. */
function extremeOf(numbers: Float64Array, sign: number): number {
  let best = Number.NEGATIVE_INFINITY;
  for (let i = 0; i < numbers.length; i++) if (sign * numbers[i]! > best) best = sign * numbers[i]!;
  return numbers.includes(sign * best) ? sign * best : Number.NaN;
}

/** The least and greatest of a number in each bin. As in Aperture, empty bins count. */
export function extremes<Bin>(
  names: readonly [least: string, greatest: string],
  numberOf: (bin: Bin) => number,
  format: (value: number) => string = doubleText,
): TileAnalytic<Bin, number>[] {
  return [lesser, greater].map((aggregate, i) => ({
    name: names[i]!,
    aggregate,
    format,
    convert({ values, defaultValue, xBinCount, yBinCount }) {
      const numbers = values instanceof Float64Array ? values : Float64Array.from(values, numberOf);
      const stored = extremeOf(numbers, i === 0 ? -1 : 1);
      return values.length < xBinCount * yBinCount ? aggregate(numberOf(defaultValue), stored) : stored;
    },
  }));
}

/** Merges the tiles' results for each level, and for the whole pyramid. */
export class Summary {
  readonly #levels = new Map<number, Map<Analytic<never>, unknown>>();

  get levels(): number[] {
    return [...this.#levels.keys()].sort((a, b) => a - b);
  }

  add(tile: Tile, analytics: readonly Analytic<never>[]): void {
    const merged = this.#levels.get(tile.level) ?? new Map();
    this.#levels.set(tile.level, merged);
    const own = results.get(tile);
    for (const analytic of analytics) {
      if (!own?.has(analytic.name))
        throw new Error(`The data analytic "${analytic.name}" must be given to processDataByLevel too.`);
      merge(merged, analytic, own.get(analytic.name));
    }
  }

  /** Each level holds every record, so a data analytic's global result is that of any one level. */
  meta(dataAnalytics: readonly Analytic<never>[]): PyramidMetadata["meta"] {
    const global = new Map<Analytic<never>, unknown>();
    for (const level of this.levels) {
      for (const [analytic, result] of this.#levels.get(level)!) {
        if (!(dataAnalytics.includes(analytic) && global.has(analytic))) merge(global, analytic, result);
      }
    }
    const texts = (merged: Map<Analytic<never>, unknown>): Record<string, string> =>
      Object.fromEntries([...merged].map(([analytic, result]) => [analytic.name, textOf(analytic, result)]));
    return Object.fromEntries([
      ["global", texts(global)],
      ...[...this.#levels].map(([level, merged]) => [level, texts(merged)]),
    ]);
  }
}

function merge(into: Map<Analytic<never>, unknown>, analytic: Analytic<never>, result: unknown): void {
  into.set(analytic, into.has(analytic) ? analytic.aggregate(into.get(analytic), result) : result);
}
