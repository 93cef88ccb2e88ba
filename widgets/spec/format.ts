// Numbers and times as a legend or a slider prints them.
import type { Timeline } from "./types.js";

/** Rounds to `digits` significant figures, but never within the whole part of a number under a million. */
export function formatNumber(value: number, digits = 3): string {
  const size = Math.abs(value);
  if (size !== 0 && (size < 1e-4 || size >= 1e15))
    return Number(value.toPrecision(digits)).toExponential().replace(/^-/, "−");
  const whole = size >= 1 && size < 1e6 ? Math.floor(Math.log10(size)) + 1 : 0;
  return (value + 0)
    .toLocaleString("en-US", {
      maximumSignificantDigits: Math.max(digits, whole),
      notation: size >= 1e6 && digits <= 5 ? "compact" : "standard",
      // Years read badly with a comma.
      useGrouping: size >= 1e4,
    })
    .replace(/^-/, "−");
}

export function formatTime(milliseconds: number, unit: "date" | "timestamp"): string {
  const [day, time] = new Date(milliseconds).toISOString().split("T") as [string, string];
  return unit === "date" ? day : `${day} ${time.slice(0, 8).replace(/:00$/, "")}`;
}

/** A formatter with just enough digits to tell `values` apart. */
export function formatterFor(values: readonly number[], unit: Timeline["unit"] = "number"): (value: number) => string {
  const distinct = new Set(values).size;
  const tellsApart = (format: (value: number) => string): boolean => new Set(values.map(format)).size === distinct;
  if (unit !== "number") {
    const days = (value: number): string => formatTime(value, "date");
    return unit === "date" || (distinct > 1 && tellsApart(days)) ? days : (value) => formatTime(value, unit);
  }
  let digits = 3;
  while (digits < 17 && !tellsApart((value) => formatNumber(value, digits))) digits++;
  return (value) => formatNumber(value, digits);
}

export const countOf = (count: number, noun: string): string =>
  `${count.toLocaleString("en-US")} ${noun}${count === 1 ? "" : "s"}`;

let collator: Intl.Collator | undefined;

/** Orders text as a reader would, with "week 2" before "week 10". */
export function naturalOrder(a: string, b: string): number {
  collator ??= new Intl.Collator("en", { numeric: true });
  return collator.compare(a, b);
}
