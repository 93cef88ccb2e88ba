// Stores rows on disk as sorted runs. Sorting a run takes the same memory however many rows there are, and a filter on
// the sort key reads a row group or two of each run.
import { mkdtemp, readdir, rm } from "node:fs/promises";
import { join } from "node:path";
import type { Field } from "../../sql/types.js";
import type { HeldTable } from "../engine.js";
import { typeSql } from "./physical.js";
import { quoteText } from "./quote.js";

const RUN_BYTES = 48 * 2 ** 20;
// The files are short-lived, so speed counts for more than size.
const PLAIN = "FORMAT parquet, COMPRESSION uncompressed, DICTIONARY_SIZE_LIMIT 0, GEOPARQUET_VERSION 'NONE'";

const remove = (path: string): Promise<void> => rm(path, { recursive: true, force: true });
const unreachable = new FinalizationRegistry<string>((folder) => void remove(folder).catch(() => {}));

/** `sql` has the columns c0, c1, …, and c0 is the key. */
export async function storeInRuns(
  sql: string,
  columns: readonly Field[],
  parent: string,
  run: (statement: string) => Promise<unknown>,
): Promise<HeldTable> {
  const folder = await mkdtemp(join(parent, "runs-"));
  const unsorted = join(folder, "unsorted");
  const runs: string[] = [];
  try {
    await run(`COPY (${sql}) TO ${quoteText(unsorted)} (${PLAIN}, FILE_SIZE_BYTES ${RUN_BYTES})`);
    for (const name of await readdir(unsorted)) {
      runs.push(quoteText(join(folder, name)));
      await run(
        `COPY (FROM read_parquet(${quoteText(join(unsorted, name))}) ORDER BY c0) TO ${runs.at(-1)} (${PLAIN})`,
      );
      await remove(join(unsorted, name));
    }
  } catch (error) {
    await remove(folder);
    throw error;
  }
  const fields = columns.map(({ name, type }) => ({ name, type }));
  const casts = fields.map(({ type }, i) => `CAST(c${i} AS ${typeSql(type)})`);
  const scan = (): string =>
    `SELECT ${casts.join(", ")} FROM read_parquet([${runs.join(", ")}], hive_partitioning = false)`;
  // Whoever copies the table still holds `scan`, so its life is the one to watch.
  unreachable.register(scan, folder);
  return { description: "indexed rows", fields, scan, drop: () => remove(folder) };
}
