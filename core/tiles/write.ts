// Puts tiles and their metadata in a store, all or nothing.
import { analyse, type DataAnalytic, extremes, Summary, type TileAnalytic } from "./analytics.js";
import type { AvroSerializer } from "./avro/serializer.js";
import { linesUp, type PyramidMetadata, parseMetadata, withLevels } from "./metadata.js";
import type { TilePyramid } from "./projection.js";
import { Pyramid } from "./pyramid.js";
import type { PyramidDraft, TileStore } from "./stores/store.js";
import { type Tile, tileLabel } from "./tile.js";

interface PyramidPlan<Bin> {
  readonly id: string;
  readonly name: string;
  readonly description: string;
  readonly tilePyramid: TilePyramid;
  readonly serializer: AvroSerializer<Bin>;
  readonly tileAnalytics: readonly TileAnalytic<Bin>[];
  readonly dataAnalytics: readonly DataAnalytic<never>[];
  /** Levels to replace even if they get no tile. */
  readonly levels?: readonly number[];
  /** More entries for `meta.global`. */
  readonly global?: Readonly<Record<string, string>> | undefined;
  readonly signal: AbortSignal;
  onTile?(tile: Tile<Bin>): void;
  warn(message: string): void;
}

/** Enough to keep the thread pool busy with compressing and writing while the next tiles are binned. */
const WRITES_AT_ONCE = 8;

/** A damaged pyramid counts as none: writing it again is the cure. */
export async function earlierMetadata(store: TileStore, id: string): Promise<PyramidMetadata | undefined> {
  const text = await store.readMetadata(id);
  try {
    return text === undefined ? undefined : parseMetadata(text, id);
  } catch {
    return undefined;
  }
}

/** Aperture's server scales its colours by these. */
function defaultAnalytics<Bin>(
  tile: Tile<Bin>,
  { serializer, tileAnalytics, dataAnalytics }: PyramidPlan<Bin>,
): TileAnalytic<Bin>[] {
  if (typeof tile.values[0] !== "number") return [];
  const taken = [...tileAnalytics, ...dataAnalytics].map(({ name }) => name);
  const both = extremes<Bin>(["minimum", "maximum"], Number, serializer.integral ? String : undefined);
  return both.filter(({ name }) => !taken.includes(name));
}

async function writeTiles<Bin>(
  draft: PyramidDraft,
  tiles: AsyncIterable<Tile<Bin>> | Iterable<Tile<Bin>>,
  plan: PyramidPlan<Bin>,
): Promise<PyramidMetadata> {
  const summary = new Summary();
  const writing: Promise<void>[] = [];
  let first: { tile: Tile<Bin>; analytics: TileAnalytic<Bin>[] } | undefined;
  try {
    for await (const tile of tiles) {
      plan.signal.throwIfAborted();
      first ??= { tile, analytics: [...defaultAnalytics(tile, plan), ...plan.tileAnalytics] };
      if (tile.xBinCount !== first.tile.xBinCount || tile.yBinCount !== first.tile.yBinCount) {
        throw new Error(`Tiles ${tileLabel(first.tile)} and ${tileLabel(tile)} have different numbers of bins.`);
      }
      analyse(tile, first.analytics);
      summary.add(tile, [...first.analytics, ...plan.dataAnalytics]);
      const write = plan.serializer.serialize(tile).then((avro) => draft.write(tile, avro));
      // Its failure is met in turn, below.
      write.catch(() => {});
      if (writing.push(write) >= WRITES_AT_ONCE) await writing.shift();
      plan.onTile?.(tile);
    }
    await Promise.all(writing);
  } finally {
    await Promise.allSettled(writing);
  }
  if (!first) throw new Error(`There are no tiles to write to "${plan.id}": no record fell in a bin.`);
  const meta = summary.meta(plan.dataAnalytics);
  return {
    version: "1.0",
    name: plan.name,
    description: plan.description,
    tilesizex: first.tile.xBinCount,
    tilesizey: first.tile.yBinCount,
    scheme: "TMS",
    projection: plan.tilePyramid.projection,
    zoomlevels: summary.levels,
    bounds: plan.tilePyramid.bounds,
    meta: { ...meta, global: { ...meta.global, ...plan.global } },
  };
}

/** Replaces the levels that get tiles, and keeps the other levels of an earlier pyramid where they line up. */
export async function writePyramid<Bin>(
  store: TileStore,
  tiles: AsyncIterable<Tile<Bin>> | Iterable<Tile<Bin>>,
  plan: PyramidPlan<Bin>,
): Promise<Pyramid<Bin>> {
  const { id } = plan;
  await store.check(id);
  const draft = await store.draft(id);
  try {
    let metadata = await writeTiles(draft, tiles, plan);
    const earlier = await earlierMetadata(store, id);
    const replaced = [...metadata.zoomlevels, ...(plan.levels ?? [])];
    const others = earlier?.zoomlevels.filter((level) => !replaced.includes(level)) ?? [];
    if (earlier && others.length > 0) {
      if (linesUp(earlier, metadata)) metadata = withLevels(metadata, earlier, others);
      else plan.warn(`The earlier levels ${others.join(", ")} of ${id} had other bounds or bins, and were removed.`);
    }
    plan.signal.throwIfAborted();
    await draft.commit(metadata);
    return new Pyramid(store, id, metadata);
  } catch (error) {
    // The next job clears whatever cannot be cleared now, and the first error is the one that explains.
    await draft.discard().catch(() => {});
    throw error;
  }
}
