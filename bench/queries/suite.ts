// Eight queries over SpatialBench's trips and buildings. Each gives a count `n` and a value `v`, which must agree.

export type Peer = "sedonadb" | "duckdb";

export interface BenchQuery {
  readonly sql: string;
  /** A peer's own spelling, or null where it cannot run the query. */
  readonly dialects?: Partial<Record<Peer, string | null>>;
}

const pickup = "ST_GeomFromWKB(t_pickuploc)";
const dropoff = "ST_GeomFromWKB(t_dropoffloc)";
const outline = (table: string): string => `ST_GeomFromWKB(${table}.b_boundary)`;
const hulls = (collected: string): string =>
  `SELECT count(*) AS n, sum(a) AS v FROM (SELECT ST_Area(ST_ConvexHull(${collected})) AS a FROM trip GROUP BY t_custkey) h`;

export const QUERIES: Record<string, BenchQuery> = {
  radius: {
    sql: `SELECT count(*) AS n, min(t_fare) AS v FROM trip WHERE ST_DWithin(${pickup}, ST_Point(-100.0, 40.0), 3.0)`,
  },
  reproject: {
    sql: `SELECT count(*) AS n, max(ST_Y(ST_Transform(${pickup}, 'EPSG:4326', 'EPSG:3857'))) AS v FROM trip WHERE abs(ST_Y(${pickup})) < 85`,
  },
  "line-length": { sql: `SELECT count(*) AS n, sum(ST_Length(ST_MakeLine(${pickup}, ${dropoff}))) AS v FROM trip` },
  hulls: {
    sql: hulls(`ST_Collect(collect_list(${dropoff}))`),
    dialects: { duckdb: hulls(`ST_Collect(list(${dropoff}))`), sedonadb: hulls(`ST_Collect_Agg(${dropoff})`) },
  },
  "point-in-polygon": {
    sql: `SELECT count(*) AS n, sum(c) AS v FROM (
      SELECT r.id, count(*) AS c FROM region r JOIN trip t ON ST_Contains(ST_GeomFromWKB(r.shape), ${pickup}) GROUP BY r.id) j`,
  },
  "distance-join": {
    sql: `SELECT count(*) AS n, sum(b.b_buildingkey) AS v FROM trip t JOIN building b ON ST_DWithin(${pickup}, ${outline("b")}, 0.01)`,
  },
  overlaps: {
    sql: `SELECT count(*) AS n, sum(ST_Area(ST_Intersection(${outline("a")}, ${outline("b")}))) AS v
      FROM building a JOIN building b ON ST_Intersects(${outline("a")}, ${outline("b")}) AND a.b_buildingkey < b.b_buildingkey`,
  },
  "knn-join": {
    sql: `SELECT count(*) AS n, sum(ST_Distance(t.p, b.g)) AS v
      FROM (SELECT ${pickup} AS p FROM trip WHERE t_tripkey <= 1000000) t
      JOIN (SELECT ${outline("building")} AS g FROM building) b ON ST_KNN(t.p, b.g, 5, false)`,
    dialects: { duckdb: null },
  },
};

/** What a process reports of one query. `answer` is null where it ran out of time. */
export interface Timing {
  readonly answer: readonly [number, number] | null;
  readonly seconds: number;
  readonly cpuSeconds: number;
  readonly peakBytes: number | null;
  /** Redrock only: parsing, analysis and rewriting. */
  readonly planningMs?: number;
}
