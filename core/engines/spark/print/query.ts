import type { Relation, Table } from "../../../sql/plan.js";
import { backticked } from "../../../sql/spelling.js";
import { mapInputs, stepsOf } from "../../../sql/traverse.js";
import { checkDepth } from "../../duckdb/optimize/limits.js";
import { mergeProjections } from "../../duckdb/optimize/projections.js";
import { toWireSql } from "../wire/forms.js";
import { nameOf } from "./expressions.js";
import { forSedona } from "./joins.js";
import { QueryPrinter, selectList } from "./relations.js";

/** Spark does the optimising. Merging only keeps a long chain of withColumn from overflowing its parser's stack. */
const merged = (plan: Relation): Relation => forSedona(mergeProjections(mapInputs(plan, merged)));

/** With "wire", columns are in the forms that Arrow can carry; with "named", they are as they are, under their names. */
export async function querySql(plan: Relation, form: "wire" | "named" | "plain", signal: AbortSignal): Promise<string> {
  const flat = merged(plan);
  checkDepth(flat);
  const scans = new Map<Table, string>();
  for (const step of stepsOf(flat)) {
    if (step.kind === "scan")
      scans.set(step.table, await step.table.scan({ columns: step.output, filters: [], signal }));
  }
  const columns = plan.output.map((column, i) => {
    const value = form === "wire" ? toWireSql(nameOf(column), column.type) : nameOf(column);
    return `${value} AS ${form === "named" ? backticked(column.name) : `c${i}`}`;
  });
  return `SELECT ${selectList(columns)} FROM (${new QueryPrinter(scans).relation(flat)})`;
}
