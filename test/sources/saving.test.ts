import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, renameSync, symlinkSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { col } from "redrock";
import { describe, expect, test } from "vitest";
import { stateOf } from "#core/frame/state";
import { localStore } from "#core/sources/storage/local";
import { stagingFolderFor } from "#core/sources/storage/swap";
import { commitInPlace } from "#core/sources/write/commit";
import { markFileSplit } from "#core/sources/write/split";
import { currentHost, publishHost } from "#host";
import { contents, file, fresh, partsIn, put, rows, sedona, types } from "./support.js";

const points = (from: number, to: number) => sedona.range(from, to).selectExpr("id", "ST_Point(id, id) AS geometry");
const ids = async (path: string) => (await rows(sedona.open(path).select("id"))).map(Number).sort((a, b) => a - b);
const failing = sedona
  .range(300_000)
  .selectExpr("id", "ST_GeomFromWKT(IF(id < 299999, 'POINT (1 2)', 'nonsense')) AS geometry");

describe.each([
  ["csv", "out"],
  ["json", "out"],
  ["geojson", "out"],
  ["parquet", "out"],
  ["geoparquet", "out"],
  ["shapefile", "out"],
  ["geopackage", "out"],
  ["shapefile", "out.shp"],
  ["geopackage", "out.gpkg"],
])("%s as %s", (format, name) => {
  test("obeys each save mode, also over its own source", async () => {
    const path = fresh(name);
    const save = (frame: ReturnType<typeof points>, mode: "error" | "ignore" | "append" | "overwrite") =>
      frame.write.format(format).option("header", true).mode(mode).save(path);
    await save(points(0, 2), "error");
    await expect(save(points(5, 6), "error")).rejects.toThrow(/already exists/);
    await save(points(5, 6), "ignore");
    await save(points(2, 4), "append");
    expect(await ids(path)).toEqual([0, 1, 2, 3]);
    await save(sedona.open(path).where("id > 1").drop("fid"), "overwrite");
    expect(await ids(path)).toEqual([2, 3]);
    expect(readdirSync(dirname(path)).filter((entry) => entry.startsWith("."))).toEqual([]);
  });

  test("keeps partition values and their types", async () => {
    const path = fresh();
    const frame = points(0, 4).selectExpr(
      "*",
      "element_at(array('007', '../a/b', NULL, '007'), int(id) + 1) AS `the code`",
    );
    await frame.write.format(format).option("header", true).partitionBy("the code").save(path);
    expect(
      readdirSync(path)
        .filter((entry) => entry.includes("="))
        .sort(),
    ).toEqual(["the code=..%2Fa%2Fb", "the code=007", "the code=__HIVE_DEFAULT_PARTITION__"]);
    expect(await rows(sedona.open(path).orderBy("id").select("the code"))).toEqual([
      ["007"],
      ["../a/b"],
      [null],
      ["007"],
    ]);
  });
});

test("statements take effect in the order written, awaited or not", async () => {
  const path = fresh();
  void points(0, 2).write.parquet(path);
  void points(2, 3).write.mode("append").parquet(path);
  expect(await sedona.read.parquet(path).count()).toBe(3);
});

test("a frame whose files were replaced reads the new ones", async () => {
  const path = fresh();
  await points(0, 4).write.format("geoparquet").save(path);
  const frame = sedona.read.format("geoparquet").load(path);
  await frame.where("id < 1").write.format("geoparquet").mode("overwrite").save(path);
  expect(await frame.count()).toBe(1);
  await sedona
    .range(1)
    .toDF("other")
    .selectExpr("other", "ST_Point(1, 2) AS g")
    .write.format("geoparquet")
    .mode("overwrite")
    .save(path);
  await expect(frame.count()).rejects.toThrow(/have changed since it was loaded/);
});

test("files are divided by maxRecordsPerFile, in order, and by a marked column", async () => {
  const [path, split] = [fresh(), fresh()];
  await sedona.range(5).orderBy(col("id").desc()).write.csv(path, { maxRecordsPerFile: 2 });
  expect(partsIn(path).map((part) => readFileSync(part, "utf8"))).toEqual(["4\n3\n", "2\n1\n", "0\n"]);
  const frame = sedona.range(5).selectExpr("id", "int(id % 2) AS part");
  markFileSplit((await stateOf(frame).plan()).output[1]);
  await frame.drop("part").where("id > 0").write.csv(split);
  expect(partsIn(split).map((part) => readFileSync(part, "utf8"))).toEqual(["2\n4\n", "1\n3\n"]);
});

test("dynamic overwrite replaces only the partitions that it writes", async () => {
  const path = fresh();
  const save = (from: number, to: number, options = {}) =>
    points(from, to).selectExpr("*", "id % 2 AS odd").write.partitionBy("odd").parquet(path, options);
  await save(0, 4);
  await save(7, 8, { mode: "overwrite", partitionOverwriteMode: "dynamic" });
  expect(await ids(path)).toEqual([0, 2, 7]);
  await expect(points(0, 1).write.mode("append").parquet(path)).rejects.toThrow(/holds parquet partitioned by odd/);
});

describe("old data", () => {
  test.each([["notes.txt"], ["photos/part-00000.jpg"], ["year=2024/thesis.doc"], [".git/HEAD"]])(
    "is not overwritten in a folder that holds %s",
    async (name) => {
      const path = fresh();
      await points(0, 1).write.parquet(path);
      const kept = put(join(path, name), "mine");
      await expect(points(0, 2).write.mode("overwrite").parquet(path)).rejects.toThrow(/is not a saved dataset/);
      expect(readFileSync(kept, "utf8")).toBe("mine");
    },
  );

  test("in another table of a GeoPackage is not overwritten", async () => {
    const path = fresh("out.gpkg");
    await points(0, 1).write.format("geopackage").save(path, { tableName: "first" });
    await expect(
      points(0, 1).write.format("geopackage").mode("overwrite").save(path, { tableName: "second" }),
    ).rejects.toThrow(/table first would be lost/);
  });

  test("behind a link is replaced where it lies", async () => {
    const [path, link] = [fresh(), fresh()];
    await points(0, 1).write.parquet(path);
    symlinkSync(path, link, "junction");
    await points(5, 6).write.mode("overwrite").parquet(link);
    expect(await ids(path)).toEqual([5]);
  });

  test.each([
    ["csv", "overwrite"],
    ["parquet", "append"],
    ["geoparquet", "overwrite"],
  ] as const)("is whole after an error midway through %s %s", async (format, mode) => {
    const path = fresh();
    await points(0, 2).write.format(format).option("header", true).save(path);
    await expect(failing.write.format(format).mode(mode).save(path)).rejects.toThrow(/nonsense/i);
    expect(await ids(path)).toEqual([0, 1]);
    expect(readdirSync(dirname(path))).toEqual(["out"]);
  });

  test("is whole after an interrupt midway", async () => {
    const path = fresh();
    await points(0, 2).write.parquet(path);
    const [host, interrupt, session] = [currentHost(), new AbortController(), sedona.newSession()];
    session.udf.register(
      "noted",
      (id: bigint) => {
        if (id > 100_000n) interrupt.abort();
        return id;
      },
      "bigint",
    );
    publishHost({ ...host, signal: () => interrupt.signal });
    const saving = session.range(1e9).selectExpr("noted(id) AS id").write.mode("overwrite").parquet(path);
    await expect(saving.finally(() => publishHost(host))).rejects.toThrow(/abort/i);
    expect(await ids(path)).toEqual([0, 1]);
    expect(readdirSync(dirname(path))).toEqual(["out"]);
  });

  const writeElsewhere = (path: string, limit = "") => {
    const script = `import { SedonaContext } from "redrock";
      const sedona = SedonaContext.create();
      let told = false;
      sedona.udf.register("noted", (id) => { if (id > 100000n && !told) { told = true; console.log("midway"); } return id; }, "bigint");
      await sedona.range(1e9).selectExpr("noted(id) AS id").write.mode("overwrite").csv(process.argv[1]);`;
    const command = [process.execPath, "--input-type=module", "-e", script, path];
    return limit
      ? spawn("sh", ["-c", `trap "" XFSZ; ulimit -f ${limit}; exec "$@"`, "sh", ...command])
      : spawn(command[0], command.slice(1));
  };

  test("is whole after a kill midway, and the next write clears up", async () => {
    const path = fresh();
    await points(0, 2).write.parquet(path);
    const child = writeElsewhere(path);
    await once(child.stdout, "data");
    child.kill("SIGKILL");
    await once(child, "exit");
    expect(readdirSync(dirname(path))).toHaveLength(2);
    expect(await ids(path)).toEqual([0, 1]);
    await points(2, 3).write.mode("append").parquet(path);
    expect(readdirSync(dirname(path))).toEqual(["out"]);
  });

  test.skipIf(process.platform === "win32")("is whole when the disk takes no more", async () => {
    const path = fresh();
    await points(0, 2).write.parquet(path);
    const child = writeElsewhere(path, "2048");
    expect((await child.stderr.toArray()).join("")).toMatch(/Cannot save .*out: EFBIG/);
    expect(await ids(path)).toEqual([0, 1]);
    expect(readdirSync(dirname(path))).toEqual(["out"]);
  });

  test("comes back after a crash between the two renames of a swap", async () => {
    const path = fresh();
    await points(0, 2).write.parquet(path);
    const dead = spawn(process.execPath, ["-e", ""]);
    await once(dead, "exit");
    const staging = stagingFolderFor(path, "id").replace(`-${process.pid}-id`, `-${dead.pid}-id`);
    mkdirSync(join(staging, "old"), { recursive: true });
    renameSync(path, join(staging, "old", basename(path)));
    expect(await ids(path)).toEqual([0, 1]);
  });

  test("or the new data is what readers see, wherever a change in place stops", async () => {
    const seen = [];
    for (let steps = 0; steps <= 7; steps++) {
      const [folder, staged] = [dirname(file("part-0.csv", "id,n\n0,0\n")), fresh()];
      put(join(folder, "part-1.csv"), "id,n\n1,0\n");
      for (const id of [2, 3]) put(join(staged, `part-${id}.csv`), `id,n\n${id},0\n`);
      let left = steps;
      const step = () => (left-- > 0 ? Promise.resolve() : Promise.reject(new Error("the process died")));
      const dying = {
        ...localStore,
        put: (from: string, to: string) => step().then(() => localStore.put(from, to)),
        remove: (path: string) => step().then(() => localStore.remove(path)),
      };
      const change = {
        staged,
        added: ["part-2.csv", "part-3.csv"],
        removed: ["part-0.csv", "part-1.csv"],
        markers: [],
      };
      await commitInPlace(dying, folder, change).catch(() => {});
      seen.push((await ids(folder)).join(""));
    }
    expect(seen).toEqual(["01", "01", "01", "01", "23", "23", "23", "23"]);
  });
});

test.each([
  ["two columns of one name", () => sedona.sql("SELECT 1 AS a, 2 AS A").write.parquet(fresh()), /two columns named A/],
  ["an unknown partition column", () => points(0, 1).write.partitionBy("idd").parquet(fresh()), /Did you mean "id"/],
  ["no geometry", () => sedona.range(1).write.format("geoparquet").save(fresh()), /needs a geometry column/],
  ["a format that is only read", () => sedona.range(1).write.format("osmpbf").save(fresh()), /read but not written/],
  ["HDFS", () => sedona.range(1).write.parquet("hdfs://name-node/out"), /docs\/cluster\.md/],
  ["a Hive database", () => sedona.range(1).write.saveAsTable("sales.orders"), /docs\/cluster\.md/],
  ["a table name that is a path", () => sedona.range(1).write.saveAsTable("../x"), /cannot name a saved table/],
])("%s is refused", async (_, save, message) => {
  await expect(save()).rejects.toThrow(message);
});

test("saved tables last between sessions, and take appends by name", async () => {
  const warehouse = fresh();
  const [first, second] = [sedona.newSession(), sedona.newSession()];
  for (const session of [first, second]) session.conf.set("spark.sql.warehouse.dir", warehouse);
  const frame = first.sql("SELECT '01' AS zone, 1L AS n, ST_SetSRID(ST_Point(1, 2), 4326) AS g");
  await frame.write.partitionBy("zone").saveAsTable("Places");
  await expect(frame.write.saveAsTable("places")).rejects.toThrow(/table places already exists/);
  await frame.selectExpr("g", "2 AS N", "'02' AS zone").write.mode("append").saveAsTable("places");
  await expect(frame.selectExpr("g", "2.5 AS n", "zone").write.mode("append").saveAsTable("places")).rejects.toThrow(
    /Cast it first/,
  );
  expect(await contents(second.sql("SELECT * FROM default.PLACES ORDER BY n"))).toEqual({
    types: "n bigint, g geometry, zone string",
    rows: [
      [1n, "SRID=4326;POINT (1 2)", "01"],
      [2n, "SRID=4326;POINT (1 2)", "02"],
    ],
  });
  await second.table("places").select("n").write.mode("overwrite").saveAsTable("places");
  expect(await types(first.table("places"))).toBe("n bigint");
  await second.sql("DROP TABLE places").collect();
  expect(readdirSync(warehouse)).toEqual([]);
});

test("SQLite obeys save modes in one transaction, and runs queries in its own dialect", async () => {
  const url = `jdbc:sqlite:${fresh("local.db")}`;
  await points(0, 2).write.jdbc(url, "t");
  const table = sedona.read.jdbc(url, "t");
  expect(await table.count()).toBe(2);
  await expect(points(0, 2).write.jdbc(url, "t")).rejects.toThrow(/already exists/);
  await points(2, 3).write.mode("append").jdbc(url, "t");
  await expect(failing.write.mode("overwrite").jdbc(url, "t")).rejects.toThrow(/nonsense/i);
  expect(await table.count()).toBe(3);
  await table.where("id > 0").write.mode("overwrite").jdbc(url, "t", { truncate: true });
  const query = "SELECT group_concat(id) AS ids, total(id) AS sum FROM t";
  expect(await contents(sedona.read.format("jdbc").options({ url, query }).load())).toEqual({
    types: "ids string, sum double",
    rows: [["1,2", 3]],
  });
  await expect(sedona.read.jdbc(url, "nope").count()).rejects.toThrow(/local\.db: no such table: nope/);
});

test("an append to a GeoPackage keeps the keys that it has", async () => {
  const path = fresh("keys.gpkg");
  const save = (sql: string) => sedona.sql(sql).write.format("geopackage").mode("append").save(path);
  await save("SELECT 10 * id AS fid, id AS n, ST_Point(1, 2) AS geometry FROM range(1, 3)");
  await save("SELECT 3L AS n, ST_Point(1, 2) AS geometry");
  expect(await rows(sedona.open(path).select("fid", "n"))).toEqual([
    [10, 1],
    [20, 2],
    [21, 3],
  ]);
});

test("an append to a GeoPackage numbers on, whatever its key is named", async () => {
  const path = fresh("keys.gpkg");
  const frame = sedona.sql("SELECT 'a' AS fid, ST_Point(1, 2) AS geometry");
  for (const _ of [1, 2, 3]) await frame.write.format("geopackage").mode("append").save(path);
  expect(await rows(sedona.open(path).drop("geometry"))).toEqual([1, 2, 3].map((key) => [key, "a"]));
});

test("an append to a shapefile does not drop a column named fid", async () => {
  const path = fresh("keys.shp");
  const save = (sql: string) => sedona.sql(sql).write.format("shapefile").mode("append").save(path);
  await save("SELECT 'a' AS fid, 1 AS n, ST_Point(1, 2) AS geometry");
  await expect(save("SELECT 2 AS n, ST_Point(1, 2) AS geometry")).rejects.toThrow(/has the column fid/);
});

test("an append is refused where the folder's options would misread it", async () => {
  const path = fresh();
  await sedona.range(2).write.csv(path, { header: true });
  await expect(sedona.range(2).write.csv(path, { mode: "append" })).rejects.toThrow(/option header is "true"/);
  await sedona.range(2).write.csv(path, { mode: "append", header: "TRUE", delimiter: "," });
  expect(await sedona.open(path).count()).toBe(4);
});

test("GeoJSON does not drop a column named type", async () => {
  const frame = sedona.sql("SELECT 'park' AS type, map('a', 1) AS properties, ST_Point(1, 2) AS geometry");
  await expect(frame.write.format("geojson").save(fresh())).rejects.toThrow(/type holds "park"/);
});

test("two fields of one name keep their own values in JSON and Arrow", async () => {
  const [frame, path] = [sedona.sql("SELECT struct(1 AS a, 2 AS a) AS s"), fresh()];
  await frame.write.json(path);
  expect(await rows(sedona.read.text(path))).toEqual([['{"s":{"a":1,"a":2}}']]);
  expect((await frame.toArrow()).getChild("s").getChildAt(1).get(0)).toBe(2);
});
