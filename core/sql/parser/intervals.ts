// Interval types and literals.
import { didYouMean, type Position, SqlError } from "../errors.js";
import type { Expression } from "../syntax.js";
import type { IntervalType, IntervalUnit } from "../types.js";
import { parseDecimal } from "../values.js";
import type { Parser } from "./parser.js";

const FIELDS: readonly IntervalUnit[] = ["year", "month", "day", "hour", "minute", "second"];
const SECOND = 1_000_000n;
/** Each unit's field, and its size in months or microseconds. */
const UNITS = new Map<string, readonly [IntervalUnit, bigint]>([
  ["year", ["year", 12n]],
  ["month", ["month", 1n]],
  ["week", ["day", 604_800n * SECOND]],
  ["day", ["day", 86_400n * SECOND]],
  ["hour", ["hour", 3600n * SECOND]],
  ["minute", ["minute", 60n * SECOND]],
  ["second", ["second", SECOND]],
  ["millisecond", ["second", 1000n]],
  ["microsecond", ["second", 1n]],
]);
const FIELD_LIMITS: Partial<Record<IntervalUnit, number>> = { month: 12, hour: 24, minute: 60, second: 60 };
const SEPARATORS: Partial<Record<IntervalUnit, string>> = { month: "-", hour: " ", minute: ":", second: ":" };

type Part = readonly [amount: string, unit: string];

const countsMonths = (field: IntervalUnit): boolean => field === "year" || field === "month";
const singular = (word: string): string => word.toLowerCase().replace(/s$/, "");

function field(parser: Parser): IntervalUnit | undefined {
  return FIELDS.find((unit) => parser.accept(unit.toUpperCase()));
}

function endField(parser: Parser, from: IntervalUnit): IntervalUnit {
  const { at } = parser;
  const to = field(parser) ?? parser.fail("MONTH, HOUR, MINUTE or SECOND");
  if (countsMonths(from) !== countsMonths(to) || FIELDS.indexOf(to) <= FIELDS.indexOf(from)) {
    parser.refuse(`An interval from ${from} to ${to}`, "", at);
  }
  return to;
}

/** What follows INTERVAL in a type. */
export function intervalType(parser: Parser): IntervalType {
  const from = field(parser);
  if (!from) return { kind: "interval" };
  return { kind: "interval", from, to: parser.accept("TO") ? endField(parser, from) : from };
}

function literalFromParts(parts: readonly Part[], at: Position): Expression {
  let total = 0n;
  const used = new Set<IntervalUnit>();
  for (const [amount, word] of parts) {
    const name = singular(word);
    const unit = UNITS.get(name);
    if (!unit) throw new SqlError(`Unknown interval unit "${word}".${didYouMean(name, UNITS.keys())}`, at);
    const value = /e/i.test(amount) ? undefined : parseDecimal(amount);
    if (!value || (value.scale > 0 && name !== "second")) {
      throw new SqlError(`"${amount}" is not a number of ${name}s. Only seconds may have a fraction.`, at);
    }
    total += value.scale > 0 ? (value.unscaled * SECOND) / 10n ** BigInt(value.scale) : value.unscaled * unit[1];
    used.add(unit[0]);
  }
  const ordered = FIELDS.filter((unit) => used.has(unit));
  const [from, to] = [ordered[0]!, ordered.at(-1)!];
  const months = countsMonths(from);
  if (months !== countsMonths(to)) {
    throw new SqlError("An interval cannot mix years or months with shorter units. Add two intervals in turn.", at);
  }
  if (BigInt.asIntN(months ? 32 : 64, total) !== total) throw new SqlError("The interval is too long.", at);
  const value = { months: months ? Number(total) : 0, days: 0, micros: months ? 0n : total };
  return { kind: "literal", value, type: { kind: "interval", from, to }, at };
}

/** Reads `'1-2' YEAR TO MONTH` or `'1 02:03:04' DAY TO SECOND`. */
function rangeParts(text: string, from: IntervalUnit, to: IntervalUnit, at: Position): Part[] {
  const units = FIELDS.slice(FIELDS.indexOf(from), FIELDS.indexOf(to) + 1);
  const spell = (each: (unit: IntervalUnit) => string): string =>
    units.map((unit, i) => (i === 0 ? "" : SEPARATORS[unit]) + each(unit)).join("");
  const digits = spell((unit) => (unit === "second" ? "(\\d+(?:\\.\\d{1,9})?)" : "(\\d+)"));
  const [, sign, ...amounts] = new RegExp(`^([+-]?)${digits}$`).exec(text.trim()) ?? [];
  if (sign === undefined || amounts.some((amount, i) => i > 0 && Number(amount) >= FIELD_LIMITS[units[i]!]!)) {
    throw new SqlError(`"${text}" is not an interval of the form ${spell((unit) => unit)}.`, at);
  }
  return units.map((unit, i) => [sign + amounts[i], unit]);
}

/** Reads `'1 day 2 hours'`. */
function textParts(text: string, at: Position): Part[] {
  const items = text
    .replace(/^\s*interval\s/i, "")
    .replace(/([+-])\s+/g, "$1")
    .trim()
    .split(/\s+/);
  if (items.length % 2 !== 0) throw new SqlError(`"${text}" is not an interval such as '1 day 2 hours'.`, at);
  return items.flatMap((item, i): Part[] => (i % 2 === 0 ? [[item, items[i + 1]!]] : []));
}

function signed(sign: string | undefined, amount: string): string {
  if (sign !== "-") return amount;
  return amount.startsWith("-") ? amount.slice(1) : `-${amount.replace(/^\+/, "")}`;
}

/** Whether an amount and its unit stand at `ahead`. */
function seesPart(parser: Parser, ahead: number): boolean {
  const start = ahead + (["+", "-"].includes(parser.peek(ahead).key) ? 1 : 0);
  return ["number", "string"].includes(parser.peek(start).kind) && UNITS.has(singular(parser.peek(start + 1).key));
}

/** An interval literal, or undefined where `interval` is a column's name. */
export function intervalLiteral(parser: Parser): Expression | undefined {
  const { at } = parser;
  if (!seesPart(parser, 1) && !["number", "string"].includes(parser.peek(1).kind)) return undefined;
  parser.next();
  if (!seesPart(parser, 0) && parser.peek().kind === "string") {
    return literalFromParts(textParts(parser.next().text, at), at);
  }
  const parts: Part[] = [];
  do {
    const amount = signed(parser.acceptOneOf("+", "-"), parser.next().text.trim());
    const unit = parser.name("a unit such as DAY");
    const from = FIELDS.find((name) => name === unit.toLowerCase());
    if (from && parts.length === 0 && parser.accept("TO")) {
      return literalFromParts(rangeParts(amount, from, endField(parser, from), at), at);
    }
    parts.push([amount, unit]);
  } while (seesPart(parser, 0));
  return literalFromParts(parts, at);
}
