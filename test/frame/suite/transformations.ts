import { col, expr, functions as F, lit } from "redrock";
import { expect, test } from "vitest";
import { lines, people, tuples } from "./data.js";

export function transformationTests(sedona) {
  const ids = async (frame) => (await frame.collect()).map(({ id }) => Number(id));

  test("withColumn replaces in place, and every new column sees the old ones", async () => {
    const frame = people(sedona())
      .filter("id = 1")
      .withColumns({ ID: col("age"), age: col("id"), "a.b": lit(0) });
    expect(Object.entries(await frame.first())).toEqual([
      ["ID", 36],
      ["name", "Ada"],
      ["age", 1],
      ["city", "Oslo"],
      ["a.b", 0],
    ]);
    expect(
      await lines(
        sedona()
          .range(1)
          .withColumn("n", F.explode(lit([1, 2]))),
      ),
    ).toEqual(["0 1", "0 2"]);
  });

  test("a long chain of withColumn runs", async () => {
    let frame = sedona().range(1);
    for (let i = 0; i < 100; i++) frame = frame.withColumn("id", col("id").plus(1));
    expect(await ids(frame)).toEqual([100]);
  });

  test("renaming and dropping", async () => {
    const frame = people(sedona());
    expect(await frame.withColumnRenamed("NAME", "who").drop("age", "absent", col("city")).columns()).toEqual([
      "id",
      "who",
    ]);
    expect(await frame.to("age STRING, extra INT").dtypes()).toEqual([
      ["age", "string"],
      ["extra", "int"],
    ]);
    await expect(frame.toDF("a").columns()).rejects.toThrow("1 names for 4 columns");
  });

  test("sorting, also by a column that select left out", async () => {
    const frame = people(sedona());
    expect(await ids(frame.select("id").orderBy("age"))).toEqual([2, 3, 1, 4]);
    expect(await ids(frame.orderBy(["city", "id"], { ascending: [false, true] }))).toEqual([1, 3, 2, 4]);
    expect(await ids(frame.sort(F.desc_nulls_first("age")).offset(1).limit(2).drop("age"))).toEqual([4, 1]);
    expect(await ids(frame.orderBy(col("id").desc()).filter("id > 1").withColumn("x", lit(1)))).toEqual([4, 3, 2]);
  });

  test("duplicates", async () => {
    expect(await lines(people(sedona()).select("city").distinct())).toEqual(["Lima", "Oslo", "null"]);
    expect(await lines(people(sedona()).dropDuplicates(["city"]).select("city"))).toEqual(["Lima", "Oslo", "null"]);
  });

  test("set operations", async () => {
    const [a, b] = [sedona().sql("VALUES (1), (1), (1), (2)"), sedona().sql("VALUES (1), (1), (3)")];
    const results = [a.union(b), a.intersect(b), a.intersectAll(b), a.subtract(b), a.exceptAll(b)];
    expect((await Promise.all(results.map(lines))).map((rows) => rows.join(""))).toEqual([
      "1111123",
      "1",
      "11",
      "2",
      "12",
    ]);
    const [left, right] = [sedona().sql("SELECT 1 AS x, 2 AS y"), sedona().sql("SELECT 3 AS z, 4 AS X")];
    expect(await lines(left.unionByName(right, { allowMissingColumns: true }))).toEqual(["1 2 null", "4 null 3"]);
    await expect(left.unionByName(right).count()).rejects.toThrow("allowMissingColumns");
  });

  test("unpivot keeps NULL", async () => {
    const frame = people(sedona()).filter("id = 2").select("name", "id", "age");
    expect(await lines(frame.unpivot("name", null, "what", "value"))).toEqual(["Bo age null", "Bo id 2"]);
  });

  test("samples have the asked size, and stay the same between actions", async () => {
    const all = sedona().range(4000);
    const sample = all.sample(0.25);
    const rows = await ids(sample);
    expect(Math.abs(rows.length - 1000)).toBeLessThan(200);
    expect(await ids(sample)).toEqual(rows);
    expect(Math.abs((await all.sample(true, 2, 1).count()) - 8000)).toBeLessThan(500);
    const strata = await ids(all.sampleBy(expr("id % 3"), { 0: 1, 1: 0.5 }, 1));
    expect([0, 1, 2].map((rest) => Math.round(strata.filter((id) => id % 3 === rest).length / 667))).toEqual([2, 1, 0]);
    expect(() => all.sample(1.5)).toThrow("from 0 to 1");
  });

  test("randomSplit gives each row to one part", async () => {
    const [most, rest] = await Promise.all(sedona().range(2000).randomSplit([3, 1], 7).map(ids));
    expect(Math.abs(most.length - 1500)).toBeLessThan(120);
    expect([...most, ...rest].sort((a, b) => a - b)).toEqual([...Array(2000).keys()]);
  });

  test("missing values", async () => {
    const frame = sedona()
      .sql("VALUES (1, 1.5D, 'a'), (2, double('NaN'), NULL), (NULL, NULL, NULL)")
      .toDF("n", "x", "s");
    const counts = [frame.dropna(), frame.na.drop("all"), frame.na.drop({ thresh: 2 }), frame.na.drop({ subset: "n" })];
    expect(await Promise.all(counts.map((each) => each.count()))).toEqual([1, 2, 1, 2]);
    expect(await lines(frame.fillna(0.5))).toEqual(["0 0.5 null", "1 1.5 a", "2 0.5 null"]);
    expect(await lines(frame.na.fill({ s: "-" }).replace([1, 2], [2, null], "n").replace({ a: "A" }))).toEqual([
      "2 1.5 A",
      "null NaN -",
      "null null -",
    ]);
    await expect(frame.na.fill(0, ["m"]).count()).rejects.toThrow('no column "m"');
  });

  test("cache computes the rows once, and frames outlive unpersist", async () => {
    const frame = sedona().range(3).withColumn("token", F.uuid()).alias("t");
    const id = frame.col("id");
    const derived = frame.cache().select(id, "t.token");
    expect(await tuples(derived)).toEqual(await tuples(frame));
    expect([frame.is_cached, frame.unpersist().is_cached]).toEqual([true, false]);
    expect(await derived.count()).toBe(3);
  });

  test("hints and partitioning change no row", async () => {
    const frame = sedona().range(3).repartition(2, "id").repartitionByRange("id").coalesce(1).hint("unknown");
    expect(await lines(frame.join(F.broadcast(sedona().range(2)), "id"))).toEqual(["0", "1"]);
  });

  test("views", async () => {
    people(sedona()).createOrReplaceTempView("folk");
    expect(await sedona().sql("SELECT * FROM folk").count()).toBe(4);
    await expect(sedona().range(1).createTempView("folk")).rejects.toThrow("folk");
  });
}
