// Moving dates and times, and measuring between them.

import type { FunctionEntry, Signature, SqlContext } from "../../sql/function.js";
import { MICROS_PER_DAY } from "../../sql/time/calendar.js";
import { findZone, fixedOffset, fromLocal, requireZone, toLocal } from "../../sql/time/time-zones.js";
import { DATE, INT, isIntegral, isNumeric } from "../../sql/types.js";
import { constantText, define, namedAs, native, requireText, typed, typeOfArgument } from "./support/define.js";
import { UNIT_SIZES } from "./support/intervals.js";
import { asWritten } from "./support/operands.js";

const addingDays = (operator: string): Signature => ({
  params: "date date, days int",
  coerce: (args) =>
    isNumeric(asWritten(args)[1]!.type) && !isIntegral(asWritten(args)[1]!.type) ? undefined : [DATE, INT],
  returns: "date",
  sql: ([date, days]) => `${date} ${operator} ${days}`,
});

const MONTH_UNITS: Record<string, number> = { YEAR: 12, QUARTER: 3, MONTH: 1 };
const MICROSECOND_UNITS: Record<string, bigint> = {
  ...{ WEEK: 7n * MICROS_PER_DAY, DAY: MICROS_PER_DAY, DAYOFYEAR: MICROS_PER_DAY, HOUR: UNIT_SIZES.hour },
  ...{ MINUTE: UNIT_SIZES.minute, SECOND: UNIT_SIZES.second, MILLISECOND: 1000n, MICROSECOND: 1n },
};

function unitOf(context: SqlContext): { months?: number; micros?: bigint } {
  const unit = requireText(context.args[0], "The unit").toUpperCase();
  const known = [...Object.keys(MONTH_UNITS), ...Object.keys(MICROSECOND_UNITS)];
  if (!known.includes(unit)) throw new Error(`Unknown unit ${unit}. Use one of ${known.join(", ")}`);
  return { months: MONTH_UNITS[unit], micros: MICROSECOND_UNITS[unit] };
}

const monthNumber = (time: string): string => `(year(${time}) * 12 + month(${time}))`;
const microsIntoMonth = (time: string): string => `(epoch_us(${time}) - epoch_us(date_trunc('month', ${time})))`;

function differenceSql([, start, end]: string[], context: SqlContext): string {
  const { months, micros } = unitOf(context);
  if (!months) return `(epoch_us(${end}) - epoch_us(${start})) // ${micros}`;
  // With every month taken as 32 days, division counts the whole ones.
  const position = (time: string): string =>
    `(${monthNumber(time)} * ${32n * MICROS_PER_DAY} + ${microsIntoMonth(time)})`;
  return `(${position(end!)} - ${position(start!)}) // ${32n * MICROS_PER_DAY * BigInt(months)}`;
}

function monthsBetweenSql([end, start, rounds]: string[]): string {
  const months = `(${monthNumber(end!)} - ${monthNumber(start!)})`;
  const isLastDay = (time: string): string => `CAST(${time} AS DATE) = last_day(${time})`;
  const exact = `${months} + (${microsIntoMonth(end!)} // 1000000 - ${microsIntoMonth(start!)} // 1000000) / ${31 * 86_400}`;
  return `CASE WHEN ${rounds} IS NULL THEN NULL WHEN day(${end}) = day(${start}) OR (${isLastDay(end!)} AND ${isLastDay(start!)}) THEN ${months}
    WHEN ${rounds} THEN floor((${exact}) * 1e8 + 0.5) / 1e8 ELSE ${exact} END`;
}

function nextDaySql([date, name]: string[]): string {
  const branches = "monday tuesday wednesday thursday friday saturday sunday"
    .split(" ")
    .map((day, i) => `WHEN lower(${name}) IN ('${day.slice(0, 2)}', '${day.slice(0, 3)}', '${day}') THEN ${i + 1}`);
  return `${date} + CAST((CASE ${branches.join(" ")} END - isodow(${date}) + 6) % 7 + 1 AS INTEGER)`;
}

const zoneShift = (operator: "+" | "-"): Signature => ({
  params: "time timestamp, zone string",
  returns: "timestamp",
  sql: ([time, zone], { args }) => {
    const id = constantText(args[1]) ?? "";
    const offset = fixedOffset(id);
    if (offset !== undefined) return `${time} ${operator} to_seconds(${offset})`;
    // DuckDB reads a repeated local time as the later instant and Java as the earlier, so only this way is shared.
    return operator === "+" && id.includes("/") && findZone(id)
      ? `timezone(${zone}, timezone('UTC', ${time}))`
      : undefined;
  },
  js: (time: Date, zone: string) => (operator === "+" ? toLocal : fromLocal)(time, requireZone(zone)),
});

export const dateMoveFunctions: readonly FunctionEntry[] = [
  define("date_add dateadd", "The date some days later.", "date_add(DATE '2025-06-01', 30)", addingDays("+"), {
    columnName: namedAs("date_add"),
  }),
  define("date_sub", "The date some days earlier.", "date_sub(DATE '2025-06-01', 1)", addingDays("-")),
  define(
    "datediff date_diff",
    "The number of days from the second date to the first.",
    "datediff('2025-06-01', '2025-05-01')",
    {
      params: "end date, start date",
      returns: "int",
      sql: typed(([end, start]) => `${end} - ${start}`),
    },
  ),
  define("add_months", "The date some months later, kept within its month.", "add_months('2025-01-31', 1)", {
    params: "date date, months int",
    returns: "date",
    sql: typed(([date, months]) => `${date} + to_months(${months})`),
  }),
  define(
    "months_between",
    "The months from the second time to the first, with 31 days to a part month.",
    "months_between('2025-06-16', '2025-01-01')",
    {
      params: "end timestamp, start timestamp, roundOff boolean = true",
      returns: "double",
      sql: typed(monthsBetweenSql),
    },
  ),
  define("last_day", "The last day of a date's month.", "last_day('2028-02-03')", {
    params: "date date",
    returns: "date",
    sql: native("last_day"),
  }),
  define("next_day", "The first later date that falls on a day of the week.", "next_day('2025-06-01', 'Fri')", {
    params: "date date, weekday string",
    returns: "date",
    sql: nextDaySql,
  }),
  define(
    "timestampadd",
    "The time some units later.",
    "timestampadd(HOUR, 36, TIMESTAMP '2025-06-01 00:00:00')",
    ["timestamp", "timestamp_ntz"].map((type) => ({
      params: `unit string, count int, time ${type}`,
      returns: typeOfArgument(2),
      sql: ([, count, time], context) => {
        const { months, micros } = unitOf(context);
        return `${time} + ${months ? `to_months(${count} * ${months})` : `to_microseconds(CAST(${count} AS BIGINT) * ${micros})`}`;
      },
    })),
  ),
  define(
    "timestampdiff",
    "The number of whole units from one time to another.",
    "timestampdiff(HOUR, DATE '2025-06-01', DATE '2025-06-03')",
    {
      params: "unit string, start timestamp, end timestamp",
      returns: "bigint",
      sql: typed(differenceSql),
    },
  ),
  define(
    "from_utc_timestamp",
    "What a zone's clocks show at a UTC time.",
    "from_utc_timestamp('2025-06-01 12:00:00', 'Asia/Tokyo')",
    zoneShift("+"),
  ),
  define(
    "to_utc_timestamp",
    "The UTC time at which a zone's clocks show a time.",
    "to_utc_timestamp('2025-06-01 12:00:00', 'Asia/Tokyo')",
    zoneShift("-"),
  ),
  define(
    "convert_timezone",
    "What one zone's clocks show when another's, or UTC's, show a time.",
    "convert_timezone('Europe/Oslo', 'America/Lima', TIMESTAMP_NTZ '2025-06-01 12:00:00')",
    [
      {
        params: "from string, to string, time timestamp_ntz",
        returns: "timestamp_ntz",
        js: (from: string, to: string, time: Date) => toLocal(fromLocal(time, requireZone(from)), requireZone(to)),
      },
      {
        params: "to string, time timestamp_ntz",
        returns: "timestamp_ntz",
        js: (to: string, time: Date) => toLocal(time, requireZone(to)),
      },
    ],
    { columnName: (args) => `convert_timezone(${args.length === 2 ? "current_timezone(), " : ""}${args.join(", ")})` },
  ),
];
