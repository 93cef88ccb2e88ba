// Java's integers wrap round where DuckDB's raise an error.
import type { SqlContext } from "../../../sql/function.js";
import { constantOf, type Expr } from "../../../sql/plan.js";
import { type DataType, type IntegralKind, isIntegral } from "../../../sql/types.js";

const BITS: Record<IntegralKind, number> = { tinyint: 8, smallint: 16, int: 32, bigint: 64 };

export const bitsOf = (type: DataType): number => BITS[type.kind as IntegralKind];

/** One more than the largest value of the type. */
export const limitOf = (type: DataType): bigint => 1n << BigInt(bitsOf(type) - 1);

/** Keeps the low bits of `value`, in the form that a row has for `type`. */
export function wrap(value: bigint, type: DataType): number | bigint {
  const wrapped = BigInt.asIntN(bitsOf(type), value);
  return type.kind === "bigint" ? wrapped : Number(wrapped);
}

/** Keeps the low bits of `sql`, an integer of a wider type. */
export function wrapSql(sql: string, type: DataType, context: SqlContext): string {
  const limit = limitOf(type);
  return `CAST(xor((${sql}) & ${2n * limit - 1n}, ${limit}) - ${limit} AS ${context.typeSql(type)})`;
}

/** A bound on the absolute value of an integer expression, so that arithmetic which cannot overflow stays plain. */
function magnitudeOf(expression: Expr, depth = 8): bigint {
  const value = constantOf(expression);
  if (typeof value === "number" || typeof value === "bigint") return BigInt(value < 0 ? -value : value);
  const limit = limitOf(expression.type);
  const inner = depth > 0 ? innerMagnitude(expression, depth - 1) : undefined;
  return inner !== undefined && inner < limit ? inner : limit;
}

function innerMagnitude(expression: Expr, depth: number): bigint | undefined {
  if (expression.kind === "cast" && isIntegral(expression.child.type)) return magnitudeOf(expression.child, depth);
  if (expression.kind !== "call" || !["+", "-", "*", "%"].includes(expression.name)) return undefined;
  if (!expression.args.every((arg) => isIntegral(arg.type))) return undefined;
  const [left, right] = expression.args.map((arg) => magnitudeOf(arg, depth)) as [bigint, bigint];
  if (expression.name === "%") return right;
  return expression.name === "*" ? left * right : left + right;
}

const isCheap = (expression: Expr): boolean =>
  expression.kind === "cast" ? isCheap(expression.child) : expression.kind !== "call" && expression.kind !== "subquery";

/** Adds, subtracts or multiplies the two integer arguments of a call. */
export function wrappingSql(operator: "+" | "-" | "*", [a, b]: string[], context: SqlContext): string {
  const { type, args } = context;
  const [left, right] = args.map((arg) => magnitudeOf(arg)) as [bigint, bigint];
  const plain = `${a} ${operator} ${b}`;
  if ((operator === "*" ? left * right : left + right) < limitOf(type)) return plain;
  if (type.kind !== "bigint") return wrapSql(`CAST(${a} AS BIGINT) ${operator} ${b}`, type, context);
  const wide = wrapSql(`CAST(${a} AS HUGEINT) ${operator} ${b}`, type, context);
  if (!args.every(isCheap)) return wide;
  // 128-bit arithmetic is ten times slower, so only rows near the limit take it.
  const estimate = `abs(CAST(${a} AS DOUBLE) ${operator} CAST(${b} AS DOUBLE))`;
  return `CASE WHEN ${estimate} >= 9e18 THEN ${wide} ELSE ${plain} END`;
}

/** Negates an integer. The smallest value of a type is its own negative. */
export function negateSql(value: string, type: DataType): string {
  return `CASE WHEN ${value} = ${-limitOf(type)} THEN ${value} ELSE -${value} END`;
}
