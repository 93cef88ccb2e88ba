// Java's SimpleDateFormat patterns, always in GMT and English.

export interface DateFormat {
  /** The same pattern for strptime. */
  readonly strptime: string;
  format(millis: number): string;
}

type Part = readonly [strptime: string, print: (date: Date) => string];

const padded = (value: number, width: number): string => String(value).padStart(width, "0");
const named = (date: Date, options: Intl.DateTimeFormatOptions): string =>
  date.toLocaleString("en-US", { ...options, timeZone: "UTC" });
const dayOfYear = (date: Date): number =>
  Math.floor((date.getTime() - Date.UTC(date.getUTCFullYear(), 0)) / 86_400_000) + 1;

function partOf(letters: string): Part | undefined {
  const width = letters.length;
  const number = (strptime: string, of: (date: Date) => number): Part => [strptime, (date) => padded(of(date), width)];
  const length = width > 3 ? "long" : "short";
  const month: Part = [width > 3 ? "%B" : "%b", (date) => named(date, { month: length })];
  const parts: Record<string, Part> = {
    y:
      width === 2 ? number("%y", (date) => date.getUTCFullYear() % 100) : number("%Y", (date) => date.getUTCFullYear()),
    M: width > 2 ? month : number("%m", (date) => date.getUTCMonth() + 1),
    d: number("%d", (date) => date.getUTCDate()),
    D: number("%j", dayOfYear),
    E: [width > 3 ? "%A" : "%a", (date) => named(date, { weekday: length })],
    a: ["%p", (date) => (date.getUTCHours() < 12 ? "AM" : "PM")],
    H: number("%H", (date) => date.getUTCHours()),
    h: number("%I", (date) => date.getUTCHours() % 12 || 12),
    m: number("%M", (date) => date.getUTCMinutes()),
    s: number("%S", (date) => date.getUTCSeconds()),
    S: number(width > 3 ? "%f" : "%g", (date) => date.getUTCMilliseconds()),
    Z: ["%z", () => "+0000"],
    X: ["%z", () => "Z"],
    z: ["%z", () => "GMT"],
  };
  return parts[letters[0]!];
}

/** Throws for a letter that it does not know. */
export function dateFormat(pattern: string): DateFormat {
  const parts = [...pattern.matchAll(/([a-zA-Z])\1*|'((?:[^']|'')*)'|./gs)].map(([token, letter, quoted]): Part => {
    const text = quoted === undefined ? token : quoted.replaceAll("''", "'") || "'";
    const part = letter ? partOf(token) : ([text.replaceAll("%", "%%"), () => text] as const);
    if (!part || token === "'")
      throw new Error(`has "${token}", but a date pattern knows y M d D E a H h m s S z Z X and 'quoted text'`);
    return part;
  });
  return {
    strptime: parts.map(([strptime]) => strptime).join(""),
    format: (millis) => parts.map(([, print]) => print(new Date(millis))).join(""),
  };
}
