// SQL that reads dates and times from text, giving NULL where the text is not one.
import { quoteText } from "../../engines/duckdb/quote.js";
import { SourceError } from "../errors.js";

export const ISO_DAY = "\\d{4}-\\d\\d-\\d\\d";
const ISO_TIME = "([T ]\\d\\d?:\\d\\d?(:\\d\\d?(\\.\\d+)?)? ?(Z|UTC|[+-]\\d\\d(:?\\d\\d)?)?)?";

export function isoTimestampSql(text: string): string {
  // DuckDB wants seconds before an offset, and no space.
  const regular = `regexp_replace(regexp_replace(trim(${text}), ' ?(Z|UTC)$', ''), '([T ]\\d+:\\d+)(:[\\d.]+)? ?([+-].*)$', '\\1\\2\\3')`;
  const complete = `regexp_replace(${regular}, '([T ]\\d+:\\d+)([+-])', '\\1:00\\2')`;
  return (
    `CASE WHEN regexp_full_match(${text}, '${ISO_DAY}([T ]\\d\\d:\\d\\d:\\d\\d(\\.\\d+)?Z?)?') THEN TRY_CAST(${text} AS TIMESTAMP) ` +
    `WHEN regexp_full_match(${text}, '\\s*\\d{4}-\\d\\d?-\\d\\d?${ISO_TIME}\\s*') ` +
    `THEN make_timestamp(epoch_us(TRY_CAST(${complete} AS TIMESTAMPTZ))) END`
  );
}

const LETTERS: readonly (readonly [RegExp, string])[] = [
  [/^(yy|uu)$/, "%y"],
  [/^[yu]+$/, "%Y"],
  [/^[ML]{1,2}$/, "%m"],
  [/^[ML]{3}$/, "%b"],
  [/^[ML]{4}$/, "%B"],
  [/^d{1,2}$/, "%d"],
  [/^D{1,3}$/, "%j"],
  [/^E{1,3}$/, "%a"],
  [/^E{4}$/, "%A"],
  [/^H{1,2}$/, "%H"],
  [/^h{1,2}$/, "%I"],
  [/^m{1,2}$/, "%M"],
  [/^s{1,2}$/, "%S"],
  [/^S{1,9}$/, "%n"],
  [/^a$/, "%p"],
  [/^[XxZ]+$/, "%z"],
];

/** The `strptime` formats that one of Spark's patterns stands for: more than one where it has optional parts. */
function formatsOf(pattern: string): string[] {
  const optional = /\[([^[\]]*)\]/.exec(pattern);
  if (optional && pattern.split("[").length <= 7) {
    return [optional[1]!, ""].flatMap((part) => formatsOf(pattern.replace(optional[0], () => part)));
  }
  const format = pattern.replace(/'([^']*)'|([a-zA-Z[])\2*|%/g, (token, quoted?: string) => {
    if (quoted !== undefined || token === "%") return (quoted === "" ? "'" : (quoted ?? token)).replaceAll("%", "%%");
    const known = LETTERS.find(([letters]) => letters.test(token));
    if (!known)
      throw new SourceError(`The date pattern "${pattern}" has "${token}", which cannot be read from a file.`);
    return known[1];
  });
  return format.includes("%z") ? [format, format.replace("%z", "Z")] : [format];
}

export function strptimeSql(text: string, formats: readonly string[]): string {
  const tries = formats.map((format) => `make_timestamp(epoch_us(try_strptime(${text}, ${quoteText(format)})))`);
  return `coalesce(${tries})`;
}

/** Reads by one of Spark's patterns, such as `dd/MM/yyyy`. */
export function patternSql(text: string, pattern: string): string {
  return strptimeSql(text, formatsOf(pattern));
}
