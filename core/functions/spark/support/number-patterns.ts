// Two languages for laying out numbers: Java's DecimalFormat (`#,##0.00`), and that of to_char (`9,990.00`).
import { memoize } from "../../../sql/memoize.js";
import { type DecimalType, decimal, MAX_PRECISION } from "../../../sql/types.js";
import { Decimal, parseDecimal } from "../../../sql/values.js";
import { absolute, decimalOf, fitDecimal } from "./decimals.js";
import { groupDigits, roundDecimal, roundForDisplay } from "./rounding.js";

const SUBPATTERN = /^((?:'[^']*'|[^#0,.'])*)([#,]*[0,]*)(?:\.(0*#*))?(?:E(0+))?((?:'[^']*'|[^#0,.'])*)$/;

const unquote = (affix: string): string => affix.replace(/'([^']*)'/g, (_, text: string) => text || "'");
const countOf = (text: string, characters: RegExp): number => text.match(characters)?.length ?? 0;

export function decimalFormat(value: number | bigint | Decimal, pattern: string): string {
  const [positive, negative] = (pattern || "#,###").split(";").map((part) => SUBPATTERN.exec(part));
  if (!positive) throw new Error(`"${pattern}" is not a number pattern such as #,##0.00`);
  if (Number.isNaN(value)) return "NaN";
  const [, prefix = "", whole = "", fraction, exponentDigits, suffix = ""] = positive;
  const isNegative = Number(value) < 0 || Object.is(value, -0);
  const [open, close] = !isNegative
    ? [prefix, suffix]
    : negative
      ? [negative[1]!, negative[5]!]
      : [`-${prefix}`, suffix];
  const exact = decimalOf(value);
  if (!exact) return `${unquote(open)}∞${unquote(close)}`;
  const leastWhole = countOf(whole, /0/g) || (fraction !== undefined && whole && !fraction.includes("0") ? 1 : 0);
  const percent = (prefix + suffix).replace(/'[^']*'/g, "").includes("%");
  const magnitude = exact.unscaled === 0n ? 0 : String(absolute(exact.unscaled)).length - exact.scale;
  const exponent = exponentDigits && exact.unscaled !== 0n ? magnitude - Math.max(leastWhole, 1) : 0;
  const shifted =
    percent && typeof value === "number"
      ? value * 100
      : percent || exponent
        ? parseDecimal(`${exact}e${(percent ? 2 : 0) - exponent}`)!
        : value;
  const [digits = "", decimals = ""] = String(roundForDisplay(shifted, fraction?.length ?? 0))
    .replace("-", "")
    .split(".");
  const after = decimals.replace(/0+$/, "").padEnd(countOf(fraction ?? "", /0/g), "0");
  const before = digits.replace(/^0/, "").padStart(leastWhole || (after ? 0 : 1), "0");
  const grouped = whole.includes(",") ? groupDigits(before, whole.length - whole.lastIndexOf(",") - 1) : before;
  const power = exponentDigits
    ? `E${exponent < 0 ? "-" : ""}${String(Math.abs(exponent)).padStart(exponentDigits.length, "0")}`
    : "";
  return `${unquote(open)}${grouped}${after || fraction === "" ? "." : ""}${after}${power}${unquote(close)}`;
}

interface DigitTemplate {
  /** The signs and currency symbols on either side of the digits. */
  readonly before: readonly string[];
  readonly after: readonly string[];
  readonly whole: string;
  readonly hasPoint: boolean;
  readonly type: DecimalType;
}

export const digitTemplate = memoize((format): DigitTemplate => {
  const spelt = format.toUpperCase().replaceAll("G", ",").replaceAll("D", ".");
  const [, before = "", whole = "", fraction, after = ""] =
    /^((?:S|MI)?\$?)((?:[09]+(?:,[09]+)*)?)(?:\.([09]*))?(\$?(?:S|MI|PR)?)$/.exec(spelt) ?? [];
  const precision = countOf(whole + (fraction ?? ""), /\d/g);
  if (precision === 0 || precision > MAX_PRECISION)
    throw new Error(`"${format}" is not a number format such as S$9,990.00`);
  const tokens = (text: string): string[] => text.match(/MI|PR|./g) ?? [];
  return {
    before: tokens(before),
    after: tokens(after),
    whole,
    hasPoint: fraction !== undefined,
    type: decimal(precision, fraction?.length ?? 0),
  };
});

/** Undefined where the text does not fit the format. */
export function readWithTemplate(text: string, format: string): Decimal | undefined {
  const { before, after, whole, hasPoint, type } = digitTemplate(format);
  const marks = (tokens: readonly string[]): string =>
    tokens.map((token) => ({ S: "[+-]?", MI: "-?", PR: ">?" })[token] ?? "\\$").join("");
  const shape = `^${after.includes("PR") ? "<?" : ""}${marks(before)}([\\d,]*)${hasPoint ? "(?:\\.(\\d*))?" : ""}${marks(after)}$`;
  const compact = text.replace(/\s/g, "");
  const [, digits, decimals = ""] = new RegExp(shape).exec(compact) ?? [];
  if (digits === undefined || decimals.length > type.scale || compact.includes("<") !== compact.includes(">"))
    return undefined;
  const [groups, wanted] = [digits, whole].map((part) => part.split(",").reverse()) as [string[], string[]];
  const fits = wanted.every((slots, i) => {
    const length = groups[i]?.length ?? 0;
    return slots.startsWith("0") || i < groups.length - 1 ? length === slots.length : length <= slots.length;
  });
  if (!fits || groups.length > wanted.length) return undefined;
  return fitDecimal(parseDecimal(`${/[-<]/.test(compact) ? "-" : ""}${digits.replaceAll(",", "")}.${decimals}`), type);
}

export function writeWithTemplate(value: Decimal, format: string): string {
  const { before, after, whole, hasPoint, type } = digitTemplate(format);
  const negative = value.unscaled < 0n;
  const rounded = roundDecimal(new Decimal(absolute(value.unscaled), value.scale), type.scale, "floor");
  const lossless =
    roundDecimal(rounded, Math.max(value.scale, type.scale), "floor").unscaled ===
    absolute(roundDecimal(value, Math.max(value.scale, type.scale), "floor").unscaled);
  const fits = lossless && fitDecimal(rounded, type) !== undefined;
  const [digits = "", decimals = ""] = String(rounded).split(".");
  const remaining = [...(digits === "0" && hasPoint && !whole ? "" : digits)];
  const zeros = whole.startsWith("0");
  const slots = [...whole].reverse().map((slot) => {
    if (!fits) return slot === "," ? " " : "#";
    if (slot === ",") return remaining.length || zeros ? "," : " ";
    return remaining.pop() ?? (zeros ? "0" : " ");
  });
  const mark = (token: string): string =>
    ({ S: negative ? "-" : "+", MI: negative ? "-" : " ", PR: negative ? ">" : "  " })[token] ?? "$";
  const number =
    slots.reverse().join("") + (hasPoint ? (type.scale ? `.${fits ? decimals : "#".repeat(type.scale)}` : " ") : "");
  const opening = (negative && after.includes("PR") ? "<" : "") + before.map(mark).join("");
  // A sign sits against the first digit, and a currency symbol stays where the format has it.
  return `${opening}${number}${after.map(mark).join("")}`.replace(/^([<+-])( +)/, "$2$1");
}
