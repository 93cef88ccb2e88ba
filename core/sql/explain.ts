// Prints a plan as a tree, one step to a line.
import { columnName, type ValueFormat } from "./analyzer/column-names.js";
import type { Expr, Named, Relation } from "./plan.js";
import { plansBelow } from "./traverse.js";

export type Join = Extract<Relation, { kind: "join" }>;

/** `strategy` names the way that the engine runs a join. */
export function explainPlan(root: Relation, format: ValueFormat, strategy: (join: Join) => string): string {
  const text = (expression: Expr): string => columnName(expression, format);
  const list = (items: readonly string[]): string => `[${items.join(", ")}]`;
  const item = ({ attribute, expression }: Named): string =>
    text(expression) === attribute.name ? attribute.name : `${text(expression)} AS ${attribute.name}`;

  function heading(plan: Relation): string {
    switch (plan.kind) {
      case "scan":
        return `Scan ${plan.table.description}`;
      case "values":
        return `Values (${plan.rows.length} rows)`;
      case "range":
        return `Range (${plan.start}, ${plan.end}, step ${plan.step})`;
      case "project":
        return `Project ${list(plan.items.map(item))}`;
      case "filter":
        return `Filter ${text(plan.condition)}`;
      case "aggregate":
        return `Aggregate ${list(plan.aggregates.map(({ expression }) => text(expression)))} by ${list(plan.keys.map(({ expression }) => text(expression)))}`;
      case "join":
        return `${strategy(plan)} ${plan.type}${plan.condition ? `, ${text(plan.condition)}` : ""}`;
      case "generate":
        return `Generate ${text(plan.call)}`;
      case "annotate":
        return `WholeFrame ${text(plan.call)}`;
      case "setOperation":
        return `${plan.operator[0]!.toUpperCase()}${plan.operator.slice(1)}${plan.all ? " all" : ""}`;
      case "sort":
        return `Sort ${list(plan.keys.map((key) => `${text(key.expression)} ${key.descending ? "DESC" : "ASC"}`))}`;
      case "limit":
        return `Limit ${plan.limit ?? "all"}${plan.offset ? ` offset ${plan.offset}` : ""}`;
      case "distinct":
        return `Distinct${plan.on ? ` on ${list(plan.on.map(text))}` : ""}`;
      case "sample":
        return `Sample ${plan.from} to ${plan.to}`;
      case "hint":
        return `Hint ${list(plan.hints.map(({ name }) => name))}`;
    }
  }

  function lines(plan: Relation): string[] {
    const children = plansBelow(plan);
    const branch = (child: Relation, i: number): string[] => {
      const isLast = i === children.length - 1;
      return lines(child).map((line, row) => (row === 0 ? (isLast ? "+- " : ":- ") : isLast ? "   " : ":  ") + line);
    };
    return [heading(plan), ...children.flatMap(branch)];
  }

  return ["== Physical Plan ==", ...lines(root)].join("\n");
}
