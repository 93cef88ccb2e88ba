// What all formats that live in files share: listing, partition columns, and noticing that a file has changed.
import { typeSql } from "../engines/duckdb/physical.js";
import { quoteText } from "../engines/duckdb/quote.js";
import { commonType } from "../sql/coercion.js";
import { newAttribute, type ScanHints, type Table } from "../sql/plan.js";
import { type Field, INT, isSpatial, sameType, structOf, VOID } from "../sql/types.js";
import { mapSome } from "./concurrency.js";
import { SourceError, shown, unreadable } from "./errors.js";
import { type Manifest, readManifest } from "./manifest.js";
import { type PartitionColumn, partitionColumns, partitionSql, prunePartitions } from "./partitions.js";
import { columnNames, indexOfField, type RowStream, renamed, uploadRows } from "./rows.js";
import type { Context, Reading, Rows, SourceTable } from "./source.js";
import type { InputFile } from "./storage/input-file.js";
import { listFiles } from "./storage/listing.js";
import { localStore } from "./storage/local.js";
import { storeFor } from "./storage/stores.js";

export interface FileRows {
  readonly fields: readonly Field[];
  /** Whether queries read the files themselves, rather than a copy of their rows. */
  readonly inPlace?: boolean;
  /** SQL for the fields and then the number of each row's file. It may give more files' rows than were `chosen`. */
  scan(chosen: readonly number[], hints: ScanHints): string | Promise<string>;
}

export interface FileFormat {
  readonly name: string;
  /** Whether a file found within a folder is one to read. */
  readonly belongs?: (name: string) => boolean;
  /** Picks the files to read from those that were listed, unpacking archives if it takes them. */
  choose?(files: readonly InputFile[], reading: Reading): Promise<InputFile[]>;
  read(files: readonly InputFile[], reading: Reading): Promise<FileRows>;
}

/** The column that DuckDB's readers add, when asked with `filename = …`. */
export const FILE_NAME_COLUMN = "redrock_file_name";

export function fileNumberSql(paths: readonly string[], numbers: readonly number[]): string {
  if (numbers.length === 1) return String(numbers[0]);
  return `[${numbers}][list_position([${paths.map(quoteText)}], ${FILE_NAME_COLUMN})]`;
}

/** Loads rows that were parsed in JavaScript into the engine, which spills them to disk past its memory limit. */
export async function uploadFiles(
  context: Context,
  fields: readonly Field[],
  files: readonly (() => RowStream)[],
): Promise<FileRows> {
  const numbered = async function* (): RowStream {
    for (const [number, rows] of files.entries()) for await (const row of rows()) yield [...row, number];
  };
  const held = await uploadRows(context, [...fields, { name: "file", type: INT }], numbered());
  return { fields, scan: (_, hints) => held.scan(hints) };
}

/** Joins the rows of several files, one `Rows` for each, whose columns must agree in name. */
export function unionOfFiles(parts: readonly Rows[], files: readonly InputFile[]): FileRows {
  const fields = parts[0]!.fields.map(({ name }, i) => {
    const types = parts.map((part) => part.fields[i]?.type ?? VOID);
    const odd = parts.findIndex(
      (part) => part.fields.length !== parts[0]!.fields.length || part.fields[i]!.name !== name,
    );
    const type = types.every((other) => sameType(other, types[0]!))
      ? types[0]
      : types.some(isSpatial)
        ? undefined
        : commonType(types);
    if (type && odd < 0) return { name, type };
    throw unreadable(
      files[Math.max(odd, 0)]!.path,
      `its columns or SRID differ from another file's, at ${name}. Load them apart.`,
    );
  });
  const items = fields.map(({ type }, i) => `CAST(c${i} AS ${typeSql(type)})`);
  return {
    fields,
    scan: (chosen) => chosen.map((file) => `SELECT ${items}, ${file} FROM (${parts[file]!.sql})`).join(" UNION ALL "),
  };
}

export async function manifestOf(reading: Reading): Promise<Manifest | undefined> {
  return readManifest(await storeFor(reading.paths[0]!, reading), reading.paths[0]!);
}

async function partitionsOf(files: readonly InputFile[], reading: Reading): Promise<PartitionColumn[]> {
  if (files.every((file) => file.partition.length === 0)) return [];
  const manifest = await manifestOf(reading);
  return partitionColumns(files, [...(reading.schema ?? []), ...(manifest?.fields ?? [])]);
}

async function haveChanged(files: readonly InputFile[]): Promise<boolean> {
  const local = files.filter((file) => file.store === localStore);
  return (
    await mapSome(local, async ({ entry }) => (await localStore.stat(entry.path))?.stamp !== entry.stamp)
  ).includes(true);
}

interface Opened extends SourceTable {
  isStale(): Promise<boolean>;
}

async function openFiles(format: FileFormat, reading: Reading): Promise<Opened> {
  const description = `${format.name} ${reading.paths.map(shown).join(", ")}`;
  const listed = await listFiles(reading, format.belongs);
  const saved = listed.every((file) => file.entry.size === 0) ? await manifestOf(reading) : undefined;
  if (saved) return { ...(await uploadRows(reading, saved.fields, [])), description, isStale: async () => false };
  const files = (await format.choose?.(listed, reading)) ?? listed;
  if (files.length === 0) {
    throw new SourceError(
      `No ${format.name} file was found in ${reading.paths.map(shown).join(", ")}. ` +
        "Files in other folders within it are read only with the option recursiveFileLookup.",
    );
  }
  const partitions = await partitionsOf(files, reading);
  const inFiles = ({ name }: Field): boolean => indexOfField(partitions, name) < 0;
  const rows = await format.read(files, { ...reading, schema: reading.schema?.filter(inFiles) });
  const kept = rows.fields.flatMap((field, i) => (inFiles(field) ? [i] : []));
  const items = [...kept.map((i) => `c${i}`), ...partitions.map(partitionSql)];
  return {
    description,
    fields: [...kept.map((i) => rows.fields[i]!), ...partitions.map(({ name, type }) => ({ name, type }))],
    partitionBy: partitions.map(({ name }) => name),
    isStale: async () => rows.inPlace === true && haveChanged(listed),
    async scan(hints) {
      const context = { ...reading, run: { ...reading.run, signal: hints.signal } };
      const chosen = await prunePartitions(
        [...files.keys()],
        { columns: partitions, offset: kept.length },
        hints,
        context,
      );
      const columns = rows.fields.map(
        ({ name, type }, i) => hints.columns[kept.indexOf(i)] ?? newAttribute(name, type),
      );
      const sql = await rows.scan(chosen.length > 0 ? chosen : [0], { ...hints, columns });
      return `SELECT ${items.join(", ")} FROM ${renamed(sql, [...columnNames(rows.fields.length), "file"])}`;
    },
  };
}

/** Opens the files again before a query if any has changed, as when a frame has overwritten its own source. */
export async function readFiles(format: FileFormat, reading: Reading): Promise<SourceTable> {
  let current = await openFiles(format, reading);
  const { description, fields, partitionBy } = current;
  const scan: Table["scan"] = async (hints) => {
    if (await current.isStale()) {
      const again = await openFiles(format, { ...reading, run: { ...reading.run, signal: hints.signal } });
      if (!sameType(structOf(again.fields), structOf(fields))) {
        throw new SourceError(`The columns of ${description} have changed since it was loaded. Load it again.`);
      }
      current = again;
    }
    return current.scan(hints);
  };
  return { description, fields, partitionBy, scan };
}
