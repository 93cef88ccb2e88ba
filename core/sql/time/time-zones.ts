// Time zones as Java names them: regions, offsets, and the old three-letter ids.

import { memoize } from "../memoize.js";
import { dateFromMicros, microsOf } from "../values.js";
import { MILLIS_PER_DAY } from "./calendar.js";

/** Gives the seconds that a zone is ahead of UTC at an instant, in milliseconds since 1970. */
export type Zone = (instant: number) => number;

const FIXED_IDS: Record<string, string> = { Z: "+0", EST: "-5", MST: "-7", HST: "-10" };

function offsetSeconds(text: string): number | undefined {
  const match = /^([+-])(?:(\d\d?)(?::(\d\d?)(?::(\d\d))?)?|(\d\d)(\d\d)(\d\d)?)$/.exec(text);
  if (!match) return undefined;
  const [hours, minutes, seconds] = [2, 3, 4].map((i) => Number(match[i] ?? match[i + 3] ?? 0)) as [
    number,
    number,
    number,
  ];
  const total = hours * 3600 + minutes * 60 + seconds;
  return minutes < 60 && seconds < 60 ? (match[1] === "-" ? -total : total) : undefined;
}

/** The offset of an id such as `+05:30`, `UTC` or `GMT-8`, in seconds. Undefined for a region. */
export function fixedOffset(id: string): number | undefined {
  const offset = offsetSeconds(FIXED_IDS[id] ?? id.replace(/^(UTC|GMT|UT)$/, "+0").replace(/^(UTC|GMT|UT)/, ""));
  return offset !== undefined && Math.abs(offset) <= 18 * 3600 ? offset : undefined;
}

function regionZone(timeZone: string): Zone {
  const format = new Intl.DateTimeFormat("en-US", { timeZone, timeZoneName: "longOffset" });
  const exact: Zone = (instant) => offsetSeconds(format.format(instant).split("GMT")[1]!) ?? 0;
  // Intl is slow, and an offset that is the same at both ends of a day holds all through it.
  const atMidnight = new Map<number, number>();
  const ofDay = (day: number): number => {
    if (!atMidnight.has(day)) atMidnight.set(day, exact(day * MILLIS_PER_DAY));
    return atMidnight.get(day)!;
  };
  return (instant) => {
    const day = Math.floor(instant / MILLIS_PER_DAY);
    return ofDay(day) === ofDay(day + 1) ? ofDay(day) : exact(instant);
  };
}

export const findZone = memoize((id): Zone | undefined => {
  const offset = fixedOffset(id);
  if (offset !== undefined) return () => offset;
  try {
    return /^[A-Z]/.test(id) ? regionZone(id) : undefined;
  } catch {
    return undefined;
  }
});

export function requireZone(id: string): Zone {
  const zone = findZone(id);
  if (!zone)
    throw new Error(`Unknown time zone "${id}". Use a region such as Europe/Oslo, or an offset such as +01:00`);
  return zone;
}

const shift = (date: Date, seconds: number): Date => dateFromMicros(microsOf(date) + BigInt(seconds) * 1_000_000n);

/** What the zone's clocks show at an instant. */
export const toLocal = (instant: Date, zone: Zone): Date => shift(instant, zone(instant.getTime()));

/** The instant at which the zone's clocks show `local`. In a gap or an overlap, the earlier offset holds. */
export function fromLocal(local: Date, zone: Zone): Date {
  const time = local.getTime();
  const [before, after] = [zone(time - MILLIS_PER_DAY), zone(time + MILLIS_PER_DAY)];
  const holds = (offset: number): boolean => zone(time - offset * 1000) === offset;
  return shift(local, -(holds(before) || !holds(after) ? before : after));
}
