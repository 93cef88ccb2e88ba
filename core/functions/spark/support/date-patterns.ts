// Java's date patterns, such as `dd MMM yyyy HH:mm`: reading a pattern, and printing with it.
import { shortened } from "../../../shortened.js";
import { memoize } from "../../../sql/memoize.js";
import { calendarDate, floorModulo, MICROS_PER_SECOND, MILLIS_PER_DAY, padded } from "../../../sql/time/calendar.js";
import { microsOf } from "../../../sql/values.js";

export type PatternField = { readonly letter: string; readonly count: number };
/** A field, literal text, or a section that the text may leave out. */
export type PatternPart = PatternField | string | readonly PatternPart[];

export const MONTHS = "January February March April May June July August September October November December".split(
  " ",
);
const WEEKDAYS = "Sunday Monday Tuesday Wednesday Thursday Friday Saturday".split(" ");

/** How many times each letter may be repeated. */
const MAX_COUNTS: Record<string, number> = {
  ...{ G: 4, y: 6, D: 3, M: 4, L: 4, d: 2, Q: 4, q: 4, E: 4, F: 1, a: 1 },
  ...{ h: 2, H: 2, k: 2, K: 2, m: 2, s: 2, S: 9, V: 2, z: 4, O: 4, X: 5, x: 5, Z: 5 },
};
const MAX_SECTIONS = 50;

export const isField = (part: PatternPart): part is PatternField => typeof part === "object" && "letter" in part;

export const readPattern = memoize((pattern): readonly PatternPart[] => {
  const fail = (cause: string): never => {
    throw new Error(`Cannot use the date pattern "${shortened(pattern)}": ${cause}`);
  };
  const open: PatternPart[][] = [[]];
  for (const [token, letter, quoted] of pattern.matchAll(/([a-zA-Z])\1*|'((?:[^']|'')*)'|./gs)) {
    const parts = open.at(-1)!;
    if (letter) {
      if ("YwWuec".includes(letter)) fail(`${letter} counts in weeks. Use y for the year, or weekofyear and extract`);
      if (token.length > (MAX_COUNTS[letter] ?? 0)) fail(`${token} is not a field. Put literal text in single quotes`);
      parts.push({ letter, count: token.length });
    } else if (token === "[") {
      if (open.push([]) > MAX_SECTIONS) fail(`sections are nested more than ${MAX_SECTIONS} deep`);
      parts.push(open.at(-1)!);
    } else if (token === "]" && open.length > 1) open.pop();
    else if (/^[\]'{}#]$/.test(token)) fail(`${token} is unmatched or reserved`);
    else parts.push(quoted === undefined ? token : quoted.replaceAll("''", "'") || "'");
  }
  return open[0]!;
});

const nameOf = (name: string, count: number): string => (count < 4 ? name.slice(0, 3) : name);

function fieldText({ letter, count }: PatternField, date: Date): string {
  const [year, month, day, hour] = [date.getUTCFullYear(), date.getUTCMonth(), date.getUTCDate(), date.getUTCHours()];
  const quarter = Math.floor(month / 3) + 1;
  const number = (value: number): string => padded(value, count);
  switch (letter) {
    case "G":
      return (count < 4 ? ["BC", "AD"] : ["Before Christ", "Anno Domini"])[year > 0 ? 1 : 0]!;
    case "y": {
      if (count === 2) return number(Math.abs(year) % 100);
      return `${year < 0 ? "-" : count > 3 && year >= 10 ** count ? "+" : ""}${number(Math.abs(year))}`;
    }
    case "D":
      return number(Math.floor((date.getTime() - calendarDate(year, 1, 1)!.getTime()) / MILLIS_PER_DAY) + 1);
    case "M":
    case "L":
      return count < 3 ? number(month + 1) : nameOf(MONTHS[month]!, count);
    case "d":
      return number(day);
    case "Q":
    case "q":
      return count < 3
        ? number(quarter)
        : count === 3
          ? `Q${quarter}`
          : `${["1st", "2nd", "3rd", "4th"][quarter - 1]} quarter`;
    case "E":
      return nameOf(WEEKDAYS[date.getUTCDay()]!, count);
    case "F":
      return number(((day - 1) % 7) + 1);
    case "a":
      return hour < 12 ? "AM" : "PM";
    case "h":
    case "H":
    case "k":
    case "K":
      return number({ h: hour % 12 || 12, H: hour, k: hour || 24, K: hour % 12 }[letter]);
    case "m":
      return number(date.getUTCMinutes());
    case "s":
      return number(date.getUTCSeconds());
    case "S":
      return `${padded(floorModulo(microsOf(date), MICROS_PER_SECOND), 6)}000`.slice(0, count);
    default:
      return utcText(letter, count);
  }
}

function utcText(letter: string, count: number): string {
  if (letter === "x") return ["+00", "+0000", "+00:00", "+0000", "+00:00"][count - 1]!;
  if (letter === "Z") return count < 4 ? "+0000" : count === 4 ? "GMT" : "Z";
  if (letter === "z" && count === 4) return "Coordinated Universal Time";
  return letter === "X" ? "Z" : letter === "O" ? "GMT" : "UTC";
}

function partsText(parts: readonly PatternPart[], date: Date): string {
  return parts
    .map((part) => (typeof part === "string" ? part : isField(part) ? fieldText(part, date) : partsText(part, date)))
    .join("");
}

export const formatWithPattern = (date: Date, pattern: string): string => partsText(readPattern(pattern), date);

const STRFTIME: Record<string, string> = {
  ...{ yyyy: "%Y", yy: "%y", MM: "%m", M: "%-m", MMM: "%b", MMMM: "%B", dd: "%d", d: "%-d", DDD: "%j" },
  ...{ E: "%a", EE: "%a", EEE: "%a", EEEE: "%A", HH: "%H", H: "%-H", hh: "%I", h: "%-I", a: "%p" },
  ...{ mm: "%M", m: "%-M", ss: "%S", s: "%-S", SSS: "%g", SSSSSS: "%f" },
};

/** The pattern in the language of DuckDB's strftime, where that has all of its fields. */
export function strftimeFormat(pattern: string): string | undefined {
  const pieces = readPattern(pattern).map((part) => {
    if (typeof part === "string") return part.replaceAll("%", "%%");
    return isField(part) ? STRFTIME[part.letter.repeat(part.count)] : undefined;
  });
  return pieces.includes(undefined) ? undefined : pieces.join("") || undefined;
}
