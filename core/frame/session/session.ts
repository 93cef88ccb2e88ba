// The state behind a `sedona`: its engine, settings, views and functions, and the order its statements take effect in.
import { setMaxListeners } from "node:events";
import { currentHost, tracked } from "../../../host.js";
import type { Engine, RunOptions } from "../../engines/engine.js";
import { builtinFunctions } from "../../functions/table.js";
import type { FunctionEntry, FunctionLookup } from "../../sql/function.js";
import type { Relation } from "../../sql/plan.js";
import type { Deferred, Query } from "../../sql/syntax.js";
import type { SharedState } from "./shared-state.js";
import { analyzeWith } from "./tables.js";
import type { Views } from "./views.js";

const ignore = (): void => {};

/** How long interrupted work has to clean up. A kernel can cut JavaScript off so that its promise never settles. */
const GRACE_MS = 3000;

function untilAbandoned<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
  return new Promise((resolve, reject) => {
    let timer: NodeJS.Timeout | undefined;
    const abandon = (): void => {
      timer = setTimeout(() => reject(signal.reason), GRACE_MS);
    };
    setMaxListeners(0, signal);
    signal.addEventListener("abort", abandon);
    work.then(resolve, reject).finally(() => {
      clearTimeout(timer);
      signal.removeEventListener("abort", abandon);
    });
  });
}

export class Session {
  /** Replaced, never changed, so that a frame keeps the views it was written against. Set it inside `change`. */
  views: Views = new Map();
  #udfs: ReadonlyMap<string, FunctionEntry> = new Map();
  #changes: Promise<void> = Promise.resolve();
  #everything: Promise<void> = Promise.resolve();
  #stopped = false;

  constructor(
    readonly shared: SharedState,
    readonly settings: Map<string, string>,
  ) {
    shared.retain();
  }

  get engine(): Engine {
    if (this.#stopped) throw new Error("This session was stopped. Call SedonaContext.create() for a new one.");
    return this.shared.engine;
  }

  get stopped(): boolean {
    return this.#stopped;
  }

  get functions(): FunctionLookup {
    const udfs = this.#udfs;
    return {
      get: (name) => udfs.get(name.toLowerCase()) ?? builtinFunctions.get(name),
      names: () => [...[...udfs.values()].map((entry) => entry.name), ...builtinFunctions.names()],
    };
  }

  register(entry: FunctionEntry): void {
    this.#udfs = new Map(this.#udfs).set(entry.name.toLowerCase(), entry);
  }

  /** Options for work outside the statement order, such as serving a map's tiles. */
  runOptions(signal: AbortSignal = currentHost().signal()): RunOptions {
    return { signal, settings: new Map(this.settings) };
  }

  /** A plan that is made on first use, once the changes written before it have taken effect. */
  defer(make: (options: RunOptions, views: Views) => Promise<Relation>): Deferred {
    const views = this.#changes.then(() => this.shared.withGlobalViews(this.views));
    let plan: Promise<Relation> | undefined;
    return () => {
      plan ??= views
        .then((seen) => make(this.runOptions(), seen))
        .catch((error: unknown) => {
          // An interrupt or a missing file must not spoil the frame for good.
          plan = undefined;
          throw error;
        });
      return plan;
    };
  }

  /** The plan of `query`, against the views and functions as they stand at this point of the program. */
  plan(query: Query | ((options: RunOptions) => Promise<Query>)): Deferred {
    const { functions } = this;
    return this.defer(async (options, views) =>
      analyzeWith(typeof query === "function" ? await query(options) : query, {
        session: this,
        functions,
        options,
        views,
      }),
    );
  }

  /**
   * Runs an action that only reads, after the changes written before it.
   * `work` must use the engine directly: a frame's own actions would wait for later changes, which wait for `work`.
   */
  observe<T>(label: string, work: (options: RunOptions) => Promise<T>): Promise<T> {
    const result = this.#start(this.#changes, label, work);
    this.#everything = Promise.all([this.#everything, result.catch(ignore)]).then(ignore);
    return tracked(result);
  }

  /** Runs a write, a command or a `show`, after everything written before it and before everything after. */
  change<T>(label: string, work: (options: RunOptions) => Promise<T>): Promise<T> {
    const result = this.#start(this.#everything, label, work);
    this.#changes = this.#everything = result.then(ignore, ignore);
    return tracked(result);
  }

  /** Changes the views in statement order, without waiting for running queries. */
  changeViews<T>(update: () => T): Promise<T> {
    const result = this.#changes.then(update);
    this.#changes = result.then(ignore, ignore);
    this.#everything = Promise.all([this.#everything, this.#changes]).then(ignore);
    return tracked(result);
  }

  stop(): Promise<void> {
    return this.change("Stopping", async () => {
      if (this.#stopped) return;
      this.#stopped = true;
      await this.shared.release();
    });
  }

  async #start<T>(after: Promise<void>, label: string, work: (options: RunOptions) => Promise<T>): Promise<T> {
    const options = this.runOptions();
    await after;
    options.signal.throwIfAborted();
    const progress = currentHost().progress(label);
    try {
      return await untilAbandoned(
        work({ ...options, onProgress: (fraction) => progress.update(fraction) }),
        options.signal,
      );
    } finally {
      progress.done();
    }
  }
}
