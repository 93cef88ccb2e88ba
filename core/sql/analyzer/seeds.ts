// As in Spark, rand() is given its seed when the query is analysed, so that each action on a frame sees the same values.
import { type Call, type Expr, literalOf, type Relation } from "../plan.js";
import {
  containsExpr,
  expressionsOf,
  exprKey,
  identityOf,
  isVolatile,
  mapChildren,
  mapExpressions,
  outerReferences,
  stepsOf,
} from "../traverse.js";
import { BIGINT } from "../types.js";
import { originalOf } from "./column-names.js";
import { paramsOf } from "./params.js";

/** A query with more steps than this is refused later, so its views are not worth copying. */
const MOST_COPIED_STEPS = 50_000;

const takesSeed = (expression: Expr): expression is Call =>
  expression.kind === "call" &&
  expression.entry.volatile === true &&
  paramsOf(expression.signature)[0]?.name === "seed";

/** A seeded value depends on the row alone, so within a lambda it would be the same for every element. */
function unseeded(expression: Expr): Expr {
  return takesSeed(expression) ? { ...expression, args: [], given: 0 } : mapChildren(expression, unseeded);
}

function seededParts(expression: Expr, isPerRow: boolean): Expr {
  if (expression.kind === "lambda") return unseeded(expression);
  if (!takesSeed(expression)) return mapChildren(expression, (child) => seededParts(child, isPerRow));
  if (expression.given > 0 || !isPerRow) return expression;
  const seed = BigInt(Math.floor(Math.random() * Number.MAX_SAFE_INTEGER));
  return { ...expression, args: [literalOf(seed, BIGINT)], given: 1 };
}

/** Seeds one step. A correlated step is left to chance, or it would repeat its draws for each outer row. */
export function seeded(step: Relation): Relation {
  if (!expressionsOf(step).some(isVolatile)) return step;
  const isPerRow = outerReferences(step).length === 0;
  return mapExpressions(step, (expression) =>
    isVolatile(expression) ? seededParts(expression, isPerRow) : expression,
  );
}

/** Whether each of a view's uses in one query must be analysed apart, to get seeds of its own. */
export function needsOwnSeeds(view: Relation, uses: number): boolean {
  const steps = stepsOf(view);
  return steps.length * uses <= MOST_COPIED_STEPS && steps.some((step) => expressionsOf(step).some(isVolatile));
}

/** Whether both stand for one place in the query, which is more than being written alike. */
export const isSameDraw = (a: Expr, b: Expr): boolean => originalOf(a) === originalOf(b);

/**
 * Like `exprKey`, but tells apart the draws that are written alike. Those in `shared` match only themselves. The rest
 * are numbered as they come, so the second in a select list matches the second in GROUP BY.
 */
export function drawKeys(shared: readonly Expr[]): (expression: Expr) => string {
  const seen = new Map<string, Expr[]>();
  return (expression) => {
    const key = exprKey(expression);
    if (!containsExpr(expression, (part) => takesSeed(part) && part.given === 0)) return key;
    const draw = originalOf(expression);
    if (shared.some((other) => isSameDraw(other, draw))) return `${key} is ${identityOf(draw)}`;
    const alike = seen.get(key) ?? [];
    if (!alike.includes(draw)) seen.set(key, [...alike, draw]);
    return `${key} number ${seen.get(key)!.indexOf(draw)}`;
  };
}
