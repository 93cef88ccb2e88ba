// How much a layer may send to the browser as vectors. Past it, the layer is drawn as tiles.
import type { Session } from "../../../core/frame/session/session.js";
import { stateOf } from "../../../core/frame/state.js";
import { kindOf, POINT } from "../../../core/geometry/wkb-paths.js";
import { currentHost, tracked } from "../../../host.js";
import type { Located, Size, Source } from "../source.js";
import { Queryable } from "./query.js";

const MAX_ROWS = "redrock.maps.maxRows";

export function budgetOf({ settings }: Session): Size {
  const rows = Number(settings.get(MAX_ROWS) ?? 2_000_000);
  if (Number.isInteger(rows) && rows >= 0) return { rows, vertices: 10_000_000 };
  throw new RangeError(`${MAX_ROWS} must be a whole number, not "${settings.get(MAX_ROWS)}".`);
}

/** A frame that may be past the budget. */
export interface Large extends Located {
  readonly rows: Queryable;
  /** Its first rows are points, so the cheaper SQL for points is tried first. */
  readonly looksLikePoints: boolean;
}

/** `table` holds the frame's first rows. */
export async function largeOf({ table, ...located }: Source): Promise<Large> {
  const { session, plan } = stateOf(located.frame);
  let looksLikePoints = true;
  table.eachWkb(located.geometries[0]!, (_row, view, start) => {
    looksLikePoints &&= kindOf(view, start) === POINT;
  });
  return { ...located, rows: new Queryable(session, await plan()), looksLikePoints };
}

export async function isWithinBudget({ frame, rows, geometries, looksLikePoints }: Large): Promise<boolean> {
  const budget = budgetOf(stateOf(frame).session);
  // Parquet knows its number of rows, so points cost no pass over the file here.
  const sql = `SELECT count(*), ${looksLikePoints ? "0" : `sum(ST_NPoints(c${geometries[0]}))`} FROM t`;
  const [count, vertices] = await tracked(rows.first(sql, currentHost().signal()));
  return !(count! > budget.rows || vertices! > budget.vertices);
}
