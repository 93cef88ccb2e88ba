// Builds every level in one pass. The engine sorts the deepest level's cells along a Z-curve of tiles, so each tile
// arrives whole and straight after its siblings; it is then folded into its parent. One tile a level is in memory.
import { BinGrid, type Bins, binCells, type Cells, type Measure } from "./binning.js";
import type { TilePyramid } from "./projection.js";
import { doubleSql, type Rows } from "./rows.js";
import type { BinCounts, TileIndex } from "./tile.js";

interface TileBins extends TileIndex, Bins {}

export interface Layout extends BinCounts {
  readonly tilePyramid: TilePyramid;
  /** Rising. */
  readonly levels: readonly number[];
}

/** An int holds the interleaved bits of two numbers of this size. The engine sorts narrow columns fastest. */
const BITS_PER_KEY = 15;
/** Each step halves the runs of a number's bits, and moves the halves apart. */
const SPREADS = [
  [8, 0x00ff00ff],
  [4, 0x0f0f0f0f],
  [2, 0x33333333],
  [1, 0x55555555],
] as const;

/** SQL for a position in bins of a level, from its bottom left. The whole parts are the column and the row. */
export function positionSql(
  { tilePyramid, xBinCount, yBinCount }: Layout,
  level: number,
  x: string,
  y: string,
): string[] {
  return tilePyramid
    .toUnitSql(x, y)
    .map((unit, axis) => `(${unit} * ${doubleSql(2 ** level * (axis ? yBinCount : xBinCount))})`);
}

/** Keeps the far edge of the bounds, and rounding at the near one, within the outermost of `cells` bins. */
export const cellSql = (position: string, cells: number): string =>
  `CAST(greatest(least(${position}, ${cells - 1}D), 0D) AS ${cells < 2 ** 31 ? "INT" : "BIGINT"})`;

function zCurveKeys({ xBinCount, yBinCount }: BinCounts, level: number): string[] {
  const keys: string[] = [];
  for (let low = 0; low < level; low += BITS_PER_KEY) {
    const bits = Math.min(BITS_PER_KEY, level - low);
    const spread = (cell: string, binCount: number): string =>
      SPREADS.filter(([by]) => by < bits).reduce(
        (sql, [by, mask]) => `((${sql} | (${sql} * ${2 ** by})) & ${mask})`,
        `CAST((${cell} div ${binCount * 2 ** low}) & ${2 ** bits - 1} AS INT)`,
      );
    keys.unshift(`${spread("x", xBinCount)} | (${spread("y", yBinCount)} * 2)`);
  }
  return keys;
}

/** Where the bin at `position` of a tile falls in that tile's parent. */
export function positionInParent(
  { xIndex, yIndex }: TileIndex,
  { xBinCount, yBinCount }: BinCounts,
): (position: number) => number {
  const left = xIndex % 2 === 0 ? 0 : xBinCount;
  const top = yIndex % 2 === 0 ? yBinCount : 0;
  return (position) => {
    const x = (position / yBinCount) | 0;
    return ((left + x) >> 1) * yBinCount + ((top + position - x * yBinCount) >> 1);
  };
}

export const parentOf = ({ level, xIndex, yIndex }: TileIndex): TileIndex => ({
  level: level - 1,
  xIndex: xIndex >> 1,
  yIndex: yIndex >> 1,
});

/** The tile that is being filled at one level. */
class OpenTile {
  index: TileIndex | undefined;
  readonly grid: BinGrid;

  constructor(
    readonly layout: Layout,
    measures: readonly Measure[],
    readonly parent: OpenTile | undefined,
  ) {
    const merges = measures.map(({ merge }) => merge);
    this.grid = new BinGrid(layout.xBinCount * layout.yBinCount, merges);
  }

  /** Makes `index` the open tile, or none. The tiles that this completes go to `finished`. */
  moveTo(index: TileIndex | undefined, finished: TileBins[]): void {
    const open = this.index;
    if (open?.xIndex === index?.xIndex && open?.yIndex === index?.yIndex) return;
    if (open) {
      const bins = this.grid.take();
      if (this.layout.levels.includes(open.level)) finished.push({ ...open, ...bins });
      this.parent?.absorb(open, bins);
    }
    this.index = index;
    this.parent?.moveTo(index && parentOf(index), finished);
  }

  /** Adds the cells from `first` on that lie in the open tile, and gives the first row that does not. */
  fill({ x, y, measures }: Cells, first: number): number {
    const { xBinCount, yBinCount } = this.layout;
    const [left, top] = [this.index!.xIndex * xBinCount, (this.index!.yIndex + 1) * yBinCount - 1];
    for (let row = first; row < x.length; row++) {
      const across = x[row]! - left;
      const down = top - y[row]!;
      if (across < 0 || across >= xBinCount || down < 0 || down >= yBinCount) return row;
      this.grid.add((across * yBinCount + down) | 0, measures, row);
    }
    return x.length;
  }

  absorb(child: TileIndex, { positions, measures }: Bins): void {
    const inParent = positionInParent(child, this.layout);
    for (let i = 0; i < positions.length; i++) this.grid.add(inParent(positions[i]!), measures, i);
  }
}

/**
 * Gives the bins of every tile that holds data. `cells` has the whole-number columns `x` and `y`, for the deepest
 * level, and about `rowCount` rows.
 */
export async function* binLevels(
  cells: Rows,
  layout: Layout,
  measures: readonly Measure[],
  rowCount: number,
): AsyncIterable<TileBins> {
  const { xBinCount, yBinCount, levels } = layout;
  const level = levels.at(-1)!;
  let deepest = new OpenTile(layout, measures, undefined);
  for (let above = levels[0]!; above < level; above++) deepest = new OpenTile(layout, measures, deepest);
  const finished: TileBins[] = [];
  const crowded = rowCount > 4 ** level * xBinCount * yBinCount;
  for await (const sorted of binCells(cells, { measures, crowded, order: zCurveKeys(layout, level) })) {
    for (let row = 0; row < sorted.x.length; ) {
      const [xIndex, yIndex] = [Math.floor(sorted.x[row]! / xBinCount), Math.floor(sorted.y[row]! / yBinCount)];
      deepest.moveTo({ level, xIndex, yIndex }, finished);
      row = deepest.fill(sorted, row);
    }
    yield* finished.splice(0);
  }
  deepest.moveTo(undefined, finished);
  yield* finished;
}
