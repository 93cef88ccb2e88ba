// CSV files as columns of text. DuckDB scans a regular file in place; any other is first copied into a regular one.
import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { quoteText } from "../../engines/duckdb/quote.js";
import { FILE_NAME_COLUMN, fileNumberSql } from "../file-source.js";
import { columnNames, fileList } from "../rows.js";
import type { Context } from "../source.js";
import { temporaryPath } from "../storage/input-file.js";
import { bytesOf, type TextFile, textOf, UTF8 } from "../text/encoding.js";
import type { Dialect } from "./dialect.js";
import { type CsvRecord, recordsOf } from "./tokenizer.js";

const DUCKDB_LINE_BYTES = 2_000_000;

/** A file that DuckDB can read. */
export interface CellFile {
  readonly path: string;
  /** The arguments of `read_csv`. */
  readonly settings: string;
  /** Whether a last column holds the text of each record that had too many fields or too few. */
  readonly marksRagged: boolean;
}

export interface Layout {
  readonly dialect: Dialect;
  readonly width: number;
  /** The line on which the header starts, or 0 without one. */
  readonly headerLine: number;
  /** Records that start on this line or before it are not data. */
  readonly lastSkippedLine: number;
  /** Sees each record whose width is wrong, and may throw. With it, no such record escapes notice. */
  readonly onRagged?: (record: CsvRecord) => void;
  /** Whether even one empty field too many makes a record ragged. DuckDB lets that pass. */
  readonly exact?: boolean;
}

function readCsv(files: readonly CellFile[], width: number): string {
  const { settings, marksRagged } = files[0]!;
  const columns = [...columnNames(width), ...(marksRagged ? ["ragged"] : [])].map((name) => `${name}: 'VARCHAR'`);
  return (
    `read_csv(${fileList(files.map((file) => file.path))}, columns = {${columns}}, ${settings}, auto_detect = false, ` +
    `allow_quoted_nulls = false, hive_partitioning = false, filename = '${FILE_NAME_COLUMN}')`
  );
}

/** SQL for the columns c0, c1, …, `ragged` and `file` of the files with these `numbers`. */
export function cellsSql(files: readonly CellFile[], numbers: readonly number[], width: number): string {
  const groups = new Map<string, number[]>();
  for (const number of numbers) {
    const { settings } = files[number]!;
    if (!groups.get(settings)?.push(number)) groups.set(settings, [number]);
  }
  const selects = [...groups.values()].map((group) => {
    const members = group.map((number) => files[number]!);
    const file = fileNumberSql(
      members.map(({ path }) => path),
      group,
    );
    const ragged = members[0]!.marksRagged ? "ragged" : "NULL::VARCHAR AS ragged";
    return `SELECT ${columnNames(width)}, ${ragged}, ${file} AS file FROM ${readCsv(members, width)}`;
  });
  return selects.join(" UNION ALL ");
}

const cell = (text: string | null | undefined): string =>
  text === null || text === undefined ? "" : `"${text.replaceAll('"', '""')}"`;

/** Writes the data among `records` as a regular file. */
export async function copyRecords(
  records: AsyncIterable<CsvRecord[]>,
  layout: Layout,
  context: Context,
): Promise<CellFile> {
  const path = await temporaryPath(context, ".csv");
  let longest = 0;
  const lineOf = (record: CsvRecord): string => {
    const ragged = record.fields.length !== layout.width;
    if (ragged) layout.onRagged?.(record);
    let line = "";
    for (let i = 0; i < layout.width; i++) line += `${cell(record.fields[i])},`;
    line += ragged ? `${cell(record.raw)}\n` : "\n";
    longest = Math.max(longest, line.length);
    return line;
  };
  const text = async function* (): AsyncGenerator<string> {
    for await (const some of records)
      yield some
        .filter(({ line }) => line > layout.lastSkippedLine)
        .map(lineOf)
        .join("");
  };
  await pipeline(text, createWriteStream(path));
  const lineBytes = Math.max(DUCKDB_LINE_BYTES, longest * 3 + 1);
  const settings = `delim = ',', quote = '"', escape = '"', new_line = '\\n', header = false, max_line_size = ${lineBytes}`;
  return { path, settings, marksRagged: true };
}

/** Which of `needles` occur in the file, and how many bytes follow its last line feed or return. */
async function survey(source: TextFile, needles: readonly string[]): Promise<{ found: Set<string>; unended: number }> {
  const found = new Set<string>();
  let unended = 0;
  // The first line starts as the others do.
  let tail: Buffer = Buffer.from("\n");
  for await (const chunk of bytesOf(source)) {
    const seam = Buffer.concat([tail, chunk.subarray(0, 8)]);
    for (const needle of needles) if (chunk.includes(needle) || seam.includes(needle)) found.add(needle);
    tail = chunk.subarray(-8);
    const end = Math.max(chunk.lastIndexOf("\n"), chunk.lastIndexOf("\r"));
    unended = end < 0 ? unended + chunk.length : chunk.length - end - 1;
  }
  return { found, unended };
}

async function inPlace(source: TextFile, layout: Layout): Promise<CellFile | undefined> {
  const { separator, quote, escape: escaper, comment, lineEnd, trimStart, trimEnd } = layout.dialect;
  const simple = /^[!-~\t]$/.test(separator) && /^["']$/.test(quote) && !(comment || lineEnd || trimStart || trimEnd);
  // In a single column DuckDB cannot tell a blank line from NULL.
  if (!simple || layout.exact || layout.width < 2 || layout.lastSkippedLine > Math.min(layout.headerLine, 1))
    return undefined;
  if (source.encoding !== UTF8) return undefined;
  const { found, unended } = await survey(source, [quote, escaper, ` ${quote}`]);
  // DuckDB drops, without a word, a last line that has no end and outgrows its buffer.
  if (unended > DUCKDB_LINE_BYTES) return undefined;
  // DuckDB drops an escape that escapes nothing, as in "C:\dir".
  if (escaper !== quote && found.has(escaper) && found.has(quote)) return undefined;
  // DuckDB drops a space before an opening quote, where Spark keeps it.
  const spacedOpenings = [separator, "\n", "\r", "\ufeff"].map((before) => `${before} ${quote}`);
  if (found.has(` ${quote}`) && (await survey(source, spacedOpenings)).found.size > 0) return undefined;
  const { engine, run } = source.file.context;
  const settings =
    `delim = ${quoteText(separator)}, quote = ${quoteText(quote)}, escape = ${quoteText(quote)}, ` +
    `header = ${layout.headerLine > 0}, compression = '${source.gzip ? "gzip" : "none"}'`;
  const file = { path: await source.file.local(), settings, marksRagged: false };
  try {
    await engine.rows(`SELECT count(c${layout.width - 1}) FROM ${readCsv([file], layout.width)}`, run);
    return file;
  } catch {
    // The copy reads what DuckDB refused, or says what is wrong with it.
    run.signal.throwIfAborted();
    return undefined;
  }
}

export async function cellFileOf(source: TextFile, layout: Layout): Promise<CellFile> {
  const { path, context } = source.file;
  return (
    (await inPlace(source, layout)) ?? copyRecords(recordsOf(textOf(source), layout.dialect, path), layout, context)
  );
}
