// The text of DATE and TIMESTAMP literals.
import { dateFromMicros } from "../values.js";

const DAY = 86_400_000;
const DATE_PATTERN = /^([+-]?\d{4,6})(?:-(\d\d?)(?:-(\d\d?)(?:[ T](.*))?)?)?$/s;
const TIME_PATTERN = /^(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?\s*(\S+)?)?)?$/;
const OFFSET_PATTERN = /^(?:Z|UTC?|GMT|(?:UTC?|GMT)?([+-])(\d\d?)(?::?(\d\d?))?)$/;

function specialMoment(text: string): number | undefined {
  const today = Math.floor(Date.now() / DAY) * DAY;
  const moments = { epoch: 0, now: Date.now(), today, yesterday: today - DAY, tomorrow: today + DAY };
  return new Map(Object.entries(moments)).get(text.toLowerCase());
}

function readDate(text: string): { midnight: number; rest: string } | undefined {
  const [, year, month = "1", day = "1", rest = ""] = DATE_PATTERN.exec(text) ?? [];
  const date = new Date(0);
  date.setUTCFullYear(Number(year), Number(month) - 1, Number(day));
  const exists = date.getUTCMonth() === Number(month) - 1 && date.getUTCDate() === Number(day);
  return exists ? { midnight: date.getTime(), rest } : undefined;
}

/** How many milliseconds `zone` is ahead of UTC when its clocks show `local`. NaN for an unknown zone. */
function zoneOffset(zone: string, local: number): number {
  const fixed = OFFSET_PATTERN.exec(zone);
  if (fixed) {
    const minutes = Number(fixed[2] ?? 0) * 60 + Number(fixed[3] ?? 0);
    return minutes > 18 * 60 ? Number.NaN : (fixed[1] === "-" ? -minutes : minutes) * 60_000;
  }
  try {
    const format = new Intl.DateTimeFormat("en", { timeZone: zone, timeZoneName: "longOffset" });
    const offsetAt = (instant: number): number => {
      const [, sign, hours = 0, minutes = 0, seconds = 0] =
        /GMT([+-])(\d+):(\d+)(?::(\d+))?/.exec(format.format(instant)) ?? [];
      return (sign === "-" ? -1000 : 1000) * (Number(hours) * 3600 + Number(minutes) * 60 + Number(seconds));
    };
    // Like Java, take the earlier offset for a time that a change of clocks repeats or skips.
    const [before, after] = [offsetAt(local - DAY), offsetAt(local + DAY)];
    return offsetAt(local - before) === before || offsetAt(local - after) !== after ? before : after;
  } catch {
    return Number.NaN;
  }
}

export function parseDateText(text: string): Date | undefined {
  const moment = specialMoment(text.trim()) ?? readDate(text.trim())?.midnight;
  return moment === undefined ? undefined : new Date(Math.floor(moment / DAY) * DAY);
}

export function parseTimestampText(text: string, allowZone: boolean): Date | undefined {
  const special = specialMoment(text.trim());
  if (special !== undefined) return new Date(special);
  const date = readDate(text.trim());
  const time = date && TIME_PATTERN.exec(date.rest || "0");
  if (!date || !time) return undefined;
  const [hour = 0, minute = 0, second = 0] = time.slice(1, 4).map((part) => Number(part ?? 0));
  const [fraction = "", zone] = time.slice(4);
  if (hour > 23 || minute > 59 || second > 59 || (zone && !allowZone)) return undefined;
  const local = date.midnight + ((hour * 60 + minute) * 60 + second) * 1000;
  const instant = local - (zone ? zoneOffset(zone, local) : 0);
  if (Number.isNaN(instant)) return undefined;
  return dateFromMicros(BigInt(instant) * 1000n + BigInt(fraction.padEnd(6, "0").slice(0, 6)));
}
