// The tables that the engine holds: cached frames, uploaded rows, and the working tables of a query.
import { type DuckDBConnection, DuckDBDataChunk } from "@duckdb/node-api";
import bindings from "@duckdb/node-bindings";
import type { Field } from "../../sql/types.js";
import type { ColumnChunk, HeldTable } from "../engine.js";
import type { Database, WatchOptions } from "./database.js";
import { nativeType } from "./native-types.js";
import { typeSql } from "./physical.js";
import { VECTOR_SIZE } from "./vectors/layout.js";
import { writeValues } from "./vectors/write.js";

function slice(column: ArrayLike<unknown>, start: number, end: number): ArrayLike<unknown> {
  return ArrayBuffer.isView(column)
    ? (column as unknown as Uint8Array).subarray(start, end)
    : Array.prototype.slice.call(column, start, end);
}

export class Tables {
  readonly #unreachable = new FinalizationRegistry<string>((name) => void this.drop(name));
  #count = 0;

  constructor(private readonly database: Database) {}

  /** Stores a query's rows in their order, so that `rowid` numbers them from 0. */
  async create(sql: string, connection: DuckDBConnection): Promise<string> {
    const name = `held_${++this.#count}`;
    await connection.run(`CREATE TABLE ${name} AS ${sql}`);
    return name;
  }

  async load(
    fields: readonly Field[],
    chunks: Iterable<ColumnChunk> | AsyncIterable<ColumnChunk>,
    options: WatchOptions,
  ): Promise<string> {
    const columns = fields.map(({ type }, i) => `CAST(NULL AS ${typeSql(type)}) AS c${i}`).join(", ") || "NULL";
    const name = await this.database.use(options, (connection) => this.create(`SELECT ${columns} LIMIT 0`, connection));
    try {
      await this.database.use({ signal: options.signal }, async (connection) => {
        const appender = await connection.createAppender(name);
        try {
          for await (const chunk of chunks) {
            options.signal?.throwIfAborted();
            for (const vectors of this.#vectorsOf(fields, chunk)) appender.appendDataChunk(vectors);
          }
          appender.flushSync();
        } finally {
          appender.closeSync();
        }
      });
      return name;
    } catch (error) {
      await this.drop(name);
      throw error;
    }
  }

  hold(name: string, columns: readonly Field[], description: string): HeldTable {
    const fields = columns.map(({ name, type }) => ({ name, type }));
    // Whoever copies the table still holds `scan`, so its life is the one to watch.
    const scan = (): string => `SELECT * FROM ${name}`;
    this.#unreachable.register(scan, name);
    return { description, fields, scan, drop: () => this.drop(name) };
  }

  async drop(name: string): Promise<void> {
    // It fails only once the database is closed, and the table is gone then too.
    await this.database.use({}, (connection) => connection.run(`DROP TABLE IF EXISTS ${name}`)).catch(() => {});
  }

  *#vectorsOf(fields: readonly Field[], chunk: ColumnChunk): Iterable<DuckDBDataChunk> {
    const rows = chunk[0]?.length ?? 0;
    const types = fields.map(({ type }) => nativeType(type));
    for (let start = 0; start < rows; start += VECTOR_SIZE) {
      const end = Math.min(start + VECTOR_SIZE, rows);
      const vectors = DuckDBDataChunk.create(types, end - start);
      for (const [i, { name, type }] of fields.entries()) {
        try {
          if (chunk[i]?.length !== rows)
            throw new Error(`It has ${chunk[i]?.length ?? 0} values where the first column has ${rows}.`);
          writeValues(bindings.data_chunk_get_vector(vectors.chunk, i), slice(chunk[i]!, start, end), type);
        } catch (cause) {
          throw new TypeError(`Column "${name}": ${(cause as Error).message}`, { cause });
        }
      }
      yield vectors;
    }
  }
}
