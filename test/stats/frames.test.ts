import {
  addBinaryDistanceBandColumn,
  addDistanceBandColumn,
  addWeightedDistanceBandColumn,
  dbscan,
  gLocal,
  localOutlierFactor,
  moran,
} from "redrock";
import { describe, expect, it } from "vitest";
import { rowsOf, sedona } from "../support/sedona.js";
import { columnOf, frameOf } from "./support.js";

const onLine = (...xs) => xs.map((x) => [x, 0]);
const unplaced = [null, "POINT EMPTY", "POLYGON EMPTY"];
const weightsOf = async (frame) =>
  (await columnOf(frame, "weights")).map((list) => list?.map(({ neighbor, value }) => [neighbor.id, value]) ?? null);
const near = (values) => values.map((value) => (value === null ? null : expect.closeTo(value, 9)));

describe("dbscan", () => {
  const points = frameOf(onLine(20, 0, 1, 2, 9, 21, 22));

  it("numbers clusters by their first core row, and keeps every column", async () => {
    const clustered = dbscan(points, 1, 3);
    expect((await clustered.dtypes()).slice(2)).toEqual([
      ["geometry", "geometry"],
      ["isCore", "boolean"],
      ["cluster", "bigint"],
    ]);
    expect(await columnOf(clustered, "cluster")).toEqual([1n, 0n, 0n, 0n, -1n, 1n, 1n]);
    expect(await columnOf(clustered, "isCore")).toEqual([false, false, true, false, false, true, false]);
  });

  it("takes Scala's arguments by position or by name", async () => {
    const positional = dbscan(points, 1, 3, "geometry", false, false, "core", "group");
    const named = dbscan({
      df: points,
      epsilon: 1,
      minPts: 3,
      includeOutliers: false,
      isCoreColumnName: "core",
      clusterColumnName: "group",
    });
    expect(await columnOf(positional, "id")).toEqual([0, 1, 2, 3, 5, 6]);
    expect(await named.orderBy("id").showString()).toBe(await positional.orderBy("id").showString());
  });

  it("keeps identical rows apart, and rows without a place with NULL", async () => {
    const frame = frameOf([[0, 0], [0, 0], ...unplaced]).select("geometry");
    const rows = await dbscan(frame, 0, 2, { includeOutliers: false }).collect();
    expect(rows.map((row) => [row.isCore, row.cluster])).toEqual([
      [true, 0n],
      [true, 0n],
      [null, null],
      [null, null],
      [null, null],
    ]);
  });

  it("measures between shapes on the plane, and in metres on the spheroid", async () => {
    const shapes = frameOf(["LINESTRING (0 0, 100 0)", [99, 0.5], [50, 9]]);
    expect(await columnOf(dbscan(shapes, 1, 2), "cluster")).toEqual([0n, 0n, -1n]);
    const fiji = frameOf([
      [179.99, -17],
      [-179.99, -17],
      [179.9, -17],
    ]);
    expect(await columnOf(dbscan(fiji, 3000, 2, { useSpheroid: true }), "cluster")).toEqual([0n, 0n, -1n]);
  });

  it("can run on its own result, on odd names and on no rows", async () => {
    const odd = dbscan(dbscan(points.toDF("a.b", "a.b", "the `place`"), 1, 3), 50, 1);
    expect(await odd.columns()).toEqual(["a.b", "a.b", "the `place`", "isCore", "cluster"]);
    expect(await odd.where("cluster = 0").count()).toBe(7);
    expect(await dbscan(points.limit(0), 1, 3).collect()).toEqual([]);
  });

  it("does not move a later filter before the clustering", async () => {
    expect(await columnOf(dbscan(points, 1, 3).where("id = 1"), "cluster")).toEqual([0n]);
  });

  it("drops noise in SQL when Sedona's setting says so", async () => {
    const session = sedona.newSession();
    session.conf.set("spark.sedona.dbscan.includeOutliers", "false");
    const sql = "SELECT id, ST_DBSCAN(ST_Point(id * id, 0), 1 + 0, 2, false).cluster FROM range(4)";
    expect(await rowsOf(sql, session)).toEqual([
      [0n, 0n],
      [1n, 0n],
    ]);
  });
});

describe("localOutlierFactor", () => {
  it("follows the definition", async () => {
    const scored = localOutlierFactor(frameOf([...onLine(0, 1, 3, 9), ...unplaced]), 1);
    expect(await columnOf(scored, "lof")).toEqual(near([1, 1, 2, 3, null, null, null]));
  });

  it("counts tied neighbours when asked", async () => {
    const scored = localOutlierFactor(frameOf(onLine(-3, -2, 0, 2, 2.5)), 1, {
      handleTies: true,
      resultColumnName: "score",
    });
    expect((await columnOf(scored, "score"))[2]).toBeCloseTo(3, 8);
  });
});

describe("distance bands", () => {
  const points = frameOf([...onLine(0, 0, 2, 9), null]);

  it("include the threshold, leave islands empty and put the row itself last", async () => {
    expect(await weightsOf(addBinaryDistanceBandColumn(points, 2))).toEqual([
      [
        [1, 1],
        [2, 1],
      ],
      [
        [0, 1],
        [2, 1],
      ],
      [
        [0, 1],
        [1, 1],
      ],
      [],
      null,
    ]);
    expect(await weightsOf(addDistanceBandColumn(points, 2, { includeSelf: true, selfWeight: 5 }))).toEqual([
      [
        [2, 1],
        [0, 5],
      ],
      [
        [2, 1],
        [1, 5],
      ],
      [
        [0, 1],
        [1, 1],
        [2, 5],
      ],
      [[3, 5]],
      null,
    ]);
    expect(await weightsOf(addWeightedDistanceBandColumn(points, 2, -2))).toEqual([
      [[2, 0.25]],
      [[2, 0.25]],
      [
        [0, 0.25],
        [1, 0.25],
      ],
      [],
      null,
    ]);
  });

  it("hold the saved attributes and the geometry, with its SRID", async () => {
    const placed = points.selectExpr("id", "value", "ST_SetSRID(geometry, 3857) AS geometry");
    const [[{ neighbor }]] = await columnOf(
      addBinaryDistanceBandColumn(placed, 2, { savedAttributes: ["value"] }),
      "weights",
    );
    expect(Object.keys(neighbor)).toEqual(["value", "geometry"]);
    expect(neighbor.geometry.getSRID()).toBe(3857);
  });
});

describe("gLocal", () => {
  const line = onLine(0, 1, 2, 3, 4, 5, 6, 7);
  const weighted = (values, options) => addBinaryDistanceBandColumn(frameOf(line, values), 1, options);

  it("gives Gi and Gi*", async () => {
    const gi = await gLocal(weighted([1, 2, 3, 4, 5, 6, 7, 8]), "value")
      .where("id = 0")
      .first();
    expect([gi.G, gi.EG, gi.VG, gi.Z, gi.P]).toEqual(near([2 / 35, 1 / 7, 4 / 1225, -1.5, 0.0668072013]));
    const star = await gLocal(weighted([1, 2, 3, 4, 5, 6, 7, 8], { includeSelf: true }), "value", "weights", 0, true)
      .where("id = 0")
      .first();
    expect([star.G, star.EG, star.Z]).toEqual(near([3 / 36, 2 / 8, -2]));
  });

  it("gives NULL for a constant column, and leaves out rows without a value", async () => {
    expect(await columnOf(gLocal(weighted(line.map(() => 0.1)), "value"), "Z")).toEqual(line.map(() => null));
    const gap = await columnOf(gLocal(weighted([1, 2, 3, 4, 5, 6, 9, null]), "value"), "Z");
    const without = await columnOf(
      gLocal(addBinaryDistanceBandColumn(frameOf(line.slice(0, 7), [1, 2, 3, 4, 5, 6, 9]), 1), "value"),
      "Z",
    );
    expect(gap).toEqual([...without, null]);
  });

  it.each([false, true])("shuffles repeatably towards the exact P, with star %s", async (star) => {
    const frame = weighted([1, 2, 3, 4, 5, 6, 7, 8], { includeSelf: star });
    const run = (seed) => columnOf(gLocal(frame, "value", { permutations: 9999, seed, star }), "P");
    const first = await run(1);
    expect(await run(1)).toEqual(first);
    expect(await run(2)).not.toEqual(first);
    // One of 7 draws is as low as row 0's neighbour, and one of 21 pairs as low as row 1's.
    expect(first[0]).toBeCloseTo(1 / 7, 1.7);
    expect(first[1]).toBeCloseTo(1 / 21, 1.7);
  });

  it("works in SQL whatever the weights are called and however x is typed", async () => {
    const band = "ST_BinaryDistanceBandColumn(ST_Point(v, 0), 1, true, false, false, struct(v)) AS w";
    const [[, z]] = await rowsOf(
      `SELECT v, ST_GLocal(v, w, false).Z FROM (SELECT v, ${band} FROM (SELECT CAST(id AS DECIMAL(5, 2)) AS v FROM range(1, 9))) ORDER BY v`,
    );
    expect(z).toBeCloseTo(-1.5, 9);
  });
});

describe("moran", () => {
  it("is -1 where neighbours alternate", async () => {
    const weighted = addBinaryDistanceBandColumn(frameOf([...onLine(0, 1, 2, 3), null], [1, 0, 1, 0, 50]), 1);
    const result = await moran(weighted);
    expect(result).toEqual({
      i: expect.closeTo(-1, 12),
      zNorm: expect.closeTo(-Math.sqrt(3), 9),
      pNorm: expect.closeTo(0.0832645167, 9),
    });
    expect((await moran(weighted, false)).pNorm).toBeCloseTo(result.pNorm / 2, 12);
  });
});

describe("bad input", () => {
  const points = frameOf(onLine(0, 1, 2, 5));
  const band = (frame, threshold = 1) => addBinaryDistanceBandColumn(frame, threshold);
  const sql = (expression) => sedona.sql(`SELECT ${expression} FROM range(4)`);

  it.each([
    [() => dbscan(points, -1, 2), /epsilon to be a distance of 0 or more, but got -1/],
    [() => dbscan(points, 1), /minPts .* missing/],
    [() => dbscan(points, 1, 2, { useSpheriod: true }), /Did you mean "useSpheroid"/],
    [() => dbscan(points.collect(), 1, 2), /Expected a DataFrame/],
    [() => dbscan(points, 1, 2, "geometri"), /no column "geometri".*Did you mean "geometry"/],
    [() => dbscan(points, 1, 2, "id"), /"id" is int/],
    [() => dbscan(points.select("id"), 1, 2), /needs a geometry column/],
    [() => dbscan(points.selectExpr("geometry AS a", "geometry AS b"), 1, 2), /ambiguous: a, b/],
    [() => dbscan(frameOf([[10, 120]]), 1, 2, { useSpheroid: true }), /ST_FlipCoordinates/],
    [() => localOutlierFactor(points, 4), /k is 4 and there are 4/],
    [() => addWeightedDistanceBandColumn(points, 1, 2), /alpha to be a negative number/],
    [() => addDistanceBandColumn(points, Number.NaN), /threshold/],
    [() => gLocal(points, "value"), /addDistanceBandColumn first/],
    [
      () => gLocal(addBinaryDistanceBandColumn(points, 1, { savedAttributes: ["id"] }), "value"),
      /hold only id, geometry/,
    ],
    [() => sql("ST_DBSCAN(ST_Point(id, 0), -0.5, 2, false)"), /epsilon/],
    [() => sql("ST_DBSCAN(ST_Point(id, 0), id, 2, false)"), /differs between rows/],
    [() => sql("ST_GLocal(id, array(1), false)"), /needs weights/],
    [() => moran(band(frameOf(onLine(0, 1, 2), [7, 7, 7]))), /constant/],
    [() => moran(band(points, 0.1)), /no row has a neighbour/],
    [() => moran(band(points, 99)), /neighbour of every other/],
    [() => moran(band(points.union(points))), /occurs twice/],
  ])("%s", async (make, message) => {
    await expect((async () => (await make()).collect())()).rejects.toThrow(message);
  });
});
