import { didYouMean } from "../sql/errors.js";

/**
 * How `spatialPartitioning` divides space. A KDB tree halves each cell across its longer side, and a quadtree
 * quarters it. Both cut where the rows balance.
 *
 * @example
 * const rdd = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(id, id % 7) AS geometry FROM range(100)"));
 * rdd.spatialPartitioning(GridType.KDBTREE, 4);
 */
export const GridType = { KDBTREE: "KDBTREE", QUADTREE: "QUADTREE" } as const;
export type GridType = keyof typeof GridType;

/**
 * The kinds of index that `buildIndex` accepts.
 *
 * @example
 * StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(1, 2) AS geometry")).buildIndex(IndexType.RTREE, false);
 */
export const IndexType = { RTREE: "RTREE", QUADTREE: "QUADTREE" } as const;
export type IndexType = keyof typeof IndexType;

/**
 * How an object must relate to a query geometry. It reads "object PREDICATE query".
 *
 * @example
 * const rdd = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(id, 0) AS geometry FROM range(9)"));
 * await RangeQuery.SpatialRangeQuery(rdd, fromWKT("POINT (0 0)").buffer(2.5), SpatialPredicate.WITHIN).count(); // 3
 */
export const SpatialPredicate = {
  CONTAINS: "CONTAINS",
  INTERSECTS: "INTERSECTS",
  WITHIN: "WITHIN",
  COVERS: "COVERS",
  COVERED_BY: "COVERED_BY",
  TOUCHES: "TOUCHES",
  OVERLAPS: "OVERLAPS",
  CROSSES: "CROSSES",
  EQUALS: "EQUALS",
} as const;
export type SpatialPredicate = keyof typeof SpatialPredicate;

export function memberOf<Name extends string>(title: string, members: Record<Name, Name>, value: unknown): Name {
  const names = Object.keys(members);
  const name = String(value).toUpperCase();
  if (names.includes(name)) return name as Name;
  throw new TypeError(`${String(value)} is no ${title}.${didYouMean(name, names)} Use one of ${names.join(", ")}.`);
}

/** A boolean is Sedona's `considerBoundaryIntersection`. */
export function predicateOf(value: SpatialPredicate | boolean): SpatialPredicate {
  if (typeof value === "boolean") return value ? "INTERSECTS" : "COVERED_BY";
  return memberOf("SpatialPredicate", SpatialPredicate, value);
}

export const functionFor = (predicate: SpatialPredicate): string => `ST_${predicate.replace("_", "")}`;
