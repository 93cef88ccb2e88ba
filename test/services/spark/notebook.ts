// The same calls on both engines must give the same results, and none may fall back to running here.
import { readFileSync } from "node:fs";
import { join } from "node:path";
import {
  addBinaryDistanceBandColumn,
  CSVBinner,
  dbscan,
  fromWKT,
  gLocal,
  HeatMap,
  JoinQuery,
  KNNQuery,
  localOutlierFactor,
  moran,
  RangeQuery,
  SedonaPyDeck,
  StructuredAdapter,
} from "redrock";
import { beforeEach, expect, test, vi } from "vitest";
import { lines } from "../../frame/suite/data.js";
import { run } from "../../support/spark/install.js";
import { explained } from "./placement.js";

export function notebookTests(cluster) {
  beforeEach(() => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    return () => {
      const warnings = warn.mock.calls.flat();
      warn.mockRestore();
      expect(warnings.filter((text) => /cluster cannot run/.test(text))).toEqual([]);
    };
  });

  async function agree(work) {
    const there = await work(cluster.sedona, "cluster");
    expect(there).toEqual(await work(cluster.local, "local"));
    return there;
  }
  const points = (sedona) =>
    sedona.sql("SELECT id, double(id * 3 % 5) AS x, ST_Point(id * id, id % 2) AS geometry FROM range(6)");

  test("the first notebook draws the same map, through Sedona's spatial join", async () => {
    const { layers } = await agree(async (sedona, name) => {
      sedona.read.format("shapefile").load("notebooks/data/countries").createOrReplaceTempView("country");
      sedona.open("notebooks/data/airports.csv").createOrReplaceTempView("airport");
      const counts = sedona.sql(`SELECT c.name, count(a.iata) AS airports, c.geometry
        FROM country c LEFT JOIN airport a ON ST_Contains(c.geometry, a.geometry)
        GROUP BY c.name, c.geometry ORDER BY airports DESC, c.name`);
      if (name === "cluster") expect(await explained(counts)).toMatch(/BroadcastIndexJoin|RangeJoin/);
      const map = SedonaPyDeck.create_choropleth_map(counts, { plot_col: "airports", breaks: [5, 20, 50, 200] });
      const path = join(cluster.spark.folder, `${name}.png`);
      await map.save(path);
      return { ...(await map.describe()), picture: readFileSync(path).toString("base64") };
    });
    expect(layers[0].drawn).toBeGreaterThan(150);
  });

  test("the cluster notebook runs", async () => {
    const env = { ...process.env, REDROCK_MASTER: cluster.spark.url };
    const args = [join("dist", "cli", "main.js"), "run", join("notebooks", "12-cluster.ipynb")];
    const { stdout } = await run(process.execPath, args, { env });
    expect(stdout).toContain(cluster.spark.url);
    expect(stdout).toContain("countries copied");
  });

  test("RDD queries and joins", async () => {
    const results = await agree(async (sedona) => {
      const rdd = StructuredAdapter.toSpatialRdd(points(sedona));
      const areas = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_MakeEnvelope(0, -1, 5, 2) AS geometry"));
      return [
        await RangeQuery.SpatialRangeQuery(rdd, fromWKT("POINT (0 0)").buffer(2.5), true, false).count(),
        await JoinQuery.SpatialJoinQueryFlat(rdd, areas, true, true).count(),
        String(await KNNQuery.SpatialKnnQuery(rdd, fromWKT("POINT (10 1)"), 1, false)),
      ];
    });
    expect(results).toEqual([2, 3, "POINT (9 1)"]);
  });

  test("statistics", async () => {
    const [clusters] = await agree(async (sedona) => {
      const weighted = addBinaryDistanceBandColumn(points(sedona), 10);
      return [
        await lines(dbscan(points(sedona), 3.5, 2).selectExpr("id", "isCore", "cluster >= 0")),
        await lines(localOutlierFactor(points(sedona), 2).selectExpr("id", "round(lof, 6)")),
        await lines(gLocal(weighted, "x").selectExpr("id", "round(G, 6)", "round(Z, 6)")),
        (await moran(weighted.withColumnRenamed("x", "value"))).i.toFixed(9),
      ];
    });
    expect(clusters.slice(2, 4)).toEqual(["2 true true", "3 false false"]);
  });

  test("a heat map image", async () => {
    await agree(async (sedona) => {
      const heat = new HeatMap(32, 8, [-1, -1, 31, 3], false, 2);
      await heat.Visualize(sedona, StructuredAdapter.toSpatialRdd(points(sedona)));
      expect(heat.rasterImage.length).toBeGreaterThan(100);
      return heat.rasterImage;
    });
  });

  test("tiles from a view, and from text on HDFS", async () => {
    const grid = (sedona) => sedona.sql("SELECT id % 7 AS x, id % 5 AS y FROM range(100)");
    const binsOf = async (sedona, name, source) => {
      const job = {
        "oculus.binning.index.field.0": "x",
        "oculus.binning.index.field.1": "y",
        "oculus.binning.levels.0": 0,
      };
      const { pyramid } = await new CSVBinner(sedona).run({
        ...job,
        ...source,
        "oculus.binning.name": join(cluster.spark.folder, name),
      });
      return (await pyramid.tile(0, 0, 0)).bins();
    };
    const bins = await agree((sedona, name) => {
      grid(sedona).createOrReplaceTempView("grid");
      return binsOf(sedona, name, { "oculus.binning.source.view": "grid" });
    });
    expect(bins).toHaveLength(35);
    const location = `${cluster.hdfs.url}/grid`;
    await grid(cluster.sedona).write.option("sep", "\t").csv(location);
    const text = {
      "oculus.binning.source.location": location,
      "oculus.binning.parsing.x.index": 0,
      "oculus.binning.parsing.y.index": 1,
    };
    expect(await binsOf(cluster.sedona, "text", text)).toEqual(bins);
  });
}
