import { call } from "../frame/columns/operands.js";
import { reference, source } from "../frame/plans/planner.js";
import { COUNT, checkParameter } from "../functions/statistics/parameters.js";
import { factoryOf } from "../geometry/build.js";
import { type Envelope, type Geometry, isGeometry } from "../geometry/types.js";
import { literalFor } from "../sql/literal.js";
import type { Expression } from "../sql/syntax.js";
import { functionFor, predicateOf, type SpatialPredicate } from "./enums.js";
import { refuseCircles } from "./joins.js";
import { filterShapes, mapRecords, shapeOf } from "./records.js";
import { contentsOf, rddOf, type SpatialRDD } from "./spatial-rdd.js";

function shapeLiteral(caller: string, value: Geometry | Envelope): Expression {
  if (isGeometry(value)) return literalFor(value);
  if (typeof value?.getMinX === "function") return literalFor(factoryOf(0).toGeometry(value));
  throw new TypeError(`${caller} needs a geometry or an envelope, such as fromWKT gives.`);
}

/** Filters an RDD by a window. */
export const RangeQuery = {
  /**
   * Keeps the objects for which "object PREDICATE window" holds. `true` means INTERSECTS, and `false` COVERED_BY.
   * The result is the same with and without `useIndex`.
   *
   * @example
   * const rdd = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(id, 0) AS geometry FROM range(9)"));
   * await RangeQuery.SpatialRangeQuery(rdd, fromWKT("POINT (0 0)").buffer(2.5), true, false).count(); // 3
   */
  SpatialRangeQuery(
    rdd: SpatialRDD,
    window: Geometry | Envelope,
    predicate: SpatialPredicate | boolean = true,
    _useIndex = false,
  ): SpatialRDD {
    const [name, query] = [functionFor(predicateOf(predicate)), shapeLiteral("SpatialRangeQuery", window)];
    return rddOf(filterShapes(contentsOf(refuseCircles(rdd)).source, (shape) => call(name, shape, query)));
  },
};

/** Finds the objects of an RDD that are nearest to a geometry. */
export const KNNQuery = {
  /**
   * Gives the `k` nearest objects, nearest first, or all of them where there are fewer.
   *
   * @example
   * const rdd = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(id, 0) AS geometry FROM range(9)"));
   * await KNNQuery.SpatialKnnQuery(rdd, fromWKT("POINT (3.2 1)"), 2, false);
   */
  SpatialKnnQuery(rdd: SpatialRDD, geometry: Geometry, k: number, _useIndex = false): Promise<Geometry[]> {
    checkParameter("SpatialKnnQuery", "k", COUNT, k);
    const query = shapeLiteral("SpatialKnnQuery", geometry);
    const distance = (shape: Expression): Expression => call("ST_Distance", shape, query);
    const located = filterShapes(contentsOf(refuseCircles(rdd)).source, (shape) => call("isnotnull", distance(shape)));
    const sorted = mapRecords(located, async (records) => {
      const keys = [{ expression: distance(reference(shapeOf(records))), descending: false, nullsFirst: false }];
      const plan = await located.planner.keeping(records.plan.output, {
        kind: "sort",
        input: source(records.plan),
        keys,
      });
      return { ...records, plan };
    });
    return rddOf(sorted).take(k);
  },
};
