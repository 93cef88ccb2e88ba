// Cuts lines into columns, in DuckDB's SQL. Its reader does that fastest, but would let a stray quote swallow lines,
// so it is tried with quoting off. At the first line that needs more care it gives up, and whole lines are split.
import { quoteText } from "../../engines/duckdb/quote.js";
import { quoted } from "../../sql/spelling.js";
import { fieldSql, fieldTextSql, splitSql } from "./field-sql.js";
import type { JobField, Separator } from "./fields.js";
import type { TextSource } from "./job.js";

export interface Parsing {
  /** A column for each field, `origin`, and what `textSql` needs. */
  readonly sql: string;
  /** In Spark SQL: the line, or its columns up to the last that is used. */
  readonly textSql: string;
  /** What `textSql` gives for this line. */
  textOf(line: string): string;
}

export const NEEDS_CARE = "This line needs the careful parser";
export const MAX_LINE_BYTES = 2 ** 21;
const [MAX_DELIMITER_BYTES, MAX_QUICK_COLUMNS] = [4, 256];
/** DuckDB's reader must have a delimiter and a spelling of NULL, and this is in no text. */
const NEVER = "chr(1) || chr(30) || chr(2) || chr(29)";

const escaped = (text: string): string => text.replace(/[\\^$.|?*+()[\]{}-]/g, "\\$&");

/** False for a blank line, and for a spreadsheet's empty row. Most lines pass on their first character. */
function hasContentSql(separator: Separator): string {
  const text = "text" in separator ? separator.text : " ";
  const blanks = quoteText(` \t\x1a${text}`);
  return `(line >= '!' AND NOT starts_with(line, ${quoteText(text)})) OR trim(line, ${blanks}) <> ''`;
}

/** The columns of `line`. One that starts and ends with the quote may hold the separator, and doubled quotes. */
function columnsSql(separator: Separator, quote: string): string {
  const plain = splitSql("line", separator);
  if (quote === "" || !("text" in separator)) return plain;
  const [mark, quoteSql] = [escaped(quote), quoteText(quote)];
  const enclosed = `${mark}(?:[^${mark}]|${mark}${mark})*${mark}`;
  const pattern = quoteText(`(${enclosed}|.*?)${escaped(separator.text)}`);
  const bare = `CASE WHEN regexp_full_match(c, ${quoteText(enclosed)}) THEN replace(c[2:-2], ${quoteSql} || ${quoteSql}, ${quoteSql}) ELSE c END`;
  const careful = `list_transform(regexp_extract_all(line || ${quoteText(separator.text)}, ${pattern}, 1), lambda c: ${bare})`;
  return `CASE WHEN contains(line, ${quoteSql}) THEN ${careful} ELSE ${plain} END`;
}

function readerSql(paths: readonly string[], columns: readonly string[], delimiter: string): string {
  // DuckDB takes every path as a glob.
  const files = paths.map((path) => quoteText(path.replace(/[*?[]/g, "[$&]")));
  return (
    `read_csv([${files}], columns = {${columns.map((name) => `${name}: 'VARCHAR'`)}}, delim = ${delimiter}, quote = '', ` +
    `escape = '', header = false, auto_detect = false, strict_mode = false, hive_partitioning = false, ` +
    `compression = 'none', max_line_size = ${MAX_LINE_BYTES}${delimiter === NEVER ? "" : `, null_padding = true, nullstr = ${NEVER}`})`
  );
}

function fieldsSql(
  from: string,
  fields: readonly JobField[],
  columnSql: (column: number) => string,
  kept: readonly string[],
): string {
  const texts = fields.map((field) => `${fieldTextSql(field, columnSql(field.column))} AS text_${field.sql}`);
  const values = fields.map((field) => `${fieldSql(field, `text_${field.sql}`)} AS ${field.sql}`);
  return `SELECT ${values}, origin, ${kept} FROM (SELECT ${texts}, CAST(file_index AS INTEGER) AS origin, ${kept} FROM ${from})`;
}

export function carefulParsing(
  paths: readonly string[],
  { separator, quote }: TextSource,
  fields: readonly JobField[],
): Parsing {
  const lines = `${readerSql(paths, ["line"], NEVER)} WHERE ${hasContentSql(separator)}`;
  const from = `(SELECT ${columnsSql(separator, quote)} AS columns, line, file_index FROM ${lines})`;
  return {
    sql: fieldsSql(from, fields, (column) => `columns[${column + 1}]`, ["line"]),
    textSql: "line",
    textOf: (line) => line,
  };
}

/** Fails with NEEDS_CARE at a quoted column or a line that looks blank. Undefined where it cannot be tried. */
export function quickParsing(
  paths: readonly string[],
  { separator, quote }: TextSource,
  fields: readonly JobField[],
): Parsing | undefined {
  const count = Math.max(...fields.map(({ column }) => column)) + 1;
  // DuckDB reads a backslash in a delimiter as an escape, and is lenient with one that is a space.
  const text = "text" in separator && !/[\\ \r\n]/.test(separator.text) ? separator.text : "";
  if (text === "" || Buffer.byteLength(text) > MAX_DELIMITER_BYTES || count > MAX_QUICK_COLUMNS) return undefined;
  const names = Array.from({ length: count }, (_, column) => `c${column}`);
  const signs = [
    names.map((name) => `coalesce(${name} < '!', true)`).join(" AND "),
    ...(quote === "" ? [] : names.map((name) => `starts_with(${name}, ${quoteText(quote)})`)),
  ];
  const check = `CASE ${signs.map((sign) => `WHEN ${sign} THEN error('${NEEDS_CARE}')`).join(" ")} ELSE true END`;
  return {
    sql: fieldsSql(
      `${readerSql(paths, names, quoteText(text))} WHERE ${check}`,
      fields,
      (column) => names[column]!,
      names,
    ),
    textSql: `concat_ws(${quoted(text)}, ${names})`,
    textOf: (line) => line.split(text, count).join(text),
  };
}
