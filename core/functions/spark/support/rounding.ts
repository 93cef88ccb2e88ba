// Rounding exact numbers to a number of decimal places.
import { Decimal, parseDecimal, rescale } from "../../../sql/values.js";
import { absolute, decimalOf, tenTo } from "./decimals.js";

export type RoundingMode = "halfUp" | "halfEven" | "floor" | "ceiling";

/** Past this, every double and decimal rounds to zero or to itself. */
const MAX_PLACES = 400;

/** Negative `places` round to tens, hundreds and so on. */
export function roundDecimal(value: Decimal, wanted: number, mode: RoundingMode): Decimal {
  const places = Math.max(Math.min(wanted, MAX_PLACES), -MAX_PLACES);
  if (places >= value.scale) return rescale(value, places);
  const step = tenTo(value.scale - places);
  const [whole, rest] = [value.unscaled / step, value.unscaled % step];
  const twice = 2n * absolute(rest);
  const away = {
    halfUp: twice >= step,
    halfEven: twice > step || (twice === step && whole % 2n !== 0n),
    floor: rest < 0n,
    ceiling: rest > 0n,
  }[mode];
  const rounded = whole + (away ? (rest < 0n ? -1n : 1n) : 0n);
  return places < 0 ? new Decimal(rounded * tenTo(-places), 0) : new Decimal(rounded, places);
}

/**
 * Rounds as Java's DecimalFormat does: halves go to the even digit, and a double whose shortest digits end in a half
 * goes the way that its binary value lies.
 */
export function roundForDisplay(value: number | bigint | Decimal, places: number): Decimal {
  const shortest = decimalOf(value)!;
  const looksLikeHalf =
    typeof value === "number" && shortest.scale === places + 1 && absolute(shortest.unscaled) % 10n === 5n;
  return roundDecimal(
    looksLikeHalf ? (parseDecimal(value.toPrecision(100)) ?? shortest) : shortest,
    places,
    "halfEven",
  );
}

/** Puts a comma before each group of `size` digits, counted from the right. */
export function groupDigits(digits: string, size = 3): string {
  return Array.from(digits, (digit, i) => (i > 0 && (digits.length - i) % size === 0 ? `,${digit}` : digit)).join("");
}
