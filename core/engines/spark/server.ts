// What can be asked of a Sedona server, in terms of SQL text and temporary views.
import type { Batch } from "../../sql/batch.js";
import { type Field, STRING } from "../../sql/types.js";
import type { HeldTable, RunOptions } from "../engine.js";
import type { Address } from "./connect/address.js";
import { ConnectClient, sqlRelation } from "./connect/client.js";
import { ClusterError } from "./connect/errors.js";
import type { ProtoRelation } from "./connect/protocol.js";
import { batchesOf } from "./wire/read.js";
import { fieldsFromProto } from "./wire/types.js";

const TIDYING_TIMEOUT_MS = 10_000;
const SIMPLE_EXPLAIN = 1;

export class Server {
  readonly #client: ConnectClient;
  readonly #views = new Set<string>();
  readonly #cached = new Set<string>();
  readonly #unused = new FinalizationRegistry<readonly string[]>((views) => void this.dropViews(views));
  readonly #closing = new AbortController();
  #viewCount = 0;
  #settings: RunOptions["settings"] = new Map();
  /** The server's functions, in lower case. */
  functions: ReadonlySet<string> = new Set();

  private constructor(address: Address) {
    this.#client = new ConnectClient(address);
  }

  static async connect(address: Address, options: RunOptions): Promise<Server> {
    const server = new Server(address);
    try {
      server.functions = new Set((await server.texts("SHOW FUNCTIONS", 0, options)).map((name) => name.toLowerCase()));
      if (server.functions.has("st_point")) return server;
      throw new ClusterError(
        `The Spark server at ${address.target} does not have Sedona. Start it with Sedona's jars and ` +
          "spark.sql.extensions=org.apache.sedona.sql.SedonaSqlExtensions, as docs/cluster.md shows.",
      );
    } catch (error) {
      await server.close();
      throw error;
    }
  }

  async *rows(sql: string, fields: readonly Field[], options: RunOptions): AsyncIterable<Batch> {
    for await (const ipc of this.#client.execute({ root: sqlRelation(sql) }, this.#watched(options)))
      yield* batchesOf(ipc, fields);
  }

  /** One text column of a statement's result. */
  async texts(sql: string, column: number, options: RunOptions): Promise<string[]> {
    const fields = Array.from({ length: column + 1 }, () => ({ name: "", type: STRING }));
    const lists: unknown[][] = [];
    for await (const batch of this.rows(sql, fields, options)) lists.push(batch.values(column));
    return lists.flat() as string[];
  }

  command(command: object, options: RunOptions): Promise<void> {
    return this.#client.command(command, this.#watched(options));
  }

  async fieldsOf(sql: string, options: RunOptions): Promise<Field[]> {
    const { schema } = await this.#client.analyze(
      { schema: { plan: { root: sqlRelation(sql) } } },
      this.#watched(options),
    );
    return fieldsFromProto(schema!.type);
  }

  async explain(sql: string, options: RunOptions): Promise<string> {
    const request = { explain: { plan: { root: sqlRelation(sql) }, mode: SIMPLE_EXPLAIN } };
    return (await this.#client.analyze(request, this.#watched(options))).explain!.text.trimEnd();
  }

  async createView(input: ProtoRelation, options: RunOptions): Promise<string> {
    const name = `redrock_${++this.#viewCount}`;
    await this.command({ view: { input, name, replace: true } }, options);
    this.#views.add(name);
    return name;
  }

  cacheView(name: string, options: RunOptions): Promise<void> {
    this.#cached.add(name);
    return this.command({ sql: { query: `CACHE TABLE ${name}` } }, options);
  }

  /** A table over `views`, which are dropped with it, or once nothing refers to it. */
  hold(views: readonly string[], sql: string, fields: readonly Field[], description: string): HeldTable {
    const table: HeldTable = { description, fields, scan: () => sql, drop: () => this.dropViews(views) };
    this.#unused.register(table, views);
    return table;
  }

  /** Failure is ignored, since the server may be what failed. */
  async dropViews(views: readonly string[]): Promise<void> {
    const drop = async (name: string): Promise<void> => {
      const options = { signal: AbortSignal.timeout(TIDYING_TIMEOUT_MS), settings: this.#settings };
      // Spark 4.0 keeps a dropped view's cached rows.
      if (this.#cached.delete(name)) await this.#client.command({ sql: { query: `UNCACHE TABLE ${name}` } }, options);
      await this.#client.command({ sql: { query: `DROP VIEW IF EXISTS ${name}` } }, options);
    };
    await Promise.allSettled(views.filter((name) => this.#views.delete(name)).map(drop));
  }

  async close(): Promise<void> {
    this.#closing.abort(new Error("The session was stopped."));
    await this.dropViews([...this.#views]);
    await this.#client.close();
  }

  #watched(options: RunOptions): RunOptions {
    this.#settings = options.settings;
    return { ...options, signal: AbortSignal.any([options.signal, this.#closing.signal]) };
  }
}
