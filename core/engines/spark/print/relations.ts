// Prints an analysed plan as one Spark SQL query.
import type { Attribute, Expr, Named, Relation, Table } from "../../../sql/plan.js";
import type { Hint, JoinType } from "../../../sql/syntax.js";
import { idsOf } from "../../../sql/traverse.js";
import { isNested, isSpatial } from "../../../sql/types.js";
import { nullSql } from "./conversions.js";
import { ExpressionPrinter, nameOf } from "./expressions.js";
import { annotationSql } from "./statistics.js";

type Node<Kind> = Extract<Relation, { kind: Kind }>;

const JOINS: Record<JoinType, string> = {
  inner: "INNER",
  cross: "CROSS",
  left: "LEFT",
  right: "RIGHT",
  full: "FULL",
  semi: "LEFT SEMI",
  anti: "LEFT ANTI",
};

/** SQL has no rows without columns. */
export const selectList = (items: readonly string[]): string => items.join(", ") || "0";
const columnsSql = (columns: readonly Attribute[]): string => selectList(columns.map(nameOf));

/** Gives a source's columns these names, by position. */
function renamed(source: string, columns: readonly Attribute[]): string {
  return `SELECT ${columnsSql(columns)} FROM ${source}${columns.length > 0 ? ` AS t(${columnsSql(columns)})` : ""}`;
}

/** A hint that names something other than a column is left out, which changes no row. */
function hintSql({ name, args }: Hint, columns: readonly Attribute[]): string[] {
  const printed = args.map((arg) => {
    if (arg.kind === "literal") return Number.isInteger(arg.value) ? String(arg.value) : undefined;
    const column = columns.find(
      (each) => arg.kind === "name" && each.name.toLowerCase() === arg.parts.at(-1)!.toLowerCase(),
    );
    return column && nameOf(column);
  });
  if (!/^\w+$/.test(name) || printed.includes(undefined)) return [];
  return [`/*+ ${name}${printed.length > 0 ? `(${printed.join(", ")})` : ""} */ `];
}

function isPlainConstant(expression: Expr): boolean {
  if (expression.kind === "cast")
    return isPlainConstant(expression.child) && !isNested(expression.type) && !isSpatial(expression.type);
  return expression.kind === "literal" && !isNested(expression.type) && !isSpatial(expression.type);
}

export class QueryPrinter {
  readonly #expressions = new ExpressionPrinter((plan) => this.relation(plan));

  /** `scans` holds the query of each table in the plan. */
  constructor(private readonly scans: ReadonlyMap<Table, string>) {}

  /** The query's columns are the plan's attributes, in order. */
  relation(plan: Relation): string {
    const { print } = this.#expressions;
    const select = `SELECT ${columnsSql(plan.output)} FROM`;
    const input = "input" in plan ? `(${this.relation(plan.input)})` : "";
    switch (plan.kind) {
      case "scan":
        return renamed(`(${this.scans.get(plan.table)})`, plan.output);
      case "values":
        return this.#values(plan);
      case "range":
        return renamed(`range(${plan.start}L, ${plan.end}L, ${plan.step}L)`, plan.output);
      case "project":
        return `SELECT ${selectList(plan.items.map(this.#item))} FROM ${input}`;
      case "filter":
        return `${select} ${input} WHERE ${print(plan.condition)}`;
      case "aggregate":
        return this.#aggregate(plan, input);
      case "join": {
        const right = `${plan.lateral ? "LATERAL " : ""}(${this.relation(plan.right)})`;
        const on = plan.condition ? ` ON ${print(plan.condition)}` : "";
        return `${select} (${this.relation(plan.left)}) ${JOINS[plan.type]} JOIN ${right}${on}`;
      }
      case "generate":
        return `${select} ${input} LATERAL VIEW ${plan.outer ? "OUTER " : ""}${print(plan.call)} generated AS ${columnsSql(plan.generated)}`;
      case "annotate":
        return annotationSql(plan, input, this.#expressions);
      case "setOperation":
        return renamed(
          `((${this.relation(plan.left)}) ${plan.operator}${plan.all ? " ALL" : ""} (${this.relation(plan.right)}))`,
          plan.output,
        );
      case "sort":
        return `${select} ${input} ${this.#expressions.orderBy(plan.keys)}`;
      case "limit":
        return `${select} ${input} LIMIT ${plan.limit === undefined ? "ALL" : Math.min(plan.limit, 2 ** 31 - 1 - (plan.offset ?? 0))}${plan.offset ? ` OFFSET ${plan.offset}` : ""}`;
      case "distinct": {
        if (!plan.on) return `SELECT DISTINCT ${columnsSql(plan.output)} FROM ${input}`;
        const place = `row_number() OVER (PARTITION BY ${selectList(plan.on.map(print))} ORDER BY NULL)`;
        return `${select} (SELECT *, ${place} AS place FROM ${input}) WHERE place = 1`;
      }
      case "sample":
        return `${select} (SELECT *, rand(${Math.trunc(plan.seed)}L) AS draw FROM ${input}) WHERE draw >= ${plan.from}D AND draw < ${plan.to}D`;
      case "hint":
        return `SELECT ${plan.hints.flatMap((hint) => hintSql(hint, plan.output)).join("")}${columnsSql(plan.output)} FROM ${input}`;
    }
  }

  readonly #item = ({ attribute, expression }: Named): string =>
    `${this.#expressions.print(expression)} AS ${nameOf(attribute)}`;

  #values({ rows, output }: Node<"values">): string {
    const items = (row: readonly Expr[]): string[] =>
      row.map((expression, i) => this.#item({ attribute: output[i]!, expression }));
    if (rows.length === 0)
      return `SELECT ${selectList(output.map((column) => `${nullSql(column.type)} AS ${nameOf(column)}`))} LIMIT 0`;
    if (rows.length === 1) return `SELECT ${selectList(items(rows[0]!))}`;
    // VALUES takes only what Spark can fold to a constant, which leaves out most of Sedona.
    if (rows.flat().every(isPlainConstant))
      return renamed(
        `VALUES ${rows.map((row) => `(${selectList(row.map(this.#expressions.print))})`).join(", ")}`,
        output,
      );
    return `SELECT inline(array(${rows.map((row) => `struct(${items(row).join(", ")})`).join(", ")}))`;
  }

  #aggregate({ keys, sets, aggregates, input: { output: inputs } }: Node<"aggregate">, input: string): string {
    const present = idsOf(inputs);
    const computed = keys.filter(({ attribute }) => !present.has(attribute.id)).map(this.#item);
    const names = keys.map(({ attribute }) => nameOf(attribute));
    const columns = [...names, ...aggregates.map(this.#item)].join(", ") || "count(1)";
    const from = computed.length > 0 ? `(SELECT *, ${computed.join(", ")} FROM ${input})` : input;
    const grouping =
      sets && `GROUPING SETS (${sets.map((set) => `(${set.map((key) => names[key]).join(", ")})`).join(", ")})`;
    const groupBy = [names.join(", "), grouping].filter(Boolean).join(" ");
    return `SELECT ${columns} FROM ${from}${groupBy && ` GROUP BY ${groupBy}`}`;
  }
}
