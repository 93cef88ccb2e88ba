import { col, expr, functions as F, udf } from "redrock";
import { expect, test } from "vitest";
import { lines, people, tuples } from "./data.js";

export function groupingTests(sedona) {
  test("aggregates", async () => {
    const groups = people(sedona()).groupBy("city");
    expect(await lines(groups.agg(F.avg("age"), F.countDistinct("name")))).toEqual([
      "Lima null 1",
      "Oslo 28 2",
      "null 52 1",
    ]);
    expect(await groups.agg({ age: "mean", "*": "count" }).columns()).toEqual(["city", "avg(age)", "count(1)"]);
    expect(await groups.max().columns()).toEqual(["city", "max(id)", "max(age)"]);
    expect(await lines(people(sedona()).groupBy(expr("id % 2 AS odd")).count().filter("odd = 1"))).toEqual(["1 2"]);
    expect(await tuples(people(sedona()).filter("false").agg(F.count("*")))).toEqual([[0n]]);
    await expect(groups.sum("name").count()).rejects.toThrow("numeric");
  });

  test("two UDFs of one name stay apart", async () => {
    const [double, triple] = [2, 3].map((factor) => udf((id) => Number(id) * factor, "int"));
    expect(
      await tuples(
        sedona()
          .range(3)
          .agg(F.sum(double("id")), F.sum(triple("id")))
          .toDF("a", "b"),
      ),
    ).toEqual([[6n, 9n]]);
  });

  test("a frame keeps its random values", async () => {
    const frame = sedona().range(500).withColumn("r", F.rand()).withColumn("q", F.rand());
    expect((await frame.filter("r < 0.5").count()) + (await frame.filter("r >= 0.5").count())).toBe(500);
    expect(await frame.filter("r = q").count()).toBe(0);
    const sample = sedona().range(500).filter("rand() < 0.5").orderBy(F.randn()).limit(5);
    expect(await tuples(sample)).toEqual(await tuples(sample));
  });

  test("lists of names, and a missing operand", async () => {
    const frame = sedona().sql("VALUES (1, 'a'), (1, 'b')").toDF(["n", "s"]);
    expect(await frame.dropDuplicates("n", "s").count()).toBe(2);
    expect(await frame.dropDuplicates([]).count()).toBe(2);
    expect(
      await lines(frame.select(F.concat_ws("-", ["n", "s"]), F.hash(["n", "s"]).equalTo(F.hash("n", "s")))),
    ).toEqual(["1-a true", "1-b true"]);
    expect(() => col("n").between(1)).toThrow("missing or undefined");
  });

  test("time windows", async () => {
    const calls = sedona().sql("SELECT timestamp_seconds(m * 60) AS at FROM VALUES (7), (12), (NULL) AS t(m)");
    const counts = (...durations) =>
      calls
        .groupBy(F.window("at", ...durations))
        .count()
        .selectExpr("minute(window_time(window))", "count");
    expect(await lines(counts("10 minutes"))).toEqual(["19 1", "9 1"]);
    expect(await lines(counts("10 minutes", "5 minutes"))).toEqual(["14 2", "19 1", "9 1"]);
  });

  test("grouping and grouping_id", async () => {
    const totals = sedona().range(1).rollup("id").agg(F.grouping("id"), F.grouping_id());
    expect(await lines(totals)).toEqual(["0 0 0", "null 1 1"]);
  });

  test("colRegex, toJSON and trim", async () => {
    const frame = sedona()
      .sql("SELECT 1 AS id, '0170' AS Pop_a, NULL AS pop_b, ST_PointZ(1, 2, 3) AS `at.pop_`")
      .alias("t");
    const chosen = (pattern) => frame.select(frame.colRegex(pattern)).columns();
    expect(await chosen("`pop_.*`")).toEqual(["Pop_a", "pop_b"]);
    expect(await chosen("t.`(id)?+.+`")).toEqual(["Pop_a", "pop_b", "at.pop_"]);
    expect(await chosen(/pop_/)).toEqual(["pop_b", "at.pop_"]);
    expect(await chosen("id")).toEqual(["id"]);
    expect(await frame.drop(frame.colRegex("`.*_.*`")).columns()).toEqual(["id"]);
    expect(await frame.toJSON().collect()).toEqual([{ value: '{"id":1,"Pop_a":"0170","at.pop_":"POINT Z(1 2 3)"}' }]);
    expect(await tuples(frame.select([F.trim, F.ltrim, F.rtrim].map((trim) => trim("pop_a", F.lit("0")))))).toEqual([
      ["17", "170", "017"],
    ]);
  });

  test("rollup and cube", async () => {
    const frame = people(sedona()).filter("city = 'Oslo'");
    expect(await lines(frame.rollup("city", "id").sum("age"))).toEqual([
      "Oslo 1 36",
      "Oslo 3 20",
      "Oslo null 56",
      "null null 56",
    ]);
    expect(await frame.cube("city", "id").count().count()).toBe(6);
  });

  test("pivot finds its values, or takes them", async () => {
    const groups = people(sedona()).groupBy(col("id").gt(2).alias("late"));
    expect(await groups.pivot("city").sum("id").orderBy("late").collect()).toEqual([
      { late: false, null: null, Lima: 2n, Oslo: 1n },
      { late: true, null: 4n, Lima: null, Oslo: 3n },
    ]);
    expect(
      await groups.pivot("city", ["Oslo"]).agg(F.min("age").alias("lo"), F.max("age").alias("hi")).columns(),
    ).toEqual(["late", "Oslo_lo", "Oslo_hi"]);
  });

  test("describe and summary", async () => {
    const frame = people(sedona()).select("age", "name", expr("true AS flag"));
    expect(await tuples(frame.describe())).toEqual([
      ["count", "3", "4"],
      ["mean", "36.0", null],
      ["stddev", "16.0", null],
      ["min", "20", "Ada"],
      ["max", "52", "Dev"],
    ]);
    expect(await frame.summary("50%").collect()).toEqual([{ summary: "50%", age: "36", name: null }]);
    expect(() => frame.summary("meen")).toThrow('Did you mean "mean"?');
  });

  test("stat", async () => {
    const frame = sedona().range(1, 6).selectExpr("id", "id * -2 AS down", "id % 2 AS odd");
    expect(await frame.corr("id", "down")).toBeCloseTo(-1, 12);
    expect(await frame.cov("id", "down")).toBeCloseTo(-5, 12);
    expect(await frame.approxQuantile(["id", "down"], [0, 0.5], 0)).toEqual([
      [1, 3],
      [-10, -6],
    ]);
    expect(await frame.freqItems(["odd", "id"], 0.5).collect()).toEqual([{ odd_freqItems: [1n], id_freqItems: [] }]);
    expect(await frame.filter("id < 3").crosstab("id", "odd").orderBy("id_odd").collect()).toEqual([
      { id_odd: "1", 0: 0n, 1: 1n },
      { id_odd: "2", 0: 1n, 1: 0n },
    ]);
  });
}
