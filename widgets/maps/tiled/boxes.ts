import type { Large } from "./budget.js";
import type { Queryable } from "./query.js";

/** Rounding may put a coordinate a little past its range. */
export const LONGITUDE_LIMIT = 180.001;
export const LATITUDE_LIMIT = 90.001;

/** A large frame with the box of each row. */
export interface Boxed extends Pick<Large, "fields" | "geometries"> {
  /** The frame's columns, and x0, y0, x1 and y1. With `onlyPoints`, any other shape has NULL in these. */
  readonly boxes: Queryable;
  /** SQL for whether a row of `boxes` can be drawn. */
  readonly drawable: string;
  readonly onlyPoints: boolean;
}

export async function boxedOf({ rows, fields, geometries }: Large, onlyPoints: boolean): Promise<Boxed> {
  const edges = onlyPoints ? ["X", "Y", "X", "Y"] : ["XMin", "YMin", "XMax", "YMax"];
  const columns = ["x0", "y0", "x1", "y1"].map((name, i) => `ST_${edges[i]}(c${geometries[0]}) AS ${name}`);
  const [x1, y1] = onlyPoints ? ["x0", "y0"] : ["x1", "y1"];
  // NaN is greater than every number in SQL, so it fails these too.
  const drawable = `x0 >= -${LONGITUDE_LIMIT}D AND ${x1} <= ${LONGITUDE_LIMIT}D AND y0 >= -${LATITUDE_LIMIT}D AND ${y1} <= ${LATITUDE_LIMIT}D`;
  return { fields, geometries, boxes: await rows.derive(`SELECT *, ${columns} FROM t`), drawable, onlyPoints };
}
