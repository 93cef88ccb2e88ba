// Saves rows as a folder of files, or as one file. Everything is written aside first, and then put in place.
import { randomUUID } from "node:crypto";
import { mkdir, realpath, rm } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { messageOf, SourceError, shown } from "../errors.js";
import type { Context, RowsToSave, Source, WriteRequest } from "../source.js";
import { temporaryPath } from "../storage/input-file.js";
import { localStore } from "../storage/local.js";
import { stemOf } from "../storage/paths.js";
import { storeFor } from "../storage/stores.js";
import { recover, stagingFolderFor } from "../storage/swap.js";
import { saveFolder } from "./save-folder.js";
import { inspect, isOccupied, type SaveJob } from "./save-job.js";
import { saveSingleFile } from "./save-single-file.js";
import type { Sink } from "./sink.js";

function isSingleFile({ target, request, sink, options }: SaveJob): boolean {
  const partitioned = request.partitionBy.length > 0;
  const single = options.flag(
    "singleFile",
    sink.standsAlone && !partitioned && target.toLowerCase().endsWith(sink.extension(options)),
  );
  if (single && partitioned) throw new SourceError("singleFile and partitionBy cannot be used together.");
  return single;
}

export async function saveFiles(
  sink: Sink,
  source: Source,
  rows: RowsToSave,
  request: WriteRequest,
  context: Context,
): Promise<void> {
  if (!request.path) throw new SourceError("Nothing to save to: pass a path to save(…).");
  const store = await storeFor(request.path, context);
  if (!("put" in store))
    throw new SourceError(`Cannot write to ${shown(request.path)}: only local paths and S3 can be written to.`);
  const isLocal = store === localStore;
  const target = isLocal ? await realpath(request.path).catch(() => request.path!) : request.path.replace(/\/+$/, "");
  const staging = isLocal ? stagingFolderFor(target, randomUUID().slice(0, 8)) : await temporaryPath(context);
  const job: SaveJob = { ...context, rows, request, sink, source, store, target, staging };
  try {
    if (isLocal) recover(target);
    const found = await inspect(job);
    if (request.mode === "ignore" && isOccupied(found)) return;
    await mkdir(join(staging, "new"), { recursive: true });
    const single = isSingleFile(job);
    await (single
      ? saveSingleFile(
          { ...job, options: job.options.or({ singleFile: true, tableName: stemOf(basename(target)) }) },
          found,
        )
      : saveFolder(job));
  } catch (error) {
    const isSystemFault = (error as NodeJS.ErrnoException).syscall || /^IO Error/.test(messageOf(error));
    if (!isSystemFault) throw error;
    throw new SourceError(
      `Cannot save ${shown(target)}: ${messageOf(error).replaceAll(join(staging, "new"), dirname(target))}`,
      { cause: error },
    );
  } finally {
    // Should a swap have failed and not rolled back, the staging folder holds the only copy of the old data.
    if (!isLocal || (await store.stat(target)) || !(await store.stat(join(staging, "old", basename(target))))) {
      await rm(staging, { recursive: true, force: true }).catch(() => {});
    }
  }
}
