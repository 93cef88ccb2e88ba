import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import {
  addBinaryDistanceBandColumn,
  addWeightedDistanceBandColumn,
  dbscan,
  gLocal,
  localOutlierFactor,
  moran,
} from "redrock";
import { beforeAll, describe, expect, it } from "vitest";
import { statisticsPython } from "../../bench/peer-python.js";
import { columnOf, frameOf, seeded } from "../stats/support.js";

const near = (values, digits = 9) => values.map((value) => expect.closeTo(value, digits));

describe.each([11, 12])("seed %i", (seed) => {
  const random = seeded(seed * 7919);
  const points = Array.from({ length: 700 }, () => [40 * random() ** 1.5, 30 + 40 * random()]);
  const values = points.map(([x, y]) => 3 + 0.3 * Math.sin(x / 4) * Math.cos(y / 5) + 4 * random());
  const given = { points, values, epsilon: 1.4, minPts: 5, k: 12, threshold: 5, permutations: 4999 };
  const frame = frameOf(points, values);
  const peers = {};

  beforeAll(() => {
    const script = fileURLToPath(new URL("statistics-peers.py", import.meta.url));
    Object.assign(
      peers,
      JSON.parse(execFileSync(statisticsPython(), [script], { input: JSON.stringify(given), encoding: "utf8" })),
    );
  });

  it("clusters as scikit-learn does, label for label", async () => {
    const rows = await dbscan(frame, given.epsilon, given.minPts).orderBy("id").collect();
    expect(Math.max(...peers.clusters)).toBeGreaterThan(5);
    expect(rows.map((row) => Number(row.cluster))).toEqual(peers.clusters);
    expect(rows.filter((row) => row.isCore).map((row) => row.id)).toEqual(peers.cores);
  });

  it("scores outliers as scikit-learn does, on the plane and the sphere", async () => {
    expect(await columnOf(localOutlierFactor(frame, given.k), "lof")).toEqual(near(peers.lof));
    expect(await columnOf(localOutlierFactor(frame, given.k, { useSphere: true }), "lof")).toEqual(
      near(peers.sphereLof, 7),
    );
  });

  it.each([
    ["gi", false],
    ["giStar", true],
  ])("gives esda's %s", async (name, star) => {
    const weighted = addBinaryDistanceBandColumn(frame, given.threshold, { includeSelf: star });
    const rows = await gLocal(weighted, "value", { star }).drop("weights").orderBy("id").collect();
    for (const [column, expected] of Object.entries(peers[name]))
      expect(rows.map((row) => row[column])).toEqual(near(expected));
  });

  it("gives esda's permutation P, within sampling error", async () => {
    const weighted = addBinaryDistanceBandColumn(frame, given.threshold);
    const found = await columnOf(
      gLocal(weighted, "value", { permutations: given.permutations, seed }).drop("weights"),
      "P",
    );
    const errors = found.map((p, row) => Math.abs(p - peers.shuffledP[row]));
    expect(Math.max(...errors)).toBeLessThan(0.05);
    expect(errors.reduce((a, b) => a + b) / errors.length).toBeLessThan(0.008);
  });

  it.each([
    ["binaryMoran", addBinaryDistanceBandColumn(frame, given.threshold)],
    ["weightedMoran", addWeightedDistanceBandColumn(frame, given.threshold, -2)],
  ])("gives esda's %s", async (name, weighted) => {
    expect(Object.values(await moran(weighted))).toEqual(near(Object.values(peers[name])));
  });
});
