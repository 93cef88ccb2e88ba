// Bins whose values are any JavaScript data. They are gathered at the deepest level, and folded upwards.
import { type DataAnalytic, setResult } from "../analytics.js";
import { type Layout, parentOf, positionInParent } from "../levels.js";
import type { BinIndex } from "../projection.js";
import { Tile, type TileIndex, type TileType } from "../tile.js";

/**
 * Says how records combine in a bin. `Value`, the processing type, holds all that combining needs; `Bin` is what is
 * stored at the end.
 */
export interface BinningAnalytic<Value, Bin, Row = Value> {
  /** Makes a record a `Value`. Without it, records are values already. */
  create?(record: Row): Value;
  /** Must not change its arguments, and must give the same result in any order. */
  aggregate(a: Value, b: Value): Value;
  finish(value: Value): Bin;
  /** What a bin without data holds. By default it is 0 among numbers, and an empty list among lists. */
  readonly defaultValue?: Bin;
}

interface Gathered<Value> {
  readonly index: TileIndex;
  readonly bins: Map<number, Value>;
  /** One for each data analytic. */
  results: unknown[];
}

function emptyLike<Bin>(bin: Bin): Bin {
  if (Array.isArray(bin)) return [] as Bin;
  const empty = { number: 0, string: "", boolean: false }[typeof bin as "number"];
  if (empty === undefined) throw new TypeError("The binning analytic needs a defaultValue, for the bins without data.");
  return empty as Bin;
}

export class RecordTiles<Value, Bin, Row> {
  #tiles = new Map<string, Gathered<Value>>();

  constructor(
    private readonly layout: Layout & { readonly tileType?: TileType | undefined },
    private readonly analytic: BinningAnalytic<Value, Bin, Row>,
    private readonly dataAnalytics: readonly DataAnalytic<Row>[],
  ) {}

  /** Adds a record to a bin of the deepest level. */
  add({ level, xIndex, yIndex, binX, binY }: BinIndex, record: Row): void {
    const results = this.dataAnalytics.map((analytic) => analytic.convert(record));
    const value = this.analytic.create ? this.analytic.create(record) : (record as unknown as Value);
    this.#merge(this.#tileAt({ level, xIndex, yIndex }, results), binX * this.layout.yBinCount + binY, value);
  }

  /** Gives the tiles, from the deepest level up. */
  *finish(): Iterable<Tile<Bin>> {
    const { levels } = this.layout;
    for (let level = levels.at(-1)!; level >= levels[0]!; level--) {
      const children = this.#tiles;
      this.#tiles = new Map();
      for (const child of children.values()) {
        if (levels.includes(level)) yield this.#finished(child);
        if (level === levels[0]) continue;
        const parent = this.#tileAt(parentOf(child.index), child.results);
        const inParent = positionInParent(child.index, this.layout);
        for (const [position, value] of child.bins) this.#merge(parent, inParent(position), value);
        child.bins.clear();
      }
    }
  }

  #tileAt(index: TileIndex, results: unknown[]): Gathered<Value> {
    const key = `${index.xIndex},${index.yIndex}`;
    const tile = this.#tiles.get(key);
    if (!tile) return this.#tiles.set(key, { index, bins: new Map(), results }).get(key)!;
    tile.results = this.dataAnalytics.map((analytic, i) => analytic.aggregate(tile.results[i], results[i]));
    return tile;
  }

  #merge({ bins }: Gathered<Value>, position: number, value: Value): void {
    bins.set(position, bins.has(position) ? this.analytic.aggregate(bins.get(position)!, value) : value);
  }

  #finished({ index, bins, results }: Gathered<Value>): Tile<Bin> {
    const { xBinCount, yBinCount, tileType: type } = this.layout;
    const positions = Int32Array.from(bins.keys()).sort();
    const values = Array.from(positions, (position) => this.analytic.finish(bins.get(position)!));
    const { defaultValue = emptyLike(values[0]!) } = this.analytic;
    const tile = new Tile({ ...index, xBinCount, yBinCount, type, positions, values, defaultValue });
    for (const [i, analytic] of this.dataAnalytics.entries()) setResult(tile, analytic, results[i]);
    return tile;
  }
}
