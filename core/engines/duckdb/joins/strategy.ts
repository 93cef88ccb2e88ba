// Finds, in a join's condition, the part that a spatial index can serve.
import { build } from "../../../functions/builtins.js";
import type { Join } from "../../../sql/explain.js";
import { type Call, constantOf, type Expr, literalOf } from "../../../sql/plan.js";
import {
  conjuncts,
  containsExpr,
  exprKey,
  isCallOf,
  isSubquery,
  isVolatile,
  outerReferences,
  reads,
} from "../../../sql/traverse.js";
import { DOUBLE } from "../../../sql/types.js";

export type Side = "left" | "right";

/** Every matching pair has its two geometries within `distance` of each other. */
interface Nearness {
  readonly left: Expr;
  readonly right: Expr;
  /** Absent where they must touch. It reads one side at most. */
  readonly distance?: Expr | undefined;
  /** The distance is in metres, between centroids. */
  readonly onGlobe: boolean;
}

export type SpatialPlan = Nearness & {
  /** The conjunct that this came from, and the others. */
  readonly condition: Expr;
  readonly rest: readonly Expr[];
  /** For a plain predicate, its name and the side of its first argument. */
  readonly predicate?: { readonly name: string; readonly first: Side } | undefined;
  readonly nearest?: { readonly k: number; readonly query: Side };
};

const TOUCHING = [
  "ST_Intersects",
  "ST_Contains",
  "ST_ContainsProperly",
  "ST_Within",
  "ST_Covers",
  "ST_CoveredBy",
  "ST_Touches",
  "ST_Overlaps",
  "ST_Crosses",
];
// As in Sedona's joins, an empty geometry is nowhere and so equals nothing.
const EQUALITIES = ["ST_Equals", "ST_OrderingEquals"];
const PLANE_DISTANCES = ["ST_Distance", "ST_3DDistance", "ST_HausdorffDistance", "ST_FrechetDistance"];
const GLOBE_DISTANCES = ["ST_DistanceSphere", "ST_DistanceSpheroid"];

function sideOf(expression: Expr, join: Join): Side | "neither" | "both" {
  if (isVolatile(expression) || containsExpr(expression, isSubquery)) return "both";
  const [left, right] = [reads(expression, join.left), reads(expression, join.right)];
  return left && right ? "both" : left ? "left" : right ? "right" : "neither";
}

/** The call's two geometries, where one comes from each side. */
function pairOf({ args: [a, b] }: Call, join: Join): { left: Expr; right: Expr; first: Side } | undefined {
  if (a?.type.kind !== "geometry" || b?.type.kind !== "geometry") return undefined;
  const sides = `${sideOf(a, join)} ${sideOf(b, join)}`;
  return sides === "left right"
    ? { left: a, right: b, first: "left" }
    : sides === "right left"
      ? { left: b, right: a, first: "right" }
      : undefined;
}

function within(call: Call, limit: Expr, onGlobe: boolean, join: Join): Nearness | undefined {
  const pair = pairOf(call, join);
  return pair && sideOf(limit, join) !== "both" ? { ...pair, distance: build.cast(limit, DOUBLE), onGlobe } : undefined;
}

function distanceBelow(measure: Expr, limit: Expr, join: Join): Nearness | undefined {
  if (measure.kind !== "call") return undefined;
  const { name } = measure.entry;
  // A third argument of ST_DistanceSphere is another radius, and so another unit.
  if (GLOBE_DISTANCES.includes(name)) return measure.given === 2 ? within(measure, limit, true, join) : undefined;
  return PLANE_DISTANCES.includes(name) ? within(measure, limit, false, join) : undefined;
}

function either(a: Nearness | undefined, b: Nearness | undefined, join: Join): Nearness | undefined {
  if (
    !a ||
    !b ||
    a.onGlobe !== b.onGlobe ||
    exprKey(a.left) !== exprKey(b.left) ||
    exprKey(a.right) !== exprKey(b.right)
  )
    return undefined;
  const zero = literalOf(0, DOUBLE);
  const distance = (a.distance || b.distance) && build.call("greatest", a.distance ?? zero, b.distance ?? zero);
  return distance && sideOf(distance, join) === "both" ? undefined : { ...a, distance };
}

function nearnessOf(condition: Expr, join: Join): Nearness | undefined {
  if (condition.kind !== "call") return undefined;
  const { name } = condition.entry;
  const [a, b, limit, useSpheroid] = condition.args as [Expr, Expr, Expr, Expr?];
  const touching = (call: Call): Nearness | undefined => {
    const pair = pairOf(call, join);
    return pair && { ...pair, onGlobe: false };
  };
  if (TOUCHING.includes(name) || EQUALITIES.includes(name)) return touching(condition);
  switch (name) {
    case "ST_DWithin": {
      const onGlobe = useSpheroid ? constantOf(useSpheroid) : false;
      return typeof onGlobe === "boolean" ? within(condition, limit, onGlobe, join) : undefined;
    }
    case "<":
    case "<=":
      return distanceBelow(a, b, join);
    case ">":
    case ">=":
      return distanceBelow(b, a, join);
    case "=":
      return constantOf(b) === true ? nearnessOf(a, join) : (distanceBelow(a, b, join) ?? distanceBelow(b, a, join));
    case "not":
      return isCallOf(a, "ST_Disjoint") ? touching(a) : undefined;
    case "and":
      return nearnessOf(a, join) ?? nearnessOf(b, join);
    case "or":
      return either(nearnessOf(a, join), nearnessOf(b, join), join);
    default:
      return undefined;
  }
}

/** Undefined where no index applies, or where the join depends on the row of an enclosing query. */
export function spatialPlanOf(join: Join): SpatialPlan | undefined {
  const conditions = conjuncts(join.condition);
  if (join.lateral || conditions.length === 0 || outerReferences(join).length > 0) return undefined;
  const without = (condition: Expr): Expr[] => conditions.filter((other) => other !== condition);

  for (const condition of conditions) {
    const pair = isCallOf(condition, "ST_KNN") && pairOf(condition, join);
    if (!pair) continue;
    const [, , k, onGlobe] = condition.args.map(constantOf);
    return {
      ...pair,
      condition,
      rest: without(condition),
      onGlobe: onGlobe === true,
      nearest: { k: k as number, query: pair.first },
    };
  }
  const plans = conditions.flatMap((condition): SpatialPlan[] => {
    const nearness = nearnessOf(condition, join);
    if (!nearness || condition.kind !== "call") return [];
    const { name } = condition.entry;
    const predicate = TOUCHING.includes(name) ? { name, first: pairOf(condition, join)!.first } : undefined;
    return [{ ...nearness, condition, rest: without(condition), predicate }];
  });
  return plans.find((plan) => !plan.distance) ?? plans[0];
}

/** The name that `explain` gives to the way a join runs. */
export function describeJoin(join: Join): string {
  const plan = spatialPlanOf(join);
  if (plan) return `${plan.nearest ? "KNNJoin" : plan.distance ? "DistanceJoin" : "RangeJoin"} (spatial index)`;
  const isEquality = (condition: Expr): boolean =>
    (isCallOf(condition, "=") || isCallOf(condition, "<=>")) &&
    condition.args.every((arg) => sideOf(arg, join) !== "both");
  return conjuncts(join.condition).some(isEquality) ? "HashJoin" : "NestedLoopJoin";
}
