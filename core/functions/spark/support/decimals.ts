// Spark's decimal arithmetic: exact, rounded half up to the result's scale, and NULL on overflow.
import { asDecimal } from "../../../sql/coercion.js";
import type { SqlContext } from "../../../sql/function.js";
import type { Expr } from "../../../sql/plan.js";
import { type DecimalType, decimal, MAX_PRECISION, typeName } from "../../../sql/types.js";
import { Decimal, parseDecimal, rescale } from "../../../sql/values.js";

export type DecimalOperator = "+" | "-" | "*" | "/" | "%";
export type DecimalOperand = readonly [sql: string, type: DecimalType];

const MIN_ADJUSTED_SCALE = 6;

export const tenTo = (power: number): bigint => 10n ** BigInt(power);
export const absolute = (value: bigint): bigint => (value < 0n ? -value : value);
export const wholeDigits = (type: DecimalType): number => type.precision - type.scale;

export const boundedDecimal = (precision: number, scale: number): DecimalType =>
  decimal(Math.min(precision, MAX_PRECISION), Math.min(scale, MAX_PRECISION));

/** The decimal type of an operand. An integer literal takes only the digits that it has. */
export function operandDecimal(operand: Expr): DecimalType {
  const sized = operand.kind === "literal" && ["smallint", "int", "bigint"].includes(operand.type.kind);
  if (!sized || operand.value === null) return asDecimal(operand.type);
  return decimal(String(operand.value).replace("-", "").length, 0);
}

function exactType(operator: DecimalOperator, a: DecimalType, b: DecimalType): DecimalType {
  const scale = Math.max(a.scale, b.scale);
  if (operator === "*") return decimal(a.precision + b.precision + 1, a.scale + b.scale);
  if (operator === "%") return decimal(Math.min(wholeDigits(a), wholeDigits(b)) + scale, scale);
  if (operator !== "/") return decimal(Math.max(wholeDigits(a), wholeDigits(b)) + scale + 1, scale);
  const quotientScale = Math.max(MIN_ADJUSTED_SCALE, a.scale + b.precision + 1);
  return decimal(wholeDigits(a) + b.scale + quotientScale, quotientScale);
}

/** Past 38 digits, the fraction gives way to the whole part. */
export function decimalResultType(operator: DecimalOperator, a: DecimalType, b: DecimalType): DecimalType {
  const exact = exactType(operator, a, b);
  if (exact.precision <= MAX_PRECISION) return exact;
  const least = Math.min(exact.scale, MIN_ADJUSTED_SCALE);
  return decimal(MAX_PRECISION, Math.max(MAX_PRECISION - wholeDigits(exact), least));
}

/** Rounds to the type's scale. Undefined where the value does not fit. */
export function fitDecimal(value: Decimal | undefined, type: DecimalType): Decimal | undefined {
  const rounded = value && rescale(value, type.scale);
  return rounded && absolute(rounded.unscaled) < tenTo(type.precision) ? rounded : undefined;
}

/** A number's shortest digits, exactly. Undefined for NaN and the infinities. */
export const decimalOf = (value: number | bigint | Decimal): Decimal | undefined =>
  value instanceof Decimal ? value : parseDecimal(String(value));

/** Divides, rounding halves away from zero. */
export function roundedQuotient(dividend: bigint, divisor: bigint): bigint {
  return (2n * dividend + (dividend < 0n ? -1n : 1n) * absolute(divisor)) / (2n * divisor);
}

function calculate(operator: DecimalOperator, a: Decimal, b: Decimal, resultScale: number): Decimal | undefined {
  if (operator === "*") return new Decimal(a.unscaled * b.unscaled, a.scale + b.scale);
  const scale = Math.max(a.scale, b.scale);
  const [left, right] = [rescale(a, scale).unscaled, rescale(b, scale).unscaled];
  if (operator === "+" || operator === "-") return new Decimal(operator === "+" ? left + right : left - right, scale);
  if (right === 0n) return undefined;
  if (operator === "%") return new Decimal(left % right, scale);
  return new Decimal(roundedQuotient(left * tenTo(resultScale), right), resultScale);
}

const widen = ([sql]: DecimalOperand, precision: number, scale: number): string =>
  `CAST(${sql} AS DECIMAL(${precision},${scale}))`;

/** The conditions under which the operand has at most `digits` whole digits. None where its type promises that. */
const within = ([sql, type]: DecimalOperand, digits: number): string[] =>
  wholeDigits(type) <= digits ? [] : [`abs(CAST(${sql} AS DOUBLE)) < 0.99e${digits}`];

interface Plan {
  readonly sql: string;
  /** What must hold of a row for `sql` to be free of overflow. */
  readonly conditions: readonly string[];
}

function quotientPlan(a: DecimalOperand, b: DecimalOperand, scale: number): Plan | undefined {
  const shift = scale - a[1].scale + b[1].scale;
  const digitsOfA = 36 - Math.max(2 * a[1].scale, scale + b[1].scale);
  const digitsOfB = 36 - 2 * b[1].scale;
  if (shift < 0 || digitsOfA < 1 || digitsOfB < 1) return undefined;
  const quotient = (unscaled: (operand: DecimalOperand) => string): string => {
    const twice = `${unscaled(a)} * ${2n * tenTo(shift)} // ${unscaled(b)}`;
    return `CAST((${twice} + sign(${a[0]}) * sign(${b[0]})) // 2 AS DECIMAL(38,0))`;
  };
  const wide = quotient(
    (operand) => `CAST(${widen(operand, 38, operand[1].scale)} * ${tenTo(operand[1].scale)} AS HUGEINT)`,
  );
  // 128-bit division is slow, and up to 14 digits pass through a double unharmed.
  const narrow = quotient(([sql, type]) => `CAST(CAST(${sql} AS DOUBLE) * 1e${type.scale} AS BIGINT)`);
  const isSmall =
    [...within(a, Math.min(14, 18 - shift) - a[1].scale), ...within(b, 14 - b[1].scale)].join(" AND ") || "true";
  const rounded = shift > 17 ? wide : `CASE WHEN ${isSmall} THEN ${narrow} ELSE ${wide} END`;
  return {
    sql: `${rounded} * CAST('${new Decimal(1n, scale)}' AS DECIMAL(38,${scale}))`,
    conditions: [...within(a, digitsOfA), ...within(b, digitsOfB)],
  };
}

function plan(operator: DecimalOperator, a: DecimalOperand, b: DecimalOperand, type: DecimalType): Plan | undefined {
  if (operator === "/") return quotientPlan(a, b, type.scale);
  const exact = exactType(operator === "%" ? "+" : operator, a[1], b[1]);
  const precision = Math.min(exact.precision, MAX_PRECISION);
  const room = precision - exact.scale - 1;
  if (room < 0) return undefined;
  if (operator === "*") {
    const product = `abs(CAST(${a[0]} AS DOUBLE) * CAST(${b[0]} AS DOUBLE))`;
    const conditions = exact.precision > precision ? [`${product} < 1e${room}`] : [];
    return { sql: `${widen(a, precision, a[1].scale)} * ${b[0]}`, conditions };
  }
  return {
    sql: `${widen(a, precision, exact.scale)} ${operator} ${widen(b, precision, exact.scale)}`,
    conditions: [...within(a, room), ...within(b, room)],
  };
}

/** DuckDB computes the rows whose exact result fits in 38 digits, and JavaScript the others. */
export function decimalSql(
  operator: DecimalOperator,
  a: DecimalOperand,
  b: DecimalOperand,
  type: DecimalType,
  context: SqlContext,
): string {
  const exact = (left: Decimal, right: Decimal): Decimal | undefined =>
    fitDecimal(calculate(operator, left, right, type.scale), type);
  const slow = (): string => context.js(`decimal ${operator} ${typeName(type)}`, exact, [a, b], type);
  const fast = plan(operator, a, b, type);
  if (!fast) return slow();
  const sql = `TRY_CAST(${fast.sql} AS ${context.typeSql(type)})`;
  if (fast.conditions.length === 0) return sql;
  return `CASE WHEN NOT (${fast.conditions.join(" AND ")}) THEN ${slow()} ELSE ${sql} END`;
}
