// Aperture's two projections. The order of their arithmetic decides which bin an edge falls in, so keep it.
import { doubleSql } from "./rows.js";
import type { BinCounts, TileIndex } from "./tile.js";

export type Extent = readonly [minX: number, minY: number, maxX: number, maxY: number];

export interface BinIndex extends TileIndex {
  /** From the left of the tile. */
  readonly binX: number;
  /** From the top of the tile. */
  readonly binY: number;
}

const MAX_LATITUDE = 85.0511287798066;

/** Lays a pyramid's tiles over the plane. */
export abstract class TilePyramid {
  /** The name in the metadata. Aperture calls every linear pyramid EPSG:4326. */
  abstract readonly projection: "EPSG:4326" | "EPSG:900913";
  abstract readonly bounds: Extent;

  /** @internal A position as fractions of the level-0 tile, from its bottom left. */
  abstract toUnit(x: number, y: number): [u: number, v: number];
  /** @internal */
  abstract fromUnit(u: number, v: number): [x: number, y: number];
  /** @internal `toUnit` in Spark SQL. */
  abstract toUnitSql(x: string, y: string): [u: string, v: string];

  /**
   * The tile and bin of a position. One outside the bounds gets a tile outside the pyramid.
   *
   * @example
   * new AOITilePyramid(0, 0, 16, 16).locate(3.5, 5.5, 3); // tile (1, 2), bin (192, 63)
   */
  locate(x: number, y: number, level: number, xBins = 256, yBins = 256): BinIndex {
    const [u, v] = this.toUnit(x, y).map((unit) => unit * 2 ** level) as [number, number];
    const [xIndex, yIndex] = [Math.floor(u), Math.floor(v)];
    const [binX, rowsUp] = [Math.floor((u - xIndex) * xBins), Math.floor((v - yIndex) * yBins)];
    return { level, xIndex, yIndex, binX, binY: yBins - 1 - rowsUp };
  }

  /**
   * The area that a tile covers, as `[minX, minY, maxX, maxY]`.
   *
   * @example
   * new WebMercatorTilePyramid().tileBounds({ level: 2, xIndex: 0, yIndex: 0 });
   */
  tileBounds({ level, xIndex, yIndex }: TileIndex): Extent {
    const tiles = 2 ** level;
    return [
      ...this.fromUnit(xIndex / tiles, yIndex / tiles),
      ...this.fromUnit((xIndex + 1) / tiles, (yIndex + 1) / tiles),
    ];
  }
}

/**
 * A linear projection of any rectangle: an "area of interest".
 *
 * @example
 * const plane = new AOITilePyramid(-2, -2, 2, 2);
 */
export class AOITilePyramid extends TilePyramid {
  readonly projection = "EPSG:4326";
  readonly bounds: Extent;

  constructor(minX: number, minY: number, maxX: number, maxY: number) {
    super();
    this.bounds = [minX, minY, maxX, maxY];
    if (![maxX - minX, maxY - minY].every((span) => span > 0 && Number.isFinite(span + 1 / span))) {
      throw new RangeError(
        `A pyramid's bounds are minX, minY, maxX, maxY, each minimum below its maximum, not ${this.bounds.join(", ")}.`,
      );
    }
  }

  /** @internal */
  toUnit(x: number, y: number): [number, number] {
    const [minX, minY, maxX, maxY] = this.bounds;
    return [(x - minX) * (1 / (maxX - minX)), (y - minY) * (1 / (maxY - minY))];
  }

  /** @internal */
  fromUnit(u: number, v: number): [number, number] {
    const [minX, minY, maxX, maxY] = this.bounds;
    return [minX + u * (maxX - minX), minY + v * (maxY - minY)];
  }

  /** @internal */
  toUnitSql(x: string, y: string): [string, string] {
    const [minX, minY, maxX, maxY] = this.bounds;
    const along = (value: string, min: number, max: number): string =>
      `((${value} - ${doubleSql(min)}) * ${doubleSql(1 / (max - min))})`;
    return [along(x, minX, maxX), along(y, minY, maxY)];
  }
}

/**
 * The projection of web maps, for longitudes and latitudes.
 *
 * @example
 * new WebMercatorTilePyramid().locate(-79.3832, 43.6532, 10); // tile (286, 650)
 */
export class WebMercatorTilePyramid extends TilePyramid {
  readonly projection = "EPSG:900913";
  readonly bounds: Extent = [-180, -MAX_LATITUDE, 180, MAX_LATITUDE];

  /** @internal */
  toUnit(longitude: number, latitude: number): [number, number] {
    const angle = latitude * (Math.PI / 180);
    return [(longitude + 180) / 360, 1 - (1 - Math.log(Math.tan(angle) + 1 / Math.cos(angle)) / Math.PI) / 2];
  }

  /** @internal */
  fromUnit(u: number, v: number): [number, number] {
    return [u * 360 - 180, (Math.atan(Math.sinh(Math.PI * (2 * v - 1))) * 180) / Math.PI];
  }

  /** @internal */
  toUnitSql(longitude: string, latitude: string): [string, string] {
    const angle = `(${latitude} * ${doubleSql(Math.PI / 180)})`;
    const stretched = `ln(tan(${angle}) + 1D / cos(${angle}))`;
    return [`((${longitude} + 180D) / 360D)`, `(1D - (1D - ${stretched} / ${doubleSql(Math.PI)}) / 2D)`];
  }
}

/** The bin that a job gives a position within the bounds. Their far edges belong to the last bins. */
export function binOf(pyramid: TilePyramid, x: number, y: number, level: number, counts: BinCounts): BinIndex {
  const [u, v] = pyramid.toUnit(x, y);
  const along = (unit: number, bins: number): number =>
    Math.max(Math.min(Math.floor(unit * (2 ** level * bins)), 2 ** level * bins - 1), 0);
  return binOfCell(along(u, counts.xBinCount), along(v, counts.yBinCount), level, counts);
}

/** A cell's column and row count all the bins of its level, from the bottom left. */
export function binOfCell(column: number, row: number, level: number, { xBinCount, yBinCount }: BinCounts): BinIndex {
  const [xIndex, yIndex] = [Math.floor(column / xBinCount), Math.floor(row / yBinCount)];
  return { level, xIndex, yIndex, binX: column % xBinCount, binY: yBinCount - 1 - (row % yBinCount) };
}

/** Whether a position lies within the bounds, their edges included. */
export function covers({ bounds: [minX, minY, maxX, maxY] }: TilePyramid, x: number, y: number): boolean {
  return x >= minX && x <= maxX && y >= minY && y <= maxY;
}

export function coversSql({ bounds }: TilePyramid, x: string, y: string): string {
  const [minX, minY, maxX, maxY] = bounds.map(doubleSql);
  return `(${x} >= ${minX} AND ${x} <= ${maxX} AND ${y} >= ${minY} AND ${y} <= ${maxY})`;
}
