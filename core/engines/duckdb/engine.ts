import type { DuckDBConnection, DuckDBMaterializedResult } from "@duckdb/node-api";
import { valueText } from "../../functions/builtins.js";
import type { Batch } from "../../sql/batch.js";
import { explainPlan } from "../../sql/explain.js";
import type { Relation, Table } from "../../sql/plan.js";
import { BOOLEAN, type Field, type Srid, withSrid } from "../../sql/types.js";
import type { Capabilities, ColumnChunk, Engine, HeldTable, RunOptions } from "../engine.js";
import type { DatabaseOptions, WatchOptions } from "./database.js";
import { describeJoin } from "./joins/strategy.js";
import { optimize } from "./optimize/optimize.js";
import { typeSql } from "./physical.js";
import { storeInRuns } from "./runs.js";
import type { Runtime } from "./runtime.js";
import { scratchFolder } from "./scratch-folder.js";

/** Embedded DuckDB. It starts on first use. */
export class DuckDbEngine implements Engine {
  readonly capabilities: Capabilities = { javascript: true };
  readonly #folder = scratchFolder();
  #runtime: Promise<Runtime> | undefined;

  constructor(private readonly options: DatabaseOptions = {}) {}

  /** A private folder for scratch files. It goes when the engine does. */
  tempFolder(): string {
    return this.#folder.path();
  }

  async loadExtension(name: string): Promise<void> {
    await (await this.#start()).database.loadExtension(name);
  }

  async withConnection<T>(options: WatchOptions, use: (connection: DuckDBConnection) => Promise<T>): Promise<T> {
    return (await this.#start()).use(options, use);
  }

  run(sql: string, options: WatchOptions = {}): Promise<DuckDBMaterializedResult> {
    return this.withConnection(options, (connection) => connection.run(sql));
  }

  async rows(sql: string, options: WatchOptions = {}): Promise<Record<string, unknown>[]> {
    return (await this.run(sql, options)).getRowObjectsJS();
  }

  /** Presents any DuckDB query as a table with Spark's types. `srids` gives geometry columns theirs, by name. */
  async adopt(
    sql: string,
    { description, srids = {} }: { description: string; srids?: Readonly<Record<string, Srid>> },
  ): Promise<Table> {
    const natural = await (await this.#start()).describe(sql);
    const fields = natural.map(({ name, type }) => ({
      name,
      type: Object.hasOwn(srids, name) ? withSrid(type, srids[name]!) : type,
    }));
    const columns = fields.map(({ type }, i) => `CAST(#${i + 1} AS ${typeSql(type)})`);
    return { description, fields, scan: () => `SELECT ${columns.join(", ")} FROM (${sql})` };
  }

  /** Lends the plan as a DuckDB query whose columns are c0, c1, …. The query is valid only within `use`. */
  async withSql<T>(
    plan: Relation,
    options: RunOptions,
    use: (sql: string, connection: DuckDBConnection) => Promise<T>,
  ): Promise<T> {
    return (await this.#start()).withSql(plan, options, use);
  }

  async execute(plan: Relation, options: RunOptions): Promise<Batch[]> {
    const runtime = await this.#start();
    return runtime.withSql(plan, options, async (sql, connection) =>
      runtime.batchesOf(await connection.run(sql), plan.output),
    );
  }

  async *stream(plan: Relation, options: RunOptions): AsyncIterable<Batch> {
    yield* (await this.#start()).streamPlan(plan, options);
  }

  async visit(plan: Relation, visitor: (batch: Batch) => void, options: RunOptions): Promise<void> {
    const runtime = await this.#start();
    const types = plan.output.map(({ type }) => type);
    const loan = runtime.udfs.lend(types, BOOLEAN, visitor);
    const call = loan.sql(types.map((_, i) => `c${i}`));
    await runtime
      .withSql(plan, options, (sql, connection) => connection.run(`SELECT count(${call}) FROM (${sql})`))
      .finally(loan.end);
  }

  async explain(plan: Relation): Promise<string> {
    return explainPlan(optimize(plan), valueText, describeJoin);
  }

  async cache(plan: Relation, options: RunOptions): Promise<HeldTable> {
    const runtime = await this.#start();
    const table = await runtime.withSql(plan, options, (sql, connection) => runtime.tables.create(sql, connection));
    return runtime.tables.hold(table, plan.output, "cached rows");
  }

  async index(plan: Relation, options: RunOptions): Promise<HeldTable> {
    const runtime = await this.#start();
    return runtime.withSql(plan, options, (sql, connection) =>
      storeInRuns(sql, plan.output, this.tempFolder(), (statement) => {
        options.signal.throwIfAborted();
        return connection.run(statement);
      }),
    );
  }

  async upload(
    fields: readonly Field[],
    chunks: Iterable<ColumnChunk> | AsyncIterable<ColumnChunk>,
    options: RunOptions,
  ): Promise<HeldTable> {
    const { tables } = await this.#start();
    return tables.hold(await tables.load(fields, chunks, options), fields, "rows in memory");
  }

  async close(): Promise<void> {
    const runtime = await this.#runtime?.catch(() => undefined);
    runtime?.database.close();
    this.#folder.remove();
  }

  #start(): Promise<Runtime> {
    this.#runtime ??= import("./runtime.js")
      .then(({ Runtime }) => Runtime.start(this.tempFolder(), this.options))
      .catch((error: unknown) => {
        this.#runtime = undefined;
        throw error;
      });
    return this.#runtime;
  }
}
