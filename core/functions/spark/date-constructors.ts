// Dates, times and intervals to and from numbers, and the present moment.
import type { FunctionEntry, Signature, SqlTemplate } from "../../sql/function.js";
import { calendarDate, MICROS_PER_SECOND } from "../../sql/time/calendar.js";
import { fromLocal, requireZone } from "../../sql/time/time-zones.js";
import { TIMESTAMP } from "../../sql/types.js";
import { type Decimal, dateFromMicros, microsOf } from "../../sql/values.js";
import { NOW } from "./date-text.js";
import { define, namedAs, typed } from "./support/define.js";
import { CALENDAR_INTERVAL, DAY_TIME, intervalSql, UNIT_SIZES, YEAR_MONTH } from "./support/intervals.js";
import { numericOperands } from "./support/operands.js";

const TIME_PARAMS = "year int, month int, day int, hour int, minute int, second decimal(16,6)";

const present = (names: string, help: string, returns: string, sql: string): FunctionEntry =>
  define(names, help, `${names.split(" ")[0]}()`, { params: "", returns, sql: typed(() => sql) });

function makeTimestamp(
  year: number,
  month: number,
  day: number,
  hour: number,
  minute: number,
  second: Decimal,
  zone = "Z",
): Date | undefined {
  const date = calendarDate(year, month, day);
  if (
    !date ||
    hour < 0 ||
    hour > 23 ||
    minute < 0 ||
    minute > 59 ||
    second.unscaled < 0n ||
    second.unscaled > UNIT_SIZES.minute
  )
    return undefined;
  const local = dateFromMicros(
    microsOf(date) + BigInt(hour * 3600 + minute * 60) * MICROS_PER_SECOND + second.unscaled,
  );
  return fromLocal(local, requireZone(zone));
}

const makeDateSql = (year: string, month: string, day: string): string =>
  `TRY_CAST(${year} || '-' || ${month} || '-' || ${day} AS DATE)`;
const isCommonYear = (year: string): string => `${year} BETWEEN 1000 AND 9999`;

const makeTimestampSql: SqlTemplate = ([year, month, day, hour, minute, second, zone], context) => {
  if (zone) return undefined;
  const usual = `${isCommonYear(year!)} AND ${hour} BETWEEN 0 AND 23 AND ${minute} BETWEEN 0 AND 59 AND ${second} BETWEEN 0 AND 60`;
  return `CASE WHEN ${usual} THEN ${makeDateSql(year!, month!, day!)} + ${clockSql("0", hour!, minute!, second!)} ELSE ${context.fallback()} END`;
};

function clockSql(days: string, hours: string, minutes: string, seconds: string): string {
  const wholeMinutes = `((CAST(${days} AS BIGINT) * 24 + ${hours}) * 60 + ${minutes})`;
  return intervalSql(
    `${wholeMinutes} * ${UNIT_SIZES.minute} + CAST(CAST(${seconds} AS DECIMAL(30,6)) * 1000000 AS BIGINT)`,
    DAY_TIME,
  );
}

const fromCount = (factor: number): Signature => ({
  params: "count integral",
  returns: "timestamp",
  sql: ([count]) => `make_timestamp(CAST(${count} AS BIGINT) * ${factor})`,
});

const toCount = (unit: string, size: number): Signature => ({
  params: "time timestamp",
  returns: "bigint",
  sql: ([time]) => `epoch_us(date_trunc('${unit}', ${time})) // ${size}`,
});

export const dateConstructors: readonly FunctionEntry[] = [
  { ...present("current_date curdate", "Today's date in UTC.", "date", NOW), columnName: namedAs("current_date") },
  present("current_timestamp now", "The time at which the query started.", "timestamp", NOW),
  present("localtimestamp", "The time at which the query started, without a time zone.", "timestamp_ntz", NOW),
  present("current_timezone", "The session's time zone, which is always UTC.", "string", "'UTC'"),
  define("make_date", "The date with a year, month and day, or NULL where there is none.", "make_date(2025, 6, 1)", {
    params: "year int, month int, day int",
    returns: "date",
    sql: ([year, month, day], context) =>
      `CASE WHEN ${isCommonYear(year!)} THEN ${makeDateSql(year!, month!, day!)} ELSE ${context.fallback()} END`,
    js: calendarDate,
  }),
  define(
    "make_timestamp make_timestamp_ltz",
    "The time with these parts, or NULL where there is none.",
    "make_timestamp(2025, 6, 1, 14, 30, 15.5)",
    {
      params: `${TIME_PARAMS}, zone? string`,
      returns: "timestamp",
      sql: makeTimestampSql,
      js: makeTimestamp,
    },
  ),
  define(
    "make_timestamp_ntz",
    "Like make_timestamp, without a time zone.",
    "make_timestamp_ntz(2025, 6, 1, 14, 30, 0)",
    {
      params: TIME_PARAMS,
      returns: "timestamp_ntz",
      sql: makeTimestampSql,
      js: makeTimestamp,
    },
  ),
  define("make_ym_interval", "An interval of years and months.", "make_ym_interval(1, 6)", {
    params: "years int = 0, months int = 0",
    returns: () => YEAR_MONTH,
    sql: ([years, months]) => intervalSql(`${years} * 12 + ${months}`, YEAR_MONTH),
  }),
  define("make_dt_interval", "An interval of days, hours, minutes and seconds.", "make_dt_interval(1, 12)", {
    params: "days int = 0, hours int = 0, minutes int = 0, seconds decimal(18,6) = 0.000000",
    returns: () => DAY_TIME,
    sql: ([days, hours, minutes, seconds]) => clockSql(days!, hours!, minutes!, seconds!),
  }),
  define(
    "make_interval",
    "An interval that may mix months with days and time.",
    "DATE '2025-06-01' + make_interval(0, 1, 0, 3)",
    {
      params:
        "years int = 0, months int = 0, weeks int = 0, days int = 0, hours int = 0, minutes int = 0, seconds decimal(18,6) = 0.000000",
      returns: () => CALENDAR_INTERVAL,
      sql: ([years, months, weeks, days, hours, minutes, seconds]) =>
        `to_months(${years} * 12 + ${months}) + to_days(${weeks} * 7 + ${days}) + ${clockSql("0", hours!, minutes!, seconds!)}`,
    },
  ),
  define("timestamp_seconds", "The time some seconds after 1970 began.", "timestamp_seconds(86400)", {
    params: "seconds numeric",
    coerce: numericOperands,
    returns: "timestamp",
    sql: ([seconds], context) => context.cast(seconds!, context.args[0]!.type, TIMESTAMP),
  }),
  define("timestamp_millis", "The time some milliseconds after 1970 began.", "timestamp_millis(1500)", fromCount(1000)),
  define("timestamp_micros", "The time some microseconds after 1970 began.", "timestamp_micros(1500000)", fromCount(1)),
  define(
    "unix_seconds",
    "The whole seconds since 1970.",
    "unix_seconds(TIMESTAMP '1970-01-02 00:00:00')",
    toCount("second", 1_000_000),
  ),
  define(
    "unix_millis",
    "The whole milliseconds since 1970.",
    "unix_millis(TIMESTAMP '1970-01-02 00:00:00')",
    toCount("millisecond", 1000),
  ),
  define(
    "unix_micros",
    "The microseconds since 1970.",
    "unix_micros(TIMESTAMP '1970-01-02 00:00:00')",
    toCount("microsecond", 1),
  ),
  define("unix_date", "The days since 1970.", "unix_date(DATE '1970-02-01')", {
    params: "date date",
    returns: "int",
    sql: typed(([date]) => `${date} - DATE '1970-01-01'`),
  }),
  define("date_from_unix_date", "The date some days after 1970 began.", "date_from_unix_date(31)", {
    params: "days int",
    returns: "date",
    sql: ([days]) => `DATE '1970-01-01' + ${days}`,
  }),
];
