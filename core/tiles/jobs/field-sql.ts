// Parses a line's fields, in DuckDB's SQL: its reader and casts are what make a job run at the speed of a scan.
import { quoteText } from "../../engines/duckdb/quote.js";
import type { DateFormat } from "./date-format.js";
import type { FieldType, JobField, Separator } from "./fields.js";

const OCTET = "(25[0-5]|2[0-4]\\d|[01]?\\d?\\d)";
export const ADDRESS = `${OCTET}(\\.${OCTET}){3}`;

/** Also takes off the no-break spaces that spreadsheets leave. */
const trimmed = (text: string): string => `trim(${text}, ' \t\u00a0')`;

export function splitSql(text: string, separator: Separator): string {
  return "text" in separator
    ? `string_split(${text}, ${quoteText(separator.text)})`
    : `string_split_regex(${text}, ${quoteText(separator.regex)})`;
}

/** The field's text, from its column's. In a property map, the last entry with its key counts. */
export function fieldTextSql({ property }: JobField, text: string): string {
  if (!property) return text;
  const entries = `list_transform(${splitSql(text, property.between)}, lambda entry: ${splitSql("entry", property.within)})`;
  return `list_filter(${entries}, lambda pair: lower(${trimmed("pair[1]")}) = lower(${quoteText(property.key)}))[-1][2]`;
}

export function dateSql(text: string, { strptime }: DateFormat): string {
  // strptime knows offsets, but not the names for no offset.
  const zoned = strptime.includes("%z") ? `regexp_replace(${trimmed(text)}, '(GMT|UTC)([+-])', '\\2')` : undefined;
  const input = zoned ? `regexp_replace(${zoned}, 'GMT|UTC|Z\\b', '+00')` : trimmed(text);
  return `epoch_ms(try_strptime(${input}, ${quoteText(strptime)}))`;
}

/** DuckDB would round 1.5 to a whole number, where Java refuses it. */
const wholeSql = (text: string, type: string): string =>
  `CASE WHEN regexp_full_match(${trimmed(text)}, '[+-]?\\d+') THEN TRY_CAST(${trimmed(text)} AS ${type}) END`;

const realSql = (text: string, type: string): string =>
  `coalesce(TRY_CAST(${text} AS ${type}), TRY_CAST(replace(${trimmed(text)}, '\u2212', '-') AS ${type}))`;

const PARSERS: Record<Exclude<FieldType, "string">, (text: string, field: JobField) => string> = {
  zero: () => "0",
  double: (text) => realSql(text, "DOUBLE"),
  float: (text) => realSql(text, "FLOAT"),
  long: (text) => wholeSql(text, "BIGINT"),
  int: (text) => wholeSql(text, "INTEGER"),
  short: (text) => wholeSql(text, "SMALLINT"),
  // Aperture reads a short and keeps its low eight bits, with their sign.
  byte: (text) => `xor(CAST(${wholeSql(text, "SMALLINT")} AS INTEGER) & 255, 128) - 128`,
  boolean: (text) => `TRY_CAST(${trimmed(text)} AS BOOLEAN)`,
  date: (text, { dateFormat }) => dateSql(text, dateFormat!),
  ipv4: (text) =>
    `CASE WHEN regexp_full_match(${trimmed(text)}, '${ADDRESS}') THEN ` +
    `list_dot_product(CAST(string_split(${trimmed(text)}, '.') AS DOUBLE[]), [16777216, 65536, 256, 1]) END`,
};

/** The field's value: text, or a double that is NULL where the text does not parse. */
export function fieldSql(field: JobField, text: string): string {
  return field.type === "string" ? trimmed(text) : `CAST(${PARSERS[field.type](text, field)} AS DOUBLE)`;
}
