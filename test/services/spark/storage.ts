import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { toWKT } from "redrock";
import { expect, test } from "vitest";
import { lines } from "../../frame/suite/data.js";

export function storageTests(cluster) {
  const places = () => cluster.sedona.range(4).selectExpr("id", "id % 2 AS odd", "ST_Point(id, 1) AS `the place`");

  test("GeoParquet goes to HDFS and back, in partitions", async () => {
    const path = `${cluster.hdfs.url}/places`;
    await places().write.format("geoparquet").partitionBy("odd").save(path);
    const rows = await cluster.sedona.read.format("geoparquet").load(path).filter("odd = 1").orderBy("id").collect();
    expect(rows.map((row) => toWKT(row["the place"]))).toEqual(["POINT (1 1)", "POINT (3 1)"]);
    await expect(places().write.format("geoparquet").save(path)).rejects.toThrow("already exists");
    await expect(cluster.local.read.format("geoparquet").load(path).count()).rejects.toThrow("docs/cluster.md");
  });

  test("CSV on HDFS takes modes, options and a schema", async () => {
    const path = `${cluster.hdfs.url}/numbers`;
    const writer = () => cluster.sedona.range(2).write.option("header", true);
    writer().csv(path);
    writer().mode("append").csv(path);
    const frame = cluster.sedona.read.format("csv").option("header", true).schema("n DOUBLE").load(path);
    expect([await frame.dtypes(), await lines(frame)]).toEqual([[["n", "double"]], ["0", "0", "1", "1"]]);
    await expect(cluster.sedona.read.csv(`${path}-absent`).count()).rejects.toThrow(
      /^\[PATH_NOT_FOUND][^\n]*numbers-absent[^\n]*$/,
    );
  });

  test("Hive tables are saved, listed, read and dropped", async () => {
    const { sedona } = cluster;
    await places().toDF("id", "odd", "place").write.saveAsTable("saved_places");
    expect((await sedona.sql("SHOW TABLES").collect()).map((row) => row.tableName)).toContain("saved_places");
    expect(await lines(sedona.sql("SELECT sum(ST_X(place)) FROM default.saved_places"))).toEqual(["6"]);
    expect(await sedona.sql("SELECT * FROM spark_catalog.default.saved_places").count()).toBe(4);
    await expect(sedona.table("elsewhere.saved_places").count()).rejects.toThrow("elsewhere");
    await sedona.sql("DROP TABLE saved_places").collect();
    await expect(sedona.table("saved_places").count()).rejects.toThrow('no table or view "saved_places"');
  });

  test("open reads a file here and uploads it", async () => {
    const path = join(cluster.spark.folder, "towns.csv");
    writeFileSync(path, "name;lon;lat\nOslo;10,75;59,91\n");
    expect(await lines(cluster.sedona.open(path).selectExpr("name", "ST_AsEWKT(geometry)"))).toEqual([
      "Oslo SRID=4326;POINT (10.75 59.91)",
    ]);
  });

  test("local rows past a message's size are uploaded in parts, in order", async () => {
    const rows = Array.from({ length: 40 }, (_, id) => ({ id, text: String(id % 10).repeat(1 << 20) }));
    const back = await cluster.sedona
      .createDataFrame(rows)
      .selectExpr("id", "length(text) AS size", "right(text, 1) AS last")
      .collect();
    expect(back).toEqual(rows.map(({ id }) => ({ id, size: 1 << 20, last: String(id % 10) })));
  });

  test("createDataFrame copies a frame between engines", async () => {
    const here = cluster.local.createDataFrame(
      places().where("id < 2").selectExpr("ST_SetSRID(`the place`, 4326 + id) AS g"),
    );
    const expected = ["SRID=4326;POINT (0 1)", "SRID=4327;POINT (1 1)"];
    expect(await lines(here.selectExpr("ST_AsEWKT(g)"))).toEqual(expected);
    expect(await lines(cluster.sedona.createDataFrame(here).selectExpr("ST_AsEWKT(g)"))).toEqual(expected);
    expect(() => here.union(places())).toThrow("createDataFrame");
  });
}
