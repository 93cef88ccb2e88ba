// Casts from and to strings. DuckDB takes the common spellings, on which it agrees with Spark.
import type { Implementation, SqlTemplate } from "../../../sql/function.js";
import { parseDate, parseTimestamp, trimBlanks } from "../../../sql/time/datetime-text.js";
import {
  type DataType,
  type DecimalType,
  isIntegral,
  isTimestamp,
  MAX_PRECISION,
  typeName,
} from "../../../sql/types.js";
import { parseDecimal } from "../../../sql/values.js";
import { formatValue } from "../../format.js";
import { fitDecimal } from "./decimals.js";
import { wrap } from "./integers.js";
import { parseInterval } from "./intervals.js";

const BLANKS = "[\\x00- ]*";
const TRUE_WORDS = ["t", "true", "y", "yes", "1"];
const FALSE_WORDS = ["f", "false", "n", "no", "0"];
const DAY = "\\d{4}-\\d\\d-\\d\\d";
const CLOCK = "([01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d(\\.\\d{1,6})?";

function parseInteger(text: string, type: DataType, safe: boolean): number | bigint | undefined {
  const match = /^([+-]?)(?=[\d.])(\d*)(\.\d*)?$/.exec(trimBlanks(text));
  if (!match || (safe && match[3])) return undefined;
  const value = BigInt(`${match[1]}0${match[2]}`);
  return BigInt(wrap(value, type)) === value ? wrap(value, type) : undefined;
}

function parseDouble(text: string): number | undefined {
  const trimmed = trimBlanks(text);
  if (/^[+-]?nan$/i.test(trimmed)) return Number.NaN;
  if (/^[+-]?inf(inity)?$/i.test(trimmed)) return trimmed.startsWith("-") ? -Infinity : Infinity;
  return /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?[df]?$/i.test(trimmed) ? Number.parseFloat(trimmed) : undefined;
}

/** Casts text to a type that is not nested. Undefined where the text is no such value. */
export function parseValue(text: string, type: DataType, safe = false): unknown {
  if (isIntegral(type)) return parseInteger(text, type, safe);
  switch (type.kind) {
    case "boolean": {
      const word = trimBlanks(text).toLowerCase();
      return TRUE_WORDS.includes(word) || (FALSE_WORDS.includes(word) ? false : undefined);
    }
    case "double":
      return parseDouble(text);
    case "float": {
      const value = parseDouble(text);
      return value && Math.fround(value);
    }
    case "decimal":
      return fitDecimal(parseDecimal(trimBlanks(text)), type);
    case "date":
      return parseDate(text);
    case "timestamp":
    case "timestamp_ntz":
      return parseTimestamp(text, type.kind === "timestamp_ntz");
    case "binary":
      return Buffer.from(text);
    case "interval": {
      const value = parseInterval(text, type);
      if (!value && type.from && !safe)
        throw new Error(`"${text}" is not an ${typeName(type)}. try_cast gives NULL instead`);
      return value;
    }
    default:
      return type.kind === "string" ? text : undefined;
  }
}

function integerSql(text: string, target: string, safe: boolean): string {
  const parsed = `TRY_CAST(${text} AS ${target})`;
  const matches = (body: string): string => `regexp_full_match(${text}, '${BLANKS}[+-]?${body}${BLANKS}')`;
  return `CASE WHEN CAST(${parsed} AS VARCHAR) = ${text} THEN ${parsed}
    WHEN ${matches(safe ? "\\d+" : "\\d+(\\.\\d*)?")} THEN TRY_CAST(regexp_extract(${text}, '-?\\d+') AS ${target})
    ${safe ? "" : `WHEN ${matches("\\.\\d*")} THEN CAST(0 AS ${target})`} END`;
}

/** DuckDB also reads `1_000` and `+-1`, and does not read Java's `1.5d`. */
function doubleSql(text: string): string {
  const bare = `regexp_extract(${text}, '^${BLANKS}([-+.0-9eE]+)[dDfF]?${BLANKS}$', 1)`;
  return `CASE WHEN contains(${text}, '_') OR contains(${text}, '+-') THEN NULL
    ELSE coalesce(TRY_CAST(${text} AS DOUBLE), TRY_CAST(${bare} AS DOUBLE)) END`;
}

/** DuckDB reads a decimal of up to 18 digits fifty times faster than a wider one, so text that fits goes through one. */
function narrowDecimalBranches(text: string, to: DecimalType, target: string): string {
  const scales = new Set([15, 9, 2].map((scale) => Math.min(scale, to.scale)));
  const branch = (scale: number): string =>
    `WHEN regexp_full_match(${text}, '-?\\d{1,${18 - scale}}(\\.\\d{0,${scale}})?') THEN TRY_CAST(TRY_CAST(${text} AS DECIMAL(18,${scale})) AS ${target})`;
  return [...scales].map(branch).join(" ");
}

export function castFromString(to: DataType, safe: boolean): Implementation {
  const sql: SqlTemplate = ([text], context) => {
    const target = context.typeSql(to);
    const where = (pattern: string): string =>
      `CASE WHEN regexp_full_match(${text}, '${pattern}') THEN TRY_CAST(${text} AS ${target})
       WHEN regexp_matches(${text}, '\\d') THEN ${context.fallback()} END`;
    if (isIntegral(to)) return integerSql(text!, target, safe);
    if (isTimestamp(to)) return where(`${DAY}([ T]${CLOCK}Z?)?`);
    switch (to.kind) {
      case "double":
        return doubleSql(text!);
      case "float":
        return context.cast(`(${doubleSql(text!)})`, { kind: "double" }, to);
      case "decimal":
        return `CASE ${narrowDecimalBranches(text!, to, target)} ELSE ${where("-?\\d{1,38}(\\.\\d{1,38})?")} END`;
      case "date":
        return where(`${DAY}([ T]${CLOCK}Z?)?`);
      case "binary":
        return `encode(${text})`;
      case "boolean": {
        const is = (words: string[]): string =>
          `regexp_full_match(${text}, '(?i)${BLANKS}(${words.join("|")})${BLANKS}')`;
        return `CASE WHEN ${is(TRUE_WORDS)} THEN true WHEN ${is(FALSE_WORDS)} THEN false END`;
      }
      default:
        return undefined;
    }
  };
  return { sql, js: (text: string) => parseValue(text, to, safe) };
}

export function castToString(from: DataType): Implementation {
  const sql: SqlTemplate = ([value], context) => {
    const plain = `CAST(${value} AS VARCHAR)`;
    const unless = (odd: string, usual = plain): string =>
      `CASE WHEN ${odd} THEN ${context.fallback()} ELSE ${usual} END`;
    if (isIntegral(from) || from.kind === "boolean" || from.kind === "string") return plain;
    switch (from.kind) {
      case "double":
      case "float":
        return unless(`${value} <> 0 AND abs(${value}) NOT BETWEEN 0.001 AND 9999999`);
      case "decimal": {
        if (from.scale === MAX_PRECISION) return undefined;
        // Without room for a whole digit, DuckDB prints ".5".
        const digits = `CAST(CAST(${value} AS DECIMAL(${Math.max(from.precision, from.scale + 1)},${from.scale})) AS VARCHAR)`;
        return from.scale > 6 ? unless(`abs(${value}) < 0.000001`, digits) : digits;
      }
      case "date":
      case "timestamp":
      case "timestamp_ntz":
        return unless(`year(${value}) NOT BETWEEN 1 AND 9999`);
      default:
        return undefined;
    }
  };
  return { sql, js: (value: unknown) => formatValue(value, from, "cast") };
}
