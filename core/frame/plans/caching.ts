// `cache` and `unpersist`, which change a frame in place, as Spark's do.
import type { HeldTable } from "../../engines/engine.js";
import { sameColumns } from "../../sql/analyzer/analyze.js";
import type { Relation, Table } from "../../sql/plan.js";
import type { Deferred } from "../../sql/syntax.js";
import type { Session } from "../session/session.js";
import { setState, stateOf } from "../state.js";

/** Computes a plan's rows on its first scan, so that asking for the schema costs nothing. */
class LazyCache {
  #held: Promise<HeldTable> | undefined;
  #relation: Relation | undefined;

  constructor(
    private readonly session: Session,
    readonly source: Deferred,
  ) {}

  readonly plan: Deferred = async () => {
    const input = await this.source();
    const table: Table = {
      description: "cached frame",
      fields: input.output,
      scan: async (hints) => (await this.#hold(input, hints.signal)).scan(hints),
    };
    this.#relation ??= sameColumns({ kind: "scan", table, output: input.output }, input);
    return this.#relation;
  };

  /** A frame that was made from the cached one fills the cache again if it runs after this. */
  async release(): Promise<void> {
    const held = this.#held;
    this.#held = undefined;
    await (await held)?.drop();
  }

  #hold(input: Relation, signal: AbortSignal): Promise<HeldTable> {
    this.#held ??= this.session.engine.cache(input, this.session.runOptions(signal)).catch((error: unknown) => {
      this.#held = undefined;
      throw error;
    });
    return this.#held;
  }
}

const caches = new WeakMap<object, LazyCache>();

export const isCached = (frame: object): boolean => caches.has(frame);

export function cacheFrame(frame: object): void {
  if (isCached(frame)) return;
  const { session, plan } = stateOf(frame);
  const cache = new LazyCache(session, plan);
  caches.set(frame, cache);
  setState(frame, { session, plan: cache.plan });
}

export function uncacheFrame(frame: object): void {
  const cache = caches.get(frame);
  if (!cache) return;
  const { session } = stateOf(frame);
  caches.delete(frame);
  setState(frame, { session, plan: cache.source });
  if (!session.stopped) void session.change("Freeing the cache", () => cache.release());
}
