import { udf } from "redrock";
import { afterEach, expect, test, vi } from "vitest";
import { lines } from "../../frame/suite/data.js";

export async function explained(frame) {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  await frame.explain();
  const [text] = log.mock.lastCall;
  log.mockRestore();
  return text;
}

export function placementTests(cluster) {
  afterEach(() => vi.restoreAllMocks());

  test("a UDF runs here, over only the rows that the cluster's filter keeps, and says so", async () => {
    const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
    const seen = [];
    const east = (place) => {
      seen.push(place.getX());
      return place.getX() + 1;
    };
    const places = cluster.sedona.range(100_000).selectExpr("id", "ST_Point(id, 0) AS place");
    const frame = places.withColumn("x", udf(east, "double")("place")).filter("id < 2").select("x");
    expect(await lines(frame)).toEqual(["1", "2"]);
    expect(seen.sort()).toEqual([0, 1]);
    expect(warn.mock.calls).toEqual([[expect.stringContaining("cannot run east")]]);
    expect(await explained(frame)).toMatch(/because of east.*Cluster part 1.*Filter/s);

    const path = `${cluster.hdfs.url}/from-udf`;
    await frame.write.parquet(path);
    expect(await lines(cluster.sedona.read.parquet(path))).toEqual(["1", "2"]);
  });

  test("a UDF that takes a built-in's name is not mistaken for it", async () => {
    vi.spyOn(console, "warn").mockImplementation(() => {});
    const session = cluster.sedona.newSession();
    session.udf.register("upper", () => "mine", "string");
    expect(await lines(session.sql("SELECT upper(string(id)) FROM range(1)"))).toEqual(["mine"]);
    await session.stop();
  });

  test("KNN and distance joins use Sedona's indexes, and are right with NULL and empty geometries", async () => {
    const side = (name) =>
      `(SELECT id, CASE id WHEN 0 THEN NULL WHEN 1 THEN ST_GeomFromWKT('POINT EMPTY') ELSE ST_Point(id * id, 0) END AS g FROM range(5)) ${name}`;
    const near = `SELECT a.id, b.id FROM ${side("a")} JOIN ${side("b")} ON ST_Distance(a.g, b.g) < 6`;
    expect(await lines(cluster.sedona.sql(near))).toEqual(["2 2", "2 3", "3 2", "3 3", "4 4"]);
    expect(await explained(cluster.sedona.sql(near))).toContain("DistanceJoin");
    const nearest = cluster.sedona.sql(
      "SELECT a.id, b.id FROM range(2) a JOIN range(9) b ON ST_KNN(ST_Point(a.id * 5, 0), ST_Point(b.id, 1), 1)",
    );
    expect(await lines(nearest)).toEqual(["0 0", "1 5"]);
    expect(await explained(nearest)).toContain("KNNJoin");
  });

  test("hints reach Spark", async () => {
    const query = "SELECT /*+ SHUFFLE_HASH(b) */ * FROM range(9) a JOIN range(9) b ON a.id = b.id";
    expect(await explained(cluster.sedona.sql(query))).toContain("ShuffledHashJoin");
  });

  test("each session's settings apply to its own queries", async () => {
    const strict = cluster.sedona.newSession();
    strict.conf.set("spark.sql.legacy.sizeOfNull", false);
    const sizes = [cluster.sedona, strict, cluster.sedona].map((session) =>
      lines(session.sql("SELECT size(CAST(NULL AS array<int>))")),
    );
    expect((await Promise.all(sizes)).flat()).toEqual(["-1", "null", "-1"]);
    strict.conf.set("spark.sql.shuffle.partitions", "many");
    await expect(strict.range(1).count()).rejects.toThrow("spark.sql.shuffle.partitions");
    await strict.stop();
  });

  test("SedonaViz renders on the cluster, and pixels and images travel both ways", async () => {
    const pixels = (session) =>
      session.sql("SELECT explode(ST_Pixelize(ST_Point(3, 5), 16, 32, ST_PolygonFromEnvelope(0, 0, 16, 32))) AS pixel");
    expect(await pixels(cluster.sedona).collect()).toEqual(await pixels(cluster.local).collect());
    const image = cluster.sedona
      .createDataFrame(pixels(cluster.local))
      .selectExpr("ST_Render(pixel, ST_Colorize(1, 1)) AS image");
    expect(await explained(image)).not.toContain("In this process");
    expect(await cluster.sedona.createDataFrame(cluster.local.createDataFrame(image)).showString(1, false)).toContain(
      "Image(width=16height=32)",
    );
  });
}
