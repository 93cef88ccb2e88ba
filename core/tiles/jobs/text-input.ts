// Lines of text as a job's input. The embedded engine parses them, wherever they lie.
import { createReadStream, createWriteStream } from "node:fs";
import { rm, stat } from "node:fs/promises";
import { sep } from "node:path";
import { pipeline } from "node:stream/promises";
import type { RunOptions } from "../../engines/engine.js";
import { contextOf, loadSource } from "../../frame/load.js";
import type { Session } from "../../frame/session/session.js";
import { shown } from "../../sources/errors.js";
import type { Context } from "../../sources/source.js";
import { type InputFile, temporaryPath } from "../../sources/storage/input-file.js";
import { listFiles } from "../../sources/storage/listing.js";
import { absolutePath, schemeOf } from "../../sources/storage/paths.js";
import { openText, type TextFile, textOf, UTF8 } from "../../sources/text/encoding.js";
import { linesOf } from "../../sources/text/lines.js";
import { scanOf } from "../../sql/plan.js";
import { Rows } from "../rows.js";
import { EXAMPLE_LENGTH } from "../skipped.js";
import type { JobField } from "./fields.js";
import type { JobInput, TextSource } from "./job.js";
import { MAX_LINE_BYTES, type Parsing, parsingsOf } from "./line-sql.js";
import { PropertyError } from "./properties.js";

/** One file, or all that a cluster holds at one location. */
interface Origin {
  readonly name: string;
  /** The path of plain UTF-8, or the text to make it from. */
  open(): Promise<string | AsyncIterable<string>>;
  /** Absent where the lines cannot be read again. */
  lines?(): AsyncIterable<string[]>;
}

/** The engine does not number lines, so examples are looked up, but only this far into a file. */
const LINES_SEARCHED = 1_000_000;
const RECURSIVE = { recursiveFileLookup: "true" };

const exampleOf = (text: string): string =>
  text.length > EXAMPLE_LENGTH ? [...text].slice(0, EXAMPLE_LENGTH).join("") : text;

async function locateIn(
  origin: Origin,
  texts: readonly string[],
  parsing: Parsing,
): Promise<{ place: string; text: string }[]> {
  const located = texts.map((text) => ({ place: origin.name, text }));
  const wanted: (string | undefined)[] = [...texts];
  let number = 0;
  for await (const lines of origin.lines?.() ?? []) {
    for (const line of lines) {
      number++;
      const i = wanted.indexOf(exampleOf(parsing.textOf(line)));
      if (i >= 0)
        [located[i], wanted[i]] = [{ place: `${origin.name}, line ${number}`, text: exampleOf(line) }, undefined];
    }
    if (number > LINES_SEARCHED || wanted.every((text) => text === undefined)) break;
  }
  return located;
}

/** DuckDB reports other long lines, but drops a last one that has no end and outgrows its buffer. */
async function endsInLongLine(path: string): Promise<boolean> {
  const start = (await stat(path)).size - MAX_LINE_BYTES - 1;
  if (start < 0) return false;
  return !(await createReadStream(path, { start }).some((bytes) => bytes.includes("\n") || bytes.includes("\r")));
}

function fileOrigin(file: InputFile, encoding: string | undefined): Origin {
  const here = process.cwd() + sep;
  let text: TextFile;
  return {
    name: file.path.startsWith(here) ? file.path.slice(here.length) : shown(file.path),
    async open() {
      text = await openText(file, encoding).catch((cause: Error) => {
        throw new Error(cause.message.replace("the option encoding", "oculus.binning.source.encoding"), { cause });
      });
      return text.encoding === UTF8 && !text.gzip ? file.local() : textOf(text);
    },
    lines: () => linesOf(text),
  };
}

async function clusterOrigin(session: Session, location: string, run: RunOptions): Promise<Origin> {
  const plan = await loadSource(session, { format: "text", paths: [location], options: RECURSIVE }, run);
  const text = async function* (): AsyncIterable<string> {
    for await (const batch of session.engine.stream(plan, run)) yield `${batch.values(0).join("\n")}\n`;
  };
  return { name: shown(location), open: async () => text() };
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
  const tooLong = `A line of ${description} is longer than 2 MiB. A job reads one record from each line.`;
  let parsing: Parsing;
  return {
    noun: "line",
    async read<T>(use: (rows: Rows, textSql: string) => Promise<T>) {
      const attempt = async ([chosen, ...others]: Parsing[]): Promise<T> => {
        parsing = chosen!;
        const table = await context.engine.adopt(parsing.sql, { description });
        return use(new Rows(context.engine, scanOf(table), run), parsing.textSql).catch((error: Error) => {
          if (!parsing.givesUp?.test(error?.message)) throw error;
          return attempt(others);
        });
      };
      const [paths, copies]: [string[], string[]] = [[], []];
      try {
        // The engine starts while the files are checked. If it cannot, the query below says so.
        context.engine.loadExtension("spatial").catch(() => {});
        for (const origin of origins) {
          const text = await origin.open();
          paths.push(typeof text === "string" ? text : await temporaryPath(context));
          if (typeof text === "string") continue;
          copies.push(paths.at(-1)!);
          await pipeline(text, createWriteStream(paths.at(-1)!));
        }
        for (const path of paths) if (await endsInLongLine(path)) throw new Error(tooLong);
        return await attempt(parsingsOf(paths, source, fields));
      } catch (cause) {
        if (!/Maximum line size|Parallel CSV Reader/.test((cause as Error)?.message)) throw cause;
        throw new Error(tooLong, { cause });
      } finally {
        await Promise.all(copies.map((path) => rm(path, { force: true })));
      }
    },
    async locate(examples) {
      const located = [];
      for (const number of new Set(examples.map(({ origin }) => origin))) {
        const own = [...examples.keys()].filter((i) => examples[i]!.origin === number);
        const found = await locateIn(
          origins[number]!,
          own.map((i) => examples[i]!.text),
          parsing,
        );
        for (const [k, i] of own.entries()) located[i] = found[k]!;
      }
      return located;
    },
  };
}
