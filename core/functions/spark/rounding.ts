// round, bround, floor and ceil.
import { asDecimal } from "../../sql/coercion.js";
import type { FunctionEntry, Signature, SqlContext } from "../../sql/function.js";
import { constantOf, type Expr } from "../../sql/plan.js";
import { BIGINT, type DataType, DOUBLE, INT, isIntegral, typeName } from "../../sql/types.js";
import type { Decimal } from "../../sql/values.js";
import { boundedDecimal, decimalOf, fitDecimal, wholeDigits } from "./support/decimals.js";
import { type ColumnName, constantNumber, define, typed } from "./support/define.js";
import { wrap } from "./support/integers.js";
import { numericOperands } from "./support/operands.js";
import { type RoundingMode, roundDecimal } from "./support/rounding.js";

function roundedType(type: DataType, places: number): DataType {
  if (type.kind !== "decimal") return type;
  const whole = wholeDigits(type) + 1;
  const scale = Math.min(type.scale, places);
  return places < 0 ? boundedDecimal(Math.max(whole, 1 - places), 0) : boundedDecimal(whole + scale, scale);
}

function resultType([value, places]: readonly Expr[]): DataType {
  if (value!.type.kind === "decimal" && constantOf(places) === undefined)
    throw new Error("The number of places must be an integer literal");
  return roundedType(value!.type, constantNumber(places) ?? 0);
}

function roundValue(value: number | bigint | Decimal, places: number, mode: RoundingMode, type: DataType): unknown {
  const exact = decimalOf(value);
  if (!exact) return value;
  const rounded = roundDecimal(exact, Math.min(places, exact.scale), mode);
  if (type.kind === "decimal") return fitDecimal(rounded, type);
  return isIntegral(type) ? wrap(rounded.unscaled, type) : Number(rounded);
}

/**
 * Spark rounds a double's shortest digits, so 1.005 becomes 1.01. The double nearest to the halfway point has those
 * digits, and comparing with it gives the same answer.
 */
function roundDoubleSql(value: string, places: number, mode: RoundingMode, slow: string): string {
  const [size, factor] = [`abs(${value})`, `1e${places}`];
  const whole = `floor(${size} * ${factor})`;
  const half = `(${whole} + 0.5) / ${factor}`;
  const up = mode === "halfUp" ? `${size} >= ${half}` : `${size} > ${half} OR (${size} = ${half} AND ${whole} % 2 = 1)`;
  return `CASE WHEN ${size} * ${factor} >= 1e14 THEN ${slow} ELSE sign(${value}) * (${whole} + CAST(${up} AS DOUBLE)) / ${factor} + 0 END`;
}

function roundSql([value, placesSql]: string[], mode: RoundingMode, context: SqlContext): string {
  const { type, args } = context;
  const source = args[0]!.type;
  const places = constantNumber(args[1]) ?? -1;
  const js = (number: number, to: number): unknown => roundValue(number, to, mode, type);
  const slow = (): string =>
    context.js(
      `round ${mode} ${typeName(type)}`,
      js,
      [
        [value!, source],
        [placesSql!, INT],
      ],
      type,
    );
  if (places < 0) return slow();
  if (isIntegral(source) || (source.kind === "decimal" && places >= source.scale)) return value!;
  if (source.kind === "decimal")
    return mode === "halfUp" && source.precision < 38
      ? `round(CAST(${value} AS DECIMAL(${source.precision + 1},${source.scale})), ${places})`
      : slow();
  return source.kind === "double" && places <= 15 ? roundDoubleSql(value!, places, mode, slow()) : slow();
}

const toNearest = (mode: RoundingMode): Signature => ({
  params: "value numeric, places int = 0",
  coerce: ([value]) => numericOperands([value!])?.concat(INT),
  returns: resultType,
  sql: typed((args, context) => roundSql(args, mode, context)),
});

const toward = (mode: "floor" | "ceiling"): Signature[] => [
  {
    params: "value numeric",
    coerce: (args) =>
      numericOperands(args)?.map((type) => (type.kind === "decimal" ? type : isIntegral(type) ? BIGINT : DOUBLE)),
    returns: ([value]) =>
      value!.type.kind !== "decimal" ? BIGINT : value!.type.scale ? roundedType(value!.type, 0) : value!.type,
    sql: typed(([value], context) => {
      const { kind } = context.args[0]!.type;
      if (kind === "bigint") return value;
      return kind === "decimal" ? `${mode}(${value})` : context.cast(`${mode}(${value})`, DOUBLE, BIGINT);
    }),
  },
  {
    params: "value numeric, places int",
    coerce: ([value]) => numericOperands([value!]) && [asDecimal(value!.type), INT],
    returns: resultType,
    sql: typed((args, context) => roundSql(args, mode, context)),
  },
];

const boundName: ColumnName = (args, call) =>
  `${args.length === 1 && call.name !== "ceiling" ? call.name.toUpperCase() : call.name}(${args.join(", ")})`;

export const roundingFunctions: readonly FunctionEntry[] = [
  define("round", "Rounds to some decimal places; halves go away from zero.", "round(2.345, 2)", toNearest("halfUp")),
  define(
    "bround",
    "Rounds to some decimal places; halves go to the even digit.",
    "bround(2.345, 2)",
    toNearest("halfEven"),
  ),
  define("floor", "Rounds down, to a whole number or to some decimal places.", "floor(-1.5)", toward("floor"), {
    columnName: boundName,
  }),
  define("ceil ceiling", "Rounds up, to a whole number or to some decimal places.", "ceil(1.2)", toward("ceiling"), {
    columnName: boundName,
  }),
  define("rint", "The nearest whole double; halves go to the even one.", "rint(2.5)", {
    params: "x double",
    returns: "double",
    sql: ([x]) => `CASE WHEN abs(${x} - trunc(${x})) = 0.5 THEN 2 * round(${x} / 2) ELSE round(${x}) END`,
  }),
];
