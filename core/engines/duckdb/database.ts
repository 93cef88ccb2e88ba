// One DuckDB instance: its settings, connections and extensions.
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { type DuckDBConnection, DuckDBInstance } from "@duckdb/node-api";
import type { RunOptions } from "../engine.js";
import { loadExtension } from "./extensions.js";

export type WatchOptions = Partial<RunOptions>;

export interface DatabaseOptions {
  /** Such as "2GB". Beyond it, queries spill to disk. */
  readonly memoryLimit?: string | undefined;
  readonly threads?: number | undefined;
}

const WATCH_INTERVAL_MS = 100;
const IDLE_CONNECTIONS = 4;
/** A thread sleeps while JavaScript takes its rows, so with fewer than this JavaScript is left waiting for more. */
const FEWEST_THREADS = 4;
const CONNECTION_SETTINGS = [
  "SET enable_progress_bar = true",
  "SET enable_progress_bar_print = false",
  "SET max_expression_depth = 20000",
  "SET TimeZone = 'UTC'",
].join(";");

export class Database {
  readonly #idle: DuckDBConnection[] = [];
  readonly #busy = new Set<DuckDBConnection>();
  readonly #extensions = new Map<string, Promise<void>>();
  #closed = false;

  private constructor(
    private readonly instance: DuckDBInstance,
    /** Registers functions, which is synchronous and so must never wait behind a query. */
    readonly registrar: DuckDBConnection,
  ) {}

  static async open(folder: string, { memoryLimit, threads: asked }: DatabaseOptions): Promise<Database> {
    // Each thread needs memory of its own, so none is added under a limit.
    const threads = asked ?? (!memoryLimit && availableParallelism() < FEWEST_THREADS ? FEWEST_THREADS : undefined);
    const instance = await DuckDBInstance.create(":memory:", {
      autoinstall_known_extensions: "false",
      default_null_order: "nulls_first_on_asc_last_on_desc",
      temp_directory: join(folder, "spill"),
      ...(memoryLimit ? { memory_limit: memoryLimit } : {}),
      ...(threads ? { threads: String(threads) } : {}),
    });
    const database = new Database(instance, await instance.connect());
    try {
      await database.loadExtension("spatial");
      await database.registrar.run("SET GLOBAL geometry_always_xy = true");
      return database;
    } catch (error) {
      database.close();
      throw error;
    }
  }

  loadExtension(name: string): Promise<void> {
    let loading = this.#extensions.get(name);
    if (!loading) {
      loading = loadExtension(name, (sql) => this.use({}, (connection) => connection.run(sql)));
      loading.catch(() => this.#extensions.delete(name));
      this.#extensions.set(name, loading);
    }
    return loading;
  }

  /** Lends a connection that reports progress and obeys the signal until `release` is called. */
  async lease({
    signal,
    onProgress,
  }: WatchOptions): Promise<{ connection: DuckDBConnection; release(reusable: boolean): void }> {
    signal?.throwIfAborted();
    if (this.#closed) throw new Error("The engine was stopped. Call SedonaContext.create() for a new one.");
    const connection = this.#idle.pop() ?? (await this.#connect());
    this.#busy.add(connection);
    const interrupt = (): void => connection.interrupt();
    // Repeats the interrupt too, since DuckDB forgets one that comes just before a statement starts.
    const watch = setInterval(() => {
      if (signal?.aborted) return interrupt();
      const { percentage } = connection.progress;
      onProgress?.(percentage > 0 ? percentage / 100 : undefined);
    }, WATCH_INTERVAL_MS).unref();
    signal?.addEventListener("abort", interrupt);
    const release = (reusable: boolean): void => {
      clearInterval(watch);
      signal?.removeEventListener("abort", interrupt);
      this.#busy.delete(connection);
      if (reusable && !this.#closed && this.#idle.length < IDLE_CONNECTIONS) this.#idle.push(connection);
      else connection.closeSync();
    };
    return { connection, release };
  }

  async use<T>(options: WatchOptions, work: (connection: DuckDBConnection) => Promise<T>): Promise<T> {
    const { connection, release } = await this.lease(options);
    let succeeded = false;
    try {
      const result = await work(connection);
      options.signal?.throwIfAborted();
      succeeded = true;
      return result;
    } catch (error) {
      options.signal?.throwIfAborted();
      throw error;
    } finally {
      // After a failure a transaction may be open, so the connection is not used again.
      release(succeeded);
    }
  }

  close(): void {
    this.#closed = true;
    for (const connection of this.#busy) connection.interrupt();
    for (const connection of [...this.#idle.splice(0), this.registrar]) connection.closeSync();
    this.instance.closeSync();
  }

  async #connect(): Promise<DuckDBConnection> {
    const connection = await this.instance.connect();
    await connection.run(CONNECTION_SETTINGS);
    return connection;
  }
}
