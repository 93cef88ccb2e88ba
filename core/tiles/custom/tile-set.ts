import { tracked } from "../../../host.js";
import type { TilePyramid } from "../projection.js";
import type { SkippedRows } from "../skipped.js";
import type { Tile } from "../tile.js";

export interface Binned<Bin> {
  readonly tiles: readonly Tile<Bin>[];
  readonly skipped: SkippedRows;
}

/** The tiles of a custom job. The data is read once, when they are first needed. */
export class TileSet<Bin> implements AsyncIterable<Tile<Bin>> {
  readonly #bin: () => Promise<Binned<Bin>>;
  #binned: Promise<Binned<Bin>> | undefined;

  constructor(
    readonly tilePyramid: TilePyramid,
    bin: () => Promise<Binned<Bin>>,
  ) {
    this.#bin = bin;
  }

  async *[Symbol.asyncIterator](): AsyncIterator<Tile<Bin>> {
    yield* await this.collect();
  }

  /**
   * All the tiles, from the deepest level up.
   *
   * @example
   * const sum = { aggregate: (a: number, b: number) => a + b, finish: (total: number) => total };
   * const world = new WebMercatorTilePyramid();
   * await new RDDBinner().processDataByLevel([[[0, 0], 1]], new CartesianIndexScheme(), sum, [], [], world, [0]).collect();
   */
  async collect(): Promise<Tile<Bin>[]> {
    return [...(await this.#result()).tiles];
  }

  /**
   * The records that are in no tile, counted, with examples.
   *
   * @example
   * const sum = { aggregate: (a: number, b: number) => a + b, finish: (total: number) => total };
   * const world = new WebMercatorTilePyramid();
   * const tiles = new RDDBinner().processDataByLevel([[[0, 89], 1]], new CartesianIndexScheme(), sum, [], [], world, [0]);
   * (await tiles.skipped()).outOfBounds.count; // 1
   */
  async skipped(): Promise<SkippedRows> {
    return (await this.#result()).skipped;
  }

  #result(): Promise<Binned<Bin>> {
    this.#binned ??= tracked(this.#bin());
    return this.#binned;
  }
}
