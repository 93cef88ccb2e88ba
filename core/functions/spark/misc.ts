// Random values, row numbers, and facts about the session.
import type { FunctionEntry, SqlContext } from "../../sql/function.js";
import { define, namedAs, typed } from "./support/define.js";
import { drawSql } from "./support/draws.js";

/** A seeded draw depends only on the seed and the row's position, so it repeats however many threads run. */
function uniformSql(seed: string | undefined, draw: number, context: SqlContext): string {
  if (seed === undefined) return "random()";
  return drawSql(`${context.rowNumber()} * 2 + ${draw}`, `coalesce(${seed}, 0)`);
}

function uuidSql(seed: string | undefined, context: SqlContext): string {
  if (seed === undefined) return "uuid()";
  const digest = `md5(concat(${seed}, ':', ${context.rowNumber()}))`;
  return `regexp_replace(${digest}, '(.{8})(.{4}).(.{3}).(.{3})', '\\1-\\2-4\\3-a\\4-')`;
}

const fixed = (names: string, help: string, returns: string, sql: string, columnName?: string): FunctionEntry =>
  define(
    names,
    help,
    `${names.split(" ")[0]}()`,
    { params: "", returns, sql: typed(() => sql) },
    columnName ? { columnName: () => columnName } : {},
  );

export const miscFunctions: readonly FunctionEntry[] = [
  define(
    "rand random",
    "A random number from 0 up to 1. A seed repeats the numbers.",
    "rand(7)",
    {
      params: "seed? bigint",
      returns: "double",
      sql: ([seed], context) => uniformSql(seed, 0, context),
    },
    { volatile: true, columnName: namedAs("rand") },
  ),
  define(
    "randn",
    "A random number from the standard normal distribution.",
    "randn(7)",
    {
      params: "seed? bigint",
      returns: "double",
      sql: ([seed], context) =>
        `sqrt(-2 * ln(1 - ${uniformSql(seed, 0, context)})) * cos(2 * pi() * ${uniformSql(seed, 1, context)})`,
    },
    { volatile: true },
  ),
  define(
    "uuid",
    "A random UUID.",
    "uuid()",
    { params: "seed? bigint", returns: "string", sql: typed(([seed], context) => uuidSql(seed, context)) },
    { volatile: true },
  ),
  define(
    "monotonically_increasing_id",
    "A number that is different in each row, and rises from 0.",
    "monotonically_increasing_id()",
    {
      params: "",
      returns: "bigint",
      sql: (_, context) => `${context.rowNumber()} - 1`,
    },
    { volatile: true },
  ),
  fixed("spark_partition_id", "The row's partition. The embedded engine has one.", "int", "0", "SPARK_PARTITION_ID()"),
  fixed(
    "current_database current_schema",
    "The name of the current database.",
    "string",
    "'default'",
    "current_database()",
  ),
  fixed("current_catalog", "The name of the current catalogue.", "string", "'spark_catalog'"),
];
