import type { Table } from "apache-arrow";
import { stateOf } from "../state.js";

/** Runs a frame and gives its rows as an Arrow table, with geometry as GeoArrow's WKB. */
export function frameToArrow(frame: object): Promise<Table> {
  const { session, plan } = stateOf(frame);
  return session.observe("Running query", async (run) => {
    const [relation, { toArrow }] = await Promise.all([plan(), import("../../sources/arrow/to-arrow.js")]);
    return toArrow(relation.output, await session.engine.execute(relation, run));
  });
}
