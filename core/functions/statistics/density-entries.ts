import type { FunctionEntry } from "../../sql/function.js";
import { BIGINT, BOOLEAN, DOUBLE, structOf } from "../../sql/types.js";
import { Parameters } from "./arguments.js";
import { findClusters, NOISE } from "./dbscan.js";
import { outlierFactors } from "./outlier-factor.js";
import { COUNT, DISTANCE, FLAG } from "./parameters.js";

const clustering = new Parameters<{ epsilon: number; minPts: number; useSpheroid: boolean }>("ST_DBSCAN", 1, {
  epsilon: DISTANCE,
  minPts: COUNT,
  useSpheroid: FLAG,
});

const outliers = new Parameters<{ k: number; useSphere: boolean; handleTies?: boolean }>("ST_LocalOutlierFactor", 1, {
  k: COUNT,
  useSphere: FLAG,
  handleTies: FLAG,
});

export const densityEntries: readonly FunctionEntry[] = [
  {
    name: "ST_DBSCAN",
    kind: "frame",
    help: "Clusters the rows by density, giving each its isCore flag and its cluster, which is -1 for noise.",
    example: "SELECT id, ST_DBSCAN(ST_Point(id * id, 0), 3, 2, false) FROM range(5)",
    signatures: [
      {
        params: "geom geometry, epsilon double, minPts int, useSpheroid boolean",
        returns(args) {
          clustering.checkLiterals(args);
          return structOf([
            { name: "isCore", type: BOOLEAN },
            { name: "cluster", type: BIGINT },
          ]);
        },
        async overFrame(rows, call, context) {
          const input = await clustering.readSites(rows, call, context, ({ useSpheroid }) =>
            useSpheroid ? "spheroid" : "plane",
          );
          if (!input) return () => null;
          const { tree, slots, epsilon, minPts } = input;
          const { isCore, clusters } = await findClusters(tree, epsilon, minPts, context.signal);
          const column = (row: number): unknown => {
            const slot = slots[row]!;
            return slot < 0 ? null : { isCore: isCore[slot] === 1, cluster: BigInt(clusters[slot]!) };
          };
          if (context.settings.get("spark.sedona.dbscan.includeOutliers")?.toLowerCase() !== "false") return column;
          return Object.assign(column, { keeps: (row: number) => clusters[slots[row]!] !== NOISE });
        },
      },
    ],
  },
  {
    name: "ST_LocalOutlierFactor",
    kind: "frame",
    help: "Compares the density around a row's k nearest neighbours with its own: well above 1 marks an outlier.",
    example: "SELECT id, ST_LocalOutlierFactor(ST_Point(id * id * id, 0), 2, false) FROM range(5)",
    signatures: [
      {
        params: "geom geometry, k int, useSphere boolean, handleTies? boolean",
        returns(args) {
          outliers.checkLiterals(args);
          return DOUBLE;
        },
        async overFrame(rows, call, context) {
          const input = await outliers.readSites(rows, call, context, ({ useSphere }) =>
            useSphere ? "sphere" : "plane",
          );
          if (!input) return () => null;
          const { tree, slots, k, handleTies } = input;
          const ties =
            handleTies ?? context.settings.get("spark.sedona.join.knn.includeTieBreakers")?.toLowerCase() === "true";
          const factors = await outlierFactors(tree, k, ties, context.signal);
          return (row) => factors[slots[row]!] ?? null;
        },
      },
    ],
  },
];
