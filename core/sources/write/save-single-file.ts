// Saves rows as one file. An append writes the whole file afresh.

import { basename, dirname, join } from "node:path";
import { SourceError, shown } from "../errors.js";
import { localStore } from "../storage/local.js";
import { extensionOf, stemOf } from "../storage/paths.js";
import { swapIn } from "../storage/swap.js";
import { appended } from "./append.js";
import { flushFiles } from "./commit.js";
import { forEachPart, withStored } from "./parts.js";
import { inspect, type SaveJob } from "./save-job.js";
import type { Contents } from "./target.js";

export async function saveSingleFile(job: SaveJob, found: Contents | "file" | undefined): Promise<void> {
  const { store, target, staging, request, sink, source, run } = job;
  if (typeof found === "object") throw new SourceError(`Cannot save one file as ${shown(target)}: it is a folder.`);
  if (store !== localStore && sink.companions) {
    throw new SourceError(
      `A ${sink.name} is several files, which S3 cannot replace at once. Save to a path without an extension.`,
    );
  }
  const appends = found === "file" && request.mode === "append";
  if (appends && !sink.standsAlone)
    throw new SourceError(`Cannot append to the single file ${shown(target)}. Save without singleFile.`);
  if (found === "file") await sink.checkReplaceable?.(target, job);
  const staged = join(staging, "new", basename(target));
  await forEachPart(
    { ...job.rows, split: false },
    [],
    sink,
    { ...job, options: job.options.with({ maxRecordsPerFile: 0 }) },
    async ({ rows }) => {
      if (!appends) return sink.write(rows, staged, job);
      const old = await source.read({ ...job, paths: [target] });
      const key = await sink.keyIn?.(target, job);
      const all = await appended(old, rows, key, shown(target), job);
      await withStored(all.sql, job, (table) =>
        sink.write({ fields: all.fields, sql: `SELECT * FROM ${table}` }, staged, job, key),
      );
    },
  );
  await flushFiles(dirname(staged));
  await inspect(job);
  run.signal.throwIfAborted();
  if (store !== localStore) return store.put(staged, target);
  const belongs = (name: string): boolean =>
    stemOf(name) === stemOf(basename(target)) && sink.companions!.includes(extensionOf(name));
  swapIn(
    target,
    staging,
    sink.companions ? (await store.list(dirname(target))).map(({ name }) => name).filter(belongs) : [],
  );
}
