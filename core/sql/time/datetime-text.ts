// Dates and timestamps as CAST reads and writes them.
import { dateFromMicros, microsOf } from "../values.js";
import { calendarDate, floorModulo, fractionText, MICROS_PER_SECOND, padded, startOfDay } from "./calendar.js";
import { findZone, fromLocal, toLocal } from "./time-zones.js";

const DATE = /^([+-]?\d{4,7})(?:-(\d\d?)(?:-(\d\d?)(?:[ T].*)?)?)?$/s;
const TIMESTAMP = /^([+-]?\d{4,6})(?:-(\d\d?)(?:-(\d\d?)(?:[ T](.+))?)?)?$/s;
const TIME = /^(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?(\D.*)?)?)?$/s;

/** Strips spaces and control characters from both ends, as Java does. */
export function trimBlanks(text: string): string {
  let [start, end] = [0, text.length];
  while (start < end && text.charCodeAt(start) <= 32) start++;
  while (end > start && text.charCodeAt(end - 1) <= 32) end--;
  return text.slice(start, end);
}

const dayOf = ([, year, month = "1", day = "1"]: RegExpExecArray): Date | undefined =>
  calendarDate(Number(year), Number(month), Number(day));

export function parseDate(text: string): Date | undefined {
  const match = DATE.exec(trimBlanks(text));
  return match ? dayOf(match) : undefined;
}

/** With `keepClock`, a zone in the text is checked and then ignored, as `timestamp_ntz` needs. */
export function parseTimestamp(text: string, keepClock = false): Date | undefined {
  const trimmed = trimBlanks(text);
  const dated = TIMESTAMP.exec(trimmed);
  if (!dated && (keepClock || !/^T|^\d\d?:/.test(trimmed))) return undefined;
  const time = TIME.exec(dated ? (dated[4] ?? "0") : trimmed.replace(/^T/, ""));
  if (!time) return undefined;
  const [hour, minute, second] = [1, 2, 3].map((i) => Number(time[i] ?? 0)) as [number, number, number];
  const zone = findZone(time[5]?.trim() ?? "Z");
  const day = dated ? dayOf(dated) : zone && startOfDay(toLocal(new Date(), zone));
  if (!zone || !day || hour > 23 || minute > 59 || second > 59) return undefined;
  const fraction = BigInt((time[4] ?? "").slice(0, 6).padEnd(6, "0"));
  const local = dateFromMicros(
    microsOf(day) + BigInt(hour * 3600 + minute * 60 + second) * MICROS_PER_SECOND + fraction,
  );
  return keepClock ? local : fromLocal(local, zone);
}

export function dateText(date: Date): string {
  const year = date.getUTCFullYear();
  const sign = year < 0 ? "-" : year > 9999 ? "+" : "";
  return `${sign}${padded(Math.abs(year), 4)}-${padded(date.getUTCMonth() + 1)}-${padded(date.getUTCDate())}`;
}

export function timestampText(date: Date): string {
  const clock = [date.getUTCHours(), date.getUTCMinutes(), date.getUTCSeconds()].map((part) => padded(part));
  return `${dateText(date)} ${clock.join(":")}${fractionText(floorModulo(microsOf(date), MICROS_PER_SECOND))}`;
}
