import { col, DoubleType, expr, functions as F, lit, StructField, StructType, Window } from "redrock";
import { expect, test } from "vitest";
import { people, tuples } from "./data.js";

export function columnTests(sedona) {
  const valuesOf = async (...columns) => {
    const source = sedona().sql(
      "SELECT 7 AS n, 'Oslo' AS s, CAST(NULL AS INT) AS none, array(3, 1, 2) AS list, named_struct('a', 1, 'b', named_struct('c', 2, 'd', 3)) AS record",
    );
    return (await tuples(source.select(columns.map((column, i) => column.alias(`v${i}`)))))[0];
  };
  const [n, s] = [col("n"), col("s")];

  test("arithmetic", async () => {
    const columns = [n.plus(1), n.minus(n), n.multiply(1.5), n.divide(2), n.divide(0), n.mod(4), n.pow(2), n.negate()];
    expect(await valuesOf(...columns, n.bitwiseAND(2), n.bitwiseOR(8), n.bitwiseXOR(1))).toEqual([
      8,
      0,
      10.5,
      3.5,
      null,
      3,
      49,
      -7,
      2,
      15,
      6,
    ]);
  });

  test("predicates", async () => {
    const holding = [
      n.gt(6),
      n.geq(7),
      n.lt(8),
      n.leq(7),
      n.notEqual(1),
      n.between(7, 7),
      s.equalTo("Oslo"),
      s.isin(["Oslo"]),
      n.isin(new Set([7])),
    ];
    const failing = [
      n.gt(7),
      n.lt(7),
      n.isin(),
      n.isNull(),
      n.eqNullSafe(null),
      s.like("o%"),
      n.gt(0).and(n.gt(1), n.gt(9)),
      n.gt(0).not(),
    ];
    const text = [
      s.ilike("o%"),
      s.rlike("sl"),
      s.contains("sl"),
      s.startswith("O"),
      s.endswith("o"),
      n.lt(0).or(n.gt(0)),
    ];
    expect(await valuesOf(...holding, ...text)).toEqual(Array(15).fill(true));
    expect(await valuesOf(...failing)).toEqual(Array(8).fill(false));
  });

  test("casts, branches and parts", async () => {
    const size = F.when(n.lt(5), "small").when("n < 10", "medium");
    const columns = [
      n.cast("string"),
      s.cast(DoubleType()),
      size.otherwise("large"),
      F.when(n.lt(0), 1),
      s.substr(2, 2),
    ];
    expect(await valuesOf(...columns, col("list").getItem(0), col("record").getField("a"), col("record.b.c"))).toEqual([
      "7",
      null,
      "medium",
      null,
      "sl",
      3,
      1,
      2,
    ]);
    expect(await valuesOf(col("record").withField("b.c", "new").withField("e", 5).dropFields("a", "b.d"))).toEqual([
      { b: { c: "new" }, e: 5 },
    ]);
  });

  test("functions read strings as PySpark does", async () => {
    const columns = [
      F.upper("s"),
      F.concat_ws("-", "s", "n"),
      F.regexp_replace("s", "s", "n"),
      F.lpad("s", 5, "n"),
      F.coalesce("none", "n"),
    ];
    expect(
      await valuesOf(
        ...columns,
        F.array(["n", "n"]),
        F.struct("n", s.alias("city")),
        F.ST_AsText(F.ST_Point("n", 1.5)),
      ),
    ).toEqual(["OSLO", "Oslo-7", "Onlo", "nOslo", 7, [7, 7], { n: 7, city: "Oslo" }, "POINT (7 1.5)"]);
    expect(await valuesOf(F.from_json(lit('{"a b": 1}'), StructType([StructField("a b", "int")])))).toEqual([
      { "a b": 1 },
    ]);
  });

  test("JavaScript functions become lambdas", async () => {
    const below = F.transform("list", (x) => F.size(F.filter("list", (y) => y.lt(x))));
    expect(
      await valuesOf(
        below,
        F.aggregate("list", 0, (sum, x) => sum.plus(x)),
      ),
    ).toEqual([[2, 0, 1], 6]);
  });

  test("windows", async () => {
    const byId = Window.orderBy("id");
    const frame = people(sedona())
      .orderBy("id")
      .select(
        F.rank().over(Window.partitionBy("city").orderBy(col("age").desc())),
        F.sum("id").over(byId.rowsBetween(-1, Window.currentRow)),
        F.count("*").over(Window.orderBy("age").rangeBetween(-16, 0)),
        F.lag("name", 1, "nobody").over(byId),
        F.last("age", true).over(byId),
        "id",
      );
    expect(await tuples(frame.orderBy("id"))).toEqual([
      [1, 1n, 2n, "nobody", 36, 1],
      [1, 3n, 1n, "Ada", 36, 2],
      [2, 5n, 1n, "Bo", 20, 3],
      [1, 7n, 2n, "Cleo", 52, 4],
    ]);
  });

  test("generated names are Spark's", async () => {
    const frame = people(sedona()).select(
      col("age").plus(1),
      F.upper("name"),
      col("id").cast("string"),
      expr("id AS key"),
    );
    expect(await frame.columns()).toEqual(["(age + 1)", "upper(name)", "id", "key"]);
  });

  test("mistakes name their fix", async () => {
    const frame = people(sedona());
    expect(() => frame.filter(col("age") > 1)).toThrow('col("a").gt(1)');
    expect(() => frame.filter((row) => row.age)).toThrow("udf()");
    expect(() => frame.withColumn("one", 1)).toThrow("lit(value)");
    expect(() => frame.select(col("age").desc())).toThrow("belong in orderBy");
    expect(() => n.otherwise(1)).toThrow("follows when()");
    await expect(frame.select("nmae").collect()).rejects.toThrow('Did you mean "name"?');
  });
}
