// Lets a frame be saved as one file for each value of a column that the frame itself does not show.
import { type Attribute, keep, projectOf, type Relation } from "../../sql/plan.js";

const splitting = new WeakSet<Attribute>();

export function markFileSplit(attribute: Attribute): void {
  splitting.add(attribute);
}

/** The plan with its marked column added last, if one lies beneath steps that keep rows where they are. */
export function withSplitColumn(plan: Relation): Relation | undefined {
  const marked = plan.output.find((attribute) => splitting.has(attribute));
  if (marked) return projectOf(plan, [...plan.output.map(keep), keep(marked)]);
  if (plan.kind !== "project" && plan.kind !== "filter" && plan.kind !== "hint") return undefined;
  const input = withSplitColumn(plan.input);
  if (!input) return undefined;
  const unique = plan.input.output.includes(input.output.at(-1)!) ? plan.input : input;
  if (plan.kind === "project") return projectOf(unique, [...plan.items, keep(input.output.at(-1)!)]);
  return { ...plan, input, output: input.output };
}
