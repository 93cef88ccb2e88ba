// Literals and parameter markers.

import { type Position, SqlError } from "../errors.js";
import { decimalLiteral, literalFor } from "../literal.js";
import type { Expression } from "../syntax.js";
import { MILLIS_PER_DAY } from "../time/calendar.js";
import { parseDate, parseTimestamp } from "../time/datetime-text.js";
import {
  BIGINT,
  BINARY,
  DATE,
  type DataType,
  DOUBLE,
  FLOAT,
  INT,
  SMALLINT,
  TIMESTAMP,
  TIMESTAMP_NTZ,
  TINYINT,
} from "../types.js";
import { parseDecimal, parseHex } from "../values.js";
import { intervalLiteral } from "./intervals.js";
import type { Parser } from "./parser.js";

const INTEGER_SUFFIXES: Record<string, readonly (readonly [DataType, bits: number])[]> = {
  Y: [[TINYINT, 8]],
  S: [[SMALLINT, 16]],
  L: [[BIGINT, 64]],
  "": [
    [INT, 32],
    [BIGINT, 64],
  ],
};
const LONGEST_NUMBER = 1100;

/** The words that a date or timestamp literal may hold, though a cast does not read them. */
function specialMoment(text: string, unit = 1): Date | undefined {
  const today = Math.floor(Date.now() / MILLIS_PER_DAY) * MILLIS_PER_DAY;
  const moments = {
    epoch: 0,
    now: Date.now(),
    today,
    yesterday: today - MILLIS_PER_DAY,
    tomorrow: today + MILLIS_PER_DAY,
  };
  const moment = new Map(Object.entries(moments)).get(text.trim().toLowerCase());
  return moment === undefined ? undefined : new Date(Math.floor(moment / unit) * unit);
}

const TYPED = new Map<string, readonly [DataType, (text: string) => unknown, form: string]>([
  ["DATE", [DATE, (text) => specialMoment(text, MILLIS_PER_DAY) ?? parseDate(text), "2024-01-31"]],
  ["TIMESTAMP", [TIMESTAMP, (text) => specialMoment(text) ?? parseTimestamp(text), "2024-01-31 12:00:00"]],
  ["TIMESTAMP_LTZ", [TIMESTAMP, (text) => specialMoment(text) ?? parseTimestamp(text), "2024-01-31 12:00:00"]],
  [
    "TIMESTAMP_NTZ",
    [TIMESTAMP_NTZ, (text) => specialMoment(text) ?? parseTimestamp(text, true), "2024-01-31 12:00:00"],
  ],
  ["X", [BINARY, parseHex, "0AFF"]],
]);

function numberLiteral(text: string, at: Position): Expression {
  const outOfRange = (): never => {
    throw new SqlError(`The number ${text.slice(0, 50)} is out of range for its type.`, at);
  };
  if (text.length > LONGEST_NUMBER) outOfRange();
  const suffix = /(?:BD|[DFLSY])?$/.exec(text)![0];
  const digits = text.slice(0, text.length - suffix.length);
  if (suffix === "D" || suffix === "F" || (suffix === "" && digits.includes("E"))) {
    const value = suffix === "F" ? Math.fround(Number(digits)) : Number(digits);
    return Number.isFinite(value)
      ? { kind: "literal", value, type: suffix === "F" ? FLOAT : DOUBLE, at }
      : outOfRange();
  }
  if (suffix !== "BD" && !digits.includes(".")) {
    const value = BigInt(digits);
    const [type] = INTEGER_SUFFIXES[suffix]!.find(([, bits]) => BigInt.asIntN(bits, value) === value) ?? [];
    if (type) return { kind: "literal", value: type === BIGINT ? value : Number(value), type, at };
    if (suffix) outOfRange();
  }
  return { ...(decimalLiteral(parseDecimal(digits) ?? outOfRange()) ?? outOfRange()), at };
}

function parameter(parser: Parser): Expression {
  const { at, args } = parser;
  const positional = parser.next().key === "?";
  const key = positional ? parser.positionalCount++ : parser.name("a parameter's name");
  if (!args || Array.isArray(args) !== positional || !Object.hasOwn(args, key)) {
    const [marker, example] = positional
      ? [`? number ${Number(key) + 1}`, "[value, …]"]
      : [`:${key}`, `{ ${key}: value }`];
    throw new SqlError(`The parameter ${marker} has no value. Pass one, as in sql(text, ${example}).`, at);
  }
  try {
    return { ...literalFor((args as Record<string, unknown>)[key]), at };
  } catch (error) {
    throw new SqlError((error as Error).message, at);
  }
}

/** The literal or parameter that comes next, if one does. */
export function constant(parser: Parser): Expression | undefined {
  const { at } = parser;
  const { kind, key } = parser.peek();
  if (kind === "number" || (key === "-" && parser.peek(1).kind === "number")) {
    return numberLiteral((parser.accept("-") ? "-" : "") + parser.next().text.toUpperCase(), at);
  }
  if (kind === "string") {
    let text = "";
    while (parser.peek().kind === "string") text += parser.next().text;
    return { ...literalFor(text), at };
  }
  if (key === "?" || key === ":") return parameter(parser);
  if (key === "INTERVAL") return intervalLiteral(parser);
  if (key === "NULL" || key === "TRUE" || key === "FALSE") {
    parser.next();
    return { ...literalFor(key === "NULL" ? null : key === "TRUE"), at };
  }
  const typed = parser.peek(1).kind === "string" && TYPED.get(key);
  if (!typed) return undefined;
  parser.next();
  const [type, parse, form] = typed;
  const { text } = parser.next();
  const value = parse(text);
  if (!value)
    throw new SqlError(`'${text.slice(0, 50)}' is not a valid ${type.kind}. Write it as ${key} '${form}'.`, at);
  return { kind: "literal", value, type, at };
}
