// The proleptic Gregorian calendar, on JavaScript dates read as UTC.

export const MILLIS_PER_DAY = 86_400_000;
export const MICROS_PER_SECOND = 1_000_000n;
export const MICROS_PER_DAY = 86_400_000_000n;

/** Midnight of a day, or undefined where the calendar has no such day. `month` counts from 1. */
export function calendarDate(year: number, month: number, day: number): Date | undefined {
  const date = new Date(0);
  // Date.UTC would read the years 0 to 99 as 1900 to 1999.
  date.setUTCFullYear(year, month - 1, day);
  return date.getUTCFullYear() === year && date.getUTCMonth() === month - 1 && date.getUTCDate() === day
    ? date
    : undefined;
}

export const startOfDay = (date: Date): Date => new Date(Math.floor(date.getTime() / MILLIS_PER_DAY) * MILLIS_PER_DAY);

export const floorModulo = (value: bigint, divisor: bigint): bigint => ((value % divisor) + divisor) % divisor;

export const padded = (value: number | bigint, width = 2): string => String(value).padStart(width, "0");

/** `.25` for 250000 microseconds, and nothing for none. */
export const fractionText = (micros: bigint): string => `.${padded(micros, 6)}`.replace(/\.?0*$/, "");
