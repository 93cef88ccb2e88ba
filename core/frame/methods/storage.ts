// The methods of a DataFrame that name it, keep its rows, or advise the engine.
import { literalFor } from "../../sql/literal.js";
import type { Expression } from "../../sql/syntax.js";
import { type ColumnOrName, STAR, toExpression } from "../columns/operands.js";
import { checkCount } from "../options.js";
import { cacheFrame, isCached, uncacheFrame } from "../plans/caching.js";
import { derive, selecting, sourceOf } from "../plans/derive.js";
import { defineView } from "../session/views.js";
import { stateOf } from "../state.js";
import { CombiningMethods } from "./combining.js";

export class StorageMethods extends CombiningMethods {
  /**
   * Lets this session's SQL use the frame by name. Later statements see it, whether or not this is awaited.
   * @example
   * sedona.range(3).createOrReplaceTempView("numbers");
   * await sedona.sql("SELECT * FROM numbers").show();
   */
  createOrReplaceTempView(name: string): Promise<void> {
    return this.#define(name, { replace: true, global: false });
  }

  /**
   * Like `createOrReplaceTempView`, but fails if the name is taken.
   * @example
   * sedona.range(3).createTempView("digits");
   * await sedona.sql("SELECT * FROM digits").show();
   */
  createTempView(name: string): Promise<void> {
    return this.#define(name, { replace: false, global: false });
  }

  /**
   * Lets every session use the frame as `global_temp.name`.
   * @example
   * sedona.range(3).createOrReplaceGlobalTempView("numbers");
   * await sedona.sql("SELECT * FROM global_temp.numbers").show();
   */
  createOrReplaceGlobalTempView(name: string): Promise<void> {
    return this.#define(name, { replace: true, global: true });
  }

  /**
   * Like `createOrReplaceGlobalTempView`, but fails if the name is taken.
   * @example
   * sedona.range(3).createGlobalTempView("digits");
   * await sedona.sql("SELECT * FROM global_temp.digits").show();
   */
  createGlobalTempView(name: string): Promise<void> {
    return this.#define(name, { replace: false, global: true });
  }

  /**
   * Keeps the rows once they are first computed, for this frame and those made from it afterwards.
   * @example
   * const squares = sedona.range(1000).selectExpr("id * id AS square").cache();
   * await squares.count();
   */
  cache(): this {
    cacheFrame(this);
    return this;
  }

  /**
   * The same as `cache`. The engine chooses where the rows are kept.
   * @example
   * await sedona.range(1000).persist().count();
   */
  persist(_storageLevel?: unknown): this {
    return this.cache();
  }

  /**
   * Frees the rows that `cache` kept.
   * @example
   * sedona.range(1000).cache().unpersist();
   */
  unpersist(_blocking?: boolean): this {
    uncacheFrame(this);
    return this;
  }

  /**
   * Whether `cache` is in force.
   * @example
   * sedona.range(3).cache().is_cached; // true
   */
  get is_cached(): boolean {
    return isCached(this);
  }

  /**
   * A cached copy, which cuts a long plan short. Its rows are computed on first use.
   * @example
   * await sedona.range(1000).filter("id > 10").checkpoint().count();
   */
  checkpoint(_eager?: boolean): this {
    return selecting(this, [STAR]).cache();
  }

  /**
   * The same as `checkpoint`.
   * @example
   * await sedona.range(1000).localCheckpoint().count();
   */
  localCheckpoint(eager?: boolean): this {
    return this.checkpoint(eager);
  }

  /**
   * Passes a hint to a cluster's planner. The embedded engine needs none.
   * @example
   * await sedona.range(10).join(sedona.range(3).hint("broadcast"), "id").show();
   */
  hint(name: string, ...parameters: (ColumnOrName | number)[]): this {
    return this.#hinted(name, parameters.map(toExpression));
  }

  /**
   * Spreads the rows over a cluster's partitions, by number, by columns, or both. It changes no row.
   * @example
   * await sedona.range(100).repartition(4, "id").count();
   */
  repartition(...partitioning: (number | ColumnOrName)[]): this {
    return this.hint("repartition", ...partitioning);
  }

  /**
   * Like `repartition`, but each partition holds a range of the columns' values.
   * @example
   * await sedona.range(100).repartitionByRange(4, "id").count();
   */
  repartitionByRange(...partitioning: (number | ColumnOrName)[]): this {
    return this.hint("repartition_by_range", ...partitioning);
  }

  /**
   * Merges a cluster's partitions into at most `count`. It changes no row.
   * @example
   * await sedona.range(100).coalesce(1).count();
   */
  coalesce(count: number): this {
    return this.#hinted("coalesce", [literalFor(checkCount("coalesce", count))]);
  }

  #hinted(name: string, args: Expression[]): this {
    return derive(this, { kind: "select", from: sourceOf(this), items: [STAR], hints: [{ name, args }] });
  }

  #define(name: string, options: { replace: boolean; global: boolean }): Promise<void> {
    const { session, plan } = stateOf(this);
    return defineView(session, name, plan, options);
  }
}
