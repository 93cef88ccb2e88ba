// Functions that choose between values.

import type { FunctionEntry, Signature } from "../../sql/function.js";
import type { Expr } from "../../sql/plan.js";
import { BOOLEAN, type DataType, DOUBLE, FLOAT, isNested, typeName, VOID } from "../../sql/types.js";
import {
  type ColumnName,
  define,
  firstType,
  requireOrderable,
  typed,
  typeOfArgument,
  typesOf,
} from "./support/define.js";
import { comparisonOperands, requireCommonType } from "./support/operands.js";
import { extremeSql } from "./support/ordering.js";

const isCondition = (index: number, count: number): boolean => index % 2 === 0 && index < count - 1;

function branchTypes(args: readonly Expr[]): DataType[] {
  const wrong = args.find(
    ({ type }, i) => isCondition(i, args.length) && type.kind !== "boolean" && type.kind !== "void",
  );
  if (wrong) throw new Error(`A condition must be a boolean, but this one is ${typeName(wrong.type)}`);
  const result = requireCommonType(
    args.filter((_, i) => !isCondition(i, args.length)),
    "The results of all branches",
  );
  return args.map((_, i) => (isCondition(i, args.length) ? BOOLEAN : result));
}

export function caseText(args: readonly string[]): string {
  const keyword = (i: number): string => (isCondition(i, args.length) ? "WHEN" : i % 2 ? "THEN" : "ELSE");
  return `CASE ${args.map((arg, i) => `${keyword(i)} ${arg}`).join(" ")} END`;
}

const branches = (params: string): Signature => ({
  params,
  coerce: branchTypes,
  returns: typeOfArgument(1),
  sql: caseText,
});
const ifName: ColumnName = (args) => `(IF(${args.join(", ")}))`;
const firstNotNull = (params: string): Signature => ({
  params,
  returns: "T",
  sql: (args) => `coalesce(${args.join(", ")})`,
});

const extreme = (name: string): Signature => ({
  params: "first any, second any, ...more any",
  coerce: (args) => {
    const common = requireOrderable(requireCommonType(args, `The arguments of ${name}`, false));
    return args.map(() => common);
  },
  returns: firstType,
  sql: typed((args, context) =>
    isNested(context.type)
      ? extremeSql(`[${args.join(", ")}]`, name === "least" ? "min" : "max", context)
      : `${name}(${args.join(", ")})`,
  ),
});

export const conditionalFunctions: readonly FunctionEntry[] = [
  define(
    "case",
    "The result of the first condition that holds.",
    "CASE WHEN 1 < 2 THEN 'yes' END",
    branches("condition any, result any, ...more any"),
    { hidden: true, columnName: caseText },
  ),
  define(
    "if",
    "One value where a condition holds, and another where it does not.",
    "if(1 < 2, 'yes', 'no')",
    branches("condition any, whenTrue any, otherwise any"),
    { columnName: ifName },
  ),
  define(
    "coalesce",
    "The first argument that is not NULL.",
    "coalesce(NULL, 2, 3)",
    firstNotNull("first T, ...more T"),
  ),
  define(
    "nvl ifnull",
    "A value, or a substitute where it is NULL.",
    "nvl(NULL, 0)",
    firstNotNull("value T, substitute T"),
  ),
  define("nvl2", "One value where the first is not NULL, and another where it is.", "nvl2(NULL, 'set', 'unset')", {
    params: "test any, whenSet T, whenNull T",
    returns: "T",
    sql: ([test, set, unset]) => `CASE WHEN ${test} IS NULL THEN ${unset} ELSE ${set} END`,
  }),
  define("nullif", "NULL where two values are equal, and otherwise the first.", "nullif(-999, -999)", {
    params: "value any, unwanted any",
    coerce: (args) => comparisonOperands(args, true) && typesOf(args),
    returns: firstType,
    sql: (args, context) => {
      const types = comparisonOperands(context.args, true)!;
      const [a, b] = args.map((sql, i) => context.cast(sql, context.args[i]!.type, types[i]!));
      return `CASE WHEN (${a}) = (${b}) THEN NULL ELSE ${args[0]} END`;
    },
  }),
  define("nanvl", "A number, or a substitute where it is NaN.", "nanvl(sqrt(-1), 0)", {
    params: "value numeric, substitute numeric",
    coerce: (args) => args.map(() => (args.every(({ type }) => type.kind === "float") ? FLOAT : DOUBLE)),
    returns: firstType,
    sql: ([value, substitute]) => `CASE WHEN isnan(${value}) THEN ${substitute} ELSE ${value} END`,
  }),
  define("greatest", "The largest argument, ignoring NULLs.", "greatest(3, 9, NULL)", extreme("greatest")),
  define("least", "The smallest argument, ignoring NULLs.", "least(3, 9, NULL)", extreme("least")),
  define("raise_error", "Fails the query with a message.", "if(1 < 2, 'fine', raise_error('out of order'))", {
    params: "message string",
    returns: () => VOID,
    sql: typed(([message]) => `error(coalesce(${message}, 'null'))`),
  }),
  define(
    "assert_true",
    "NULL where a condition holds; otherwise it fails the query.",
    "assert_true(1 < 2)",
    {
      params: "condition boolean, message? string",
      returns: () => VOID,
      sql: typed(
        ([condition, message = "'The condition of assert_true does not hold'"]) =>
          `CASE WHEN ${condition} THEN NULL ELSE error(coalesce(${message}, 'null')) END`,
      ),
    },
    { columnName: ([condition, message = `'${condition}' is not true!`]) => `assert_true(${condition}, ${message})` },
  ),
];
