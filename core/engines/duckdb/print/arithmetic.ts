// A template that guards its argument uses it several times, and binding it to a name is slow beside the arithmetic
// itself. Arithmetic cannot fail, so its steps can be columns of their own instead, wherever they stand.
import type { Expr } from "../../../sql/plan.js";
import { childrenOf, isConstant } from "../../../sql/traverse.js";
import { isFloating, isIntegral } from "../../../sql/types.js";

const NEVER_FAILS = new Set(
  `+ - * / negative abs least greatest sqrt exp pow ln log10 log2 sin cos tan asin acos atan atan2 radians degrees
  shiftright ST_X ST_Y`.split(/\s+/),
);
/** On doubles these use each argument once. */
const UNGUARDED = new Set(["+", "-", "*"]);
/** DuckDB writes the steps out again in a filter that it pushes down, so their number must stay small. */
const MOST_LEVELS = 6;

/** The parts to compute beforehand, level by level. `columns` are the ids that the step's input has. */
export function arithmeticSteps(expressions: readonly Expr[], columns: ReadonlySet<number>): Expr[][] {
  const levels: Expr[][] = [];
  /** How many levels lie within the expression. Undefined where it is not plain arithmetic. */
  const visit = (expression: Expr): number | undefined => {
    if (expression.kind === "literal") return 0;
    if (expression.kind === "column") return columns.has(expression.attribute.id) ? 0 : undefined;
    const children = childrenOf(expression);
    const depths = children.map(visit);
    const name = expression.kind === "call" ? expression.entry.name : undefined;
    if (!depths.every((depth) => depth !== undefined)) return undefined;
    if (name === "ST_Point") return Math.max(...depths);
    const isNumber = ({ type }: Expr): boolean => isFloating(type) || isIntegral(type);
    const isPlain =
      name === undefined ? expression.kind === "cast" && isNumber(expression.child) : NEVER_FAILS.has(name);
    if (!isPlain || !isNumber(expression)) return undefined;
    if (name !== undefined && UNGUARDED.has(name) && isFloating(expression.type)) return Math.max(...depths);

    const reached = children.map((child, i) => {
      const depth = depths[i]!;
      if (child.kind === "column" || !isNumber(child) || isConstant(child) || depth >= MOST_LEVELS) return depth;
      levels[depth] ??= [];
      levels[depth].push(child);
      return depth + 1;
    });
    return Math.max(...reached);
  };
  for (const expression of expressions) visit(expression);
  return levels;
}
