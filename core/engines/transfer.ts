import type { Relation } from "../sql/plan.js";
import type { ColumnChunk, Engine, HeldTable, RunOptions } from "./engine.js";

/** Runs a plan on one engine and loads its rows into another, a batch at a time. */
export function transfer(
  plan: Relation,
  from: Pick<Engine, "stream">,
  to: Pick<Engine, "upload">,
  options: RunOptions,
): Promise<HeldTable> {
  async function* chunks(): AsyncIterable<ColumnChunk> {
    for await (const batch of from.stream(plan, options)) yield plan.output.map((_, i) => batch.values(i));
  }
  return to.upload(plan.output, chunks(), options);
}
