// The started engine: turns plans into DuckDB queries and runs them.
import { type DuckDBConnection, type DuckDBMaterializedResult, ResultReturnType } from "@duckdb/node-api";
import type { Batch } from "../../sql/batch.js";
import type { Relation } from "../../sql/plan.js";
import { stepsOf } from "../../sql/traverse.js";
import type { Field } from "../../sql/types.js";
import type { RunOptions } from "../engine.js";
import { Database, type DatabaseOptions, type WatchOptions } from "./database.js";
import { withLatePoints } from "./late-points.js";
import { sparkType } from "./native-types.js";
import { optimize } from "./optimize/optimize.js";
import { QueryPrinter } from "./print/relations.js";
import { Tables } from "./tables.js";
import { Udfs } from "./udfs.js";
import { ChunkBatch } from "./vectors/batch.js";

const DUCKDB_ERROR_CLASS = /^(?:Invalid Input|Conversion|Out of Range) Error: /;
/** DuckDB names no file when it cannot decode a Parquet page's header. */
const DAMAGED_PAGE = /don't know what type|TProtocolException/;

const sourcesOf = (plan: Relation): string[] => [
  ...new Set(stepsOf(plan).flatMap((step) => (step.kind === "scan" ? step.table.description : []))),
];

export class Runtime {
  readonly udfs: Udfs;
  readonly tables: Tables;

  private constructor(readonly database: Database) {
    this.udfs = new Udfs(database.registrar);
    this.tables = new Tables(database);
  }

  static async start(folder: string, options: DatabaseOptions): Promise<Runtime> {
    return new Runtime(await Database.open(folder, options));
  }

  async use<T>(options: WatchOptions, work: (connection: DuckDBConnection) => Promise<T>): Promise<T> {
    try {
      return await this.database.use(options, work);
    } catch (error) {
      throw (error instanceof Error && this.udfs.thrownFor(error)) || error;
    }
  }

  describe(sql: string): Promise<Field[]> {
    return this.use({}, async (connection) => {
      const statement = await connection.prepare(sql);
      const fields = Array.from({ length: statement.columnCount }, (_, i) => ({
        name: statement.columnName(i),
        type: sparkType(statement.columnType(i)),
      }));
      statement.destroySync();
      return fields;
    });
  }

  async withSql<T>(
    plan: Relation,
    options: RunOptions,
    use: (sql: string, connection: DuckDBConnection) => Promise<T>,
  ): Promise<T> {
    const printer = new QueryPrinter(this, options);
    let sql: string | undefined;
    try {
      const query = await printer.query(optimize(plan));
      sql = query;
      return await this.use(options, (connection) => use(query, connection));
    } catch (error) {
      throw forUsers(error, plan, sql);
    } finally {
      await printer.release();
    }
  }

  batchesOf(result: DuckDBMaterializedResult, fields: readonly Field[]): Batch[] {
    return Array.from({ length: result.chunkCount }, (_, i) => new ChunkBatch(result.getChunk(i).chunk, fields));
  }

  async *streamPlan(plan: Relation, options: RunOptions): AsyncIterable<Batch> {
    const printer = new QueryPrinter(this, options);
    try {
      const { plan: lean, finish } = withLatePoints(optimize(plan));
      for await (const rows of this.streamSql(await printer.query(lean), lean.output, options)) yield finish(rows);
    } catch (error) {
      throw forUsers(error, plan, undefined);
    } finally {
      await printer.release();
    }
  }

  async *streamSql(sql: string, fields: readonly Field[], options: WatchOptions): AsyncIterable<ChunkBatch> {
    const { connection, release } = await this.database.lease(options);
    let complete = false;
    try {
      const result = await connection.stream(sql);
      for (let chunk = await result.fetchChunk(); chunk?.rowCount; chunk = await result.fetchChunk()) {
        options.signal?.throwIfAborted();
        yield new ChunkBatch(chunk.chunk, fields);
      }
      complete = result.returnType !== ResultReturnType.INVALID;
    } catch (error) {
      options.signal?.throwIfAborted();
      throw (error instanceof Error && this.udfs.thrownFor(error)) || error;
    } finally {
      release(complete);
    }
    if (complete) return;
    // A failed stream just ends, and keeps its message. Running the query into a sink brings the message out.
    await this.use(options, (connection) => connection.run(`SELECT max(hash(result)) FROM (${sql}) result`));
    throw new Error("The query failed before its last row. Run it again, or use collect() to see the cause.");
  }
}

/** Takes DuckDB's error class and its excerpt of generated SQL off the message. Both stay in `cause`. */
function forUsers(error: unknown, plan: Relation, sql: string | undefined): unknown {
  if (!(error instanceof Error) || !/^[\w ]+ Error: /.test(error.message)) return error;
  const message = error.message.replace(DUCKDB_ERROR_CLASS, "").replace(/\n\nLINE \d+:[\s\S]*$/, "");
  const explained = DAMAGED_PAGE.test(message)
    ? `A file is damaged, in ${sourcesOf(plan).join(" or ")}. Restore it, or save it afresh. (${message})`
    : message;
  return new Error(explained, { cause: Object.assign(error, { sql }) });
}
