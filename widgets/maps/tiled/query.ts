// Spark SQL over one relation, named `t`. It runs outside the session's statement order, so that tiles keep coming
// while a cell awaits a query of its own.
import type { Session } from "../../../core/frame/session/session.js";
import { valueText } from "../../../core/functions/builtins.js";
import { analyze } from "../../../core/sql/analyzer/analyze.js";
import type { Batch } from "../../../core/sql/batch.js";
import { parseStatement } from "../../../core/sql/parser/index.js";
import type { Relation } from "../../../core/sql/plan.js";
import { Table } from "../table.js";

export class Queryable {
  constructor(
    private readonly session: Session,
    private readonly relation: Relation,
  ) {}

  /** Whether rows are cheap enough to `visit`. */
  get isNear(): boolean {
    return this.session.engine.visit !== undefined;
  }

  async derive(sql: string): Promise<Queryable> {
    const statement = parseStatement(sql);
    if (statement.kind !== "query") throw new TypeError("A map only reads.");
    const plan = await analyze(statement.query, {
      functions: this.session.functions,
      format: valueText,
      table: async () => this.relation,
    });
    return new Queryable(this.session, plan);
  }

  async read(sql: string, signal: AbortSignal): Promise<Table> {
    const { relation } = await this.derive(sql);
    signal.throwIfAborted();
    return new Table(relation.output, await this.session.engine.execute(relation, this.session.runOptions(signal)));
  }

  async visit(sql: string, signal: AbortSignal, visitor: (batch: Batch) => void): Promise<void> {
    const { relation } = await this.derive(sql);
    await this.session.engine.visit!(relation, visitor, this.session.runOptions(signal));
  }

  /** The numbers in the first row. NULL is NaN, as is everything if there is no row. */
  async first(sql: string, signal: AbortSignal): Promise<number[]> {
    const table = await this.read(sql, signal);
    return table.fields.map((_, column) => table.numbers(column)[0] ?? Number.NaN);
  }

  /** Has the engine keep the rows, indexed by the first column, for as long as the result is in use. */
  async index(sql: string, signal: AbortSignal): Promise<Queryable> {
    const { relation } = await this.derive(sql);
    const table = await this.session.engine.index(relation, this.session.runOptions(signal));
    return new Queryable(this.session, { kind: "scan", table, output: relation.output });
  }
}

/** A number as a double in SQL, which would otherwise read 1.5 as a decimal. */
export const double = (value: number): string => `(${value.toExponential()}D)`;
