// Saves rows as a folder of files, or as one file. Everything is written aside first, and then put in place.
import { randomUUID } from "node:crypto";
import { mkdir, realpath, rm, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { messageOf, SourceError, shown } from "../errors.js";
import { MANIFEST_NAME, MANIFEST_VERSION, type Manifest, readManifest } from "../manifest.js";
import type { Context, RowsToSave, Source, WriteRequest } from "../source.js";
import { temporaryPath } from "../storage/input-file.js";
import { localStore } from "../storage/local.js";
import { extensionOf, stemOf } from "../storage/paths.js";
import type { WritableStore } from "../storage/store.js";
import { storeFor } from "../storage/stores.js";
import { recover, stagingFolderFor, swapIn } from "../storage/swap.js";
import { appended } from "./append.js";
import { commitInPlace, flushFiles } from "./commit.js";
import { forEachPart, partitionIndexes, withStored } from "./parts.js";
import type { Sink } from "./sink.js";
import { type Contents, contentsOf, requireDataset } from "./target.js";

const MARKERS = [MANIFEST_NAME, "_SUCCESS"];

interface Job extends Context {
  readonly rows: RowsToSave;
  readonly request: WriteRequest;
  readonly sink: Sink;
  readonly source: Source;
  readonly store: WritableStore;
  readonly target: string;
  /** A local folder that this write owns. */
  readonly staging: string;
}

/** What stands at the target: nothing, a file, or a folder's contents. It throws where the mode forbids that. */
async function inspect({ store, target, request }: Job): Promise<Contents | "file" | undefined> {
  const entry = await store.stat(target);
  const found = entry?.folder ? await contentsOf(store, target) : entry && "file";
  if (request.mode === "errorifexists" && isOccupied(found)) {
    throw new SourceError(
      `${shown(target)} already exists. Use mode("overwrite") to replace it, or mode("append") to add to it.`,
    );
  }
  if (request.mode === "overwrite" && typeof found === "object") requireDataset(target, found);
  return found;
}

const isOccupied = (found: Contents | "file" | undefined): boolean => found === "file" || found?.occupied === true;

async function stageFolder(job: Job, staged: string): Promise<Manifest> {
  const { rows, request, sink, options } = job;
  const partitions = partitionIndexes(rows.fields, request.partitionBy);
  const [id, extension] = [randomUUID(), sink.extension(options)];
  let count = 0;
  await mkdir(staged);
  await forEachPart(rows, partitions, sink, job, async (part) => {
    await mkdir(join(staged, ...part.folders), { recursive: true });
    await sink.write(
      part.rows,
      join(staged, ...part.folders, `part-${String(count++).padStart(5, "0")}-${id}${extension}`),
      job,
    );
  });
  const partitionBy = partitions.map((i) => rows.fields[i]!.name);
  const manifest = {
    version: MANIFEST_VERSION,
    format: sink.name,
    fields: rows.fields,
    partitionBy,
    options: sink.readOptions?.(options) ?? {},
  };
  await writeFile(join(staged, MANIFEST_NAME), `${JSON.stringify(manifest)}\n`);
  await writeFile(join(staged, "_SUCCESS"), "");
  return manifest;
}

/** Files of another format, layout or dialect would make the whole folder unreadable, or be misread. */
async function checkJoinable({ store, target }: Job, { format, partitionBy, options }: Manifest): Promise<void> {
  const old = await readManifest(store, target);
  const describe = (name: string, columns: readonly string[]): string =>
    `${name.replace(/^geoparquet$/, "parquet")}${columns.length > 0 ? ` partitioned by ${columns.join(", ").toLowerCase()}` : ""}`;
  if (!old) return;
  if (describe(old.format, old.partitionBy) !== describe(format, partitionBy)) {
    throw new SourceError(
      `Cannot add ${describe(format, partitionBy)} to ${shown(target)}, which holds ${describe(old.format, old.partitionBy)}.`,
    );
  }
  const odd = Object.keys({ ...old.options, ...options }).find((name) => old.options[name] !== options[name]);
  if (odd === undefined) return;
  const value = old.options[odd] === undefined ? "unset" : JSON.stringify(old.options[odd]);
  throw new SourceError(`Cannot add to ${shown(target)}: for its files the option ${odd} is ${value}. Use the same.`);
}

async function saveFolder(job: Job): Promise<void> {
  const { store, target, staging, request, options, run } = job;
  const overwriting = options.or({
    partitionOverwriteMode: run.settings.get("spark.sql.sources.partitionOverwriteMode"),
  });
  const dynamic =
    request.partitionBy.length > 0 &&
    overwriting.choice("partitionOverwriteMode", ["static", "dynamic"], "static") === "dynamic";
  const staged = join(staging, "new", basename(target));
  const manifest = await stageFolder(job, staged);
  const added = (await flushFiles(staged)).filter((name) => !MARKERS.includes(name));
  const found = await inspect(job);
  if (found === "file" && request.mode === "append")
    throw new SourceError(`Cannot append to ${shown(target)}: it is a file, not a folder.`);
  const adds =
    isOccupied(found) && typeof found === "object" && found.files.length > 0 && (request.mode === "append" || dynamic);
  if (adds) await checkJoinable(job, manifest);
  run.signal.throwIfAborted();
  if (!adds && store === localStore) return swapIn(target, staging);

  const folderOf = (name: string): string => name.slice(0, name.lastIndexOf("/") + 1);
  const rewritten = new Set(added.map(folderOf));
  const old = typeof found === "object" && request.mode !== "append" ? found.files : [];
  const removed = old.filter((name) => !MARKERS.includes(name) && (!adds || rewritten.has(folderOf(name))));
  await commitInPlace(store, target, { staged, added, removed, markers: adds ? [] : MARKERS });
  if (found === "file") await store.remove(target);
}

async function saveFile(job: Job, found: Contents | "file" | undefined): Promise<void> {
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

function isSingleFile({ target, request, sink, options }: Job): boolean {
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
  const job: Job = { ...context, rows, request, sink, source, store, target, staging };
  try {
    if (isLocal) recover(target);
    const found = await inspect(job);
    if (request.mode === "ignore" && isOccupied(found)) return;
    await mkdir(join(staging, "new"), { recursive: true });
    const single = isSingleFile(job);
    await (single
      ? saveFile({ ...job, options: job.options.or({ singleFile: true, tableName: stemOf(basename(target)) }) }, found)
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
