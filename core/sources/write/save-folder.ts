// Saves rows as a folder of part files, or adds them to one.

import { randomUUID } from "node:crypto";
import { mkdir, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { SourceError, shown } from "../errors.js";
import { MANIFEST_NAME, MANIFEST_VERSION, type Manifest, readManifest } from "../manifest.js";
import { localStore } from "../storage/local.js";
import { swapIn } from "../storage/swap.js";
import { commitInPlace, flushFiles } from "./commit.js";
import { forEachPart, partitionIndexes } from "./parts.js";
import { inspect, isOccupied, type SaveJob } from "./save-job.js";

const MARKERS = [MANIFEST_NAME, "_SUCCESS"];

async function stageFolder(job: SaveJob, staged: string): Promise<Manifest> {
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
async function checkJoinable({ store, target }: SaveJob, { format, partitionBy, options }: Manifest): Promise<void> {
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

export async function saveFolder(job: SaveJob): Promise<void> {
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
