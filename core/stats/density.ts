import { call } from "../frame/columns/operands.js";
import type { DataFrame } from "../frame/dataframe.js";
import { findGeometry } from "../frame/plans/column-lookup.js";
import { derivePlan, fieldOf, literals, reference, renamed, withResults } from "../frame/plans/planner.js";
import { COUNT, DISTANCE, FLAG } from "../functions/statistics/parameters.js";
import { bindArguments, NAME, type ParameterList, type Trailing } from "./arguments.js";

export interface DbscanOptions {
  /** The geometry column. The default is the only one, or else the one named `geometry`. */
  geometry?: string;
  /** Whether to keep the noise rows, whose cluster is -1. The default is true. */
  includeOutliers?: boolean;
  /** Measures metres on the WGS 84 spheroid, between centroids. The default is false. */
  useSpheroid?: boolean;
  /** The default is `isCore`. */
  isCoreColumnName?: string;
  /** The default is `cluster`. */
  clusterColumnName?: string;
}

export interface LocalOutlierFactorOptions {
  /** How many neighbours to compare each row with. The default is 20. */
  k?: number;
  /** The geometry column. The default is the only one, or else the one named `geometry`. */
  geometry?: string;
  /** Counts every row as far as the k-th as a neighbour. The default is false. */
  handleTies?: boolean;
  /** Measures on the sphere, between centroids. The default is false. */
  useSphere?: boolean;
  /** The default is `lof`. */
  resultColumnName?: string;
}

type Clustering = DbscanOptions & { epsilon: number; minPts: number };

const CLUSTERING: ParameterList<Clustering> = {
  epsilon: [DISTANCE],
  minPts: [COUNT],
  geometry: [NAME, undefined],
  includeOutliers: [FLAG, true],
  useSpheroid: [FLAG, false],
  isCoreColumnName: [NAME, "isCore"],
  clusterColumnName: [NAME, "cluster"],
};

const OUTLIERS: ParameterList<LocalOutlierFactorOptions> = {
  k: [COUNT, 20],
  geometry: [NAME, undefined],
  handleTies: [FLAG, false],
  useSphere: [FLAG, false],
  resultColumnName: [NAME, "lof"],
};

/**
 * Clusters rows by density, and adds the columns `isCore` and `cluster`. A core row has `minPts` rows, itself among
 * them, within `epsilon`. Clusters count from 0, and noise is -1.
 *
 * @example
 * const points = sedona.sql("SELECT id, ST_Point(id * id, 0) AS geometry FROM range(5)");
 * await dbscan(points, 3, 2).show();
 */
export function dbscan(df: DataFrame, epsilon: number, minPts: number, options?: DbscanOptions): DataFrame;
export function dbscan(
  ...args: Trailing<
    [DataFrame, number, number, string, boolean, boolean, string, string],
    Partial<Clustering> & { df?: DataFrame }
  >
): DataFrame;
export function dbscan(...args: unknown[]): DataFrame {
  const { df, epsilon, minPts, useSpheroid, ...options } = bindArguments("dbscan", CLUSTERING, args);
  return derivePlan(df, async (input, planner) => {
    const shape = reference(findGeometry("dbscan", input, options.geometry));
    const [clustered, result] = await planner.append(
      input,
      call("ST_DBSCAN", shape, ...literals(epsilon, minPts, useSpheroid)),
    );
    const [all, isCore, cluster] = await planner.append(
      clustered,
      ...["isCore", "cluster"].map((name) => fieldOf(reference(result!), name)),
    );
    const kept = options.includeOutliers
      ? all
      : await planner.filter(all, call("not", call("<=>", reference(cluster!), ...literals(-1))));
    return withResults(kept, input.output, [
      renamed(isCore!, options.isCoreColumnName!),
      renamed(cluster!, options.clusterColumnName!),
    ]);
  });
}

/**
 * Adds the column `lof`: how much denser the surroundings of a row's `k` nearest neighbours are than its own. A value
 * well above 1 marks an outlier.
 *
 * @example
 * const points = sedona.sql("SELECT id, ST_Point(id * id * id, 0) AS geometry FROM range(6)");
 * await localOutlierFactor(points, 2).show();
 */
export function localOutlierFactor(df: DataFrame, k?: number, options?: LocalOutlierFactorOptions): DataFrame;
export function localOutlierFactor(
  ...args: Trailing<
    [DataFrame, number, string, boolean, boolean, string],
    LocalOutlierFactorOptions & { df?: DataFrame }
  >
): DataFrame;
export function localOutlierFactor(...args: unknown[]): DataFrame {
  const { df, k, geometry, handleTies, useSphere, resultColumnName } = bindArguments(
    "localOutlierFactor",
    OUTLIERS,
    args,
  );
  return derivePlan(df, async (input, planner) => {
    const shape = reference(findGeometry("localOutlierFactor", input, geometry));
    // Sedona's own function has three arguments, and a cluster must get no more.
    const parameters = literals(k, useSphere, ...(handleTies ? [true] : []));
    const [plan, factor] = await planner.append(input, call("ST_LocalOutlierFactor", shape, ...parameters));
    return withResults(plan, input.output, [renamed(factor!, resultColumnName!)]);
  });
}
