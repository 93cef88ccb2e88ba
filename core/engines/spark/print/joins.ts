// Puts joins in the shapes that Sedona's planner needs.
import { columnOf, type Expr, keep, named, projectOf, type Relation } from "../../../sql/plan.js";
import { conjuncts, isCallOf, reads, replaceExprs } from "../../../sql/traverse.js";

type Join = Extract<Relation, { kind: "join" }>;

const INDEXED_PREDICATE = /^ST_(Intersects|Contains|Within|Covers|CoveredBy|Touches|Overlaps|Crosses|Equals)$/;

/** Sedona mixes up the sides of ST_KNN unless both geometries are plain columns. */
function withStoredShapes(join: Join): Join {
  const knn = conjuncts(join.condition).find((term) => isCallOf(term, "ST_KNN"));
  if (!knn) return join;
  const shapes = knn.args.slice(0, 2).map((shape) => named("shape", shape));
  const extended = (side: Relation): Relation =>
    projectOf(side, [...side.output.map(keep), ...shapes.filter(({ expression }) => reads(expression, side))]);
  const args = knn.args.map((arg, i) =>
    shapes[i] && (reads(arg, join.left) || reads(arg, join.right)) ? columnOf(shapes[i].attribute) : arg,
  );
  const condition = replaceExprs(join.condition!, (part) => (part === knn ? { ...knn, args } : undefined));
  return { ...join, left: extended(join.left), right: extended(join.right), condition };
}

/**
 * Sedona indexes an outer, semi or anti join only by broadcasting the side whose rows may be left out. Otherwise Spark
 * broadcasts that same side for a nested loop, so asking for it costs nothing.
 */
function withIndexedSide(join: Join): Join {
  const side = join.type === "right" ? "left" : ["left", "semi", "anti"].includes(join.type) ? "right" : undefined;
  const spansSides = (term: Expr): boolean => reads(term, join.left) && reads(term, join.right);
  const names = conjuncts(join.condition)
    .filter(spansSides)
    .map((term) => (term.kind === "call" ? term.entry.name : ""));
  const hasKey = names.includes("=") || names.includes("<=>");
  if (!side || join.lateral || hasKey || !names.some((name) => INDEXED_PREDICATE.test(name))) return join;
  const input = join[side];
  return { ...join, [side]: { kind: "hint", input, hints: [{ name: "BROADCAST", args: [] }], output: input.output } };
}

export const forSedona = (plan: Relation): Relation =>
  plan.kind === "join" ? withIndexedSide(withStoredShapes(plan)) : plan;
