import { call } from "../frame/columns/operands.js";
import { checkCount } from "../frame/options.js";
import { limited } from "../frame/plans/derive.js";
import { literals, type Planner } from "../frame/plans/planner.js";
import type { Batch } from "../sql/batch.js";
import type { Relation } from "../sql/plan.js";

/** A plan with one row for each element, and how to read the elements from its rows. */
export interface Elements<Element> {
  readonly plan: Relation;
  read(batch: Batch): Element[];
}

export interface ElementSource<Element> {
  readonly planner: Planner;
  elements(): Promise<Elements<Element>>;
}

/** The actions that every RDD has. */
export abstract class RDD<Element> {
  /** @internal The elements as they stand now. Later changes to the RDD must not reach it. */
  protected abstract snapshot(): ElementSource<Element>;

  /**
   * Counts the elements.
   *
   * @example
   * await Adapter.toSpatialRdd(sedona.sql("SELECT ST_Point(id, 0) AS geometry FROM range(3)"), "geometry").count(); // 3
   */
  count(): Promise<number> {
    const { planner, elements } = this.snapshot();
    return planner.observe(
      "Counting",
      async () => planner.select((await elements()).plan, call("count", ...literals(1))),
      (batches) => Number(batches.flatMap((batch) => batch.values(0))[0]),
    );
  }

  /**
   * Gives every element. A geometry's `getUserData()` is an object of its other columns.
   *
   * @example
   * const rdd = Adapter.toSpatialRdd(sedona.sql("SELECT ST_Point(1, 2) AS geometry, 'a' AS name"), "geometry");
   * (await rdd.collect())[0].getUserData(); // { name: "a" }
   */
  collect(): Promise<Element[]> {
    return this.#read(undefined);
  }

  /**
   * Gives the first `count` elements.
   *
   * @example
   * await Adapter.toSpatialRdd(sedona.sql("SELECT ST_Point(id, 0) AS geometry FROM range(9)"), "geometry").take(2);
   */
  take(count: number): Promise<Element[]> {
    return this.#read(checkCount("take", count));
  }

  #read(limit: number | undefined): Promise<Element[]> {
    const { planner, elements } = this.snapshot();
    const { session } = planner;
    return session.observe("Running query", async (options) => {
      const { plan, read } = await elements();
      const wanted = limit === undefined ? plan : limited(plan, limit);
      return (await session.engine.execute(wanted, options)).flatMap((batch) => read(batch));
    });
  }
}
