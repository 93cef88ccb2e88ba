// A year-month interval is a count of months, and a day-time interval a count of microseconds.
import { isYearMonth } from "../../../sql/coercion.js";
import { fractionText, MICROS_PER_DAY, padded } from "../../../sql/time/calendar.js";
import type { DataType, IntervalType, IntervalUnit } from "../../../sql/types.js";
import { Decimal, type Interval } from "../../../sql/values.js";
import { absolute } from "./decimals.js";

export const YEAR_MONTH: IntervalType = { kind: "interval", from: "year", to: "month" };
export const DAY_TIME: IntervalType = { kind: "interval", from: "day", to: "second" };
export const CALENDAR_INTERVAL: IntervalType = { kind: "interval" };

/** Each unit in months or in microseconds. */
export const UNIT_SIZES: Record<IntervalUnit, bigint> = {
  year: 12n,
  month: 1n,
  day: MICROS_PER_DAY,
  hour: 3_600_000_000n,
  minute: 60_000_000n,
  second: 1_000_000n,
};
const UNITS = Object.keys(UNIT_SIZES) as IntervalUnit[];
const SEPARATORS: Partial<Record<IntervalUnit, string>> = { month: "-", hour: " ", minute: ":", second: ":" };

export const isCountedInterval = (type: DataType): boolean => type.kind === "interval" && type.from !== undefined;

export const countOf = (value: Interval, type: DataType): bigint =>
  isYearMonth(type) ? BigInt(value.months) : BigInt(value.days) * MICROS_PER_DAY + value.micros;

export const intervalOf = (count: bigint, type: DataType): Interval =>
  isYearMonth(type) ? { months: Number(count), days: 0, micros: 0n } : { months: 0, days: 0, micros: count };

export const countSql = (sql: string, type: DataType): string =>
  isYearMonth(type) ? `(year(${sql}) * 12 + month(${sql}))` : `epoch_us(${sql})`;

export const intervalSql = (count: string, type: DataType): string =>
  isYearMonth(type) ? `to_months(CAST(${count} AS INTEGER))` : `to_microseconds(CAST(${count} AS BIGINT))`;

const unitsOf = ({ from, to }: IntervalType): IntervalUnit[] =>
  UNITS.slice(UNITS.indexOf(from!), UNITS.indexOf(to!) + 1);
const qualifierOf = ({ from, to }: IntervalType): string =>
  (from === to ? `${from}` : `${from} to ${to}`).toUpperCase();

function calendarText({ months, days, micros }: Interval): string {
  const seconds = String(new Decimal(micros % UNIT_SIZES.minute, 6)).replace(/\.?0*$/, "");
  const clock = [micros / UNIT_SIZES.hour, (micros % UNIT_SIZES.hour) / UNIT_SIZES.minute, seconds];
  const amounts = [Math.trunc(months / 12), months % 12, days, ...clock];
  return amounts.flatMap((amount, i) => (Number(amount) ? `${amount} ${UNITS[i]}s` : [])).join(" ") || "0 seconds";
}

export function intervalText(value: Interval, type: IntervalType): string {
  if (!type.from) return calendarText(value);
  const count = countOf(value, type);
  let rest = absolute(count);
  let text = count < 0n ? "-" : "";
  for (const unit of unitsOf(type)) {
    if (unit !== type.from) text += SEPARATORS[unit];
    text += padded(rest / UNIT_SIZES[unit], UNIT_SIZES[unit] > 12n && unit !== "day" ? 2 : 1);
    rest %= UNIT_SIZES[unit];
  }
  return `INTERVAL '${text}${type.to === "second" ? fractionText(rest) : ""}' ${qualifierOf(type)}`;
}

const fractionMicros = (digits = ""): bigint => BigInt(digits.slice(0, 6).padEnd(6, "0"));

function parseCalendarInterval(text: string): Interval | undefined {
  const sizes: Record<string, bigint> = { ...UNIT_SIZES, week: 7n, day: 1n, millisecond: 1000n, microsecond: 1n };
  const total = { months: 0, days: 0, micros: 0n };
  const body = text.replace(/^interval\s+/i, "");
  const term =
    /([+-]?)\s*(\d+)(?:\.(\d{1,9}))?\s+(year|month|week|day|hour|minute|(?:milli|micro)?second)s?(?:\s+|$)/giy;
  let length = 0;
  for (const [all, sign, whole, fraction, name] of body.matchAll(term)) {
    const unit = name!.toLowerCase();
    if (fraction && unit !== "second") return undefined;
    const amount = (BigInt(whole!) * sizes[unit]! + fractionMicros(fraction)) * (sign === "-" ? -1n : 1n);
    if (unit === "year" || unit === "month") total.months += Number(amount);
    else if (unit === "week" || unit === "day") total.days += Number(amount);
    else total.micros += amount;
    length += all.length;
  }
  return length > 0 && length === body.length ? total : undefined;
}

/** Reads `1 02:03`, `INTERVAL '1 02:03' DAY TO MINUTE`, or for a calendar interval `1 day 2 hours`. */
export function parseInterval(text: string, type: IntervalType): Interval | undefined {
  if (!type.from) return parseCalendarInterval(text.trim());
  const literal = /^interval\s+([+-]?)'(.*)'\s+(\w.*)$/i.exec(text.trim());
  if (literal && literal[3]!.toUpperCase().replace(/\s+/g, " ") !== qualifierOf(type)) return undefined;
  const units = unitsOf(type);
  const fields = units.map((unit, i) => (i === 0 ? "(\\d+)" : `${SEPARATORS[unit]}(\\d\\d?)`)).join("");
  const fraction = type.to === "second" ? "(?:\\.(\\d{1,9}))?" : "";
  const match = new RegExp(`^([+-]?)${fields}${fraction}$`).exec(literal?.[2] ?? text.trim());
  if (!match) return undefined;
  const amounts = units.map((unit, i) => BigInt(match[i + 2]!) * UNIT_SIZES[unit]);
  if (amounts.some((amount, i) => i > 0 && amount >= UNIT_SIZES[units[i - 1]!])) return undefined;
  const count = amounts.reduce((sum, amount) => sum + amount, fractionMicros(match[units.length + 2]));
  return intervalOf((match[1] === "-") !== (literal?.[1] === "-") ? -count : count, type);
}
