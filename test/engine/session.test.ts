import { SedonaContext, SedonaSQLRegistrator, SparkSession } from "redrock";
import { afterEach, beforeEach, expect, test } from "vitest";
import { sedona as root, rowsOf } from "../support/sedona";

let sedona = root;
beforeEach(() => {
  sedona = root.newSession();
});
afterEach(() => sedona.stop());

const numbers = async (sql) => (await rowsOf(sql, sedona)).flat();

test("statements take effect in the order written, awaited or not", async () => {
  sedona.sql("CREATE TEMP VIEW v AS SELECT 1 AS n");
  const first = sedona.sql("SELECT n FROM v");
  sedona.sql("SELECT 2 AS n").createOrReplaceTempView("v");
  const second = sedona.table("v");
  sedona.sql("DROP VIEW v");
  expect([await second.collect(), await first.collect()]).toEqual([[{ n: 2 }], [{ n: 1 }]]);
  expect(await sedona.catalog.tableExists("v")).toBe(false);
});

test("a SQL view binds late, but may redefine itself from its earlier definition", async () => {
  sedona.sql("CREATE TEMP VIEW a AS SELECT 1 AS n");
  sedona.sql("CREATE TEMP VIEW b AS SELECT n + 1 AS n FROM a");
  sedona.sql("CREATE OR REPLACE TEMP VIEW a AS SELECT n * 10 AS n FROM a");
  expect(await numbers("SELECT n FROM b")).toEqual([11]);
  await expect(numbers("CREATE OR REPLACE TEMP VIEW a AS SELECT n FROM b")).rejects.toThrow(/recursive: a -> b -> a/);
  await expect(numbers("CREATE OR REPLACE TEMP VIEW a AS SELECT nope")).rejects.toThrow(/no column/);
  expect(await numbers("SELECT n FROM a")).toEqual([10]);
});

test("a cached view is computed once, until what it reads changes", async () => {
  let calls = 0;
  sedona.udf.register("counted", (n) => ++calls && n, "int");
  sedona.sql("CREATE TEMP VIEW a AS SELECT int(id) AS n FROM range(1, 2)");
  sedona.sql("CACHE TABLE b AS SELECT counted(n) AS n FROM a");
  expect([await numbers("SELECT n FROM b"), await numbers("SELECT n FROM b"), calls]).toEqual([[1], [1], 1]);
  sedona.sql("CREATE OR REPLACE TEMP VIEW a AS SELECT 5 AS n");
  expect(await numbers("SELECT n FROM b")).toEqual([5]);
});

test("sessions share global views and nothing else", async () => {
  sedona.sql("CREATE TEMP VIEW mine AS SELECT 1");
  await sedona.sql("CREATE GLOBAL TEMP VIEW ours AS SELECT 2").collect();
  expect(await rowsOf("SELECT * FROM global_temp.ours")).toEqual([[2]]);
  await expect(rowsOf("SELECT * FROM mine")).rejects.toThrow(/no table or view/);
  expect(await sedona.catalog.dropGlobalTempView("ours")).toBe(true);
});

test("SHOW, DESCRIBE and SET answer as Spark does, and hide secrets", async () => {
  sedona.sql("CREATE TEMP VIEW tides (metres) AS SELECT 1.5");
  expect(await numbers("SHOW VIEWS LIKE 'ti*|x'")).toEqual(["", "tides", true]);
  expect(await numbers("DESCRIBE tides")).toEqual(["metres", "decimal(2,1)", null]);
  expect(await numbers("SET spark.sql.shuffle.partitions=3")).toEqual(["spark.sql.shuffle.partitions", "3"]);
  expect(String(await numbers("SET fs.s3a.secret.key=hush"))).not.toContain("hush");
});

test("a setting that would change answers is refused", () => {
  expect(() => sedona.conf.set("spark.sql.session.timeZone", "Europe/Oslo")).toThrow(/always in UTC/);
  expect(() => SedonaContext.builder().master("yarn").getOrCreate()).toThrow(/sc:\/\/host:port/);
});

test("every entry point gives the running context", () => {
  const spark = SparkSession.builder().appName("old").config("spark.serializer", "anything").getOrCreate();
  SedonaSQLRegistrator.registerAll(spark);
  expect(SedonaContext.create(spark)).toBe(root);
});

test("a stopped session says so, and leaves the others running", async () => {
  const frame = sedona.range(1);
  await sedona.stop();
  await expect(frame.count()).rejects.toThrow(/was stopped/);
  expect(await root.range(2).count()).toBe(2);
});
