// As in Spark, rand() is given its seed when the query is analysed, so that each action on a frame sees the same values.
import { type Call, type Expr, literalOf, type Relation } from "../plan.js";
import { expressionsOf, isVolatile, mapChildren, mapExpressions, outerReferences } from "../traverse.js";
import { BIGINT } from "../types.js";
import { paramsOf } from "./params.js";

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
