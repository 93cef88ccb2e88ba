// The arithmetic and bitwise operators.
import { commonType } from "../../sql/coercion.js";
import type { FunctionEntry, Signature, SqlContext } from "../../sql/function.js";
import type { Expr } from "../../sql/plan.js";
import { BIGINT, type DataType, type DecimalType, DOUBLE, INT, isIntegral } from "../../sql/types.js";
import { type Decimal, rescale } from "../../sql/values.js";
import { dateDifference, dateSumName, dateSums, intervalRatio, intervalScaling } from "./date-arithmetic.js";
import { type DecimalOperand, type DecimalOperator, decimalResultType, decimalSql } from "./support/decimals.js";
import { type ColumnName, constantNumber, define, firstType, infix, typed, typesOf } from "./support/define.js";
import { negateSql, wrappingSql } from "./support/integers.js";
import { numericOperands } from "./support/operands.js";

const operator = (
  name: string,
  help: string,
  example: string,
  signatures: Signature | Signature[],
  columnName = infix(name),
): FunctionEntry => define(name, help, example, signatures, { hidden: true, columnName });

export function remainderSql([a, b]: string[], context: SqlContext): string {
  const divisor = constantNumber(context.args[1]);
  if (divisor !== undefined && divisor > 0) return `${a} % ${b}`;
  // DuckDB raises an error for the smallest integer modulo -1.
  return isIntegral(context.type) ? `${a} % CASE WHEN ${b} = -1 THEN -${b} ELSE ${b} END` : `${a} % nullif(${b}, 0)`;
}

function numericSql(symbol: DecimalOperator, args: string[], context: SqlContext): string {
  const [a, b] = args;
  if (context.type.kind === "decimal") {
    const [left, right] = args.map((sql, i) => [sql, context.args[i]!.type] as DecimalOperand);
    return decimalSql(symbol, left!, right!, context.type, context);
  }
  if (symbol === "%") return remainderSql(args, context);
  if (symbol === "/") return constantNumber(context.args[1]) ? `${a} / ${b}` : `${a} / nullif(${b}, 0)`;
  return isIntegral(context.type) ? wrappingSql(symbol, args, context) : `${a} ${symbol} ${b}`;
}

export function numeric(symbol: DecimalOperator): Signature {
  return {
    params: "left any, right any",
    coerce: (args) => numericOperands(args)?.map((type) => (symbol === "/" && type.kind !== "decimal" ? DOUBLE : type)),
    returns: (args) => {
      const [a, b] = typesOf(args);
      return a!.kind === "decimal" ? decimalResultType(symbol, a as DecimalType, b as DecimalType) : a!;
    },
    sql: (args, context) => numericSql(symbol, args, context),
  };
}

const integerDivision: Signature = {
  params: "left any, right any",
  coerce: (args) => {
    const types = numericOperands(args);
    if (types?.every(isIntegral)) return [BIGINT, BIGINT];
    return types?.[0]?.kind === "decimal" ? types : undefined;
  },
  returns: "bigint",
  sql: ([a, b], context) => {
    if (context.args[0]!.type.kind === "decimal") return undefined;
    if ((constantNumber(context.args[1]) ?? -1) !== -1) return `${a} // ${b}`;
    return `CASE WHEN ${b} = -1 THEN ${negateSql(a!, BIGINT)} ELSE ${a} // ${b} END`;
  },
  js: (a: Decimal, b: Decimal) => {
    const scale = Math.max(a.scale, b.scale);
    return b.unscaled === 0n ? undefined : BigInt.asIntN(64, rescale(a, scale).unscaled / rescale(b, scale).unscaled);
  },
};

function integralOperands(args: readonly Expr[]): DataType[] | undefined {
  const common = commonType(typesOf(args));
  if (common?.kind === "void") return args.map(() => INT);
  return common && isIntegral(common) ? args.map(() => common) : undefined;
}

const bitwise = (print: (a: string, b: string) => string): Signature => ({
  params: "left any, right any",
  coerce: integralOperands,
  returns: firstType,
  sql: ([a, b]) => print(a!, b!),
});

/** One number or interval, and a result of its type. */
export const signed: Pick<Signature, "params" | "coerce" | "returns"> = {
  params: "value any",
  coerce: (args) => (args[0]!.type.kind === "interval" ? typesOf(args) : numericOperands(args)),
  returns: firstType,
};

const sumName: ColumnName = (args, call) => dateSumName(args, call) ?? infix(call.name)(args, call);
const productName: ColumnName = (args, call) =>
  infix("*")(call.args[1]!.type.kind === "interval" ? args.toReversed() : args, call);

export const arithmeticOperators: readonly FunctionEntry[] = [
  operator("+", "Adds numbers, or moves a date or time forwards.", "1 + 2", [numeric("+"), ...dateSums("+")], sumName),
  operator(
    "-",
    "Subtracts numbers, dates, times or intervals.",
    "3 - 1",
    [numeric("-"), ...dateSums("-"), dateDifference],
    sumName,
  ),
  operator("*", "Multiplies a number or an interval.", "2 * 3", [numeric("*"), intervalScaling("*")], productName),
  operator("/", "Divides, giving NULL for a zero divisor.", "7 / 2", [
    numeric("/"),
    intervalScaling("/"),
    intervalRatio("double"),
  ]),
  operator("%", "The remainder, with the dividend's sign.", "7 % 2", numeric("%")),
  operator("div", "Divides and drops the fraction.", "7 div 2", [integerDivision, intervalRatio("bigint")]),
  operator(
    "&",
    "The bits set in both integers.",
    "6 & 3",
    bitwise((a, b) => `${a} & ${b}`),
  ),
  operator(
    "|",
    "The bits set in either integer.",
    "6 | 3",
    bitwise((a, b) => `${a} | ${b}`),
  ),
  operator(
    "^",
    "The bits set in just one of two integers.",
    "6 ^ 3",
    bitwise((a, b) => `xor(${a}, ${b})`),
  ),
  operator(
    "~",
    "Flips every bit.",
    "~5",
    { params: "value any", coerce: integralOperands, returns: firstType, sql: ([a]) => `~ ${a}` },
    ([value]) => `~${value}`,
  ),
  define(
    "negative",
    "The value with its sign changed.",
    "negative(4)",
    {
      ...signed,
      sql: typed(([value], { type }) => (isIntegral(type) ? negateSql(value!, type) : `- ${value}`)),
    },
    { columnName: ([value]) => `(- ${value})` },
  ),
  define(
    "positive",
    "The value itself, as a number.",
    "positive('4')",
    { ...signed, sql: ([value]) => value },
    { columnName: ([value]) => `(+ ${value})` },
  ),
];
