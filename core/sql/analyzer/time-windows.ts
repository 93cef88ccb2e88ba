// window(time, …) changes the rows of the SELECT that calls it: a row for each period that holds the time, and so none
// for NULL. The periods become a column before the list is read, and each such call then stands for that column.
import { SqlError } from "../errors.js";
import { type Call, columnOf, type Expr, keep, named, projectOf, type Relation } from "../plan.js";
import type { Expression } from "../syntax.js";
import { exprKey } from "../traverse.js";
import { callOf } from "./calls.js";
import { filtered, generate, generatorOf } from "./projection.js";
import type { Scope, TimeWindow } from "./scope.js";

type Written = Extract<Expression, { kind: "call" }>;

export const isTimeWindow = (call: Written): boolean => !call.entry && call.name.toLowerCase() === "window";

export function timeWindowsIn(expression: Expression): Written[] {
  if (expression.kind !== "call") return "child" in expression ? timeWindowsIn(expression.child) : [];
  return isTimeWindow(expression) ? [expression] : expression.args.flatMap(timeWindowsIn);
}

/** `periods` is one struct, or for a sliding window an array of them. */
export function withPeriods(input: Relation, periods: Expr, scope: Scope): [Relation, TimeWindow] {
  const period = named("window", periods);
  const plan =
    periods.type.kind === "array"
      ? generate(input, generatorOf(callOf("explode", [periods], scope) as Call, ["window"], undefined))
      : filtered(
          projectOf(input, [...input.output.map(keep), period]),
          callOf("isnotnull", [columnOf(period.attribute)], scope),
        );
  return [plan, { key: exprKey(periods), column: columnOf(plan.output.at(-1)!) }];
}

export function periodFor(periods: Expr, { timeWindow }: Scope, { at }: Written): Expr {
  if (timeWindow?.key === exprKey(periods)) return timeWindow.column;
  if (periods.type.kind !== "array") return periods;
  throw new SqlError("A sliding window belongs in the select list or GROUP BY, and a query can have only one.", at);
}
