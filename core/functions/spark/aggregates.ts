// The everyday aggregates.

import { isYearMonth } from "../../sql/coercion.js";
import type { FunctionEntry, Signature, SqlContext, SqlTemplate } from "../../sql/function.js";
import { constantOf, type Expr } from "../../sql/plan.js";
import {
  arrayOf,
  BIGINT,
  type DataType,
  DOUBLE,
  decimal,
  isIntegral,
  isNested,
  isNumeric,
  MAX_PRECISION,
} from "../../sql/types.js";
import { boundedDecimal, decimalSql } from "./support/decimals.js";
import { aggregate, type ColumnName, firstType, requireOrderable, typed } from "./support/define.js";
import { wrapSql } from "./support/integers.js";
import { countSql, DAY_TIME, intervalSql, isCountedInterval, YEAR_MONTH } from "./support/intervals.js";
import { orderKeySql } from "./support/ordering.js";

/** An example query over the values 1, 2 and 6 in a column `x`. */
export const overValues = (call: string): string => `SELECT ${call} FROM VALUES (1), (2), (6) AS t(x)`;

/** A DuckDB aggregate that takes the same arguments and gives the same answer. */
export const nativeAggregate = (name: string): SqlTemplate => typed((args, context) => context.aggregate(name, args));

function summable([value]: readonly Expr[]): DataType[] | undefined {
  const { type } = value!;
  if (isIntegral(type) || type.kind === "decimal" || isCountedInterval(type)) return [type];
  return isNumeric(type) || ["string", "timestamp", "void"].includes(type.kind) ? [DOUBLE] : undefined;
}

const sum = (wraps: boolean): Signature => ({
  params: "value any",
  coerce: summable,
  returns: ([value]) => {
    const { type } = value!;
    return type.kind === "decimal" ? boundedDecimal(type.precision + 10, type.scale) : isIntegral(type) ? BIGINT : type;
  },
  sql: ([value], context) => {
    const { type } = context;
    if (type.kind === "interval") return intervalSql(context.aggregate("sum", [countSql(value!, type)]), type);
    const total = context.aggregate("sum", [value!]);
    if (wraps && context.args[0]!.type.kind === "bigint") return wrapSql(total, type, context);
    return type.kind === "double" ? total : `TRY_CAST(${total} AS ${context.typeSql(type)})`;
  },
});

const average: Signature = {
  params: "value any",
  coerce: summable,
  returns: ([value]) => {
    const { type } = value!;
    if (type.kind === "interval") return isYearMonth(type) ? YEAR_MONTH : DAY_TIME;
    return type.kind === "decimal" ? boundedDecimal(type.precision + 4, type.scale + 4) : DOUBLE;
  },
  sql: ([value], context) => {
    const { type } = context;
    const source = context.args[0]!.type;
    if (type.kind === "interval")
      return intervalSql(`round(${context.aggregate("avg", [countSql(value!, type)])})`, type);
    if (type.kind !== "decimal" || source.kind !== "decimal") return context.aggregate("avg", [value!]);
    const total = [context.aggregate("sum", [value!]), decimal(MAX_PRECISION, source.scale)] as const;
    const count = [`CAST(${context.aggregate("count", [value!])} AS DECIMAL(20,0))`, decimal(20, 0)] as const;
    return decimalSql("/", total, count, type, context);
  },
};

const countSqlOf: SqlTemplate = (args, context) => {
  const constant = constantOf(context.args[0]);
  const everyRow = args.length === 1 && constant !== undefined && constant !== null && !context.call?.distinct;
  if (everyRow) return context.aggregate("count", ["*"]);
  if (args.length === 1) return context.aggregate("count", args);
  return context.aggregate("count", [
    `CASE WHEN ${args.map((arg) => `${arg} IS NOT NULL`).join(" AND ")} THEN row(${args.join(", ")}) END`,
  ]);
};

const extreme = (name: string): Signature => ({
  params: "value any",
  returns: ([value]) => requireOrderable(value!.type),
  sql: ([value], context) =>
    isNested(context.type)
      ? context.aggregate(`arg_${name}`, [value!, orderKeySql(value!, context.type, context)])
      : context.aggregate(name, [value!]),
});

const extremeBy = (name: string): Signature => ({
  params: "value any, key any",
  returns: ([value, key]) => requireOrderable(key!.type) && value!.type,
  sql: ([value, key], context) => context.aggregate(name, [value!, orderKeySql(key!, context.args[1]!.type, context)]),
});

function endSql(end: "first" | "last", value: string, context: SqlContext): string {
  const ignoreNulls = constantOf(context.args[1]) === true || context.call?.ignoreNulls === true;
  if (context.call?.over) return context.aggregate(`${end}_value`, [value], { ignoreNulls });
  return context.aggregate(end, [value], ignoreNulls ? { filter: `${value} IS NOT NULL` } : {});
}

const endValue = (end: "first" | "last"): Signature => ({
  params: "value any, ignoreNulls boolean = false",
  returns: ([value, ignoreNulls]) => {
    if (typeof constantOf(ignoreNulls) !== "boolean") throw new Error("ignoreNulls must be true or false");
    return value!.type;
  },
  sql: ([value], context) => endSql(end, value!, context),
});
const valueOnly: ColumnName = ([value], call) => `${call.name}(${value})`;

const collecting = (distinct: boolean): Signature => ({
  params: "value any",
  returns: ([value]) => arrayOf(distinct ? requireOrderable(value!.type) : value!.type),
  sql: typed(([value], context) => {
    const argument = distinct && !context.call?.distinct ? `DISTINCT ${value}` : value!;
    return `coalesce(${context.aggregate("list", [argument], { filter: `${value} IS NOT NULL` })}, [])`;
  }),
});

const bits = (name: string, meaning: string): FunctionEntry =>
  aggregate(name, `The bits that are set in ${meaning}.`, overValues(`${name}(x)`), {
    params: "value integral",
    returns: firstType,
    sql: nativeAggregate(name),
  });

export const aggregates: readonly FunctionEntry[] = [
  aggregate("count", "The number of rows in which no argument is NULL.", overValues("count(x)"), {
    params: "value any, ...more any",
    returns: "bigint",
    sql: countSqlOf,
  }),
  aggregate("count_if", "The number of rows where a condition holds.", overValues("count_if(x > 1)"), {
    params: "condition boolean",
    returns: "bigint",
    sql: ([condition], context) => context.aggregate("count", [`CASE WHEN ${condition} THEN 1 END`]),
  }),
  aggregate(
    "approx_count_distinct",
    "The number of distinct values. Here the count is exact.",
    overValues("approx_count_distinct(x)"),
    {
      params: "value any, relativeError? double",
      returns: "bigint",
      sql: ([value], context) => context.aggregate("count", [context.call?.distinct ? value! : `DISTINCT ${value}`]),
    },
    { columnName: valueOnly },
  ),
  aggregate("sum", "The total of the values.", overValues("sum(x)"), sum(true)),
  aggregate("try_sum", "The total of the values, or NULL where it overflows.", overValues("try_sum(x)"), sum(false)),
  aggregate("avg mean try_avg", "The mean of the values.", overValues("avg(x)"), average),
  aggregate("min", "The smallest value.", overValues("min(x)"), extreme("min")),
  aggregate("max", "The largest value.", overValues("max(x)"), extreme("max")),
  aggregate(
    "min_by",
    "The value in the row with the smallest key.",
    overValues("min_by(x, -x)"),
    extremeBy("arg_min_null"),
  ),
  aggregate(
    "max_by",
    "The value in the row with the largest key.",
    overValues("max_by(x, -x)"),
    extremeBy("arg_max_null"),
  ),
  aggregate("first first_value any_value", "The value in the first row.", overValues("first(x)"), endValue("first"), {
    columnName: valueOnly,
  }),
  aggregate("last last_value", "The value in the last row.", overValues("last(x)"), endValue("last"), {
    columnName: valueOnly,
  }),
  aggregate(
    "collect_list array_agg",
    "An array of the values that are not NULL.",
    overValues("collect_list(x)"),
    collecting(false),
    { columnName: ([value], call) => `collect_list(${call.distinct ? "DISTINCT " : ""}${value})` },
  ),
  aggregate(
    "collect_set",
    "An array of the distinct values that are not NULL.",
    overValues("collect_set(x)"),
    collecting(true),
  ),
  aggregate("bool_and every", "Whether every value is true.", overValues("bool_and(x > 1)"), {
    params: "value boolean",
    returns: "boolean",
    sql: nativeAggregate("bool_and"),
  }),
  aggregate("bool_or any some", "Whether any value is true.", overValues("bool_or(x > 1)"), {
    params: "value boolean",
    returns: "boolean",
    sql: nativeAggregate("bool_or"),
  }),
  bits("bit_and", "every value"),
  bits("bit_or", "any value"),
  bits("bit_xor", "an odd number of values"),
];
