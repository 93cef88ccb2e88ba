// One pass over a large frame, for its size and extent.
import { stateOf } from "../../../core/frame/state.js";
import { currentHost, tracked } from "../../../host.js";
import type { Bounds } from "../../spec/types.js";
import { checkRange } from "../geometry/decode.js";
import type { Located, Source } from "../source.js";
import { Queryable } from "./query.js";

export interface Survey extends Located {
  /** The frame's columns, and each row's box as x0, y0, x1 and y1. */
  readonly boxes: Queryable;
  /** SQL for whether a row of `boxes` can be drawn. */
  readonly drawable: string;
  readonly onlyPoints: boolean;
  readonly rows: number;
  readonly drawn: number;
  readonly vertices: number;
  readonly bounds: Bounds | undefined;
}

const WKB_POINT = 1;

async function measure(located: Located, source: Queryable, onlyPoints: boolean, signal: AbortSignal): Promise<Survey> {
  const g = `c${located.geometries[0]}`;
  const edges = onlyPoints ? ["X", "Y", "X", "Y"] : ["XMin", "YMin", "XMax", "YMax"];
  const names = ["x0", "y0", "x1", "y1"];
  const boxes = await source.derive(`SELECT *, ${edges.map((edge, i) => `ST_${edge}(${g}) AS ${names[i]}`)} FROM t`);
  // NaN is greater than every number in SQL, so it fails these too.
  const [x1, y1] = onlyPoints ? ["x0", "y0"] : ["x1", "y1"];
  const drawable = `x0 >= -180.001D AND ${x1} <= 180.001D AND y0 >= -90.001D AND ${y1} <= 90.001D`;
  const extent = `min(x0), min(y0), max(${x1}), max(${y1}), ${onlyPoints ? "count(*)" : `sum(ST_NPoints(${g}))`}`;
  const [rows = 0, ...whole] = await boxes.first(`SELECT count(*), count(x0), ${extent} FROM t`, signal);
  let [drawn = 0, west = 0, south = 0, east = 0, north = 0, vertices = 0] = whole;
  if (drawn > 0 && !(west >= -180.001 && east <= 180.001 && south >= -90.001 && north <= 90.001)) {
    [drawn = 0, west = 0, south = 0, east = 0, north = 0, vertices = 0] = await boxes.first(
      `SELECT count(*), ${extent} FROM t WHERE ${drawable}`,
      signal,
    );
    const strays = `FROM t WHERE NOT (${drawable}) AND abs(x1) + abs(y1) < 1e300D`;
    const [count = 0, x = 0, y = 0] = await boxes.first(
      `SELECT count(*), max(greatest(abs(x0), abs(x1))), max(greatest(abs(y0), abs(y1))) ${strays}`,
      signal,
    );
    const [strayX = 0, strayY = 0] = count > 0 ? await boxes.first(`SELECT x1, y1 ${strays} LIMIT 1`, signal) : [];
    // Longitudes up to 360 are no error: a frame within the budget draws them.
    if (count > 0 && (x > 360 || y > 90.001))
      checkRange({ stray: [strayX, strayY], widestX: x, widestY: y }, count, drawn);
  }
  return {
    ...located,
    boxes,
    drawable,
    onlyPoints,
    rows,
    drawn,
    vertices,
    bounds: drawn > 0 ? [west, south, east, north] : undefined,
  };
}

/** `probe` holds the first rows. If those are points, the cheaper SQL for points is tried first. */
export function surveyOf({ table, ...located }: Source): Promise<Survey> {
  const { session, plan } = stateOf(located.frame);
  const signal = currentHost().signal();
  const column = located.geometries[0]!;
  const work = async (): Promise<Survey> => {
    const source = new Queryable(session, await plan());
    const looksLikePoints = [...table.wkb(column)].every(
      (wkb) => !wkb || (wkb[1]! + 256 * wkb[2]!) % 1000 === WKB_POINT,
    );
    const survey = await measure(located, source, looksLikePoints, signal);
    if (!looksLikePoints || survey.drawn === survey.rows) return survey;
    const [others] = await survey.boxes.first(
      `SELECT count(*) FROM t WHERE x0 IS NULL AND NOT ST_IsEmpty(c${column})`,
      signal,
    );
    return others === 0 ? survey : measure(located, source, false, signal);
  };
  return tracked(work());
}
