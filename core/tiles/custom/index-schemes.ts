// An index scheme says where on the plane a record lies.
import { isGeometry, isPoint, type Point } from "../../geometry/types.js";

export interface IndexScheme<Index> {
  /** How many of a frame's first columns make the index. A point geometry counts as two. */
  readonly columns: number;
  /** Gives NaN for an index that is not valid. */
  toCartesian(index: Index): readonly [x: number, y: number];
}

type Numeric = number | bigint | Date;

const toNumber = (value: unknown): number => (value === null || value === "" ? Number.NaN : Number(value));

function pairOf(first: unknown, second: unknown): [number, number] {
  if (!isGeometry(first)) return [toNumber(first), toNumber(second)];
  return isPoint(first) && !first.isEmpty() ? [first.getX(), first.getY()] : [Number.NaN, Number.NaN];
}

/**
 * An index is `[x, y]`, or a point.
 *
 * @example
 * new CartesianIndexScheme().toCartesian([2.35, 48.86]);
 */
export class CartesianIndexScheme implements IndexScheme<readonly Numeric[] | Point> {
  readonly columns = 2;

  toCartesian(index: readonly Numeric[] | Point): [number, number] {
    return Array.isArray(index) ? pairOf(index[0], index[1]) : pairOf(index, undefined);
  }
}

/**
 * An index is `[time, x, y]`. As in Aperture, the time does not move the record.
 *
 * @example
 * new TimeRangeCartesianIndexScheme().toCartesian([Date.now(), 2.35, 48.86]);
 */
export class TimeRangeCartesianIndexScheme implements IndexScheme<readonly (Numeric | Point)[]> {
  readonly columns = 3;

  toCartesian(index: readonly (Numeric | Point)[]): [number, number] {
    return pairOf(index?.[1], index?.[2]);
  }
}

/** The side of the square that IPv4 addresses fill. */
export const IPV4_SIDE = 65_536;

function addressOf(index: unknown): number {
  if (typeof index === "number" || typeof index === "bigint") return Number(index);
  const bytes = typeof index === "string" ? index.trim().split(".") : Array.from((index ?? []) as ArrayLike<number>);
  const valid = bytes.length === 4 && bytes.every((byte) => /^\d{1,3}$/.test(String(byte)) && Number(byte) < 256);
  return valid ? bytes.reduce((sum: number, byte) => sum * 256 + Number(byte), 0) : Number.NaN;
}

/**
 * An index is an IPv4 address: text, four bytes or one number. Addresses lie along a Z-curve, so that each tile of
 * `new AOITilePyramid(0, 0, 65536, 65536)` is one CIDR block.
 *
 * @example
 * new IPv4ZCurveIndexScheme().toCartesian("85.85.85.85"); // [65535, 0]
 */
export class IPv4ZCurveIndexScheme implements IndexScheme<string | number | ArrayLike<number>> {
  readonly columns = 1;

  toCartesian(index: string | number | ArrayLike<number>): [number, number] {
    const address = addressOf(index);
    if (address !== address >>> 0) return [Number.NaN, Number.NaN];
    let [x, y] = [0, 0];
    for (let bit = 0; bit < 16; bit++) {
      x |= ((address >>> (2 * bit)) & 1) << bit;
      y |= ((address >>> (2 * bit + 1)) & 1) << bit;
    }
    return [x, y];
  }
}

/** The same in Spark SQL, for an address that is a whole number. */
export function zCurveSql(address: string): [x: string, y: string] {
  const axis = (first: number): string =>
    Array.from(
      { length: 16 },
      (_, bit) => `(CAST(${address} AS BIGINT) & ${2 ** (2 * bit + first)}) / ${2 ** (bit + first)}D`,
    ).join(" + ");
  return [`(${axis(0)})`, `(${axis(1)})`];
}

/** The address at a corner of the curve's grid. */
export function addressAt(x: number, y: number): number {
  let address = 0;
  for (let bit = 0; bit < 16; bit++) address += (((x >> bit) & 1) + 2 * ((y >> bit) & 1)) * 4 ** bit;
  return address;
}
