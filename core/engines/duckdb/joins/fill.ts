// Puts the stored side of a join into its index.
import { BINARY, DOUBLE } from "../../../sql/types.js";
import type { QueryPrinter } from "../print/relations.js";
import type { ChunkBatch } from "../vectors/batch.js";
import type { Matcher } from "./matcher.js";
import { eachShape } from "./probe.js";

const WAITING_BATCHES = 16;

/** Gives a function that gives the full matcher. The last rows go in while DuckDB plans and starts the query. */
export async function fill(
  matcher: Matcher,
  table: string,
  shape: string,
  distance: string | undefined,
  { runtime, options }: QueryPrinter,
): Promise<() => Matcher> {
  const args = distance ? [shape, distance] : [shape];
  const fields = [BINARY, DOUBLE].slice(0, args.length).map((type) => ({ name: type.kind, type }));
  const waiting: ChunkBatch[] = [];
  let rows = 0;
  const addWaiting = (): void => {
    for (const batch of waiting) {
      const distances = distance ? batch.numbers(1) : undefined;
      eachShape(batch, 0, (row, view, start, length) => matcher.add(rows + row, view, start, length, distances?.[row]));
      rows += batch.length;
    }
    waiting.length = 0;
  };
  for await (const batch of runtime.streamSql(`SELECT ${args.join(", ")} FROM ${table}`, fields, options))
    if (waiting.push(batch) === WAITING_BATCHES) addWaiting();

  let isFull = false;
  const filled = (): Matcher => {
    if (isFull) return matcher;
    addWaiting();
    matcher.finish(rows);
    isFull = true;
    return matcher;
  };
  setImmediate(() => {
    try {
      filled();
    } catch {
      // The first probe meets the same fault, and fails the query with it.
    }
  });
  return filled;
}
