import { currentHost, tracked } from "../../host.js";
import { type Analytics, listOf } from "./analytics.js";
import { AvroSerializer } from "./avro/serializer.js";
import { TileSet } from "./custom/tile-set.js";
import type { PaintOptions } from "./paint.js";
import type { TilePyramid } from "./projection.js";
import { openPyramid, type Pyramid } from "./pyramid.js";
import { FolderStore } from "./stores/folder.js";
import { HBaseStore } from "./stores/hbase/store.js";
import { PmtilesStore } from "./stores/pmtiles.js";
import type { TileStore } from "./stores/store.js";
import type { Tile } from "./tile.js";
import { writePyramid } from "./write.js";

/**
 * Writes and reads the pyramids of one store. Without an argument, that is the working folder.
 *
 * @example
 * await new TileIO().list();
 */
export class TileIO {
  /** @internal */
  readonly store: TileStore;

  constructor(store: TileStore = new FolderStore(".")) {
    this.store = store;
  }

  /**
   * Pyramids as folders of Avro tiles under `root`, as Aperture's server reads them.
   *
   * @example
   * const tileIO = TileIO.folder("tilesets");
   */
  static folder(root = ".", { extension = "avro" }: { extension?: string } = {}): TileIO {
    return new TileIO(new FolderStore(root, extension));
  }

  /**
   * Pyramids as HBase tables. `master` is the master's `host:port`; nothing connects until the first use.
   *
   * @example
   * const tileIO = TileIO.hbase("localhost:16000");
   */
  static hbase(master: string): TileIO {
    return new TileIO(new HBaseStore(master));
  }

  /**
   * Each pyramid as one PMTiles file under `root`, painted for any web map.
   *
   * @example
   * const tileIO = TileIO.pmtiles("site", { colors: "inferno" });
   */
  static pmtiles(root = ".", options: PaintOptions = {}): TileIO {
    return new TileIO(new PmtilesStore(root, options));
  }

  /**
   * Writes tiles and their metadata under the id `writeLocation`, all or nothing. Other levels of an earlier pyramid
   * stay. Bins that are numbers get a `minimum` and a `maximum` without being asked.
   *
   * @example
   * const world = new WebMercatorTilePyramid();
   * const sum = { aggregate: (a: number, b: number) => a + b, finish: (total: number) => total, defaultValue: 0 };
   * const tiles = new RDDBinner().processDataByLevel([[[2.35, 48.86], 1]], new CartesianIndexScheme(), sum, [], [], world, [0, 1]);
   * const pyramid = await TileIO.folder().writeTileSet(world, "tilesets/paris", tiles, new AvroSerializer("double"));
   */
  writeTileSet<Bin>(
    tilePyramid: TilePyramid,
    writeLocation: string,
    tiles: AsyncIterable<Tile<Bin>> | Iterable<Tile<Bin>>,
    serializer: AvroSerializer<NoInfer<Bin>>,
    tileAnalytics?: Analytics<Tile<NoInfer<Bin>>>,
    dataAnalytics?: Analytics<never>,
    name: string = writeLocation,
    description = "",
  ): Promise<Pyramid<Bin>> {
    const host = currentHost();
    const signal = host.signal();
    const write = async (): Promise<Pyramid<Bin>> => {
      if (typeof writeLocation !== "string" || writeLocation === "") throw new TypeError("Give the pyramid an id.");
      if (!(serializer instanceof AvroSerializer))
        throw new TypeError('Give a serializer, such as new AvroSerializer("double").');
      const layoutOf = ({ projection, bounds }: TilePyramid): string => `${projection} ${bounds}`;
      if (tiles instanceof TileSet && layoutOf(tiles.tilePyramid) !== layoutOf(tilePyramid)) {
        throw new Error(`The tiles were binned on ${layoutOf(tiles.tilePyramid)}, not on ${layoutOf(tilePyramid)}.`);
      }
      const analytics = { tileAnalytics: listOf(tileAnalytics), dataAnalytics: listOf(dataAnalytics) };
      const plan = { id: writeLocation, name, description, tilePyramid, serializer, signal, warn: console.warn };
      const progress = host.progress(`Writing ${writeLocation}`);
      let written = 0;
      const onTile = (): void => progress.update(undefined, `${++written} tiles`);
      return writePyramid(this.store, tiles, { ...plan, ...analytics, onTile }).finally(() => progress.done());
    };
    return tracked(write());
  }

  /**
   * Opens a pyramid, ours or Aperture's. Its tiles are read when asked for.
   *
   * @example
   * const tileIO = TileIO.folder();
   * for (const id of await tileIO.list()) console.log((await tileIO.readPyramid(id)).metadata.zoomlevels);
   */
  readPyramid<Bin = unknown>(id: string): Promise<Pyramid<Bin>> {
    return tracked(openPyramid(this.store, id));
  }

  /**
   * The ids of the store's pyramids. Folders are searched three deep.
   *
   * @example
   * await TileIO.folder("tilesets").list();
   */
  list(): Promise<string[]> {
    return this.store.list();
  }
}
