// A job's input, as a table with a column for each field, and then `origin` and `line` to say where a row came from.
import { createWriteStream } from "node:fs";
import { rm } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { quoteText } from "../../engines/duckdb/quote.js";
import type { RunOptions } from "../../engines/engine.js";
import type { Session } from "../../frame/session.js";
import { shown } from "../../sources/errors.js";
import { Options } from "../../sources/options.js";
import { type InputFile, temporaryPath } from "../../sources/storage/input-file.js";
import { listFiles } from "../../sources/storage/listing.js";
import { absolutePath } from "../../sources/storage/paths.js";
import { openText, type TextFile, textOf, UTF8 } from "../../sources/text/encoding.js";
import { linesOf } from "../../sources/text/lines.js";
import { didYouMean } from "../../sql/errors.js";
import { type Relation, scanOf } from "../../sql/plan.js";
import { isDatetime } from "../../sql/types.js";
import { nameSql, Rows, textSql } from "../../viz/rows.js";
import { EXAMPLE_LENGTH } from "../skipped.js";
import { ADDRESS, columnsSql, fieldSql, fieldTextSql } from "./field-sql.js";
import type { JobField } from "./fields.js";
import type { TextSource } from "./job.js";
import { PropertyError } from "./properties.js";

export interface JobInput {
  /** What messages call one row. */
  readonly noun: "line" | "row";
  read<T>(use: (rows: Rows) => Promise<T>): Promise<T>;
  /** Where each of these rows is, for messages. */
  placesOf(examples: readonly { origin: number; line: string }[]): Promise<string[]>;
}

/** The engine does not number lines, so examples are looked up, but only this far into a file. */
const LINES_SEARCHED = 1_000_000;
const MAX_LINE_BYTES = 2 ** 21;

async function lineNumbers(source: TextFile, wanted: readonly string[]): Promise<(number | undefined)[]> {
  const found = wanted.map((): number | undefined => undefined);
  const texts = new Set(wanted);
  let number = 0;
  for await (const lines of linesOf(source)) {
    for (const line of lines) {
      number++;
      const start = line.length > EXAMPLE_LENGTH ? [...line].slice(0, EXAMPLE_LENGTH).join("") : line;
      const i = texts.has(start) ? wanted.findIndex((text, i) => text === start && !found[i]) : -1;
      if (i >= 0) found[i] = number;
    }
    if (number > LINES_SEARCHED || !found.includes(undefined)) break;
  }
  return found;
}

function parsingSql(paths: readonly string[], { separator, quote }: TextSource, fields: readonly JobField[]): string {
  // DuckDB takes every path as a glob.
  const files = paths.map((path) => quoteText(path.replace(/[*?[]/g, "[$&]")));
  const lines =
    `read_csv([${files}], columns = {line: 'VARCHAR'}, delim = chr(0), quote = '', escape = '', header = false, ` +
    `auto_detect = false, strict_mode = false, hive_partitioning = false, compression = 'none', max_line_size = ${MAX_LINE_BYTES})`;
  const split = `SELECT ${columnsSql(separator, quote)} AS columns, line, file_index FROM ${lines} WHERE line > ' ' OR trim(line, ' \t\x1a') <> ''`;
  const texts = fields.map((field) => `${fieldTextSql(field)} AS text_${field.sql}`);
  const values = fields.map((field) => `${fieldSql(field, `text_${field.sql}`)} AS ${field.sql}`);
  return `SELECT ${values}, CAST(file_index AS INTEGER) AS origin, line FROM (SELECT ${texts}, line, file_index FROM (${split}))`;
}

/** Finds the files now, so that a wrong location stops the run before any job starts. */
export async function textInput(
  session: Session,
  source: TextSource,
  fields: readonly JobField[],
  run: RunOptions,
): Promise<JobInput> {
  const engine = session.shared.embedded;
  const context = { engine, run, options: new Options({ recursiveFileLookup: "true" }) };
  const files: InputFile[] = [];
  for (const location of source.locations) {
    const noFile = (cause?: unknown): never => {
      const why = cause instanceof Error ? cause.message : "The folder is empty.";
      throw new PropertyError(`oculus.binning.source.location matches no file: ${location}. ${why}`, { cause });
    };
    const found = await listFiles({ ...context, paths: [absolutePath(location)] }).catch(noFile);
    for (const file of found.length > 0 ? found : noFile()) files.push(file);
  }
  const texts: TextFile[] = [];
  return {
    noun: "line",
    async read(use) {
      const copies: string[] = [];
      try {
        const paths: string[] = [];
        for (const file of files) {
          const text = await openText(file, source.encoding);
          texts.push(text);
          const isPlain = text.encoding === UTF8 && !text.gzip;
          paths.push(isPlain ? await file.local() : await temporaryPath(context));
          if (isPlain) continue;
          copies.push(paths.at(-1)!);
          await pipeline(textOf(text), createWriteStream(paths.at(-1)!));
        }
        const table = await engine.adopt(parsingSql(paths, source, fields), {
          description: source.locations.join(", "),
        });
        return await use(new Rows(engine, scanOf(table), run));
      } finally {
        await Promise.all(copies.map((path) => rm(path, { force: true })));
      }
    },
    async placesOf(examples) {
      const places: string[] = [];
      for (const origin of new Set(examples.map((example) => example.origin))) {
        const own = [...examples.keys()].filter((i) => examples[i]!.origin === origin);
        const numbers = await lineNumbers(
          texts[origin]!,
          own.map((i) => examples[i]!.line),
        );
        for (const [k, i] of own.entries())
          places[i] = `${shown(files[origin]!.path)}${numbers[k] ? `, line ${numbers[k]}` : ""}`;
      }
      return places;
    },
  };
}

function columnSql({ name, type }: JobField, view: string, { output }: Relation): string {
  if (type === "zero") return "0D";
  const column = output.find((attribute) => attribute.name.toLowerCase() === name.toLowerCase());
  if (!column)
    throw new PropertyError(
      `The view ${view} has no column "${name}".${didYouMean(
        name,
        output.map((known) => known.name),
      )}`,
    );
  const sql = nameSql(column.name);
  if (type === "string") return `CAST(${sql} AS STRING)`;
  if (isDatetime(column.type)) return `CAST(unix_millis(CAST(${sql} AS TIMESTAMP)) AS DOUBLE)`;
  if (type !== "ipv4") return `CAST(${sql} AS DOUBLE)`;
  if (column.type.kind !== "string") return `if(${sql} BETWEEN 0 AND 4294967295, CAST(${sql} AS DOUBLE), NULL)`;
  const octets = [0, 1, 2, 3].map((i) => `CAST(split(trim(${sql}), '[.]')[${i}] AS DOUBLE) * ${256 ** (3 - i)}`);
  return `if(trim(${sql}) RLIKE ${textSql(`^${ADDRESS}$`)}, ${octets.join(" + ")}, NULL)`;
}

/** A view's columns are the fields, by name. The job runs wherever the session does. */
export async function viewInput(
  session: Session,
  view: string,
  plan: Relation,
  fields: readonly JobField[],
  run: RunOptions,
): Promise<JobInput> {
  const columns = fields.map((field) => `${columnSql(field, view, plan)} AS ${field.sql}`);
  const shownFields = fields
    .filter(({ type }) => type !== "zero")
    .map(({ name }) => `${textSql(`${name}=`)} || coalesce(CAST(${nameSql(name)} AS STRING), 'NULL')`);
  const sql = `SELECT ${columns}, 0 AS origin, concat_ws(', ', ${["NULL", ...shownFields]}) AS line FROM input`;
  const rows = await new Rows(session.engine, plan, run).query(sql);
  return { noun: "row", read: (use) => use(rows), placesOf: async (examples) => examples.map(() => view) };
}
