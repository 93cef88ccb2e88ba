// Decides which steps of a plan the cluster can run. The rest run in the embedded engine, over rows streamed to it.
import { builtinFunctions } from "../../functions/table.js";
import type { Expr, Relation } from "../../sql/plan.js";
import {
  childrenOf,
  expressionsOf,
  mapInputs,
  mapSubqueries,
  outerReferences,
  plansBelow,
  stepsOf,
  subqueriesOf,
} from "../../sql/traverse.js";
import { leafTypes } from "../../sql/types.js";
import { SPELLINGS, UNLISTED } from "./print/calls.js";

function obstacles(expression: Expr, known: ReadonlySet<string>): string[] {
  const inner = childrenOf(expression).flatMap((child) => obstacles(child, known));
  if (expression.kind === "literal" && expression.value !== null) {
    return leafTypes(expression.type)
      .filter(({ kind }) => kind === "pixel" || kind === "image")
      .map(({ kind }) => `a constant ${kind}`);
  }
  if (expression.kind !== "call") return inner;
  const { name } = expression.entry;
  const isBuiltIn = builtinFunctions.get(name) === expression.entry;
  return isBuiltIn && (SPELLINGS.has(name) || UNLISTED.has(name) || known.has(name.toLowerCase()))
    ? inner
    : [name, ...inner];
}

/** The names of what a server with these functions cannot compute, such as JavaScript UDFs. */
export function localNeeds(plan: Relation, known: ReadonlySet<string>): string[] {
  return [
    ...new Set(
      stepsOf(plan)
        .flatMap(expressionsOf)
        .flatMap((expression) => obstacles(expression, known)),
    ),
  ];
}

/** The largest parts of the plan that the cluster can run by itself. */
export function remoteParts(plan: Relation, known: ReadonlySet<string>): Relation[] {
  if (plan.kind === "values") return subqueriesOf(plan).flatMap((subquery) => remoteParts(subquery.plan, known));
  if (localNeeds(plan, known).length === 0 && outerReferences(plan).length === 0) return [plan];
  return plansBelow(plan).flatMap((part) => remoteParts(part, known));
}

export function replaceParts(plan: Relation, replacements: ReadonlyMap<Relation, Relation>): Relation {
  const visit = (part: Relation): Relation => replaceParts(part, replacements);
  return replacements.get(plan) ?? mapSubqueries(mapInputs(plan, visit), visit);
}
