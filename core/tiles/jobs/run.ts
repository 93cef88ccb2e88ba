// Runs one standard job: parses its input once, and writes its pyramid, and one for each period of time.
import type { Progress } from "../../../host.js";
import type { DuckDbEngine } from "../../engines/duckdb/engine.js";
import { quoteText } from "../../engines/duckdb/quote.js";
import type { Pyramid } from "../pyramid.js";
import { doubleSql, type Rows } from "../rows.js";
import { counted, describeSkipped } from "../skipped.js";
import type { Tile } from "../tile.js";
import { earlierMetadata, writePyramid } from "../write.js";
import { dateSql } from "./field-sql.js";
import type { Periods } from "./indexes.js";
import type { Job, JobInput } from "./job.js";
import { jobTiles } from "./job-tiles.js";
import { PropertyError } from "./properties.js";
import { TilingReport } from "./report.js";
import { automaticBounds, classify, GOOD, survey } from "./survey.js";

export interface ReadyJob {
  readonly job: Job;
  readonly input: JobInput;
  /** When the first period starts, in milliseconds. */
  readonly start: number;
}

const MAX_PERIODS = 10_000;
/** Parsing takes this share of a job, and sorting this share of each pyramid. */
const [PARSED, SORTED] = [0.35, 0.25];

export async function periodStart(engine: DuckDbEngine, periods: Periods | undefined): Promise<number> {
  const start = periods?.start ?? 0;
  if (typeof start === "number") return start;
  const [row] = await engine.rows(`SELECT ${dateSql(quoteText(start.text), start.format)} AS millis`);
  if (row!.millis !== null) return Number(row!.millis);
  throw new PropertyError(`oculus.binning.timeRange.startDate=${start.text} does not match timeRange.dateFormat.`);
}

/** The id, rows and row count of each period that holds data. */
async function periodsOf(
  rows: Rows,
  { job, start }: ReadyJob,
): Promise<{ id: string; filter: string; count: number }[]> {
  const { periods } = job.index;
  if (!periods) return [];
  const period = `floor((${periods.time} - ${doubleSql(start)}) / ${doubleSql(periods.millis)})`;
  const found = await rows.collect(
    `SELECT ${period}, count(*) FROM input GROUP BY 1 ORDER BY 1 LIMIT ${MAX_PERIODS + 1}`,
  );
  if (found.length > MAX_PERIODS) {
    throw new PropertyError(
      `The times fall in more than ${MAX_PERIODS} periods. Raise oculus.binning.index.period-length.`,
    );
  }
  const ids = new Set([job.id]);
  return found.map(([number, count]) => {
    const id = periods.idOf(Number(number) * periods.millis + start, job.id);
    if (ids.has(id))
      throw new PropertyError(
        `Two periods would both be named "${id}". Give oculus.binning.pyramidNameFormat more detail.`,
      );
    ids.add(id);
    return { id, filter: `${period} = ${number}`, count: Number(count) };
  });
}

/** How far along the Z-curve a tile ends, which is how far the job has come if the data is evenly spread. */
function shareDone({ level, xIndex, yIndex }: Tile): number {
  let share = 4 ** -level;
  for (let bit = 0; bit < level; bit++)
    share += (((xIndex >> bit) & 1) + 2 * ((yIndex >> bit) & 1)) * 4 ** (bit - level);
  return share;
}

async function writeAll(rows: Rows, ready: ReadyJob, progress: Progress): Promise<TilingReport> {
  const { job, input } = ready;
  const { store, index, levels, values } = job;
  const found = await survey(rows, job, input);
  const skipped = describeSkipped(found, input.noun);
  // The part of a segment that lies within the bounds is drawn.
  const usable = index.type === "segment" ? found.lines - found.unparsable.count : found.binned;
  if (usable === 0) {
    const hint =
      found.unparsable.count > 0 && input.noun === "line"
        ? ["Check oculus.binning.parsing.separator, and each field's index and fieldType."]
        : [];
    throw new Error(
      [
        `${job.id} was not written: of ${counted(found.lines, input.noun)}, none could be binned.`,
        ...skipped,
        ...hint,
      ].join("\n"),
    );
  }
  const tilePyramid = job.tilePyramid ?? automaticBounds(found.extent, job, await earlierMetadata(store, job.id));
  const layout = { tilePyramid, levels, xBinCount: job.xBinCount, yBinCount: job.yBinCount };
  const good = await rows.query(`SELECT * FROM input WHERE status ${index.type === "segment" ? "<=" : "="} ${GOOD}`);
  const parts = [{ id: job.id, filter: "true", count: usable }, ...(await periodsOf(good, ready))];
  for (const { id } of parts) await store.check(id);

  const warnings = [...skipped];
  const warn = (message: string): void => void warnings.push(message);
  const pyramids: Pyramid[] = [];
  let [tiles, reached] = [0, 0];
  for (const [done, { id, filter, count }] of parts.entries()) {
    const advance = (share: number): void => {
      reached = Math.max(reached, PARSED + ((1 - PARSED) * (done + share)) / parts.length);
      progress.update(reached, tiles > 0 ? counted(tiles, "tile") : "binning");
    };
    const onTile = (tile: Tile): void => {
      tiles++;
      const passes = index.type === "segment" ? levels : [tile.level];
      advance(SORTED + ((1 - SORTED) * (passes.indexOf(tile.level) + shareDone(tile))) / passes.length);
    };
    const own = (await good.query(`SELECT * FROM input WHERE ${filter}`)).reporting((fraction = 0) =>
      advance(fraction * SORTED),
    );
    const analytics = { tileAnalytics: values.analytics ?? [], dataAnalytics: [], global: values.global };
    const plan = { ...job, ...analytics, id, name: id, tilePyramid, signal: rows.options.signal, onTile, warn };
    pyramids.push(await writePyramid(store, jobTiles(own, job, layout, count, warn), plan));
  }
  return new TilingReport(pyramids, { ...found, tiles, noun: input.noun, warnings });
}

export function runJob(ready: ReadyJob, progress: Progress): Promise<TilingReport> {
  return ready.input.read(async (rows, textSql) => {
    const classified = await classify(rows, ready.job, textSql);
    const parsing = classified.reporting((fraction) => progress.update(fraction && fraction * PARSED, "parsing"));
    return parsing.cached((held) =>
      writeAll(
        held.reporting(() => {}),
        ready,
        progress,
      ),
    );
  });
}
