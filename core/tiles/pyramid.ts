import { DISPLAY, type MimeBundle } from "../../host.js";
import { readTile } from "./avro/read-tile.js";
import { type PyramidMetadata, parseMetadata, tilePyramidOf } from "./metadata.js";
import { binOf, covers, type TilePyramid } from "./projection.js";
import type { TileStore } from "./stores/store.js";
import { type Tile, type TileIndex, tileLabel } from "./tile.js";

type Viewer = (pyramid: Pyramid) => Promise<MimeBundle>;

let viewer: Viewer | undefined;

/** Maps are built on this layer, not under it, so they say here how a pyramid shows. */
export function showPyramidsWith(show: Viewer): void {
  viewer = show;
}

/** A stored pyramid. As a cell's result, it shows as a map. */
export class Pyramid<Bin = unknown> {
  readonly tilePyramid: TilePyramid;
  readonly #store: TileStore;

  constructor(
    store: TileStore,
    readonly id: string,
    readonly metadata: PyramidMetadata,
  ) {
    this.#store = store;
    this.tilePyramid = tilePyramidOf(metadata);
  }

  /**
   * A tile, or undefined where it holds no data. `yIndex` counts from the bottom.
   *
   * @example
   * const pyramid = await TileIO.folder().readPyramid("tilesets/julia.x.y.v").catch(() => undefined);
   * const tile = await pyramid?.tile(0, 0, 0);
   */
  async tile(level: number, xIndex: number, yIndex: number): Promise<Tile<Bin> | undefined> {
    const index = { level, xIndex, yIndex };
    if (![level, xIndex, yIndex].every(Number.isSafeInteger)) {
      throw new RangeError(`A tile's level, x and y are whole numbers, not ${tileLabel(index)}.`);
    }
    if (!this.metadata.zoomlevels.includes(level)) return undefined;
    const file = await this.#store.readTile(this.id, index);
    return file && (readTile(file, `tile ${tileLabel(index)} of "${this.id}"`) as Tile<Bin>);
  }

  /**
   * The places of a level's tiles, in no set order.
   *
   * @example
   * const pyramid = await TileIO.folder().readPyramid("tilesets/julia.x.y.v").catch(() => undefined);
   * for await (const { xIndex, yIndex } of pyramid?.indexes(1) ?? []) console.log(xIndex, yIndex);
   */
  async *indexes(level: number): AsyncIterable<TileIndex> {
    if (this.metadata.zoomlevels.includes(level)) yield* this.#store.listTiles(this.id, level);
  }

  /**
   * Every tile of a level, in no set order.
   *
   * @example
   * const pyramid = await TileIO.folder().readPyramid("tilesets/julia.x.y.v").catch(() => undefined);
   * for await (const tile of pyramid?.tiles(1) ?? []) console.log(tile.meta.maximum);
   */
  async *tiles(level: number): AsyncIterable<Tile<Bin>> {
    for await (const { xIndex, yIndex } of this.indexes(level)) {
      const tile = await this.tile(level, xIndex, yIndex);
      if (tile) yield tile;
    }
  }

  /**
   * The value of the bin that a position falls in, or undefined where there is no tile. The level is the deepest by
   * default.
   *
   * @example
   * const pyramid = await TileIO.folder().readPyramid("tilesets/julia.x.y.v").catch(() => undefined);
   * await pyramid?.valueAt(0.5, -0.25);
   */
  async valueAt(x: number, y: number, level: number = this.metadata.zoomlevels.at(-1) ?? 0): Promise<Bin | undefined> {
    if (!covers(this.tilePyramid, x, y)) return undefined;
    const counts = { xBinCount: this.metadata.tilesizex, yBinCount: this.metadata.tilesizey };
    const { xIndex, yIndex, binX, binY } = binOf(this.tilePyramid, x, y, level, counts);
    return (await this.tile(level, xIndex, yIndex))?.getBin(binX, binY);
  }

  async [DISPLAY](): Promise<MimeBundle> {
    return (await viewer?.(this)) ?? { "text/plain": String(this) };
  }

  toString(): string {
    return `Pyramid ${this.id}, levels ${this.metadata.zoomlevels.join(", ")}, in ${this.#store.description}`;
  }
}

export async function openPyramid<Bin>(store: TileStore, id: string): Promise<Pyramid<Bin>> {
  const text = await store.readMetadata(id);
  if (text !== undefined) return new Pyramid(store, id, parseMetadata(text, id));
  const known = await store.list();
  const hint = known.length > 0 ? ` It has ${known.slice(0, 5).join(", ")}${known.length > 5 ? " and more" : ""}.` : "";
  throw new Error(`There is no pyramid "${id}" in ${store.description}.${hint}`);
}
