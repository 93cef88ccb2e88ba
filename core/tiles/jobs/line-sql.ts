// Cuts lines into columns, in DuckDB's SQL. Its reader does that fastest, but would let a stray quote swallow lines,
// so it is tried with quoting off: first reading the numbers itself, then giving text. Each way gives up at the first
// line that needs more care, and the last way splits whole lines.

import { quoteText } from "../../engines/duckdb/quote.js";
import { columnNames, fileList } from "../../sources/rows.js";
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
  /** Matches the error with which it gives up. */
  readonly givesUp?: RegExp;
}

const NEEDS_CARE = "This line needs the careful parser";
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

/** `columns` gives each column's type by its name. */
function readerSql(paths: readonly string[], columns: Readonly<Record<string, string>>, delimiter: string): string {
  const types = Object.entries(columns).map(([name, type]) => `${name}: '${type}'`);
  return (
    `read_csv(${fileList(paths)}, columns = {${types}}, delim = ${delimiter}, quote = '', ` +
    `escape = '', header = false, auto_detect = false, strict_mode = false, hive_partitioning = false, ` +
    `compression = 'none', max_line_size = ${MAX_LINE_BYTES}${delimiter === NEVER ? "" : `, null_padding = true, nullstr = ${NEVER}`})`
  );
}

/** A field of one of the columns `numeric` needs no parsing. */
function fieldsSql(
  from: string,
  fields: readonly JobField[],
  columnSql: (column: number) => string,
  kept: readonly string[],
  numeric: readonly number[] = [],
): string {
  const texts = fields.map((field) => `${fieldTextSql(field, columnSql(field.column))} AS text_${field.sql}`);
  const values = fields.map((field) => {
    const text = `text_${field.sql}`;
    return `${isDouble(field) && numeric.includes(field.column) ? text : fieldSql(field, text)} AS ${field.sql}`;
  });
  return `SELECT ${values}, origin, ${kept} FROM (SELECT ${texts}, CAST(file_index AS INTEGER) AS origin, ${kept} FROM ${from})`;
}

const isDouble = ({ type, property }: JobField): boolean => type === "double" && !property;

function carefulParsing(
  paths: readonly string[],
  { separator, quote }: TextSource,
  fields: readonly JobField[],
): Parsing {
  const lines = `${readerSql(paths, { line: "VARCHAR" }, NEVER)} WHERE ${hasContentSql(separator)}`;
  const from = `(SELECT ${columnsSql(separator, quote)} AS columns, line, file_index FROM ${lines})`;
  return {
    sql: fieldsSql(from, fields, (column) => `columns[${column + 1}]`, ["line"]),
    textSql: "line",
    textOf: (line) => line,
  };
}

/**
 * Gives up at a quoted column or a line that looks blank. Where the reader parses the columns `numeric`, their text is
 * lost, so it gives up at any line that must be reported too.
 */
function quickParsing(
  paths: readonly string[],
  { separator, quote }: { separator: string; quote: string },
  fields: readonly JobField[],
  numeric: readonly number[],
): Parsing {
  const names = columnNames(Math.max(...fields.map(({ column }) => column)) + 1);
  const texts = names.filter((_, column) => !numeric.includes(column));
  const keepsText = numeric.length === 0;
  const signs = [
    keepsText ? texts.map((name) => `coalesce(${name} < '!', true)`).join(" AND ") : "false",
    ...(quote === "" ? [] : texts.map((name) => `starts_with(${name}, ${quoteText(quote)})`)),
  ];
  const check = `CASE ${signs.map((sign) => `WHEN ${sign} THEN error('${NEEDS_CARE}')`).join(" ")} ELSE true END`;
  const types = Object.fromEntries(names.map((name) => [name, texts.includes(name) ? "VARCHAR" : "DOUBLE"]));
  const from = `${readerSql(paths, types, quoteText(separator))} WHERE ${check}`;
  return {
    sql: fieldsSql(from, fields, (column) => names[column]!, names, numeric),
    textSql: keepsText ? `concat_ws(${quoted(separator)}, ${names})` : `string(raise_error('${NEEDS_CARE}'))`,
    textOf: (line) => line.split(separator, names.length).join(separator),
    givesUp: new RegExp(keepsText ? NEEDS_CARE : `${NEEDS_CARE}|CSV Error`),
  };
}

/** The ways to try, from the quickest. The last never gives up. */
export function parsingsOf(paths: readonly string[], source: TextSource, fields: readonly JobField[]): Parsing[] {
  const careful = carefulParsing(paths, source, fields);

  // DuckDB reads a backslash in a delimiter as an escape, and is lenient with one that is a space.
  const separator = "text" in source.separator && !/[\\ \r\n]/.test(source.separator.text) ? source.separator.text : "";
  if (separator === "" || Buffer.byteLength(separator) > MAX_DELIMITER_BYTES) return [careful];
  if (fields.some(({ column }) => column >= MAX_QUICK_COLUMNS)) return [careful];
  const textual = fields.filter((field) => field.type !== "zero" && !isDouble(field)).map(({ column }) => column);
  const numeric = fields
    .filter((field) => isDouble(field) && !textual.includes(field.column))
    .map(({ column }) => column);
  const quick = (some: readonly number[]): Parsing => quickParsing(paths, { ...source, separator }, fields, some);
  return [...(numeric.length > 0 ? [quick(numeric)] : []), quick([]), careful];
}
