// Comparisons and logic. They print as DuckDB's own operators, which its joins and file scans recognise.

import type { FunctionEntry, Signature } from "../../sql/function.js";
import type { Expr } from "../../sql/plan.js";
import { BOOLEAN, type DataType } from "../../sql/types.js";
import { type ColumnName, define, infix, isOrderable, typesOf } from "./support/define.js";
import { comparableType, comparisonOperands } from "./support/operands.js";
import { orderKeySql } from "./support/ordering.js";

function comparing(sql: string, equality: boolean): Signature {
  return {
    params: "left any, right any",
    coerce: (args) => comparisonOperands(args, equality),
    returns: "boolean",
    sql: (args, context) =>
      args.map((arg) => (equality ? arg : orderKeySql(arg, context.args[0]!.type, context))).join(` ${sql} `),
  };
}

const comparison = (name: string, meaning: string, sql = name): FunctionEntry =>
  define(name, `Whether the first value ${meaning}.`, `1 ${name} 2`, comparing(sql, name === "=" || name === "<=>"), {
    hidden: true,
    columnName: infix(name),
  });

const connective = (name: string, help: string): FunctionEntry =>
  define(
    name,
    help,
    `true ${name} false`,
    {
      params: "left boolean, right boolean",
      returns: "boolean",
      sql: ([a, b]) => `${a} ${name.toUpperCase()} ${b}`,
    },
    { hidden: true, columnName: infix(name.toUpperCase()) },
  );

function nullTest(name: string, help: string, test: string): FunctionEntry {
  const signature: Signature = { params: "value any", returns: "boolean", sql: ([value]) => `${value} ${test}` };
  return define(name, help, `${name}(NULL)`, signature, { columnName: ([value]) => `(${value} ${test})` });
}

function memberTypes(args: readonly Expr[]): DataType[] | undefined {
  const common = comparableType(typesOf(args), true);
  return common && isOrderable(common) ? args.map(() => common) : undefined;
}

const inName: ColumnName = ([value, ...list]) => `(${value} IN (${list.join(", ")}))`;

export const predicates: readonly FunctionEntry[] = [
  comparison("=", "equals the second"),
  comparison("<=>", "equals the second, or both are NULL", "IS NOT DISTINCT FROM"),
  comparison("<", "is less than the second"),
  comparison("<=", "is at most the second"),
  comparison(">", "is greater than the second"),
  comparison(">=", "is at least the second"),
  connective("and", "Whether both conditions hold."),
  connective("or", "Whether either condition holds."),
  define(
    "not",
    "The opposite of a condition.",
    "not true",
    { params: "value boolean", returns: "boolean", sql: ([value]) => `NOT ${value}` },
    { hidden: true, columnName: ([value]) => `(NOT ${value})` },
  ),
  define(
    "in",
    "Whether a value is in a list.",
    "1 IN (1, 2)",
    {
      params: "value any, ...list any",
      coerce: memberTypes,
      returns: "boolean",
      sql: ([value, ...list], context) =>
        list.length ? `${value} IN (${list.join(", ")})` : context.literal(false, BOOLEAN),
    },
    { hidden: true, columnName: inName },
  ),
  nullTest("isnull", "Whether a value is NULL.", "IS NULL"),
  nullTest("isnotnull", "Whether a value is not NULL.", "IS NOT NULL"),
  define(
    "equal_null",
    "Whether two values are equal, or both NULL.",
    "equal_null(NULL, NULL)",
    comparing("IS NOT DISTINCT FROM", true),
  ),
  define("isnan", "Whether a number is NaN.", "isnan(sqrt(-1))", {
    params: "value double",
    returns: "boolean",
    sql: ([value]) => `coalesce(isnan(${value}), false)`,
  }),
];
