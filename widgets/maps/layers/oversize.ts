import type { Located } from "../source.js";
import type { BuiltLayer, LayerContext, LayerStyle } from "./types.js";

/** The most that one layer sends to the browser as vectors. */
export const BUDGET = { rows: 2_000_000, vertices: 10_000_000 } as const;

/** Makes the layer for a frame that is past the budget. */
export async function oversizeLayer(
  _located: Located,
  _style: LayerStyle,
  _context: LayerContext,
): Promise<BuiltLayer> {
  throw new RangeError(
    `A map's layer holds at most ${BUDGET.rows.toLocaleString("en-US")} rows and ${BUDGET.vertices.toLocaleString("en-US")} vertices, ` +
      "and this frame has more. Filter it, group it into cells, or thin its shapes with ST_Simplify.",
  );
}
