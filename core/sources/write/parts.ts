// Divides rows among files: by partition columns, by a hidden split column, and by `maxRecordsPerFile`.
import { randomUUID } from "node:crypto";
import { formatValue } from "../../functions/format.js";
import { didYouMean } from "../../sql/errors.js";
import { BIGINT, type Field, isDatetime, isNumeric, typeName } from "../../sql/types.js";
import { SourceError } from "../errors.js";
import { partitionFolder } from "../partition-names.js";
import { indexOfField, streamRows } from "../rows.js";
import type { Context, Rows, RowsToSave } from "../source.js";
import type { Sink } from "./sink.js";

export interface Part {
  /** The partition folders that it goes in. */
  readonly folders: readonly string[];
  readonly rows: Rows;
}

export function partitionIndexes(fields: readonly Field[], names: readonly string[]): number[] {
  const indexes = names.map((name) => {
    const index = indexOfField(fields, name);
    const type = fields[index]?.type;
    if (!type)
      throw new SourceError(
        `partitionBy names "${name}", which is not a column.${didYouMean(
          name,
          fields.map((field) => field.name),
        )}`,
      );
    if (isNumeric(type) || isDatetime(type) || type.kind === "string" || type.kind === "boolean") return index;
    throw new SourceError(
      `Cannot partition by ${name}, of type ${typeName(type)}. Use a text, number, date or boolean column.`,
    );
  });
  if (new Set(indexes).size < indexes.length) throw new SourceError("partitionBy names a column twice.");
  if (indexes.length === fields.length)
    throw new SourceError("partitionBy must leave at least one column for the files.");
  return indexes;
}

/** Runs the query once, and lends its rows as a table whose `rowid` keeps their order. */
export async function withStored<T>(
  sql: string,
  { engine, run }: Context,
  use: (table: string) => Promise<T>,
): Promise<T> {
  const table = `saving_${randomUUID().replaceAll("-", "")}`;
  try {
    await engine.run(`CREATE TABLE ${table} AS ${sql}`, run);
    return await use(table);
  } finally {
    await engine.run(`DROP TABLE IF EXISTS ${table}`);
  }
}

/** The partition folders of each run of rows that share their keys, and the run's bounds. */
async function runsOf(
  table: string,
  keys: readonly string[],
  fields: readonly Field[],
  context: Context,
): Promise<[string[], number, number][]> {
  const bounds = ["first", "last"].map((name) => ({ name, type: BIGINT }));
  const sql = `SELECT ${[...keys.slice(0, fields.length), "min(rowid) AS first", "max(rowid)"]} FROM ${table} GROUP BY ${keys.join(", ") || "()"} ORDER BY first`;
  const runs: [string[], number, number][] = [];
  for await (const rows of streamRows({ fields: [...fields, ...bounds], sql }, context)) {
    for (const row of rows) {
      const folders = fields.map(({ name, type }, i) =>
        partitionFolder(name, row[i] === null ? null : formatValue(row[i], type, "cast")),
      );
      runs.push([folders, Number(row.at(-2)), Number(row.at(-1)) + 1]);
    }
  }
  return runs;
}

export async function forEachPart(
  rows: RowsToSave,
  partitions: readonly number[],
  sink: Sink,
  context: Context,
  write: (part: Part) => Promise<void>,
): Promise<void> {
  const { options, run } = context;
  const limit = options
    .or({ maxRecordsPerFile: run.settings.get("spark.sql.files.maxRecordsPerFile") })
    .integer("maxRecordsPerFile", 0);
  const keys = [...partitions, ...(rows.split ? [rows.fields.length] : [])].map((i) => `c${i}`);
  const kept = [...rows.fields.keys()].filter((i) => !partitions.includes(i));
  const select = (from: string): Rows => ({
    fields: kept.map((i) => rows.fields[i]!),
    sql: `SELECT ${kept.map((i, position) => `t.c${i} AS c${position}`)} FROM ${from}`,
  });
  const prepare = async (from: string): Promise<Rows> => (await sink.prepare?.(select(from), context)) ?? select(from);
  if (keys.length === 0 && limit <= 0 && !sink.readsTwice)
    return write({ folders: [], rows: await prepare(`(${rows.sql}) t`) });

  const grouped = `SELECT * EXCLUDE (n) FROM (SELECT *, row_number() OVER () AS n FROM (${rows.sql})) ORDER BY ${keys}, n`;
  await withStored(keys.length > 0 ? grouped : rows.sql, context, async (table) => {
    const runs = await runsOf(
      table,
      keys,
      partitions.map((i) => rows.fields[i]!),
      context,
    );
    if (runs.length === 0 && partitions.length === 0) runs.push([[], 0, 1]);
    for (const [folders, first, end] of runs) {
      const step = limit > 0 ? limit : end - first;
      for (let start = first; start < end; start += step) {
        await write({
          folders,
          rows: await prepare(`${table} t WHERE rowid >= ${start} AND rowid < ${Math.min(start + step, end)}`),
        });
      }
    }
  });
}
