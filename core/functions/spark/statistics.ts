// Aggregates of spread, shape and correlation.
import type { FunctionEntry, Signature, SqlContext } from "../../sql/function.js";
import { overValues } from "./aggregates.js";
import { aggregate, typed } from "./support/define.js";

/** DuckDB raises an error for NaN and the infinities, where Spark's answer is NaN. */
function finiteSql(name: string, args: string[], context: SqlContext, finish = (sql: string): string => sql): string {
  const finite = args.map((arg) => `isfinite(${arg})`).join(" AND ");
  const result = finish(context.aggregate(name, args, { filter: finite }));
  const isExact = context.args.every(
    (arg) => arg.kind === "cast" && !["float", "string"].includes(arg.child.type.kind),
  );
  if (isExact) return result;
  const spoilt = context.aggregate("count", [args[0]!], { filter: `NOT (${finite}) AND ${args.at(-1)} IS NOT NULL` });
  return `CASE WHEN ${spoilt} > 0 THEN CAST('nan' AS DOUBLE) ELSE ${result} END`;
}

function spread(names: string, help: string, duckName: string): FunctionEntry {
  const signature: Signature = {
    params: "value double",
    returns: "double",
    sql: (args, context) => finiteSql(duckName, args, context),
  };
  return aggregate(names, help, overValues(`${names.split(" ")[0]}(x)`), signature);
}

/** DuckDB gives NaN where a variable is constant, and Spark NULL. */
function paired(name: string, help: string, returns = "double"): FunctionEntry {
  const defined = (sql: string): string => `nullif(${sql}, CAST('nan' AS DOUBLE))`;
  return aggregate(name, help, overValues(`${name}(x * x, x)`), {
    params: "y double, x double",
    returns,
    sql: typed((args, context) =>
      returns === "double" ? finiteSql(name, args, context, defined) : `coalesce(${context.aggregate(name, args)}, 0)`,
    ),
  });
}

/** Two passes, because DuckDB's sums of powers lose every digit for values far from zero. */
function standardMoment(values: readonly number[], power: number): number | undefined {
  const mean = (of: (value: number) => number): number =>
    values.reduce((sum, value) => sum + of(value), 0) / values.length;
  const centre = values[0]! + mean((value) => value - values[0]!);
  const variance = mean((value) => (value - centre) ** 2);
  return variance === 0 ? undefined : mean((value) => (value - centre) ** power) / variance ** (power / 2);
}

const shape = (name: string, help: string, power: number, normal: number): FunctionEntry =>
  aggregate(name, help, overValues(`${name}(x)`), {
    params: "value double",
    returns: "double",
    js: (values: number[]) => {
      const moment = standardMoment(values, power);
      return moment === undefined ? undefined : moment - normal;
    },
  });

export const statisticalAggregates: readonly FunctionEntry[] = [
  spread("stddev stddev_samp std", "The standard deviation of a sample.", "stddev_samp"),
  spread("stddev_pop", "The standard deviation of a whole population.", "stddev_pop"),
  spread("variance var_samp", "The variance of a sample.", "var_samp"),
  spread("var_pop", "The variance of a whole population.", "var_pop"),
  shape("skewness", "How far the values lean to one side.", 3, 0),
  shape("kurtosis", "How much heavier the tails are than a normal distribution's.", 4, 3),
  paired("corr", "Pearson's correlation."),
  paired("covar_samp", "The covariance of a sample."),
  paired("covar_pop", "The covariance of a whole population."),
  paired("regr_slope", "The slope of the least-squares line of y on x."),
  paired("regr_intercept", "The intercept of the least-squares line of y on x."),
  paired("regr_r2", "The share of y's variance that the least-squares line explains."),
  paired("regr_count", "The number of rows with both y and x.", "bigint"),
  paired("regr_avgx", "The mean of x over the rows with both y and x."),
  paired("regr_avgy", "The mean of y over the rows with both y and x."),
  paired("regr_sxx", "The sum of squares of x about its mean."),
  paired("regr_syy", "The sum of squares of y about its mean."),
  paired("regr_sxy", "The sum of products of y and x about their means."),
];
