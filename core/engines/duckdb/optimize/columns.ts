// Drops the columns that nothing reads, which matters wherever a step stores its input.
import { keep, projectOf, type Relation } from "../../../sql/plan.js";
import {
  expressionsOf,
  idsOf,
  mapInputs,
  mapSubqueries,
  outerReferences,
  referencesOf,
} from "../../../sql/traverse.js";

function narrowed(plan: Relation, needed: ReadonlySet<number>): Relation {
  const output = plan.output.filter(({ id }) => needed.has(id));
  return output.length === plan.output.length ? plan : projectOf(plan, output.map(keep));
}

/** The node without its own unused results. */
function trimmed(plan: Relation, needed: ReadonlySet<number>): Relation {
  if (plan.kind === "project")
    return projectOf(
      plan.input,
      plan.items.filter(({ attribute }) => needed.has(attribute.id)),
    );
  if (plan.kind !== "aggregate") return plan;
  const aggregates = plan.aggregates.filter(({ attribute }) => needed.has(attribute.id));
  return { ...plan, aggregates, output: [...plan.keys, ...aggregates].map(({ attribute }) => attribute) };
}

/** The result has at least the needed columns, in their order. */
function prune(whole: Relation, needed: ReadonlySet<number>): Relation {
  if (whole.kind === "annotate" && !needed.has(whole.attribute.id)) return prune(whole.input, needed);
  const plan = mapSubqueries(trimmed(whole, needed), pruneColumns);
  const own = expressionsOf(plan)
    .flatMap(referencesOf)
    .map(({ id }) => id);
  const passing = new Set([...needed, ...own]);
  switch (plan.kind) {
    case "project":
    case "aggregate":
      return { ...plan, input: prune(plan.input, new Set(own)) };
    case "join": {
      for (const { id } of plan.lateral ? outerReferences(plan.right) : []) passing.add(id);
      const [left, right] = [plan.left, plan.right].map((side) => narrowed(prune(side, passing), passing)) as [
        Relation,
        Relation,
      ];
      return { ...plan, left, right, output: plan.output.filter(({ id }) => needed.has(id)) };
    }
    case "generate": {
      const input = prune(plan.input, passing);
      return { ...plan, input, output: [...input.output.filter(({ id }) => needed.has(id)), ...plan.generated] };
    }
    case "annotate": {
      const input = narrowed(prune(plan.input, passing), passing);
      return { ...plan, input, output: [...input.output, plan.attribute] };
    }
    case "filter":
    case "sort":
    case "limit":
    case "sample": {
      const input = prune(plan.input, passing);
      return { ...plan, input, output: input.output };
    }
    default:
      return mapInputs(plan, pruneColumns);
  }
}

export function pruneColumns(plan: Relation): Relation {
  return prune(plan, idsOf(plan.output));
}
