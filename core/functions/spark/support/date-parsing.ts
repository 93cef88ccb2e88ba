// Reads text with one of Java's date patterns.
import { memoize } from "../../../sql/memoize.js";
import { calendarDate, MICROS_PER_SECOND, MILLIS_PER_DAY } from "../../../sql/time/calendar.js";
import { findZone, fromLocal } from "../../../sql/time/time-zones.js";
import { dateFromMicros, microsOf } from "../../../sql/values.js";
import { isField, MONTHS, type PatternField, type PatternPart, readPattern } from "./date-patterns.js";

export interface ParseOptions {
  /** Reads as Spark 2 did: numbers of any width, and text left over at the end. */
  readonly lenient?: boolean;
  /** Ignores a zone in the text. */
  readonly keepClock?: boolean;
}

interface Reader {
  readonly shape: RegExp;
  readonly fields: readonly PatternField[];
}

const SHORT_MONTHS = MONTHS.map((name) => name.slice(0, 3).toLowerCase());
const OFFSETS = [
  "[+-]\\d\\d(?:\\d\\d)?",
  "[+-]\\d{4}",
  "[+-]\\d\\d:\\d\\d",
  "[+-]\\d{4}(?:\\d\\d)?",
  "[+-]\\d\\d:\\d\\d(?::\\d\\d)?",
];
const NORTH_AMERICAN_ZONES: Record<string, string> = {
  EST: "America/New_York",
  CST: "America/Chicago",
  MST: "America/Denver",
  PST: "America/Los_Angeles",
};

function fieldShape({ letter, count }: PatternField, lenient: boolean): string {
  if ("EFQq".includes(letter))
    throw new Error(`The letter ${letter} can only print a date. Cut that part from the text, and from the pattern`);
  if ("ML".includes(letter) && count > 2)
    return [...(lenient || count === 4 ? MONTHS : []), ...(lenient || count === 3 ? SHORT_MONTHS : [])].join("|");
  if (letter === "a") return "AM|PM";
  if (letter === "G") return "AD|BC";
  if (letter === "X" || letter === "x") return `${letter === "X" ? "Z|" : ""}${OFFSETS[count - 1]}`;
  if (letter === "Z" && count !== 4) return count < 4 ? OFFSETS[1]! : `Z|${OFFSETS[4]}`;
  if ("ZOVz".includes(letter)) return "[a-z]+/[\\w/+-]+|[a-z]*[+-][\\d:]+|[a-z]+";
  if (lenient) return " *\\d+";
  if (letter === "S") return `\\d{1,${count}}`;
  if (letter === "y" && count !== 2) return count < 4 ? `-?\\d{${count},9}` : `-?\\d{${count}}`;
  return count === 1 ? "\\d{1,9}" : letter === "D" ? `\\d{${count},3}` : `\\d{${count}}`;
}

function compile(pattern: string, lenient: boolean): Reader {
  const fields: PatternField[] = [];
  const source = (parts: readonly PatternPart[]): string =>
    parts
      .map((part, i) => {
        if (typeof part === "string") return part.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");
        if (!isField(part)) return `(?:${source(part)})?`;
        fields.push(part);
        // A number that runs straight into the next field can only be told apart by its width.
        return `(${fieldShape(part, lenient && !isField(parts[i + 1] ?? ""))})`;
      })
      .join("");
  return { shape: new RegExp(`^${source(readPattern(pattern))}${lenient ? "" : "$"}`, "i"), fields };
}

const strictReader = memoize((pattern) => compile(pattern, false));
const lenientReader = memoize((pattern) => compile(pattern, true));

function dayOf(found: ReadonlyMap<string, string>, shortYear: boolean): Date | undefined {
  const yearText = found.get("y") ?? "1970";
  const counted = Number(yearText) + (shortYear && yearText.length === 2 ? 2000 : 0);
  const year = found.get("G")?.toUpperCase() === "BC" ? 1 - counted : counted;
  const monthText = found.get("M") ?? found.get("L") ?? "1";
  const month = SHORT_MONTHS.indexOf(monthText.slice(0, 3).toLowerCase()) + 1 || Number(monthText);
  const day = calendarDate(year, month, Number(found.get("d") ?? 1));
  if (!day || !found.has("D")) return day;
  const ordinal = new Date(calendarDate(year, 1, 1)!.getTime() + (Number(found.get("D")) - 1) * MILLIS_PER_DAY);
  return ordinal.getUTCFullYear() === year ? ordinal : undefined;
}

function secondOfDay(found: ReadonlyMap<string, string>): number | undefined {
  const ranges = { H: [0, 23], k: [1, 24], h: [1, 12], K: [0, 11], m: [0, 59], s: [0, 59] };
  const value = (letter: string): number => Number(found.get(letter) ?? 0);
  if (
    Object.entries(ranges).some(
      ([letter, [least, most]]) => found.has(letter) && (value(letter) < least! || value(letter) > most!),
    )
  )
    return undefined;
  const afternoon = found.get("a")?.toUpperCase() === "PM";
  const fullDay = found.has("H") || found.has("k");
  const hour = fullDay ? (value("H") || value("k")) % 24 : ((value("h") || value("K")) % 12) + (afternoon ? 12 : 0);
  if (found.has("a") && afternoon !== hour >= 12) return undefined;
  return hour * 3600 + value("m") * 60 + value("s");
}

/** Undefined where the text does not fit the pattern, or names no real time. */
export function parseWithPattern(
  text: string,
  pattern: string,
  { lenient, keepClock }: ParseOptions = {},
): Date | undefined {
  const { shape, fields } = (lenient ? lenientReader : strictReader)(pattern);
  const match = shape.exec(text);
  if (!match) return undefined;
  const found = new Map(fields.flatMap(({ letter }, i) => (match[i + 1] ? [[letter, match[i + 1]!] as const] : [])));
  const day = dayOf(
    found,
    fields.some(({ letter, count }) => letter === "y" && count === 2),
  );
  const second = secondOfDay(found);
  const zoneId = [..."XxZOVz"].map((letter) => found.get(letter)).find(Boolean) ?? "Z";
  const zone = findZone(NORTH_AMERICAN_ZONES[zoneId.replace("DT", "ST")] ?? zoneId);
  if (!day || second === undefined || !zone) return undefined;
  const fraction = BigInt((found.get("S") ?? "").trim().slice(0, 6).padEnd(6, "0"));
  const local = dateFromMicros(microsOf(day) + BigInt(second) * MICROS_PER_SECOND + fraction);
  return keepClock ? local : fromLocal(local, zone);
}
