// Turns a job's parsed rows into tiles.

import { addressAt, IPV4_SIDE } from "../custom/index-schemes.js";
import { RecordTiles } from "../custom/record-tiles.js";
import { binLevels, cellSql, type Layout, positionSql } from "../levels.js";
import { binOfCell } from "../projection.js";
import type { Rows } from "../rows.js";
import { counted } from "../skipped.js";
import { Tile } from "../tile.js";
import type { Job } from "./job.js";
import type { Pair, TextValues } from "./values.js";

type Counts = Pair<string>[];

function pointCells(rows: Rows, job: Job, layout: Layout): Promise<Rows> {
  const level = layout.levels.at(-1)!;
  const [x, y] = positionSql(layout, level, ...job.index.points[0]!) as [string, string];
  const [columns, lines] = [layout.xBinCount * 2 ** level, layout.yBinCount * 2 ** level];
  return rows.query(`SELECT ${cellSql(x, columns)} AS x, ${cellSql(y, lines)} AS y, * FROM input`);
}

/**
 * The bins on each segment at one level, both ends included. This is Bresenham's line as Aperture walks it, rising
 * along the longer axis with rows counted downwards, but in closed form so that the engine can compute each step alone.
 */
async function segmentCells(rows: Rows, job: Job, layout: Layout, warn: (message: string) => void): Promise<Rows> {
  const level = layout.levels[0]!;
  const sizes = [layout.xBinCount * 2 ** level, layout.yBinCount * 2 ** level];
  const ends = job.index.points.flatMap((point, end) =>
    positionSql(layout, level, ...point).map((cell, axis) => {
      const onFarEdge = `${point[axis]} = ${layout.tilePyramid.bounds[axis + 2]!.toExponential()}D`;
      return `CAST(if(${onFarEdge}, ${sizes[axis]! - 1}L, floor(${cell})) AS DOUBLE) AS ${"xy"[axis]}${end}`;
    }),
  );
  const spans = await rows.query(
    `SELECT *, greatest(abs(x1 - x0), abs(y1 - y0)) AS steps, if(abs(x1 - x0) >= abs(y1 - y0), x0 <= x1, y0 >= y1) AS forwards FROM (SELECT ${ends}, * FROM input)`,
  );
  const [least, most] = job.index.span!;
  const [outliers] = await spans.collect(`SELECT count_if(steps < ${least}), count_if(steps > ${most}) FROM input`);
  for (const [i, limit] of [
    `fewer bins than line.min.bins (${least})`,
    `more bins than line.max.bins (${most})`,
  ].entries()) {
    const count = Number(outliers![i]);
    if (count > 0)
      warn(`Level ${level} leaves out ${counted(count, "segment")} that span${count === 1 ? "s" : ""} ${limit}.`);
  }
  const along = (axis: string): string => {
    const [from, to] = [`if(forwards, ${axis}0, ${axis}1)`, `if(forwards, ${axis}1, ${axis}0)`];
    const moved = `ceil((step * abs(${axis}1 - ${axis}0) - floor(steps / 2)) / greatest(steps, 1))`;
    return `CAST(${from} + sign(${to} - ${from}) * ${moved} AS BIGINT) AS ${axis}`;
  };
  const drawn = `SELECT * FROM input WHERE steps BETWEEN ${least} AND ${most} AND x0 + x1 + y0 + y1 IS NOT NULL`;
  return spans.query(
    `SELECT * FROM (SELECT ${along("x")}, ${along("y")}, * FROM (${drawn}) LATERAL VIEW explode(sequence(0, CAST(steps AS INT))) AS step) ` +
      `WHERE x >= 0 AND x < ${sizes[0]} AND y >= 0 AND y < ${sizes[1]}`,
  );
}

function mergeCounts(counts: Counts): Counts {
  const totals = new Map<string, number>();
  for (const { key, value } of counts) totals.set(key, (totals.get(key) ?? 0) + value);
  return Array.from(totals, ([key, value]) => ({ key, value }));
}

async function* textTiles(cells: Rows, job: Job, layout: Layout, { field, top }: TextValues): AsyncIterable<Tile> {
  const analytic = {
    aggregate: (a: Counts, b: Counts) => mergeCounts([...a, ...b]),
    finish: (counts: Counts) => top([...counts]),
  };
  const tiles = new RecordTiles<Counts, Counts, Counts>({ ...layout, tileType: job.tileType }, analytic, []);
  const counts = `SELECT x, y, ${field.sql} AS key, CAST(count(*) AS DOUBLE) AS value FROM input GROUP BY x, y, ${field.sql}`;
  const bins = await cells.query(`SELECT x, y, collect_list(struct(key, value)) FROM (${counts}) GROUP BY x, y`);
  for await (const batch of bins.stream()) {
    const [x, y] = [batch.numbers(0), batch.numbers(1)];
    for (const [row, list] of batch.values(2).entries()) {
      tiles.add(binOfCell(x[row]!, y[row]!, layout.levels.at(-1)!, layout), list as Counts);
    }
  }
  yield* tiles.finish();
}

/** What Aperture notes on a tile of addresses. */
function addressBlock({ level, xIndex, yIndex }: Tile): Record<string, string> {
  const bits = Math.min(level, 16);
  const first = addressAt(Math.floor((xIndex * IPV4_SIDE) / 2 ** level), Math.floor((yIndex * IPV4_SIDE) / 2 ** level));
  const dotted = (address: number): string => [24, 16, 8, 0].map((shift) => (address >>> shift) & 255).join(".");
  return {
    "CIDR Block": `${dotted(first)}/${2 * bits}`,
    "Minimum IP Address": dotted(first),
    "Maximum IP Address": dotted(first + 4 ** (16 - bits) - 1),
  };
}

async function* tilesOf(cells: Rows, job: Job, layout: Layout, rowCount: number): AsyncIterable<Tile> {
  const { values, xBinCount, yBinCount, tileType: type } = job;
  if (!("measures" in values)) return yield* textTiles(cells, job, layout, values);
  for await (const bins of binLevels(cells, layout, values.measures, rowCount)) {
    yield new Tile({
      ...bins,
      xBinCount,
      yBinCount,
      type,
      values: values.finish(bins.measures),
      defaultValue: values.defaultValue,
    });
  }
}

export async function* jobTiles(
  rows: Rows,
  job: Job,
  layout: Layout,
  rowCount: number,
  warn: (message: string) => void,
): AsyncIterable<Tile> {
  if (job.index.type === "segment") {
    // A line is one bin wide at every level, so no level is the sum of the one below.
    for (const level of layout.levels) {
      const one = { ...layout, levels: [level] };
      yield* tilesOf(await segmentCells(rows, job, one, warn), job, one, Number.POSITIVE_INFINITY);
    }
    return;
  }
  const isBlocks =
    job.index.type === "ipv4" && String(layout.tilePyramid.bounds) === String([0, 0, IPV4_SIDE, IPV4_SIDE]);
  for await (const tile of tilesOf(await pointCells(rows, job, layout), job, layout, rowCount)) {
    if (isBlocks) Object.assign(tile.meta, addressBlock(tile));
    yield tile;
  }
}
