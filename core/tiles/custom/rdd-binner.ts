import { setImmediate as nextTurn } from "node:timers/promises";
import { inspect } from "node:util";
import { currentHost } from "../../../host.js";
import type { DataFrame } from "../../frame/dataframe.js";
import { isFrame, stateOf } from "../../frame/state.js";
import { isSpatial } from "../../sql/types.js";
import { type Analytics, analyse, listOf } from "../analytics.js";
import { binOf, covers, TilePyramid } from "../projection.js";
import { describeSkipped, EXAMPLE_LENGTH, MAX_EXAMPLES, type SkippedRows } from "../skipped.js";
import { checkBinCounts, checkedLevels, type Tile, type TileType } from "../tile.js";
import type { IndexScheme } from "./index-schemes.js";
import { type BinningAnalytic, RecordTiles } from "./record-tiles.js";
import { TileSet } from "./tile-set.js";

type Pairs<Index, Row> = Iterable<readonly [Index, Row]> | AsyncIterable<readonly [Index, Row]>;
type Visit<Index, Row> = (index: Index, record: Row) => void;

export interface BinnerOptions {
  /** Bins across a tile. The default is 256. */
  xBins?: number;
  /** Bins down a tile. The default is 256. */
  yBins?: number;
  /** By default a tile is dense where more than half its bins hold data. */
  tileType?: TileType;
  /** Accepted as in Aperture. It has no effect. */
  consolidationPartitions?: number;
}

const RECORDS_PER_TURN = 50_000;

function readFrame<Index, Row>(frame: object, scheme: IndexScheme<Index>, visit: Visit<Index, Row>): Promise<void> {
  const { session, plan } = stateOf(frame);
  return session.observe("Binning", async (options) => {
    const relation = await plan();
    const { output } = relation;
    const point = output[scheme.columns - 2];
    const width = scheme.columns - (point && isSpatial(point.type) ? 1 : 0);
    if (output.length < width)
      throw new Error(`The index needs the frame's first ${width} columns, but it has ${output.length}.`);
    const names = output.slice(width).map(({ name }) => name);
    for await (const batch of session.engine.stream(relation, options)) {
      const columns = output.map((_, column) => batch.values(column));
      for (let row = 0; row < batch.length; row++) {
        const values = columns.map((column) => column[row]);
        const index = values.splice(0, width);
        const record =
          names.length > 1
            ? Object.fromEntries(names.map((name, i) => [name, values[i]]))
            : names.length
              ? values[0]
              : 1;
        visit((width === 1 ? index[0] : index) as Index, record as Row);
      }
    }
  });
}

async function readPairs<Index, Row>(pairs: Pairs<Index, Row>, visit: Visit<Index, Row>): Promise<void> {
  const signal = currentHost().signal();
  let count = 0;
  for await (const pair of pairs) {
    if (!Array.isArray(pair) || pair.length !== 2) {
      throw new TypeError(
        `The data must be [index, record] pairs, but item ${count + 1} is ${inspect(pair, { depth: 1 })}.`,
      );
    }
    visit(pair[0], pair[1]);
    // An interrupt is heard only when the event loop turns.
    if (++count % RECORDS_PER_TURN === 0) await nextTurn(undefined, { signal });
  }
}

/** Runs custom tiling jobs, whose bins hold whatever your own analytic makes of the records. */
export class RDDBinner {
  /**
   * Bins `[index, record]` pairs into the tiles of `levels`. In a frame the first columns are the index, and the
   * record is the remaining column, an object of them if there are several, or 1 if there is none.
   *
   * @example
   * const words = sedona.sql("SELECT * FROM VALUES (2.35, 48.86, 'rain'), (2.29, 48.85, 'sun') AS t(lon, lat, word)");
   * const distinct = {
   *   create: (word: string) => new Set([word]),
   *   aggregate: (a: Set<string>, b: Set<string>) => new Set([...a, ...b]),
   *   finish: (all: Set<string>) => [...all].sort(),
   * };
   * const tiles = new RDDBinner().processDataByLevel(words, new CartesianIndexScheme(), distinct, [], [],
   *   new WebMercatorTilePyramid(), [0, 1, 2], { xBins: 1, yBins: 1 });
   * (await tiles.collect())[0]?.getBin(0, 0); // ["rain", "sun"]
   */
  processDataByLevel<Index, Value, Bin, Row = Value>(
    data: DataFrame | Pairs<NoInfer<Index>, NoInfer<Row>>,
    indexScheme: IndexScheme<Index>,
    binAnalytic: BinningAnalytic<Value, Bin, Row>,
    tileAnalytics: Analytics<Tile<NoInfer<Bin>>>,
    dataAnalytics: Analytics<NoInfer<Row>>,
    tileScheme: TilePyramid,
    levels: Iterable<number>,
    xBins?: number | BinnerOptions,
    yBins?: number,
    _consolidationPartitions?: number,
    tileType?: TileType,
  ): TileSet<Bin> {
    const options = typeof xBins === "object" ? xBins : { xBins, yBins, tileType };
    if (typeof binAnalytic?.aggregate !== "function" || typeof binAnalytic.finish !== "function") {
      throw new TypeError("A binning analytic needs the functions aggregate and finish.");
    }
    if (!(tileScheme instanceof TilePyramid)) {
      throw new TypeError("The sixth argument must be a WebMercatorTilePyramid or an AOITilePyramid.");
    }
    if (![undefined, "dense", "sparse"].includes(options.tileType)) {
      throw new TypeError(`The tile type is "dense" or "sparse", not "${options.tileType}".`);
    }
    const counts = { xBinCount: options.xBins ?? 256, yBinCount: options.yBins ?? 256 };
    checkBinCounts(counts);
    const layout = { ...counts, tilePyramid: tileScheme, levels: checkedLevels(levels), tileType: options.tileType };
    const [onTiles, onData] = [listOf(tileAnalytics), listOf(dataAnalytics)];

    return new TileSet(tileScheme, async () => {
      const gathered = new RecordTiles(layout, binAnalytic, onData);
      const skipped: SkippedRows = { unparsable: { count: 0, examples: [] }, outOfBounds: { count: 0, examples: [] } };
      let number = 0;
      const visit: Visit<Index, Row> = (index, record) => {
        const [x, y] = indexScheme.toCartesian(index);
        number++;
        if (covers(tileScheme, x, y))
          return gathered.add(binOf(tileScheme, x, y, layout.levels.at(-1)!, layout), record);
        const kind = Number.isNaN(x + y) ? skipped.unparsable : skipped.outOfBounds;
        if (kind.count++ < MAX_EXAMPLES)
          kind.examples.push(`record ${number}: ${inspect(index).slice(0, EXAMPLE_LENGTH)}`);
      };
      await (isFrame(data) ? readFrame(data, indexScheme, visit) : readPairs(data as Pairs<Index, Row>, visit));
      for (const warning of describeSkipped(skipped, "record")) console.warn(warning);
      const tiles = [...gathered.finish()];
      for (const tile of tiles) analyse(tile, onTiles);
      return { tiles, skipped };
    });
  }
}
