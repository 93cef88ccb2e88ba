// The calls that Spark does not spell as name(arguments).
import { caseText } from "../../../functions/spark/conditionals.js";
import { type Call, constantOf } from "../../../sql/plan.js";
import type { ArrayType } from "../../../sql/types.js";
import { nestedSql } from "./conversions.js";

type Spelling = (args: readonly string[], call: Call) => string;

const INFIX = "+ - * / % div & | ^ = <=> < <= > >= and or".split(" ");

const likeSql: Spelling = ([text, pattern, mark], { entry, given }) =>
  `(${text} ${entry.name} ${pattern}${given > 2 ? ` ESCAPE ${mark}` : ""})`;

const withUnitSql: Spelling = ([, ...rest], { entry, args }) =>
  `${entry.name}(${String(constantOf(args[0])).replace(/\W/g, "")}, ${rest.join(", ")})`;

/** Spark names the fields after the arguments' columns, which here have made-up names. */
const zipSql: Spelling = (args, { type }) => {
  const struct = nestedSql(
    (type as ArrayType).element,
    args.map((_, i) => `zipped.\`${i}\``),
  );
  return `transform(arrays_zip(${args.map((arg) => `coalesce(${arg})`).join(", ")}), zipped -> ${struct})`;
};

export const SPELLINGS: ReadonlyMap<string, Spelling> = new Map<string, Spelling>([
  ...INFIX.map((name): [string, Spelling] => [name, (args) => `(${args.join(` ${name} `)})`]),
  ["not", ([operand]) => `(NOT ${operand})`],
  ["~", ([operand]) => `(~ ${operand})`],
  ["[]", ([container, key]) => `(${container})[${key}]`],
  ["in", ([value, ...list]) => `(${value} IN (${list.join(", ")}))`],
  ["case", caseText],
  ["like", likeSql],
  ["ilike", likeSql],
  ["timestampadd", withUnitSql],
  ["timestampdiff", withUnitSql],
  ["arrays_zip", zipSql],
  // Spark 3.5 takes no seed here.
  ["uuid", () => "uuid()"],
  [
    "ST_GeneratePoints",
    ([shape, ...numbers]) => `ST_GeneratePoints(${[shape, ...numbers.map((sql) => `CAST(${sql} AS int)`)]})`,
  ],
  // Spark moves no condition that looks random.
  ["unmovable", ([condition]) => `IF(rand() < 2, ${condition}, NULL)`],
]);

/** Spark's grammar knows these, though its list of functions does not. */
export const UNLISTED: ReadonlySet<string> = new Set(["percentile_cont", "percentile_disc"]);
