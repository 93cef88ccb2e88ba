// Prints an analysed plan as one DuckDB query, running first whatever steps the query rests on.

import { drawSql } from "../../../functions/spark/support/draws.js";
import type { Attribute, Expr, Named, Relation, ScanHints } from "../../../sql/plan.js";
import {
  conjuncts,
  expressionsOf,
  findExprs,
  idsOf,
  isConstant,
  isSubquery,
  isVolatile,
  isWindow,
} from "../../../sql/traverse.js";
import type { RunOptions } from "../../engine.js";
import { printJoin } from "../joins/join.js";
import { fieldSql, typeSql } from "../physical.js";
import type { Runtime } from "../runtime.js";
import { printAnnotation } from "./annotate.js";
import { arithmeticSteps } from "./arithmetic.js";
import { columnsSql, nameOf, ROW_NUMBER, renamed, selectList } from "./columns.js";
import { ExpressionPrinter } from "./expressions.js";
import { sortKeysSql } from "./windows.js";

type Node<Kind> = Extract<Relation, { kind: Kind }>;

export class QueryPrinter {
  readonly expressions: ExpressionPrinter;
  readonly #cleanups: (() => unknown)[] = [];
  /** Held until the query is done, since a table goes when nothing refers to it. */
  readonly #plans: Relation[] = [];

  constructor(
    readonly runtime: Runtime,
    readonly options: RunOptions,
  ) {
    this.expressions = new ExpressionPrinter(runtime.udfs, options.settings);
  }

  async query(plan: Relation): Promise<string> {
    this.#plans.push(plan);
    // Results are read straight from memory, so each column must have exactly the expected layout.
    const columns = plan.output.map(
      (attribute, i) => `CAST(${nameOf(attribute)} AS ${typeSql(attribute.type)}) AS c${i}`,
    );
    return `SELECT ${selectList(columns)} FROM (${await this.relation(plan)})`;
  }

  onRelease(cleanup: () => unknown): void {
    this.#cleanups.push(cleanup);
  }

  async release(): Promise<void> {
    for (const cleanup of this.#cleanups.splice(0)) await cleanup();
  }

  /** Runs `sql` now into a table that lasts as long as the query. Its `rowid` numbers the rows from 0. */
  materialize(sql: string): Promise<string> {
    const { tables } = this.runtime;
    return this.runtime.use(this.options, async (connection) => {
      const created = await tables.create(sql, connection);
      // Nothing waits for the space.
      this.onRelease(() => void tables.drop(created));
      return created;
    });
  }

  /** The query's columns are the plan's attributes, in order. */
  async relation(plan: Relation, hints: Partial<ScanHints> = {}): Promise<string> {
    // Yields, so that a long chain of frames does not grow the stack.
    await undefined;
    const { print } = this.expressions;
    switch (plan.kind) {
      case "scan":
        return renamed(
          await plan.table.scan({ filters: [], ...hints, columns: plan.output, signal: this.options.signal }),
          plan.output,
        );
      case "values":
        return this.#values(plan);
      case "range":
        return renamed(`SELECT * FROM range(${plan.start}, ${plan.end}, ${plan.step})`, plan.output);
      case "project": {
        const isRowWise = plan.items.every((item) => findExprs(item.expression, isWindow).length === 0);
        const from = await this.#source(plan, await this.relation(plan.input, isRowWise ? { limit: hints.limit } : {}));
        const steps = arithmeticSteps(expressionsOf(plan), idsOf(plan.input.output));
        const prepared = steps.reduce((source: string, level) => this.#hoist(source, level), from);
        const columns = plan.items.map((item) => this.#item(item));
        for (const step of steps.flat()) this.expressions.standIns.delete(step);
        return `SELECT ${selectList(columns)} FROM ${prepared}`;
      }
      case "filter": {
        const from = await this.#source(plan, await this.relation(plan.input, { filters: conjuncts(plan.condition) }));
        return `SELECT ${columnsSql(plan.output)} FROM ${from} WHERE ${print(plan.condition)}`;
      }
      case "aggregate":
        return this.#aggregate(plan);
      case "join":
        return printJoin(plan, this);
      case "generate":
        return this.#generate(plan);
      case "annotate":
        return printAnnotation(plan, this);
      case "setOperation": {
        const [left, right] = [await this.relation(plan.left), await this.relation(plan.right)];
        return renamed(`(${left}) ${plan.operator.toUpperCase()}${plan.all ? " ALL" : ""} (${right})`, plan.output);
      }
      case "sort": {
        const from = await this.#source(plan, await this.relation(plan.input));
        return `SELECT ${columnsSql(plan.output)} FROM ${from} ORDER BY ${sortKeysSql(plan.keys, this.expressions.sortKey)}`;
      }
      case "limit": {
        const { limit, offset = 0 } = plan;
        const input = await this.relation(plan.input, limit === undefined ? {} : { limit: limit + offset });
        return `SELECT * FROM (${input}) LIMIT ${limit ?? "ALL"} OFFSET ${offset}`;
      }
      case "distinct": {
        const from = await this.#source(plan, await this.relation(plan.input));
        return `SELECT DISTINCT ${plan.on ? `ON (${plan.on.map(print).join(", ")}) ` : ""}${columnsSql(plan.output)} FROM ${from}`;
      }
      case "sample": {
        // Drawn from the row's place, so that the parts of a split never overlap and always make the whole.
        const draw = drawSql("row_number() OVER ()", String(Math.trunc(plan.seed)));
        const input = `SELECT *, ${draw} AS draw FROM (${await this.relation(plan.input)})`;
        return `SELECT ${columnsSql(plan.output)} FROM (${input}) WHERE draw >= ${plan.from} AND draw < ${plan.to}`;
      }
      case "hint":
        return this.relation(plan.input, hints);
    }
  }

  /** Prints the subqueries within `expressions`, so that the expressions themselves can be printed. */
  async prepareSubqueries(expressions: readonly Expr[]): Promise<Expr[]> {
    const subqueries = expressions.flatMap((expression) => findExprs(expression, isSubquery)).filter(isSubquery);
    for (const subquery of subqueries) {
      const sql = await this.relation(subquery.plan);
      if (subquery.kind === "subquery") {
        this.expressions.standIns.set(subquery, `(${subquery.form === "exists" ? "EXISTS " : ""}(${sql}))`);
      } else {
        await this.prepareSubqueries(subquery.values);
        this.expressions.standIns.set(
          subquery,
          this.#membership(subquery.values.map(this.expressions.print), sql, subquery.plan.output),
        );
      }
    }
    return subqueries;
  }

  #membership(values: readonly string[], sql: string, columns: readonly Attribute[]): string {
    if (values.length === 1) return `(${values[0]} IN (${sql}))`;
    // DuckDB compares rows as structs, where NULL equals NULL. SQL wants "unknown".
    const equal = columns.map((column, i) => `${values[i]} = ${nameOf(column)}`).join(" AND ");
    return `(CASE WHEN EXISTS (FROM (${sql}) WHERE ${equal}) THEN true WHEN EXISTS (FROM (${sql}) WHERE (${equal}) IS NULL) THEN NULL ELSE false END)`;
  }

  /** Adds columns to `from` that hold these expressions' values, and prints them as those columns from now on. */
  #hoist(from: string, expressions: readonly Expr[]): string {
    const distinct = [...new Set(expressions)];
    if (distinct.length === 0) return from;
    const names = distinct.map(() => this.expressions.freshName());
    const columns = distinct.map((expression, i) => `${this.expressions.print(expression)} AS ${names[i]}`);
    for (const [i, expression] of distinct.entries()) this.expressions.standIns.set(expression, names[i]!);
    return `(SELECT *, ${columns.join(", ")} FROM ${from})`;
  }

  /** A FROM clause in which the node's subqueries and windows are columns, since DuckDB allows neither in a lambda. */
  async #source(plan: Relation, input: string): Promise<string> {
    const expressions = expressionsOf(plan);
    const windows = expressions.flatMap((expression) => findExprs(expression, isWindow));
    for (const window of windows) this.expressions.standIns.delete(window);
    const from = expressions.some(isVolatile)
      ? `(SELECT *, row_number() OVER () AS ${ROW_NUMBER} FROM (${input}))`
      : `(${input})`;
    return this.#hoist(this.#hoist(from, await this.prepareSubqueries(expressions)), windows);
  }

  #item({ attribute, expression }: Named): string {
    return `${this.expressions.print(expression)} AS ${nameOf(attribute)}`;
  }

  async #values(plan: Node<"values">): Promise<string> {
    await this.prepareSubqueries(plan.rows.flat());
    const rows = plan.rows.map((row) => `(${row.map(this.expressions.print).join(", ") || "NULL"})`);
    if (plan.rows.flat().some(isVolatile)) {
      return renamed(
        rows
          .map((row, i) => `SELECT ${row.slice(1, -1)} FROM (SELECT CAST(${i + 1} AS BIGINT) AS ${ROW_NUMBER})`)
          .join(" UNION ALL "),
        plan.output,
      );
    }
    if (rows.length > 0) return renamed(`VALUES ${rows.join(", ")}`, plan.output);
    return `SELECT ${selectList(plan.output.map((column) => `CAST(NULL AS ${typeSql(column.type)}) AS ${nameOf(column)}`))} LIMIT 0`;
  }

  async #aggregate(plan: Node<"aggregate">): Promise<string> {
    const source = await this.#source(plan, await this.relation(plan.input));
    const keys = plan.keys.map(({ attribute }) => nameOf(attribute));
    // A template may use an argument many times, so compute each once, as a column.
    const args = plan.aggregates
      .flatMap(({ expression }) => (expression.kind === "call" ? expression.args : []))
      .filter(
        (arg) =>
          arg.kind !== "column" && arg.kind !== "lambda" && !isConstant(arg) && !this.expressions.standIns.has(arg),
      );
    const keyed =
      keys.length > 0 ? `(SELECT *, ${plan.keys.map((key) => this.#item(key)).join(", ")} FROM ${source})` : source;
    const from = this.#hoist(keyed, args);
    const columns = [...keys, ...plan.aggregates.map((item) => this.#item(item))];
    for (const arg of args) this.expressions.standIns.delete(arg);
    const sets = plan.sets?.map((set) => `(${set.map((key) => keys[key]).join(", ")})`);
    const groupBy = sets ? `GROUPING SETS (${sets.join(", ")})` : keys.join(", ") || "()";
    return `SELECT ${selectList(columns)} FROM ${from} GROUP BY ${groupBy}`;
  }

  async #generate(plan: Node<"generate">): Promise<string> {
    const { call, generated } = plan;
    const from = await this.#source(plan, await this.relation(plan.input));
    const [list, item] = [this.expressions.freshName(), this.expressions.freshName()];
    const rows = plan.outer ? `CASE WHEN len(${list}) > 0 THEN ${list} ELSE [NULL] END` : list;
    const unnested = `SELECT *, unnest(${rows}) AS ${item} FROM (SELECT *, ${this.expressions.print(call)} AS ${list} FROM ${from})`;
    const element = call.type.kind === "array" ? call.type.element : call.type;
    const isSingle = call.entry.column?.(call) !== undefined;
    const columns = generated.map(
      (attribute, i) => `${isSingle ? item : fieldSql(item, element, i)} AS ${nameOf(attribute)}`,
    );
    return `SELECT ${selectList([...plan.output.slice(0, plan.output.length - generated.length).map(nameOf), ...columns])} FROM (${unnested})`;
  }
}
