import type { Batch } from "../../sql/batch.js";
import { columnOf, type Relation } from "../../sql/plan.js";
import type { Field } from "../../sql/types.js";
import type { Capabilities, ColumnChunk, Engine, HeldTable, RemoteStorage, RunOptions } from "../engine.js";
import { type Address, parseAddress } from "./connect/address.js";
import type { Runner } from "./runner.js";

interface Connection {
  readonly runner: Runner;
  readonly storage: RemoteStorage;
}

/** Sedona on a Spark Connect server. It loads gRPC and connects on first use. */
export class SparkEngine implements Engine {
  readonly capabilities: Capabilities = { javascript: false };
  readonly storage: RemoteStorage = {
    read: async (request, options) => (await this.#connect(options)).storage.read(request, options),
    write: async (plan, request, options) => (await this.#connect(options)).storage.write(plan, request, options),
    table: async (parts, options) => (await this.#connect(options)).storage.table(parts, options),
    listTables: async (options) => (await this.#connect(options)).storage.listTables(options),
    dropTable: async (parts, options) => (await this.#connect(options)).storage.dropTable(parts, options),
  };
  readonly #address: Address;
  readonly #embedded: Engine;
  #connection: Promise<Connection> | undefined;

  /** `embedded` runs the steps that the cluster cannot. */
  constructor(master: string, embedded: Engine) {
    this.#address = parseAddress(master);
    this.#embedded = embedded;
  }

  async *stream(plan: Relation, options: RunOptions): AsyncIterable<Batch> {
    yield* (await this.#connect(options)).runner.stream(plan, options);
  }

  async execute(plan: Relation, options: RunOptions): Promise<Batch[]> {
    const batches: Batch[] = [];
    for await (const batch of this.stream(plan, options)) batches.push(batch);
    return batches;
  }

  async explain(plan: Relation, options: RunOptions): Promise<string> {
    return (await this.#connect(options)).runner.explain(plan, options);
  }

  async cache(plan: Relation, options: RunOptions): Promise<HeldTable> {
    return (await this.#connect(options)).runner.cache(plan, options);
  }

  index(plan: Relation, options: RunOptions): Promise<HeldTable> {
    const keys = [{ expression: columnOf(plan.output[0]!), descending: false, nullsFirst: true }];
    return this.cache({ kind: "sort", input: plan, keys, output: plan.output }, options);
  }

  async upload(
    fields: readonly Field[],
    chunks: Iterable<ColumnChunk> | AsyncIterable<ColumnChunk>,
    options: RunOptions,
  ): Promise<HeldTable> {
    return (await this.#connect(options)).runner.upload(fields, chunks, options);
  }

  async close(): Promise<void> {
    await (await this.#connection?.catch(() => undefined))?.runner.server.close();
  }

  #connect(options: RunOptions): Promise<Connection> {
    this.#connection ??= Promise.all([import("./server.js"), import("./runner.js"), import("./storage.js")])
      .then(async ([{ Server }, { Runner }, { SparkStorage }]) => {
        const runner = new Runner(await Server.connect(this.#address, options), this.#embedded);
        return { runner, storage: new SparkStorage(runner) };
      })
      .catch((error: unknown) => {
        this.#connection = undefined;
        throw error;
      });
    return this.#connection;
  }
}
