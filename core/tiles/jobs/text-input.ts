// Lines of text as a job's input. The embedded engine parses them, wherever they lie.
import { createWriteStream } from "node:fs";
import { rm } from "node:fs/promises";
import { sep } from "node:path";
import { pipeline } from "node:stream/promises";
import { quoteText } from "../../engines/duckdb/quote.js";
import type { RunOptions } from "../../engines/engine.js";
import { contextOf, loadSource } from "../../frame/load.js";
import type { Session } from "../../frame/session.js";
import { shown } from "../../sources/errors.js";
import type { Context } from "../../sources/source.js";
import { type InputFile, temporaryPath } from "../../sources/storage/input-file.js";
import { listFiles } from "../../sources/storage/listing.js";
import { absolutePath, schemeOf } from "../../sources/storage/paths.js";
import { openText, type TextFile, textOf, UTF8 } from "../../sources/text/encoding.js";
import { linesOf } from "../../sources/text/lines.js";
import { scanOf } from "../../sql/plan.js";
import { Rows } from "../../viz/rows.js";
import { EXAMPLE_LENGTH } from "../skipped.js";
import { columnsSql, fieldSql, fieldTextSql, hasContentSql } from "./field-sql.js";
import type { JobField } from "./fields.js";
import type { JobInput, TextSource } from "./job.js";
import { PropertyError } from "./properties.js";

/** One file, or all that a cluster holds at one location. */
interface Origin {
  readonly name: string;
  /** The path of plain UTF-8, or the text to make it from. */
  open(): Promise<string | AsyncIterable<string>>;
  lineNumbers(lines: readonly string[]): Promise<(number | undefined)[]>;
}

/** The engine does not number lines, so examples are looked up, but only this far into a file. */
const LINES_SEARCHED = 1_000_000;
const MAX_LINE_BYTES = 2 ** 21;
const RECURSIVE = { recursiveFileLookup: "true" };
/** DuckDB's reader must have a delimiter, and this one is in no text. */
const NO_DELIMITER = "chr(1) || chr(30) || chr(2) || chr(29)";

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

function fileOrigin(file: InputFile, encoding: string | undefined): Origin {
  const here = process.cwd() + sep;
  let text: TextFile;
  return {
    name: file.path.startsWith(here) ? file.path.slice(here.length) : shown(file.path),
    async open() {
      text = await openText(file, encoding);
      return text.encoding === UTF8 && !text.gzip ? file.local() : textOf(text);
    },
    lineNumbers: (lines) => lineNumbers(text, lines),
  };
}

async function clusterOrigin(session: Session, location: string, run: RunOptions): Promise<Origin> {
  const plan = await loadSource(session, { format: "text", paths: [location], options: RECURSIVE }, run);
  const text = async function* (): AsyncIterable<string> {
    for await (const batch of session.engine.stream(plan, run)) yield `${batch.values(0).join("\n")}\n`;
  };
  return { name: shown(location), open: async () => text(), lineNumbers: async () => [] };
}

async function originsAt(
  location: string,
  session: Session,
  { encoding }: TextSource,
  context: Context,
): Promise<Origin[]> {
  if (schemeOf(location) === "hdfs" && !session.engine.storage) {
    throw new PropertyError(
      `Only a cluster can read ${shown(location)}. Give the session its master, or the command --master sc://HOST:PORT.`,
    );
  }
  try {
    if (schemeOf(location) && session.engine.storage) return [await clusterOrigin(session, location, context.run)];
    const files = await listFiles({ ...context, paths: [absolutePath(location)] });
    if (files.length === 0) throw new Error("The folder is empty.");
    return files.map((file) => fileOrigin(file, encoding));
  } catch (cause) {
    context.run.signal.throwIfAborted();
    const why = (cause as Error).message;
    throw new PropertyError(`oculus.binning.source.location matches no file: ${shown(location)}. ${why}`, { cause });
  }
}

function parsingSql(paths: readonly string[], { separator, quote }: TextSource, fields: readonly JobField[]): string {
  // DuckDB takes every path as a glob.
  const files = paths.map((path) => quoteText(path.replace(/[*?[]/g, "[$&]")));
  const lines =
    `read_csv([${files}], columns = {line: 'VARCHAR'}, delim = ${NO_DELIMITER}, quote = '', escape = '', header = false, ` +
    `auto_detect = false, strict_mode = false, hive_partitioning = false, compression = 'none', max_line_size = ${MAX_LINE_BYTES})`;
  const split = `SELECT ${columnsSql(separator, quote)} AS columns, line, file_index FROM ${lines} WHERE ${hasContentSql(separator)}`;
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
  const context = contextOf(session, RECURSIVE, run);
  const origins = (
    await Promise.all(source.locations.map((location) => originsAt(location, session, source, context)))
  ).flat();
  const description = source.locations.map(shown).join(", ");
  return {
    noun: "line",
    async read(use) {
      const [paths, copies]: [string[], string[]] = [[], []];
      try {
        for (const origin of origins) {
          const text = await origin.open();
          paths.push(typeof text === "string" ? text : await temporaryPath(context));
          if (typeof text === "string") continue;
          copies.push(paths.at(-1)!);
          await pipeline(text, createWriteStream(paths.at(-1)!));
        }
        const table = await context.engine.adopt(parsingSql(paths, source, fields), { description });
        return await use(new Rows(context.engine, scanOf(table), run));
      } catch (cause) {
        if (!/Maximum line size|Parallel CSV Reader/.test((cause as Error)?.message)) throw cause;
        throw new Error(`A line of ${description} is longer than 2 MiB. A job reads one record from each line.`, {
          cause,
        });
      } finally {
        await Promise.all(copies.map((path) => rm(path, { force: true })));
      }
    },
    async placesOf(examples) {
      const places: string[] = [];
      for (const origin of new Set(examples.map((example) => example.origin))) {
        const own = [...examples.keys()].filter((i) => examples[i]!.origin === origin);
        const numbers = await origins[origin]!.lineNumbers(own.map((i) => examples[i]!.line));
        for (const [k, i] of own.entries())
          places[i] = origins[origin]!.name + (numbers[k] ? `, line ${numbers[k]}` : "");
      }
      return places;
    },
  };
}
