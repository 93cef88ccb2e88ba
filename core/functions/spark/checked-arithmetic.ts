// Arithmetic that gives NULL on overflow.
import type { FunctionEntry, Signature } from "../../sql/function.js";
import { isIntegral } from "../../sql/types.js";
import { numeric } from "./arithmetic.js";
import { dateDifference, dateSums, intervalScaling } from "./date-arithmetic.js";
import { define } from "./support/define.js";

function checked(operator: "+" | "-" | "*"): Signature {
  const wrapping = numeric(operator);
  return {
    ...wrapping,
    sql: ([a, b], context) =>
      isIntegral(context.type)
        ? `TRY_CAST(CAST(${a} AS HUGEINT) ${operator} ${b} AS ${context.typeSql(context.type)})`
        : wrapping.sql!([a!, b!], context),
  };
}

const dividingInterval: Signature = {
  ...intervalScaling("/"),
  sql: ([span, divisor], context) => intervalScaling("/").sql!([span!, `nullif(${divisor}, 0)`], context),
};

export const checkedArithmetic: readonly FunctionEntry[] = [
  define("try_add", "A sum, or NULL where it overflows.", "try_add(2147483647, 1)", [checked("+"), ...dateSums("+")]),
  define("try_subtract", "A difference, or NULL where it overflows.", "try_subtract(-2147483647, 9)", [
    checked("-"),
    ...dateSums("-"),
    dateDifference,
  ]),
  define("try_multiply", "A product, or NULL where it overflows.", "try_multiply(100000, 100000)", [
    checked("*"),
    intervalScaling("*"),
  ]),
  define("try_divide", "A quotient, or NULL for a zero divisor.", "try_divide(1, 0)", [numeric("/"), dividingInterval]),
];
