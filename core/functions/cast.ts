// Spark's casts with ANSI off: what does not convert is NULL, and integers wrap round.
import { asDecimal } from "../sql/coercion.js";
import type { Implementation, SqlContext } from "../sql/function.js";
import {
  BIGINT,
  type DataType,
  type DecimalType,
  DOUBLE,
  decimal,
  INT,
  type IntervalType,
  isDatetime,
  isFloating,
  isIntegral,
  isNumeric,
  typeName,
} from "../sql/types.js";
import { Decimal, type Interval, rescale } from "../sql/values.js";
import { castFromString, castToString } from "./spark/support/cast-text.js";
import { decimalOf, fitDecimal, wholeDigits } from "./spark/support/decimals.js";
import { bitsOf, limitOf, wrap, wrapSql } from "./spark/support/integers.js";
import { countOf, countSql, intervalOf, intervalSql, UNIT_SIZES } from "./spark/support/intervals.js";

/** Decimals of up to 15 digits become doubles by one exact division. */
const EXACT_DIGITS = 15;
const SECONDS = decimal(20, 6);

const bySql = (print: (value: string, context: SqlContext) => string): Implementation => ({
  sql: ([value], context) => print(value!, context),
});
const plainCast = (to: DataType): Implementation =>
  bySql((value, context) => `CAST(${value} AS ${context.typeSql(to)})`);

function toIntegral(from: DataType, to: DataType, safe: boolean): Implementation {
  if (isIntegral(from) && bitsOf(from) <= bitsOf(to)) return plainCast(to);
  return bySql((value, context) => {
    const whole = isIntegral(from) ? value : `trunc(${value})`;
    if (safe) return `TRY_CAST(${whole} AS ${context.typeSql(to)})`;
    if (isIntegral(from)) return wrapSql(value, to, context);
    if (from.kind === "decimal") {
      if (10n ** BigInt(wholeDigits(from)) < limitOf(to)) return `CAST(${whole} AS ${context.typeSql(to)})`;
      return wrapSql(`CAST(${whole} AS HUGEINT)`, to, context);
    }
    // Java stops at the ends of an int or a long, and only then narrows.
    const wide = to.kind === "bigint" ? BIGINT : INT;
    const [limit, target] = [limitOf(wide), context.typeSql(wide)];
    const beyond = `CASE WHEN isnan(${value}) THEN 0 WHEN ${value} > 0 THEN ${limit - 1n} WHEN ${value} < 0 THEN ${-limit} END`;
    const stopped = `coalesce(TRY_CAST(${whole} AS ${target}), CAST(${beyond} AS ${target}))`;
    return to.kind === wide.kind ? stopped : wrapSql(stopped, to, context);
  });
}

function toFloating(from: DataType, to: DataType): Implementation {
  if (from.kind === "decimal" && (from.precision > EXACT_DIGITS || to.kind === "float")) {
    return bySql((value, context) => `CAST(CAST(${value} AS VARCHAR) AS ${context.typeSql(to)})`);
  }
  if (from.kind !== "double" || to.kind !== "float") return plainCast(to);
  return bySql((value) => `coalesce(TRY_CAST(${value} AS FLOAT), CAST(${value} * CAST('inf' AS DOUBLE) AS FLOAT))`);
}

function toDecimal(from: DataType, to: DecimalType): Implementation {
  const js = (value: number | Decimal): Decimal | undefined => fitDecimal(decimalOf(value), to);
  if (isFloating(from)) {
    // Spark rounds a double's shortest digits, not its binary value.
    return {
      js,
      sql: ([value], context) =>
        `CASE WHEN ${value} <> 0 AND abs(${value}) NOT BETWEEN 1e-3 AND 1e15 THEN ${context.fallback()}
         ELSE TRY_CAST(CAST(CAST(${value} AS DOUBLE) AS VARCHAR) AS ${context.typeSql(to)}) END`,
    };
  }
  const source = asDecimal(from);
  if (wholeDigits(source) <= wholeDigits(to) && source.scale <= to.scale) return plainCast(to);
  // DuckDB checks the range before it rounds, so 9.99 would pass as a decimal(2,1).
  const rounded = (value: string): string => (source.scale > to.scale ? `round(${value}, ${to.scale})` : value);
  return bySql((value, context) => `TRY_CAST(${rounded(value)} AS ${context.typeSql(to)})`);
}

function fromTimestamp(to: DataType, safe: boolean): Implementation {
  return bySql((value, context) => {
    if (to.kind === "boolean") return `epoch_us(${value}) <> 0`;
    if (!isIntegral(to)) return context.cast(`(epoch_us(${value}) / 1e6)`, DOUBLE, to, safe);
    return context.cast(`(epoch_us(date_trunc('second', ${value})) // 1000000)`, BIGINT, to, safe);
  });
}

function toTimestamp(from: DataType): Implementation {
  return bySql((value, context) => {
    if (from.kind === "boolean") return `make_timestamp(CAST(${value} AS BIGINT))`;
    const micros = isIntegral(from)
      ? `CAST(${value} AS BIGINT) * 1000000`
      : isFloating(from)
        ? `trunc(CAST(${value} AS DOUBLE) * 1e6)`
        : `trunc(${context.cast(value, from, decimal(30, 12))} * 1000000)`;
    return `CASE WHEN abs(CAST(${value} AS DOUBLE)) < 8.6e12 THEN make_timestamp(CAST(${micros} AS BIGINT)) END`;
  });
}

function fromInterval(from: IntervalType, to: DataType, safe: boolean): Implementation {
  const size = UNIT_SIZES[from.to ?? "second"];
  if (to.kind === "interval") {
    if (!from.from || to.to === "second" || to.to === "month") return bySql((value) => value);
    const step = UNIT_SIZES[to.to!];
    return bySql((value) => intervalSql(`${countSql(value, from)} // ${step} * ${step}`, to));
  }
  return {
    js: (value: Interval) => {
      const count = countOf(value, from);
      const exact = from.to === "second" ? new Decimal(count, SECONDS.scale) : new Decimal(count / size, 0);
      const whole = to.kind === "decimal" ? undefined : wrap(count / size, to);
      const result =
        to.kind === "decimal" ? fitDecimal(exact, to) : BigInt(whole!) === count / size ? whole : undefined;
      if (result === undefined && !safe)
        throw new Error(`An interval of ${exact} ${from.to}s overflows ${typeName(to)}`);
      return result;
    },
  };
}

function toInterval(to: IntervalType): Implementation {
  return {
    js: (value: number | bigint | Decimal) => {
      const { unscaled, scale } = decimalOf(value)!;
      return intervalOf(rescale(new Decimal(unscaled * UNIT_SIZES[to.to!], scale), 0).unscaled, to);
    },
  };
}

/** How to cast between two types that are not nested, or from any type to string. `safe` means try_cast. */
export function castImplementation(from: DataType, to: DataType, safe: boolean): Implementation {
  if (to.kind === "string") return castToString(from);
  if (from.kind === "string") return castFromString(to, safe);
  if (from.kind === "interval") return fromInterval(from, to, safe);
  if (to.kind === "interval") return toInterval(to);
  if (isDatetime(from)) {
    if (isDatetime(to)) return plainCast(to);
    return from.kind === "date" ? bySql((_, context) => context.literal(null, to)) : fromTimestamp(to, safe);
  }
  if (isDatetime(to)) return toTimestamp(from);
  if (to.kind === "binary" && isIntegral(from)) {
    return bySql((value) => `unhex(right(lpad(hex(CAST(${value} AS BIGINT)), 16, '0'), ${bitsOf(from) / 4}))`);
  }
  if (!isNumeric(from)) {
    return to.kind === "decimal"
      ? bySql((value, context) => `TRY_CAST(${value} AS ${context.typeSql(to)})`)
      : plainCast(to);
  }
  if (to.kind === "boolean") return bySql((value) => `${value} <> 0`);
  if (to.kind === "decimal") return toDecimal(from, to);
  return isIntegral(to) ? toIntegral(from, to, safe) : toFloating(from, to);
}
