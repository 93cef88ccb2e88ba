// Reading the parts of a date, time or interval, and truncating to them.
import { isYearMonth } from "../../sql/coercion.js";
import { didYouMean } from "../../sql/errors.js";
import type { FunctionEntry, Signature, SqlContext } from "../../sql/function.js";
import { constantOf, type Expr } from "../../sql/plan.js";
import {
  DATE,
  type DataType,
  DOUBLE,
  decimal,
  INT,
  type IntervalUnit,
  isDatetime,
  STRING,
  TIMESTAMP,
  TINYINT,
} from "../../sql/types.js";
import { type ColumnName, constantText, define, requireText, typed } from "./support/define.js";
import { countSql, UNIT_SIZES } from "./support/intervals.js";

const SECONDS = decimal(8, 6);
const CLOCK_PARTS = ["hour", "minute", "second"];

/** Each part's spellings, and its SQL. */
const PARTS: Record<string, readonly [spellings: string, sql: (time: string) => string]> = {
  year: ["y years yr yrs", (time) => `year(${time})`],
  yearofweek: ["", (time) => `isoyear(${time})`],
  quarter: ["qtr", (time) => `quarter(${time})`],
  month: ["mon mons months", (time) => `month(${time})`],
  week: ["w weeks", (time) => `weekofyear(${time})`],
  day: ["d days", (time) => `day(${time})`],
  dayofweek: ["dow", (time) => `dayofweek(${time}) + 1`],
  dayofweek_iso: ["dow_iso", (time) => `isodow(${time})`],
  doy: ["", (time) => `dayofyear(${time})`],
  hour: ["h hours hr hrs", (time) => `hour(${time})`],
  minute: ["m min mins minutes", (time) => `minute(${time})`],
  second: ["s sec seconds secs", (time) => `second(${time})`],
};

function partNamed(field: Expr | undefined): string {
  const name = requireText(field, "The part to extract").toLowerCase();
  const part = Object.keys(PARTS).find((key) => key === name || PARTS[key]![0].split(" ").includes(name));
  if (!part) throw new Error(`There is no date part "${name}".${didYouMean(name, Object.keys(PARTS))}`);
  return part;
}

function extractedType([field, source]: readonly Expr[]): DataType {
  if (constantOf(field) === null) return DOUBLE;
  const [part, { type }] = [partNamed(field), source!];
  if (type.kind === "interval") {
    const units = Object.keys(UNIT_SIZES);
    const held = units.slice(units.indexOf(type.from ?? "year"), units.indexOf(type.to ?? "second") + 1);
    if (!held.includes(part)) throw new Error(`This interval has no ${part}; it has ${held.join(", ")}`);
    if (["month", "hour", "minute"].includes(part)) return TINYINT;
  }
  return part === "second" ? SECONDS : INT;
}

function extractSql([, source]: string[], context: SqlContext): string {
  if (constantOf(context.args[0]) === null) return "NULL";
  const [part, { type }] = [partNamed(context.args[0]), context.args[1]!];
  if (part === "second") return `CAST(microsecond(${source}) AS DECIMAL(8,0)) * 0.000001`;
  if (type.kind !== "interval" || !type.from || isYearMonth(type)) return PARTS[part]![1](source!);
  const whole = `${countSql(source!, type)} // ${UNIT_SIZES[part as IntervalUnit]}`;
  return part === "day" ? whole : `${whole} % ${part === "hour" ? 24 : 60}`;
}

const extracting: Signature = {
  params: "part string, source any",
  coerce: ([field, source]) => {
    const { type } = source!;
    if (type.kind === "interval" || isDatetime(type)) return [STRING, type];
    if (type.kind !== "string" && type.kind !== "void") return undefined;
    return [STRING, constantText(field) && CLOCK_PARTS.includes(partNamed(field)) ? TIMESTAMP : DATE];
  },
  returns: extractedType,
  sql: typed(extractSql),
};

const extractName: ColumnName = ([part, source], call) =>
  call.name === "date_part" ? `date_part(${part}, ${source})` : `${call.name}(${part} FROM ${source})`;

function partFunction(names: string, help: string, sql: (time: string) => string): FunctionEntry {
  const name = names.split(" ")[0]!;
  const params = CLOCK_PARTS.includes(name) ? "time timestamp" : "date date";
  return define(names, help, `${name}(TIMESTAMP '2025-06-01 14:30:15')`, {
    params,
    returns: "int",
    sql: typed(([time]) => sql(time!)),
  });
}

const DATE_UNITS = { year: "year yyyy yy", quarter: "quarter", month: "month mon mm", week: "week" };
const TIME_UNITS = {
  ...DATE_UNITS,
  day: "day dd",
  hour: "hour",
  minute: "minute",
  second: "second",
  millisecond: "millisecond",
  microsecond: "microsecond",
};

/** An unknown unit gives NULL. DuckDB drops the branches that a constant unit rules out. */
function truncateSql(time: string, unit: string, units: Record<string, string>): string {
  const branches = Object.entries(units).map(
    ([name, spellings]) =>
      `WHEN lower(${unit}) IN ('${spellings.replaceAll(" ", "', '")}') THEN date_trunc('${name}', ${time})`,
  );
  return `CASE ${branches.join(" ")} END`;
}

export const datePartFunctions: readonly FunctionEntry[] = [
  partFunction("year", "The year.", PARTS.year![1]),
  partFunction("quarter", "The quarter of the year, from 1 to 4.", PARTS.quarter![1]),
  partFunction("month", "The month, from 1 to 12.", PARTS.month![1]),
  partFunction("weekofyear", "The ISO week of the year.", PARTS.week![1]),
  partFunction("day dayofmonth", "The day of the month.", PARTS.day![1]),
  partFunction("dayofweek", "The day of the week, from 1 for Sunday.", PARTS.dayofweek![1]),
  partFunction("weekday", "The day of the week, from 0 for Monday.", (time) => `isodow(${time}) - 1`),
  partFunction("dayofyear", "The day of the year, from 1.", PARTS.doy![1]),
  partFunction("hour", "The hour, from 0 to 23.", PARTS.hour![1]),
  partFunction("minute", "The minute of the hour.", PARTS.minute![1]),
  partFunction("second", "The whole second of the minute.", PARTS.second![1]),
  define(
    "date_part datepart extract",
    "A named part of a date, time or interval.",
    "date_part('doy', DATE '2025-06-01')",
    extracting,
    { columnName: extractName },
  ),
  define("trunc", "The first day of a date's year, quarter, month or week.", "trunc(DATE '2025-06-18', 'month')", {
    params: "date date, unit string",
    returns: "date",
    sql: typed(([date, unit]) => truncateSql(date!, unit!, DATE_UNITS)),
  }),
  define(
    "date_trunc",
    "The start of a time's year, quarter, month, week, day, hour, minute or second.",
    "date_trunc('hour', TIMESTAMP '2025-06-01 14:30:15')",
    {
      params: "unit string, time timestamp",
      returns: "timestamp",
      sql: typed(([unit, time]) => truncateSql(time!, unit!, TIME_UNITS)),
    },
  ),
];
