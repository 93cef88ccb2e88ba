// Medians, percentiles and the mode. All are exact.
import { isYearMonth } from "../../sql/coercion.js";
import type { FunctionEntry, Signature, SqlContext } from "../../sql/function.js";
import { constantOf, type Expr } from "../../sql/plan.js";
import { arrayOf, BIGINT, type DataType, DOUBLE, isDatetime, isNumeric } from "../../sql/types.js";
import { overValues } from "./aggregates.js";
import { aggregate, constantNumber, firstType, typed } from "./support/define.js";
import { countSql, DAY_TIME, intervalSql, isCountedInterval, YEAR_MONTH } from "./support/intervals.js";
import { numericOperands } from "./support/operands.js";

const fractionType = (fraction: Expr | undefined): DataType =>
  fraction?.type.kind === "array" ? arrayOf(DOUBLE) : DOUBLE;

function checkFraction(fraction: Expr | undefined): void {
  if (fraction?.kind === "column") throw new Error("The percentage must be a constant");
  if (fraction?.kind === "cast") checkFraction(fraction.child);
  if (fraction?.kind === "call" && fraction.name === "array") fraction.args.forEach(checkFraction);
  const value = constantOf(fraction);
  if (value === null || Number(value) < 0 || Number(value) > 1)
    throw new Error(`The percentage must lie from 0 to 1, but is ${value}`);
}

/** One result for one percentage, and an array for an array of them. */
function resultFor(fraction: Expr | undefined, type: DataType): DataType {
  checkFraction(fraction);
  return fraction?.type.kind === "array" ? arrayOf(type) : type;
}

const interpolatedType = (type: DataType): DataType =>
  isCountedInterval(type) ? (isYearMonth(type) ? YEAR_MONTH : DAY_TIME) : DOUBLE;

function interpolating([value, fraction]: readonly Expr[]): DataType[] | undefined {
  const fits = isCountedInterval(value!.type) || numericOperands([value!]);
  return fits ? [interpolatedType(value!.type), fractionType(fraction), BIGINT] : undefined;
}

function interpolateSql(value: string, fraction: string, context: SqlContext): string {
  const { type } = context.args[0]!;
  if (type.kind !== "interval") return context.aggregate("quantile_cont", [value, fraction]);
  const counts = context.aggregate("quantile_cont", [countSql(value, type), fraction]);
  const back = (count: string): string => intervalSql(`trunc(${count})`, type);
  return context.type.kind === "array" ? `list_transform(${counts}, ${context.lambda(1, back)})` : back(counts);
}

function weightedPercentile(
  values: number[],
  fractions: (number | number[])[],
  frequencies: (bigint | null)[],
): number | number[] | undefined {
  const rows = values
    .map((value, i) => ({ value, weight: Number(frequencies[i] ?? 0) }))
    .sort((a, b) => a.value - b.value);
  if (rows.some(({ weight }) => weight < 0)) throw new Error("A frequency cannot be negative");
  let total = 0;
  const ends = rows.map(({ weight }) => {
    total += weight;
    return total;
  });
  const ranked = (rank: number): number => rows[ends.findIndex((end) => end > rank)]!.value;
  const at = (fraction: number): number => {
    const position = (total - 1) * fraction;
    const [low, high] = [ranked(Math.floor(position)), ranked(Math.ceil(position))];
    return low === high ? low : low + (high - low) * (position % 1);
  };
  return total === 0 ? undefined : Array.isArray(fractions[0]) ? fractions[0].map(at) : at(fractions[0]!);
}

const withinGroup = (name: string): Signature => ({
  params: "percentage double",
  returns: ([fraction]) => resultFor(fraction, DOUBLE),
  sql: ([fraction], context) => {
    const [key, ...others] = context.call?.within ?? [];
    if (!key || others.length || !isNumeric(key.expression.type))
      throw new Error(`${context.call?.name} needs WITHIN GROUP (ORDER BY …) with one number`);
    const value = context.cast(context.print(key.expression), key.expression.type, DOUBLE);
    return key.descending
      ? `- ${context.aggregate(name, [`- ${value}`, fraction!])}`
      : context.aggregate(name, [value, fraction!]);
  },
});

export const percentileAggregates: readonly FunctionEntry[] = [
  aggregate("median", "The middle value.", overValues("median(x)"), {
    params: "value any",
    coerce: (args) => interpolating(args)?.slice(0, 1),
    returns: firstType,
    sql: ([value], context) => interpolateSql(value!, "0.5", context),
  }),
  aggregate(
    "percentile",
    "The value at a fraction, or at each of an array of them, interpolating between rows.",
    overValues("percentile(x, 0.25)"),
    {
      params: "value any, percentage any, frequency bigint = 1",
      coerce: interpolating,
      returns: ([value, fraction]) => resultFor(fraction, value!.type),
      sql: ([value, fraction], context) =>
        constantNumber(context.args[2]) === 1 ? interpolateSql(value!, fraction!, context) : undefined,
      js: weightedPercentile,
    },
  ),
  aggregate(
    "percentile_approx approx_percentile",
    "The smallest value that at least a fraction of the values do not exceed.",
    overValues("percentile_approx(x, 0.5)"),
    {
      params: "value any, percentage any, accuracy bigint = 10000",
      coerce: ([value, fraction]) => {
        const [type] =
          isDatetime(value!.type) || isCountedInterval(value!.type) ? [value!.type] : (numericOperands([value!]) ?? []);
        return type && [type, fractionType(fraction), BIGINT];
      },
      returns: ([value, fraction]) => resultFor(fraction, value!.type),
      sql: typed(([value, fraction], context) => context.aggregate("quantile_disc", [value!, fraction!])),
    },
  ),
  aggregate(
    "percentile_cont",
    "The value at a fraction of an ordering, interpolating between rows.",
    overValues("percentile_cont(0.25) WITHIN GROUP (ORDER BY x)"),
    withinGroup("quantile_cont"),
  ),
  aggregate(
    "percentile_disc",
    "The first value at or past a fraction of an ordering.",
    overValues("percentile_disc(0.25) WITHIN GROUP (ORDER BY x)"),
    withinGroup("quantile_disc"),
  ),
  aggregate("mode", "The most frequent value.", overValues("mode(x % 2)"), {
    params: "value any",
    returns: firstType,
    sql: (args, context) => context.aggregate("mode", args),
  }),
];
