import type { Expr, Named, Relation } from "../../../sql/plan.js";
import {
  childrenOf,
  containsExpr,
  findExprs,
  isCallOf,
  isSubquery,
  isVolatile,
  isWindow,
  referencesOf,
  substitute,
} from "../../../sql/traverse.js";

/** Past this many nodes an expression stays in its own step, so that chains cannot grow without bound. */
const LARGEST_INLINED = 100;

const sizeOf = (expression: Expr): number => childrenOf(expression).reduce((sum, child) => sum + sizeOf(child), 1);
export const definitionsOf = (items: readonly Named[]): Map<number, Expr> =>
  new Map(items.map((item) => [item.attribute.id, item.expression]));

/** Whether the expression can be written out wherever its column is read. */
export function isInlinable(expression: Expr): boolean {
  return (
    !isVolatile(expression) &&
    !containsExpr(expression, (part) => isSubquery(part) || isWindow(part)) &&
    sizeOf(expression) <= LARGEST_INLINED
  );
}

const isBarePoint = (shape: Expr): boolean =>
  isCallOf(shape, "ST_Point") && shape.args.every(({ kind }) => kind === "column");
const isOrdinate = (part: Expr): boolean =>
  (isCallOf(part, "ST_X") || isCallOf(part, "ST_Y")) && part.args[0]!.kind === "column";

/** Folds a projection into the one above it, where that computes nothing twice. */
export function mergeProjections(plan: Relation): Relation {
  if (plan.kind !== "project" || plan.input.kind !== "project") return plan;
  if (plan.items.some(({ expression }) => containsExpr(expression, isSubquery))) return plan;
  const definitions = definitionsOf(plan.input.items);
  const onlyOrdinatesRead = (id: number): boolean =>
    plan.items.every(({ expression }) =>
      findExprs(expression, (part) => part.kind === "column" || isOrdinate(part)).every(
        (part) => part.kind !== "column" || part.attribute.id !== id,
      ),
    );
  const used = new Set<number>();
  for (const { id } of plan.items.flatMap(({ expression }) => referencesOf(expression))) {
    const definition = definitions.get(id);
    if (!definition || definition.kind === "column" || (isBarePoint(definition) && onlyOrdinatesRead(id))) continue;
    if (used.has(id) || !isInlinable(definition)) return plan;
    used.add(id);
  }
  const items = plan.items.map((item) => ({ ...item, expression: substitute(item.expression, definitions) }));
  return { ...plan, input: plan.input.input, items };
}
