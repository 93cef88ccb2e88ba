// Rewrites a plan so that joins see their conditions, sources see their filters, and nothing unused is stored.
// DuckDB does the rest of the optimising.
import type { Relation } from "../../../sql/plan.js";
import { inputsOf, mapInputs, mapSubqueries } from "../../../sql/traverse.js";
import { pruneColumns } from "./columns.js";
import { pushFilters } from "./filters.js";
import { gatherHullPoints } from "./hulls.js";
import { checkDepth, checkSize } from "./limits.js";
import { mergeProjections } from "./projections.js";
import { dropUnseenSrids } from "./srids.js";

function flatten(plan: Relation): Relation {
  // Long chains of one-input steps are usual, so they are walked without recursion.
  const chain: Relation[] = [];
  let bottom = plan;
  for (; inputsOf(bottom).length === 1; bottom = inputsOf(bottom)[0]!) chain.push(bottom);
  return chain.reduceRight(
    (input, step) =>
      step.kind === "hint"
        ? input
        : mergeProjections(
            mapSubqueries(
              mapInputs(step, () => input),
              flatten,
            ),
          ),
    mapSubqueries(mapInputs(bottom, flatten), flatten),
  );
}

export function optimize(plan: Relation): Relation {
  checkSize(plan);
  const flat = flatten(plan);
  checkDepth(flat);
  const lean = flatten(dropUnseenSrids(pruneColumns(pushFilters(flat))));
  return pruneColumns(gatherHullPoints(lean));
}
