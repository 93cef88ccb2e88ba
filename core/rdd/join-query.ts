import type { Geometry } from "../geometry/types.js";
import {
  type CircleRDD,
  counted,
  distanceJoin,
  flat,
  grouped,
  type PairRDD,
  type Predicate,
  spatialJoin,
} from "./joins.js";
import type { SpatialRDD } from "./spatial-rdd.js";

/**
 * Joins two RDDs. A predicate reads "object PREDICATE query"; `true` means INTERSECTS, and `false` COVERED_BY. Each
 * result is keyed by the query geometry. The engine indexes the join whatever `useIndex` says, and needs no partitioning.
 */
export const JoinQuery = {
  /**
   * Pairs each query geometry that has a match with the list of its objects.
   *
   * @example
   * const points = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(id, 0) AS geometry FROM range(3)"));
   * const areas = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_MakeEnvelope(0, -1, 1, 1) AS geometry"));
   * await JoinQuery.SpatialJoinQuery(points, areas, true, true).collect();
   */
  SpatialJoinQuery(
    objects: SpatialRDD,
    queries: SpatialRDD,
    _useIndex = true,
    predicate: Predicate = true,
  ): PairRDD<Geometry[]> {
    return grouped(spatialJoin(objects, queries, predicate));
  },

  /**
   * Gives a pair of a query geometry and an object for every match.
   *
   * @example
   * const points = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(id, 0) AS geometry FROM range(3)"));
   * const areas = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_MakeEnvelope(0, -1, 1, 1) AS geometry"));
   * await JoinQuery.SpatialJoinQueryFlat(points, areas, true, true).collect();
   */
  SpatialJoinQueryFlat(
    objects: SpatialRDD,
    queries: SpatialRDD,
    _useIndex = true,
    predicate: Predicate = true,
  ): PairRDD<Geometry> {
    return flat(spatialJoin(objects, queries, predicate));
  },

  /**
   * Pairs each query geometry that has a match with the number of its objects.
   *
   * @example
   * const points = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(id, 0) AS geometry FROM range(3)"));
   * const areas = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_MakeEnvelope(0, -1, 1, 1) AS geometry"));
   * await JoinQuery.SpatialJoinQueryCountByKey(points, areas, true, true).collect();
   */
  SpatialJoinQueryCountByKey(
    objects: SpatialRDD,
    queries: SpatialRDD,
    _useIndex = true,
    predicate: Predicate = true,
  ): PairRDD<number> {
    return counted(spatialJoin(objects, queries, predicate));
  },

  /**
   * Pairs each circle's centre that has a match with the list of its objects.
   *
   * @example
   * const points = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(id, 0) AS geometry FROM range(3)"));
   * const areas = new CircleRDD(points, 1);
   * await JoinQuery.DistanceJoinQuery(points, areas, true, true).collect();
   */
  DistanceJoinQuery(
    objects: SpatialRDD,
    circles: CircleRDD,
    _useIndex = true,
    predicate: Predicate = true,
  ): PairRDD<Geometry[]> {
    return grouped(distanceJoin(objects, circles, predicate));
  },

  /**
   * Gives a pair of a circle's centre and an object for every match.
   *
   * @example
   * const points = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(id, 0) AS geometry FROM range(3)"));
   * const areas = new CircleRDD(points, 1);
   * await JoinQuery.DistanceJoinQueryFlat(points, areas, true, true).collect();
   */
  DistanceJoinQueryFlat(
    objects: SpatialRDD,
    circles: CircleRDD,
    _useIndex = true,
    predicate: Predicate = true,
  ): PairRDD<Geometry> {
    return flat(distanceJoin(objects, circles, predicate));
  },

  /**
   * Pairs each circle's centre that has a match with the number of its objects.
   *
   * @example
   * const points = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(id, 0) AS geometry FROM range(3)"));
   * const areas = new CircleRDD(points, 1);
   * await JoinQuery.DistanceJoinQueryCountByKey(points, areas, true, true).collect();
   */
  DistanceJoinQueryCountByKey(
    objects: SpatialRDD,
    circles: CircleRDD,
    _useIndex = true,
    predicate: Predicate = true,
  ): PairRDD<number> {
    return counted(distanceJoin(objects, circles, predicate));
  },
};
