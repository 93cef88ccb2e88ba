// Saved tables: a folder of Parquet for each, under `spark.sql.warehouse.dir`.
import { randomUUID } from "node:crypto";
import { mkdir, rename, rm } from "node:fs/promises";
import { join } from "node:path";
import type { RunOptions } from "../engines/engine.js";
import { SourceError } from "../sources/errors.js";
import { sourceFor } from "../sources/formats.js";
import { MANIFEST_NAME, type Manifest, readManifest } from "../sources/manifest.js";
import { indexOfField } from "../sources/rows.js";
import type { WriteRequest } from "../sources/source.js";
import { localStore } from "../sources/storage/local.js";
import { absolutePath, schemeOf } from "../sources/storage/paths.js";
import { recover, stagingFolderFor } from "../sources/storage/swap.js";
import { commonType } from "../sql/coercion.js";
import { splitName } from "../sql/parser/index.js";
import { projectOf, type Relation } from "../sql/plan.js";
import { type Field, isNumeric, isSpatial, sameType, typeName, withSrid } from "../sql/types.js";
import { conformed, loadSource, saveToSource } from "./load.js";
import type { Session } from "./session/session.js";

export function warehouseOf(settings: ReadonlyMap<string, string>): string {
  return absolutePath(settings.get("spark.sql.warehouse.dir") ?? "spark-warehouse");
}

/** Undefined for a name that no saved table can have. Names are not case-sensitive. */
function folderOf(warehouse: string, name: string): string | undefined {
  const plain = /^(?:default\.)?([\p{L}\p{N}_]{1,128})$/iu.exec(name)?.[1];
  return plain && !schemeOf(warehouse) ? join(warehouse, plain.toLowerCase()) : undefined;
}

async function findTable(warehouse: string, name: string): Promise<{ folder: string; manifest: Manifest } | undefined> {
  const folder = folderOf(warehouse, name);
  if (!folder) return undefined;
  recover(folder);
  const manifest = await readManifest(localStore, folder);
  return manifest && { folder, manifest };
}

export async function loadSavedTable(session: Session, name: string, run: RunOptions): Promise<Relation | undefined> {
  if (session.engine.storage) return session.engine.storage.table(splitName(name), run);
  const table = await findTable(warehouseOf(run.settings), name);
  if (!table) return undefined;
  const { format, fields, partitionBy } = table.manifest;
  // As in Spark, partition columns come last.
  const schema = fields.filter((field) => !partitionBy.includes(field.name));
  const plan = await loadSource(session, { format, paths: [table.folder], options: {} }, run);
  const ordered = [...schema, ...partitionBy.map((column) => fields[indexOfField(fields, column)]!)];
  return projectOf(
    plan,
    ordered.map((field) => conformed(plan, field)),
  );
}

export async function listSavedTables(session: Session): Promise<string[]> {
  if (session.engine.storage) return session.engine.storage.listTables(session.runOptions());
  const warehouse = warehouseOf(session.settings);
  if (schemeOf(warehouse) || !(await localStore.stat(warehouse))?.folder) return [];
  const folders = (await localStore.list(warehouse)).filter(({ name, path }) => folderOf(warehouse, name) === path);
  const marked = await Promise.all(folders.map(({ path }) => localStore.stat(join(path, MANIFEST_NAME))));
  return folders.flatMap(({ name }, i) => (marked[i] ? [name] : [])).sort();
}

/** Gives false where there was no such table. */
export async function dropSavedTable(session: Session, name: string): Promise<boolean> {
  if (session.engine.storage) return session.engine.storage.dropTable(splitName(name), session.runOptions());
  const table = await findTable(warehouseOf(session.settings), name);
  if (!table) return false;
  // Moving it aside first means that a crash cannot leave part of a table.
  const aside = stagingFolderFor(table.folder, randomUUID().slice(0, 8));
  await mkdir(aside);
  await rename(table.folder, join(aside, "dropped"));
  await rm(aside, { recursive: true });
  return true;
}

/** The frame with the table's columns, in its order and of its types. Nothing is narrowed. */
function fitted(plan: Relation, fields: readonly Field[], table: string): Relation {
  const odd =
    plan.output.find(({ name }) => indexOfField(fields, name) < 0) ??
    fields.find(({ name }) => indexOfField(plan.output, name) < 0);
  if (odd)
    throw new SourceError(`Cannot append to ${table}: only one of the table and the frame has the column ${odd.name}.`);
  for (const { name, type } of fields) {
    const given = withSrid(plan.output[indexOfField(plan.output, name)]!.type, 0);
    const common = commonType([given, withSrid(type, 0)], false);
    if ((common && sameType(common, withSrid(type, 0))) || (type.kind === "double" && isNumeric(given))) continue;
    throw new SourceError(
      `Cannot append to ${table}: its column ${name} is ${typeName(type)}, and the frame's is ${typeName(given)}. Cast it first.`,
    );
  }
  return projectOf(
    plan,
    fields.map((field) => conformed(plan, field)),
  );
}

export async function saveTable(
  session: Session,
  plan: Relation,
  request: WriteRequest & { table: string },
  warehouse: string,
  run: RunOptions,
): Promise<void> {
  if (session.engine.storage) return session.engine.storage.write(plan, request, run);
  const { table, mode } = request;
  sourceFor(request.format);
  if (schemeOf(warehouse))
    throw new SourceError(
      "The embedded engine keeps tables in a local folder. Others need a cluster (see docs/cluster.md).",
    );
  const path = folderOf(warehouse, table);
  if (!path) {
    throw new SourceError(
      `"${table}" cannot name a saved table: use letters, digits and underscores. Hive databases need a cluster (see docs/cluster.md).`,
    );
  }
  const old = (await findTable(warehouse, table))?.manifest;
  if (old && mode === "errorifexists")
    throw new SourceError(`The table ${table} already exists. Use mode("overwrite") or mode("append").`);
  const appends = old !== undefined && mode === "append";
  const partitionBy = appends && request.partitionBy.length === 0 ? old.partitionBy : request.partitionBy;
  // GeoParquet lets spatial filters skip files, but only plain Parquet can hold an SRID that varies.
  const spatial = plan.output.map(({ type }) => type).filter(isSpatial);
  const format = spatial.length > 0 && spatial.every(({ srid }) => srid !== "varies") ? "geoparquet" : "parquet";
  await saveToSource(
    session,
    appends ? fitted(plan, old.fields, table) : plan,
    { ...request, format, path, partitionBy },
    run,
  );
}
