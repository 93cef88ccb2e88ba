import { expect, test, vi } from "vitest";
import { people } from "./data.js";

export function actionTests(sedona) {
  test("show prints as Spark does", async () => {
    const frame = sedona().sql(
      "VALUES ('東京', 'a\\nb', 1e7), (NULL, 'a text of more than twenty', 0.5D), ('', '', 0D)",
    );
    expect((await frame.showString(2)).split("\n")).toEqual([
      "+----+--------------------+-----+",
      "|col1|                col2| col3|",
      "+----+--------------------+-----+",
      "|東京|                a\\nb|1.0E7|",
      "|NULL|a text of more th...|  0.5|",
      "+----+--------------------+-----+",
      "only showing top 2 rows",
      "",
    ]);
    expect(await frame.select("col2").showString(1, { truncate: false, vertical: true })).toBe(
      "-RECORD 0----\n col2 | a\\nb \nonly showing top 1 row\n",
    );
    expect(() => frame.show({ truncat: false })).toThrow('Did you mean "truncate"?');
  });

  test("output keeps the order it was written in, awaited or not", async () => {
    const log = vi.spyOn(console, "log").mockImplementation(() => {});
    sedona().range(300_000).selectExpr("max(id % 7) AS slow").show();
    await sedona().sql("SELECT map('k', array(1L)) AS m").printSchema();
    const printed = log.mock.calls.flat();
    log.mockRestore();
    expect(printed).toEqual([
      "+----+\n|slow|\n+----+\n|   6|\n+----+\n",
      `root
 |-- m: map (nullable = true)
 |    |-- key: string
 |    |-- value: array (valueContainsNull = true)
 |    |    |-- element: long (containsNull = true)
`,
    ]);
  });

  test("rows from either end", async () => {
    const frame = people(sedona()).orderBy("id").select("name");
    expect(await frame.count()).toBe(4);
    expect(await frame.first()).toEqual({ name: "Ada" });
    expect(await frame.take(2)).toEqual([{ name: "Ada" }, { name: "Bo" }]);
    expect(await sedona().range(5000).tail(2)).toEqual([{ id: 4998n }, { id: 4999n }]);
    expect([await frame.isEmpty(), await frame.limit(0).isEmpty(), await frame.limit(0).head()]).toEqual([
      false,
      true,
      undefined,
    ]);
    await expect(frame.limit(0).first()).rejects.toThrow("no rows");
  });

  test("no column is lost to its name", async () => {
    const row = await sedona().sql("SELECT 1 AS a, 2 AS a, 3 AS a_1, 4 AS `__proto__`").first();
    expect(Object.entries(row)).toEqual([
      ["a", 1],
      ["a_2", 2],
      ["a_1", 3],
      ["__proto__", 4],
    ]);
  });

  test("an iterator gives every row, may be left early, and lets its loop run statements", async () => {
    let sum = 0n;
    for await (const { id } of sedona().range(30_000).toLocalIterator()) sum += id;
    expect(sum).toBe(449_985_000n);
    for await (const { id } of sedona().range(1_000_000).toLocalIterator()) {
      await sedona().range(2).createOrReplaceTempView("inside_loop");
      expect([id, await sedona().table("inside_loop").count()]).toEqual([0n, 2]);
      break;
    }
  });

  test("an iterator raises when its query fails late", async () => {
    const frame = sedona().range(200_000).selectExpr("CASE WHEN id = 190000 THEN raise_error('late') ELSE id END AS n");
    await expect(frame.foreach(() => {})).rejects.toThrow("late");
  });

  test("toGeoJSON gives degrees, and properties that JSON can hold", async () => {
    const { features } = await sedona()
      .sql(`SELECT 9007199254740993 AS big, 7L AS small, 1.50 AS price, DATE '2024-01-31' AS day, map('k', 0.1F) AS m,
        ST_SetSRID(ST_Point(1113194.9079327357, 0), 3857) AS place`)
      .toGeoJSON();
    expect(features).toEqual([
      {
        type: "Feature",
        geometry: { type: "Point", coordinates: [expect.closeTo(10, 9), expect.closeTo(0, 9)] },
        properties: { big: "9007199254740993", small: 7, price: 1.5, day: "2024-01-31", m: { k: 0.1 } },
      },
    ]);
    await expect(sedona().range(1).toGeoJSON()).rejects.toThrow("needs a geometry column");
  });

  test("a cell's table shows types and brief geometry, and keeps text as text", async () => {
    const frame = sedona()
      .range(1e12)
      .selectExpr("'<img onerror=x>' AS `</th>`", "ST_SetSRID(ST_Buffer(ST_Point(id, 0), 1), 4326) AS g");
    const { "text/html": html, "text/plain": text } = await frame[Symbol.for("Jupyter.display")]();
    expect(html.match(/<tr>/g)).toHaveLength(21);
    expect(html).toContain("geometry, EPSG:4326");
    expect(html).toContain("&#60;/th&#62;");
    expect(html).not.toContain("<img");
    expect(text).toMatch(/POLYGON \(33 vertices\).*First 20 rows$/s);
  });
}
