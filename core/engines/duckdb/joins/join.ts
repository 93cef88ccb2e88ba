import type { Join } from "../../../sql/explain.js";
import { columnsSql } from "../print/columns.js";
import type { QueryPrinter } from "../print/relations.js";
import { printIndexJoin } from "./index-join.js";
import { spatialPlanOf } from "./strategy.js";

export async function printJoin(join: Join, printer: QueryPrinter): Promise<string> {
  const [left, right] = [await printer.relation(join.left), await printer.relation(join.right)];
  const spatial = spatialPlanOf(join);
  if (spatial) return printIndexJoin(join, spatial, { left, right }, printer);

  await printer.prepareSubqueries(join.condition ? [join.condition] : []);
  const kind = join.type === "cross" ? "INNER" : join.type.toUpperCase();
  const condition = join.condition ? printer.expressions.print(join.condition) : "true";
  return `SELECT ${columnsSql(join.output)} FROM (${left}) ${kind} JOIN ${join.lateral ? "LATERAL " : ""}(${right}) ON ${condition}`;
}
