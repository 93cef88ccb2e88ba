// Numbers as Java prints them.
import type { Decimal } from "../../../sql/values.js";

function shortestFloat(value: number): number {
  for (let digits = 1; digits < 9; digits++) {
    const candidate = Number(value.toPrecision(digits));
    if (Math.fround(candidate) === Math.fround(value)) return candidate;
  }
  return Number(value.toPrecision(9));
}

/** `3.0`, `0.001`, `1.0E7`. */
export function doubleText(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  const pointed = (digits: string): string => (digits.includes(".") ? digits : `${digits}.0`);
  if (Math.abs(value) >= 1e-3 && Math.abs(value) < 1e7) return pointed(String(value));
  const [digits, exponent] = value.toExponential().split("e");
  return `${pointed(digits!)}E${Number(exponent)}`;
}

export const floatText = (value: number): string => doubleText(value && shortestFloat(value));

/** Plain digits, except that a value below a millionth takes an exponent. */
export function decimalText(value: Decimal): string {
  const digits = String(value.unscaled).replace("-", "");
  const exponent = digits.length - 1 - value.scale;
  if (exponent >= -6) return String(value);
  return `${value.unscaled < 0n ? "-" : ""}${digits[0]}${digits.length > 1 ? "." : ""}${digits.slice(1)}E${exponent}`;
}
