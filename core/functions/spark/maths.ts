// Functions of real numbers. Outside a function's domain DuckDB raises an error, where Spark gives NaN or NULL.
import { commonType } from "../../sql/coercion.js";
import type { FunctionEntry, Signature, SqlContext } from "../../sql/function.js";
import { type DecimalType, isIntegral } from "../../sql/types.js";
import { numeric, remainderSql, signed } from "./arithmetic.js";
import { type DecimalOperand, decimalSql } from "./support/decimals.js";
import { type ColumnName, define, native, typed, upperCaseName } from "./support/define.js";
import { limitOf } from "./support/integers.js";
import { countSql, intervalSql } from "./support/intervals.js";

const NAN = "CAST('nan' AS DOUBLE)";

function real(
  names: string,
  help: string,
  body: ((x: string) => string) | Pick<Signature, "js">,
  columnName?: ColumnName,
): FunctionEntry {
  const implementation = typeof body === "function" ? { sql: ([x]: string[]) => body(x!) } : body;
  const signature = { params: "x double", returns: "double", ...implementation };
  return define(names, help, `${names.split(" ")[0]}(0.5)`, signature, { columnName: columnName ?? upperCaseName });
}

const everywhere =
  (name: string) =>
  (x: string): string =>
    `${name}(${x})`;
const nanWhere =
  (outside: (x: string) => string, name: string) =>
  (x: string): string =>
    `${name}(CASE WHEN ${outside(x)} THEN ${NAN} ELSE ${x} END)`;
const periodic = (name: string): ((x: string) => string) => nanWhere((x) => `isinf(${x})`, name);
const withinOne = (name: string): ((x: string) => string) => nanWhere((x) => `abs(${x}) > 1`, name);
const logarithm =
  (name: string) =>
  (x: string): string =>
    `${name}(CASE WHEN ${x} > 0 THEN ${x} END)`;
const lowerCaseName: ColumnName = (args, call) => `${call.name}(${args.join(", ")})`;

const ofTwo = (sql: Signature["sql"], params = "x double, y double"): Signature => ({ params, returns: "double", sql });

function positiveModulo([a, b]: string[], context: SqlContext): string {
  const { type, args } = context;
  if (type.kind === "decimal") {
    const [left, right] = [
      [a, args[0]!.type],
      [b, args[1]!.type],
    ] as [DecimalOperand, DecimalOperand];
    const wide = commonType([left[1], right[1]]) as DecimalType;
    const wrapped = (rest: string): string =>
      decimalSql("%", [`(${decimalSql("+", [rest, type], right, wide, context)})`, wide], right, type, context);
    return context.bind(
      decimalSql("%", left, right, type, context),
      (rest) => `CASE WHEN ${rest} < 0 AND ${b} > 0 THEN ${wrapped(rest)} ELSE ${rest} END`,
    );
  }
  const rest = `(${remainderSql([a!, b!], context)})`;
  return `CASE WHEN ${rest} < 0 AND ${b} > 0 THEN (${rest} + ${b}) % ${b} ELSE ${rest} END`;
}

function widthBucketSql([value, low, high, count]: string[]): string {
  return `CASE WHEN ${count} <= 0 OR ${count} = 9223372036854775807 OR isnan(${value}) OR ${low} = ${high} OR NOT isfinite(${high} - ${low}) THEN NULL
    WHEN ${count} IS NULL THEN NULL
    WHEN (${value} - ${low}) * sign(${high} - ${low}) < 0 THEN 0
    WHEN (${value} - ${high}) * sign(${high} - ${low}) >= 0 THEN ${count} + 1
    ELSE CAST(trunc(${count} * (${value} - ${low}) / (${high} - ${low})) AS BIGINT) + 1 END`;
}

export const mathsFunctions: readonly FunctionEntry[] = [
  define("abs", "The value without its sign.", "abs(-3)", {
    ...signed,
    sql: typed(([value], { type }) => {
      if (type.kind === "interval") return intervalSql(`abs(${countSql(value!, type)})`, type);
      return isIntegral(type)
        ? `CASE WHEN ${value} = ${-limitOf(type)} THEN ${value} ELSE abs(${value}) END`
        : `abs(${value})`;
    }),
  }),
  define(
    "sign signum",
    "-1, 0 or 1, as a number is negative, zero or positive.",
    "sign(-3)",
    [
      {
        params: "x double",
        returns: "double",
        sql: ([x]) => `CASE WHEN isnan(${x}) OR ${x} = 0 THEN ${x} ELSE CAST(sign(${x}) AS DOUBLE) END`,
      },
      {
        params: "span interval",
        returns: "double",
        sql: typed(([span], { args }) => `sign(${countSql(span!, args[0]!.type)})`),
      },
    ],
    { columnName: (args, call) => (call.name === "sign" ? lowerCaseName : upperCaseName)(args, call) },
  ),
  define("mod", "The remainder, with the dividend's sign.", "mod(-7, 3)", numeric("%")),
  define("pmod", "The remainder, never negative for a positive divisor.", "pmod(-190, 360)", {
    ...numeric("%"),
    sql: positiveModulo,
  }),
  define(
    "pi",
    "The ratio of a circle's circumference to its diameter.",
    "pi()",
    { params: "", returns: "double", sql: native("pi") },
    { columnName: upperCaseName },
  ),
  define(
    "e",
    "The base of natural logarithms.",
    "e()",
    { params: "", returns: "double", sql: typed(() => `'${Math.E}'`) },
    { columnName: upperCaseName },
  ),
  real(
    "sqrt",
    "The square root.",
    nanWhere((x) => `${x} < 0`, "sqrt"),
  ),
  real("cbrt", "The cube root.", { js: Math.cbrt }),
  real("exp", "e to a power.", everywhere("exp")),
  real("expm1", "e to a power, less 1, accurate near 0.", { js: Math.expm1 }),
  real("ln", "The natural logarithm, or NULL unless positive.", logarithm("ln"), lowerCaseName),
  real("log10", "The logarithm to base 10, or NULL unless positive.", logarithm("log10")),
  real("log2", "The logarithm to base 2, or NULL unless positive.", (x) => `${logarithm("ln")(x)} / ln(2)`),
  real("log1p", "The natural logarithm of 1 plus a number, accurate near 0.", {
    js: (x: number) => (x <= -1 ? undefined : Math.log1p(x)),
  }),
  define(
    "log",
    "The logarithm to a base, which is e if left out.",
    "log(2, 8)",
    [
      { params: "x double", returns: "double", sql: ([x]) => logarithm("ln")(x!) },
      ofTwo(([base, x]) => `${logarithm("ln")(x!)} / ${logarithm("ln")(base!)}`, "base double, x double"),
    ],
    { columnName: (args) => `LOG(${args.length === 1 ? "E(), " : ""}${args.join(", ")})` },
  ),
  define(
    "power pow",
    "A number raised to a power.",
    "power(2, 10)",
    ofTwo(([x, y]) => `CASE WHEN NOT isfinite(${y}) AND abs(${x}) = 1 THEN ${NAN} ELSE pow(${x}, ${y}) END`),
    {
      columnName: (args, call) => (call.name === "pow" ? lowerCaseName : upperCaseName)(args, call),
    },
  ),
  real("sin", "The sine of an angle in radians.", periodic("sin")),
  real("cos", "The cosine of an angle in radians.", periodic("cos")),
  real("tan", "The tangent of an angle in radians.", periodic("tan")),
  real("cot", "The cotangent of an angle in radians.", (x) => `1 / ${periodic("tan")(x)}`),
  real("sec", "The secant of an angle in radians.", (x) => `1 / ${periodic("cos")(x)}`),
  real("csc", "The cosecant of an angle in radians.", (x) => `1 / ${periodic("sin")(x)}`),
  real("asin", "The angle with a sine, in radians.", withinOne("asin")),
  real("acos", "The angle with a cosine, in radians.", withinOne("acos")),
  real("atan", "The angle with a tangent, in radians.", everywhere("atan")),
  define(
    "atan2",
    "The angle from the x axis to a point, in radians.",
    "atan2(1, -1)",
    ofTwo(([y, x]) => `atan2(${y} + 0, ${x} + 0)`, "y double, x double"),
    { columnName: upperCaseName },
  ),
  real("sinh", "The hyperbolic sine.", everywhere("sinh")),
  real("cosh", "The hyperbolic cosine.", everywhere("cosh")),
  real("tanh", "The hyperbolic tangent.", everywhere("tanh")),
  real("asinh", "The inverse hyperbolic sine.", everywhere("asinh")),
  real(
    "acosh",
    "The inverse hyperbolic cosine.",
    nanWhere((x) => `${x} < 1`, "acosh"),
  ),
  real("atanh", "The inverse hyperbolic tangent.", withinOne("atanh")),
  real("radians", "Degrees as radians.", everywhere("radians")),
  real("degrees", "Radians as degrees.", everywhere("degrees")),
  define(
    "hypot",
    "The length of a right triangle's longest side.",
    "hypot(3, 4)",
    {
      ...ofTwo(([x, y], context) => {
        const squares = `(${x} * ${x} + ${y} * ${y})`;
        return `CASE WHEN ${squares} NOT BETWEEN 1e-300 AND 1e300 AND (${x} <> 0 OR ${y} <> 0) THEN ${context.fallback()} ELSE sqrt(${squares}) END`;
      }),
      js: Math.hypot,
    },
    { columnName: upperCaseName },
  ),
  define("factorial", "The factorial of 0 to 20, and otherwise NULL.", "factorial(5)", {
    params: "n int",
    returns: "bigint",
    sql: typed(([n]) => `factorial(CASE WHEN ${n} BETWEEN 0 AND 20 THEN ${n} END)`),
  }),
  define(
    "width_bucket",
    "Which of some equal buckets holds a value, from 1; 0 and count + 1 lie outside.",
    "width_bucket(35, 0, 100, 10)",
    {
      params: "value double, low double, high double, count bigint",
      returns: "bigint",
      sql: typed(widthBucketSql),
    },
  ),
];
