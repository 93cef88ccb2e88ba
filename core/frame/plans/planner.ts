// Builds plans from SQL's own functions, naming columns by identity, so that odd or repeated names do no harm.

import type { RunOptions } from "../../engines/engine.js";
import { valueText } from "../../functions/builtins.js";
import { analyze } from "../../sql/analyzer/analyze.js";
import type { Batch } from "../../sql/batch.js";
import type { FunctionLookup } from "../../sql/function.js";
import { literalFor } from "../../sql/literal.js";
import { type Attribute, columnOf, keep, type Named, named, projectOf, type Relation } from "../../sql/plan.js";
import type { Expression, Query } from "../../sql/syntax.js";
import { call } from "../columns/operands.js";
import { DataFrame } from "../dataframe.js";
import type { Session } from "../session/session.js";
import { stateOf } from "../state.js";

export const labelOf = ({ id }: Attribute): string => `c${id}`;

export const reference = (column: Attribute): Expression => ({ kind: "name", parts: [labelOf(column)] });
export const literals = (...values: unknown[]): Expression[] => values.map((value) => literalFor(value));
export const fieldOf = (child: Expression, name: string): Expression => ({
  kind: "extract",
  child,
  key: literalFor(name),
});
export const renamed = (column: Attribute, name: string): Named => named(name, columnOf(column));
export const structOfPairs = (fields: readonly (readonly [name: string, value: Expression])[]): Expression =>
  call("named_struct", ...fields.flatMap(([name, value]) => [literalFor(name), value]));

/** `transform(array, element -> body)`, or another function that takes an array and a lambda. */
export function overElements(name: string, array: Expression, body: (element: Expression) => Expression): Expression {
  return call(name, array, { kind: "lambda", params: ["element"], body: body({ kind: "name", parts: ["element"] }) });
}

/** A plan as a query in which `reference` finds its columns. */
export function source(input: Relation): Query {
  const labelled = projectOf(
    input,
    input.output.map((column) => renamed(column, labelOf(column))),
  );
  return { kind: "frame", plan: async () => labelled };
}

/** Drops the columns that `results` will replace, as `withColumn` does, and puts `results` last. */
export function withResults(plan: Relation, columns: readonly Attribute[], results: readonly Named[]): Relation {
  const taken = new Set(results.map(({ attribute }) => attribute.name.toLowerCase()));
  return projectOf(plan, [...columns.filter(({ name }) => !taken.has(name.toLowerCase())).map(keep), ...results]);
}

export class Planner {
  constructor(
    readonly session: Session,
    readonly functions: FunctionLookup = session.functions,
  ) {}

  analyze(query: Query): Promise<Relation> {
    return analyze(query, {
      functions: this.functions,
      format: valueText,
      table: () => Promise.reject(new Error("These plans name no table.")),
    });
  }

  /** Analyses a query that gives `columns` first, and hands those back as the columns that they were. */
  async keeping(columns: readonly Attribute[], query: Query): Promise<Relation> {
    const plan = await this.analyze(query);
    return projectOf(
      plan,
      plan.output.map((column, i) => ({ attribute: columns[i] ?? column, expression: columnOf(column) })),
    );
  }

  /** The input with a column more for each expression, and those columns. */
  async append(input: Relation, ...expressions: Expression[]): Promise<[plan: Relation, ...added: Attribute[]]> {
    const added = expressions.map((child, i): Expression => ({ kind: "alias", child, names: [`added${i}`] }));
    const items = [...input.output.map(reference), ...added];
    const plan = await this.keeping(input.output, { kind: "select", from: source(input), items });
    return [plan, ...plan.output.slice(input.output.length)];
  }

  select(input: Relation, ...items: Expression[]): Promise<Relation> {
    return this.analyze({ kind: "select", from: source(input), items });
  }

  filter(input: Relation, condition: Expression): Promise<Relation> {
    return this.keeping(input.output, { kind: "filter", input: source(input), condition });
  }

  frame(make: (options: RunOptions) => Promise<Relation>): DataFrame {
    return new DataFrame(this.session, this.session.defer(make));
  }

  /** Runs a plan as an action, in statement order. */
  observe<T>(label: string, make: () => Promise<Relation>, read: (batches: Batch[]) => T): Promise<T> {
    return this.session.observe(label, async (options) =>
      read(await this.session.engine.execute(await make(), options)),
    );
  }
}

/** A lazy frame that is made from the plan of another. */
export function derivePlan(
  frame: DataFrame,
  make: (input: Relation, planner: Planner) => Promise<Relation>,
): DataFrame {
  const { session, plan } = stateOf(frame);
  const planner = new Planner(session);
  return planner.frame(async () => make(await plan(), planner));
}
