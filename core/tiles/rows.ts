// Spark SQL over a plan, for work that is already inside one of a session's actions and so cannot use a frame's.
import type { Engine, RunOptions } from "../engines/engine.js";
import { valueText } from "../functions/builtins.js";
import { builtinFunctions } from "../functions/table.js";
import { analyze } from "../sql/analyzer/analyze.js";
import type { Batch } from "../sql/batch.js";
import { parseStatement } from "../sql/parser/index.js";
import { type Relation, scanOf } from "../sql/plan.js";
import type { Query } from "../sql/syntax.js";

/** A finite number as a literal that keeps every bit. */
export const doubleSql = (value: number): string => `(${value.toExponential()}D)`;

export class Rows {
  constructor(
    readonly engine: Engine,
    readonly plan: Relation,
    readonly options: RunOptions,
  ) {}

  /** The result of a query in which the table `input` stands for these rows. */
  async query(sql: string): Promise<Rows> {
    const { query } = parseStatement(sql) as { query: Query };
    const plan = await analyze(query, { functions: builtinFunctions, format: valueText, table: async () => this.plan });
    return new Rows(this.engine, plan, this.options);
  }

  /** The same rows, telling `onProgress` how far their queries have come. */
  reporting(onProgress: (fraction: number | undefined) => void): Rows {
    return new Rows(this.engine, this.plan, { ...this.options, onProgress });
  }

  /** Asks for each batch early, so that the engine works while the last one is used. */
  async *stream(): AsyncIterable<Batch> {
    const batches = this.engine.stream(this.plan, this.options)[Symbol.asyncIterator]();
    try {
      for (let current = await batches.next(); !current.done; ) {
        const next = batches.next();
        // Its failure is met when it is awaited, if the reader gets that far.
        next.catch(() => {});
        yield current.value;
        current = await next;
      }
    } finally {
      await batches.return?.();
    }
  }

  /** Runs a query with a small result, and gives each row as an array. */
  async collect(sql: string): Promise<unknown[][]> {
    const { plan } = await this.query(sql);
    return (await this.engine.execute(plan, this.options)).flatMap((batch) => {
      const columns = plan.output.map((_, column) => batch.values(column));
      return Array.from({ length: batch.length }, (_, row) => columns.map((values) => values[row]));
    });
  }

  /** Computes the rows once, and holds them while `use` runs. */
  async cached<T>(use: (rows: Rows) => Promise<T>): Promise<T> {
    const table = await this.engine.cache(this.plan, this.options);
    try {
      return await use(new Rows(this.engine, scanOf(table), this.options));
    } finally {
      await table.drop();
    }
  }
}
