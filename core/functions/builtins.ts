// Builds analysed expressions from the built-in functions, for code that rewrites plans.
import { allOf, builderFor } from "../sql/analyzer/calls.js";
import type { ValueFormat } from "../sql/analyzer/column-names.js";
import type { ExprBuilder } from "../sql/function.js";
import type { Expr } from "../sql/plan.js";
import { formatValue } from "./format.js";
import { builtinFunctions } from "./table.js";

export const valueText: ValueFormat = (value, type) => formatValue(value, type, "cast");

const scope = { functions: builtinFunctions, format: valueText };

export const build: ExprBuilder = builderFor(scope);
export const conjunction = (conditions: readonly Expr[]): Expr | undefined => allOf(conditions, scope);
