/** A tile's place in its pyramid. `xIndex` counts from the left and `yIndex` from the bottom. */
export interface TileIndex {
  readonly level: number;
  readonly xIndex: number;
  readonly yIndex: number;
}

/** A dense tile stores every bin, and a sparse one only those that hold something. */
export type TileType = "dense" | "sparse";

export interface BinCounts {
  readonly xBinCount: number;
  readonly yBinCount: number;
}

export interface TileParts<Bin> extends TileIndex, BinCounts {
  /** `x * yBinCount + y` for each stored bin, rising. */
  readonly positions: Int32Array;
  readonly values: ArrayLike<Bin>;
  readonly defaultValue: Bin;
  readonly meta?: Record<string, string>;
  readonly type?: TileType | undefined;
}

export const MAX_LEVEL = 30;
const MAX_BINS = 2048 * 2048;

export const tileLabel = ({ level, xIndex, yIndex }: TileIndex): string => `${level}/${xIndex}/${yIndex}`;

/** Returns the levels in rising order, without repeats. */
export function checkedLevels(levels: Iterable<number>): number[] {
  const sorted = [...new Set(levels)].sort((a, b) => a - b);
  const wrong = sorted.find((level) => !Number.isInteger(level) || level < 0 || level > MAX_LEVEL);
  if (sorted.length === 0 || wrong !== undefined) {
    throw new RangeError(
      `Give one or more levels, each a whole number from 0 to ${MAX_LEVEL}, not ${wrong ?? "none"}.`,
    );
  }
  return sorted;
}

export function checkBinCounts({ xBinCount, yBinCount }: BinCounts): void {
  if (
    ![xBinCount, yBinCount].every((count) => Number.isInteger(count) && count > 0) ||
    xBinCount * yBinCount > MAX_BINS
  ) {
    throw new RangeError(`A tile may have from 1 × 1 to 2048 × 2048 bins, not ${xBinCount} × ${yBinCount}.`);
  }
}

/** One tile of a pyramid: a grid of bins, whose row 0 is on top. */
export class Tile<Bin = unknown> implements TileParts<Bin> {
  readonly level: number;
  readonly xIndex: number;
  readonly yIndex: number;
  readonly xBinCount: number;
  readonly yBinCount: number;
  /** `x * yBinCount + y` for each stored bin, rising. */
  readonly positions: Int32Array;
  /** The value of each stored bin. */
  readonly values: ArrayLike<Bin>;
  /** What a bin without data holds. */
  readonly defaultValue: Bin;
  /** The results of the tile's analytics, by name. */
  readonly meta: Record<string, string>;
  readonly type: TileType;

  constructor(parts: TileParts<Bin>) {
    this.level = parts.level;
    this.xIndex = parts.xIndex;
    this.yIndex = parts.yIndex;
    this.xBinCount = parts.xBinCount;
    this.yBinCount = parts.yBinCount;
    this.positions = parts.positions;
    this.values = parts.values;
    this.defaultValue = parts.defaultValue;
    this.meta = parts.meta ?? {};
    this.type = parts.type ?? (parts.positions.length * 2 > parts.xBinCount * parts.yBinCount ? "dense" : "sparse");
  }

  /**
   * The value of the bin in column `x` and row `y`, counted from the top left.
   *
   * @example
   * const tiles = new RDDBinner().processDataByLevel([[[0, 0], 5]], new CartesianIndexScheme(),
   *   { aggregate: (a: number, b: number) => a + b, finish: (sum) => sum, defaultValue: 0 },
   *   [], [], new WebMercatorTilePyramid(), [0]);
   * for await (const tile of tiles) tile.getBin(128, 127); // 5
   */
  getBin(x: number, y: number): Bin {
    const { xBinCount, yBinCount, positions } = this;
    if (!(Number.isInteger(x) && Number.isInteger(y) && x >= 0 && y >= 0 && x < xBinCount && y < yBinCount)) {
      throw new RangeError(`There is no bin (${x}, ${y}) in a tile of ${xBinCount} × ${yBinCount} bins.`);
    }
    const wanted = x * yBinCount + y;
    let [low, high] = [0, positions.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (positions[middle]! < wanted) low = middle + 1;
      else high = middle;
    }
    return positions[low] === wanted ? this.values[low]! : this.defaultValue;
  }

  /**
   * The stored bins, column by column. A dense tile that was read back stores its empty bins too.
   *
   * @example
   * const tiles = new RDDBinner().processDataByLevel([[[0, 0], 5]], new CartesianIndexScheme(),
   *   { aggregate: (a: number, b: number) => a + b, finish: (sum) => sum, defaultValue: 0 },
   *   [], [], new WebMercatorTilePyramid(), [0]);
   * for await (const tile of tiles) tile.bins(); // [{ x: 128, y: 127, value: 5 }]
   */
  bins(): { x: number; y: number; value: Bin }[] {
    return Array.from(this.positions, (position, i) => ({
      x: Math.floor(position / this.yBinCount),
      y: position % this.yBinCount,
      value: this.values[i]!,
    }));
  }
}
