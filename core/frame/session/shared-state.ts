// What the sessions of one context share: the engine, which closes with the last of them, and the global views.
import { DuckDbEngine } from "../../engines/duckdb/engine.js";
import type { Engine, RunOptions } from "../../engines/engine.js";
import { isClusterMaster, publicMaster } from "../../engines/spark/connect/address.js";
import { SparkEngine } from "../../engines/spark/engine.js";
import { transfer } from "../../engines/transfer.js";
import type { Relation } from "../../sql/plan.js";
import type { View, Views } from "./views.js";

const LOCAL_MASTER = /^local(?:\[(\*|\d+)(?:,\s*\d+)?])?$/;

export class SharedState {
  /** Runs this context's plans. */
  readonly engine: Engine;
  /** DuckDB in this process, which is also `engine` unless the master is a cluster. */
  readonly embedded: DuckDbEngine;
  /** Keyed as `global_temp.name`. */
  readonly globalViews = new Map<string, View>();
  #sessions = 0;

  constructor(settings: ReadonlyMap<string, string>) {
    const master = settings.get("spark.master") ?? "local[*]";
    const local = LOCAL_MASTER.exec(master);
    if (!local && !isClusterMaster(master))
      throw new Error(
        `The master "${publicMaster(master)}" is not supported. Use "local[*]", or "sc://host:port" for Spark Connect.`,
      );
    this.embedded = new DuckDbEngine({
      threads: Number(local?.[1]) || undefined,
      memoryLimit: settings.get("redrock.memoryLimit"),
    });
    this.engine = local ? this.embedded : new SparkEngine(master, this.embedded);
  }

  /** A plan over the embedded engine's tables, such as a local file, as one that `engine` can run. */
  async fromEmbedded(plan: Relation, options: RunOptions): Promise<Relation> {
    if (this.engine === this.embedded) return plan;
    return { kind: "scan", table: await transfer(plan, this.embedded, this.engine, options), output: plan.output };
  }

  withGlobalViews(views: Views): Views {
    return this.globalViews.size > 0 ? new Map([...views, ...this.globalViews]) : views;
  }

  retain(): void {
    this.#sessions++;
  }

  async release(): Promise<void> {
    if (--this.#sessions > 0) return;
    for (const engine of new Set([this.engine, this.embedded])) await engine.close();
  }
}
