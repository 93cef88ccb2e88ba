// Sedona's whole-frame functions, which find their inputs by column name and not by value.
import { neighbourField } from "../../../functions/statistics/hot-spot-entries.js";
import type { Call, Relation } from "../../../sql/plan.js";
import { backticked } from "../../../sql/spelling.js";
import { isConstant, referencesOf } from "../../../sql/traverse.js";
import { type ExpressionPrinter, nameOf } from "./expressions.js";

const withNeighbours = (weights: string, neighbour: string): string =>
  `transform(${weights}, weight -> named_struct('neighbor', ${neighbour}, 'value', weight.value))`;

/** ST_GLocal looks in each neighbour for a field named as its first argument's column is. */
function weightsFor({ args: [x, weights] }: Call, sql: string, column: string): string {
  const { name } = neighbourField("ST_GLocal", weights!.type, referencesOf(x!)[0]!.name);
  return withNeighbours(sql, `named_struct('${column}', CAST(weight.neighbor.${backticked(name)} AS double))`);
}

export function annotationSql(
  plan: Extract<Relation, { kind: "annotate" }>,
  input: string,
  { print }: ExpressionPrinter,
): string {
  const { call } = plan;
  const { name } = call.entry;
  const result = nameOf(plan.attribute);
  const isBand = name.endsWith("DistanceBandColumn");
  const stored = ["*"];
  const args = call.args.map((arg, i, { length }) => {
    if (i > 0 && isConstant(arg) && !(isBand && i === length - 1)) return print(arg);
    stored.push(
      `${name === "ST_GLocal" && i === 1 ? weightsFor(call, print(arg), `${result}_0`) : print(arg)} AS ${result}_${i}`,
    );
    return `${result}_${i}`;
  });
  // A band's attributes must be columns that include the geometry, so the given ones travel inside such a struct.
  const attributes = isBand ? args.pop() : undefined;
  if (attributes) args.push(`struct(${args[0]}, ${attributes})`);
  const columns = plan.input.output.map(nameOf);
  // Rebalancing keeps Spark from putting the expressions back in place of their columns.
  const from = `(SELECT /*+ REBALANCE */ ${stored.join(", ")} FROM ${input})`;
  const computed = `SELECT ${[...columns, `${name}(${args.join(", ")}) AS ${result}`].join(", ")} FROM ${from}`;
  if (!attributes) return computed;
  return `SELECT ${[...columns, `${withNeighbours(result, `weight.neighbor.${attributes}`)} AS ${result}`].join(", ")} FROM (${computed})`;
}
