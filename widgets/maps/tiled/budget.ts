import type { Session } from "../../../core/frame/session/session.js";

const MAX_ROWS = "redrock.maps.maxRows";

/** The most that one layer sends to the browser as vectors. Past it, the layer is drawn as tiles. */
export function budgetOf({ settings }: Session): { rows: number; vertices: number } {
  const rows = Number(settings.get(MAX_ROWS) ?? 2_000_000);
  if (Number.isInteger(rows) && rows >= 0) return { rows, vertices: 10_000_000 };
  throw new RangeError(`${MAX_ROWS} must be a whole number, not "${settings.get(MAX_ROWS)}".`);
}
