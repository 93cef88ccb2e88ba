// Dates and times to and from text, by Java's patterns.

import { canCast, implicitCastCost } from "../../sql/coercion.js";
import type { FunctionEntry, Signature, SqlContext } from "../../sql/function.js";
import type { Expr } from "../../sql/plan.js";
import { BIGINT, DATE, type DataType, isDatetime, STRING, TIMESTAMP, TIMESTAMP_NTZ } from "../../sql/types.js";
import { parseWithPattern } from "./support/date-parsing.js";
import { formatWithPattern, strftimeFormat } from "./support/date-patterns.js";
import { constantText, define, textSql, typed } from "./support/define.js";

const POLICY = "spark.sql.legacy.timeParserPolicy";
const DEFAULT_PATTERN = "'yyyy-MM-dd HH:mm:ss'";
export const NOW = "make_timestamp(epoch_us(now()))";

function formatSql(time: string, pattern: string, context: SqlContext): string {
  const slow = context.js(
    "date_format",
    formatWithPattern,
    [
      [time, TIMESTAMP],
      [pattern, STRING],
    ],
    STRING,
  );
  const constant = constantText(context.args[1]);
  const format = constant ? strftimeFormat(constant) : undefined;
  return format
    ? `CASE WHEN year(${time}) NOT BETWEEN 1 AND 9999 THEN ${slow} ELSE strftime(${time}, ${textSql(context, format)}) END`
    : slow;
}

function parse(text: string, pattern: string, policy: string, keepClock: boolean): Date | undefined {
  const strict = parseWithPattern(text, pattern, { keepClock });
  if (strict || policy === "CORRECTED") return strict;
  const lenient = parseWithPattern(text, pattern, { keepClock, lenient: true });
  if (!lenient || policy === "LEGACY") return lenient;
  throw new Error(
    `"${text}" nearly fits the pattern "${pattern}": check the widths of its numbers (d reads 5 and 05, dd only 05) and any text after them. ` +
      `Set ${POLICY} to CORRECTED for NULL, or to LEGACY to read it anyway`,
  );
}

/** DuckDB has its own ideas of a missing or short year, of an hour without AM or PM, and of where a number ends. */
function readsAlike(format: string): boolean {
  return format.includes("%Y") && !/%[aAyj]|%-.%/.test(format) && /%-?I/.test(format) === format.includes("%p");
}

/** Reads the first argument as a timestamp. A date or timestamp needs no pattern. */
function parseSql([value, pattern]: string[], context: SqlContext, alwaysNull = false): string {
  const from = context.args[0]!.type;
  if (from.kind !== "string") return `CAST(${value} AS TIMESTAMP)`;
  const keepClock = context.type.kind === "timestamp_ntz";
  const policy = alwaysNull || keepClock ? "CORRECTED" : (context.settings.get(POLICY) ?? "").toUpperCase();
  const js = (text: string, by: string): Date | undefined => parse(text, by, policy, keepClock);
  const slow = context.js(
    `parse time ${policy} ${keepClock}`,
    js,
    [
      [value!, STRING],
      [pattern!, STRING],
    ],
    TIMESTAMP,
  );
  const constant = constantText(context.args[1]);
  const format = constant ? strftimeFormat(constant) : undefined;
  if (format === undefined || !readsAlike(format)) return slow;
  // Text that DuckDB prints back unchanged is text that Java reads the same way.
  const parsed = `try_strptime(${value}, ${textSql(context, format)})`;
  return `CASE WHEN strftime(${parsed}, ${textSql(context, format)}) = ${value} AND isfinite(${parsed}) THEN ${parsed} ELSE ${slow} END`;
}

function textOrTime([value]: readonly Expr[]): DataType[] | undefined {
  if (isDatetime(value!.type)) return [value!.type, STRING];
  return implicitCastCost(value!.type, STRING) === undefined ? undefined : [STRING, STRING];
}

const converting = (type: DataType, alwaysNull = false): Signature[] => [
  {
    params: "value any",
    coerce: ([value]) => (canCast(value!.type, type) ? [type] : undefined),
    returns: () => type,
    sql: ([value]) => value,
  },
  {
    params: "value any, pattern string",
    coerce: textOrTime,
    returns: () => type,
    sql: typed((args, context) => parseSql(args, context, alwaysNull)),
  },
];

const secondsSince1970: Signature = {
  params: `time any, pattern string = ${DEFAULT_PATTERN}`,
  coerce: textOrTime,
  returns: "bigint",
  sql: (args, context) => `epoch_us(${parseSql(args, context)}) // 1000000`,
};

export const dateTextFunctions: readonly FunctionEntry[] = [
  define("date_format", "A date or time as text, by a pattern.", "date_format(DATE '2025-06-01', 'EEEE d MMMM yyyy')", {
    params: "time timestamp, pattern string",
    returns: "string",
    sql: ([time, pattern], context) => formatSql(time!, pattern!, context),
  }),
  define("from_unixtime", "Seconds since 1970 as text.", "from_unixtime(86400)", {
    params: `seconds bigint, pattern string = ${DEFAULT_PATTERN}`,
    returns: "string",
    sql: ([seconds, pattern], context) =>
      formatSql(`(${context.cast(seconds!, BIGINT, TIMESTAMP)})`, pattern!, context),
  }),
  define(
    "to_date",
    "Reads a date, by a pattern or as CAST does.",
    "to_date('01/06/2025', 'dd/MM/yyyy')",
    converting(DATE),
  ),
  define(
    "to_timestamp to_timestamp_ltz",
    "Reads a timestamp, by a pattern or as CAST does.",
    "to_timestamp('01/06/2025 14:30', 'dd/MM/yyyy HH:mm')",
    converting(TIMESTAMP),
  ),
  define(
    "to_timestamp_ntz",
    "Reads a timestamp without a time zone.",
    "to_timestamp_ntz('2025-06-01 14:30:00')",
    converting(TIMESTAMP_NTZ),
  ),
  define(
    "try_to_timestamp",
    "Like to_timestamp, giving NULL for all text that does not fit.",
    "try_to_timestamp('1/6/2025', 'dd/MM/yyyy')",
    converting(TIMESTAMP, true),
  ),
  define(
    "unix_timestamp",
    "The seconds since 1970 of a time, of text read by a pattern, or of now.",
    "unix_timestamp('1970-01-02', 'yyyy-MM-dd')",
    [secondsSince1970, { params: "", returns: "bigint", sql: () => "epoch_us(now()) // 1000000" }],
    { columnName: (args) => `unix_timestamp(${args.join(", ") || "current_timestamp(), yyyy-MM-dd HH:mm:ss"})` },
  ),
  define(
    "to_unix_timestamp",
    "The seconds since 1970 of a time, or of text read by a pattern.",
    "to_unix_timestamp('1970-01-02 00:00:00')",
    secondsSince1970,
  ),
];
