import type { Relation } from "../../../sql/plan.js";
import { plansBelow } from "../../../sql/traverse.js";

const MAX_STEPS = 50_000;
// DuckDB plans by recursion on a small stack, and overflowing it would end the process.
const MAX_DEPTH = 300;
const ADVICE = "Call cache() on a frame midway, or save it and read it back.";

/** Counts each use of a shared view or CTE, since each is planned again. */
export function checkSize(plan: Relation): void {
  const pending = [plan];
  for (let steps = 0; pending.length > 0; steps++) {
    if (steps > MAX_STEPS)
      throw new RangeError(
        `The query has more than ${MAX_STEPS} steps, counting every use of a view or CTE. ${ADVICE}`,
      );
    pending.push(...plansBelow(pending.pop()!));
  }
}

export function checkDepth(plan: Relation): void {
  for (let level = [plan], depth = 0; level.length > 0; level = level.flatMap(plansBelow)) {
    if (++depth > MAX_DEPTH) throw new RangeError(`The query's steps nest more than ${MAX_DEPTH} deep. ${ADVICE}`);
  }
}
