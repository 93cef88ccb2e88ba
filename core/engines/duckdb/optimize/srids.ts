// An SRID that varies by row travels beside each geometry, which is costly. Most queries never look at it.
import type { Attribute, Expr, Named, Relation } from "../../../sql/plan.js";
import {
  containsExpr,
  expressionsOf,
  isSubquery,
  mapChildren,
  mapExpressions,
  mapInputs,
  plansBelow,
} from "../../../sql/traverse.js";
import { type DataType, isSpatial, leafTypes, mapLeafTypes } from "../../../sql/types.js";

/** Functions whose answer, an SRID on it aside, never depends on an SRID. Any other is assumed to. */
const BLIND = new Set(
  `ST_GeomFromWKB ST_GeomFromEWKB ST_SetSRID ST_X ST_Y ST_XMin ST_XMax ST_YMin ST_YMax ST_Area ST_Length ST_Perimeter
  ST_Distance ST_DistanceSphere ST_DistanceSpheroid ST_DWithin ST_KNN ST_Intersects ST_Contains ST_Within ST_Covers
  ST_CoveredBy ST_Touches ST_Overlaps ST_Crosses ST_Disjoint ST_IsEmpty ST_IsValid ST_GeometryType ST_NPoints ST_AsText
  ST_AsBinary ST_MakeLine ST_Collect ST_Collect_Agg ST_ConvexHull ST_Envelope ST_Envelope_Aggr ST_Centroid ST_Intersection
  ST_Union ST_Union_Aggr ST_Difference collect_list count first isnull isnotnull`.split(/\s+/),
);

const varies = (type: DataType): boolean => leafTypes(type).some((leaf) => isSpatial(leaf) && leaf.srid === "varies");
const fixed = (type: DataType): DataType =>
  mapLeafTypes(type, (leaf) => (isSpatial(leaf) && leaf.srid === "varies" ? { ...leaf, srid: 0 } : leaf));
const anyVaries = (typed: readonly { readonly type: DataType }[]): boolean => typed.some(({ type }) => varies(type));

function looksAtSrids(expression: Expr): boolean {
  if (expression.kind === "inSubquery") return anyVaries(expression.values);
  if (expression.kind !== "call") return false;
  const { entry, args, over, distinct } = expression;
  if (over && anyVaries([...over.partitionBy, ...over.orderBy.map((key) => key.expression)])) return true;
  const namesItsSource = entry.name === "ST_Transform" && args.length > 2 && expression.srid !== "varies";
  return anyVaries([expression, ...args]) && (distinct === true || !(BLIND.has(entry.name) || namesItsSource));
}

/** Sedona tells geometries apart by SRID too, so comparing them counts as looking. */
function needsSrids(plan: Relation): boolean {
  const compared =
    plan.kind === "aggregate"
      ? plan.keys.map((key) => key.expression)
      : plan.kind === "sort"
        ? expressionsOf(plan)
        : [];
  const holdsRows = plan.kind === "scan" || plan.kind === "distinct" || plan.kind === "setOperation";
  return (
    anyVaries(holdsRows ? plan.output : compared) ||
    expressionsOf(plan).some((expression) => containsExpr(expression, looksAtSrids)) ||
    plansBelow(plan).some(needsSrids)
  );
}

const fixedAttribute = (attribute: Attribute): Attribute => ({ ...attribute, type: fixed(attribute.type) });
const fixedItems = (items: readonly Named[]): Named[] =>
  items.map((item) => ({ ...item, attribute: fixedAttribute(item.attribute) }));

function fixedExpr(original: Expr): Expr {
  const expression = { ...mapChildren(original, fixedExpr), type: fixed(original.type) };
  if (expression.kind === "column") return { ...expression, attribute: fixedAttribute(expression.attribute) };
  if (expression.kind === "call" && expression.srid === "varies") return { ...expression, srid: 0 };
  return isSubquery(expression) ? { ...expression, plan: fixedPlan(expression.plan) } : expression;
}

function fixedPlan(original: Relation): Relation {
  const plan = {
    ...mapExpressions(mapInputs(original, fixedPlan), fixedExpr),
    output: original.output.map(fixedAttribute),
  };
  if (plan.kind === "project") return { ...plan, items: fixedItems(plan.items) };
  return plan.kind === "aggregate" ? { ...plan, aggregates: fixedItems(plan.aggregates) } : plan;
}

/** Leaves varying SRIDs out of a query that can neither see nor return them. */
export function dropUnseenSrids(plan: Relation): Relation {
  return anyVaries(plan.output) || needsSrids(plan) ? plan : fixedPlan(plan);
}
