import { beforeAll, expect, test } from "vitest";
import { rowsOf, sedona } from "../support/sedona";

const planOf = async (sql) => (await rowsOf(`EXPLAIN ${sql}`))[0][0];
const countOf = async (from) => Number((await rowsOf(`SELECT count(*) FROM ${from}`))[0][0]);

beforeAll(async () => {
  await sedona
    .sql("CREATE TEMP VIEW dots AS SELECT id, ST_Point(id % 300 + 0.5, id DIV 300 + 0.5) AS g FROM range(90000)")
    .collect();
  await sedona
    .sql("CREATE TEMP VIEW cells AS SELECT id, ST_MakeEnvelope(id * 10, 0, id * 10 + 10, 10) AS g FROM range(40)")
    .collect();
  await sedona.sql("CREATE TEMP VIEW row AS SELECT int(id) AS id, ST_Point(id, 0) AS g FROM range(7)").collect();
});

test("a left join keeps the many rows that match nothing", async () => {
  expect(await rowsOf("SELECT count(*), count(c.id) FROM dots d LEFT JOIN cells c ON ST_Intersects(d.g, c.g)")).toEqual(
    [[90000n, 3000n]],
  );
});

test("a large join gives the same count each time", async () => {
  const counts = [];
  for (let run = 0; run < 5; run++)
    counts.push(await countOf("dots a JOIN dots b ON ST_DWithin(a.g, b.g, 1) AND a.id < b.id"));
  expect(counts).toEqual(Array(5).fill(2 * 300 * 299));
});

test.each([
  ["a WHERE over a comma", "dots d, cells c WHERE ST_Contains(c.g, d.g)", 3000],
  ["tables listed out of order", "dots d, range(40) r, cells c WHERE ST_Contains(c.g, d.g) AND r.id = c.id", 3000],
  [
    "a filter over a subquery",
    "(SELECT d.g AS dot, c.g AS cell FROM dots d CROSS JOIN cells c) WHERE ST_Within(dot, cell)",
    3000,
  ],
  ["EXISTS", "cells c WHERE EXISTS (SELECT 1 FROM dots d WHERE ST_Contains(c.g, d.g))", 30],
  ["NOT EXISTS", "cells c WHERE NOT EXISTS (SELECT * FROM dots d WHERE ST_Contains(c.g, d.g) AND d.id > 0)", 10],
])("the index is found in %s", async (_name, from, count) => {
  const plan = await planOf(`SELECT count(*) FROM ${from}`);
  expect(plan).toContain("RangeJoin (spatial index)");
  expect(plan).not.toContain("NestedLoopJoin");
  expect(await countOf(from)).toBe(count);
});

test("two frames that were each reprojected join", async () => {
  const projected = (view) =>
    `(SELECT ST_Transform(g, 'EPSG:4326', 'EPSG:3857') AS g FROM ${view} WHERE ST_XMax(g) <= 30 AND ST_YMax(g) <= 30)`;
  expect(await countOf(`${projected("dots")} d JOIN ${projected("cells")} c ON ST_Contains(c.g, d.g)`)).toBe(300);
});

test("a distance in metres reaches across the antimeridian and the pole", async () => {
  const places =
    "(SELECT id, ST_Point(x, y) AS g FROM VALUES (1, 179.9, 0), (2, -179.9, 0), (3, 0, 89.9), (4, 180, 89.9), (5, 90, 0) t(id, x, y))";
  const pairs = (on) =>
    rowsOf(`SELECT a.id, b.id FROM ${places} a JOIN ${places} b ON ${on} AND a.id < b.id WHERE a.id < 5 ORDER BY 1`);
  expect(String(await pairs("ST_DistanceSphere(a.g, b.g) < 30000"))).toBe("1,2,3,4");
  expect(String(await pairs("ST_KNN(a.g, b.g, 2, true)"))).toBe("1,2,3,4");
});

test("KNN filters objects before the search, unless a barrier holds the filter back", async () => {
  const neighbours = async (where) =>
    (
      await rowsOf(`SELECT b.id FROM row a JOIN row b ON ST_KNN(a.g, b.g, 2) WHERE a.id = 0 AND ${where} ORDER BY 1`)
    ).flat();
  expect(await neighbours("b.id > 0")).toEqual([1, 2]);
  expect(await neighbours("barrier('n > 0', 'n', b.id)")).toEqual([1]);
});

test("KNN keeps ties on request", async () => {
  const from = "row a JOIN row b ON ST_KNN(a.g, b.g, 2) WHERE a.id = 3";
  expect(await countOf(from)).toBe(2);
  sedona.conf.set("spark.sedona.join.knn.includeTieBreakers", true);
  expect(await countOf(from)).toBe(3);
  sedona.conf.unset("spark.sedona.join.knn.includeTieBreakers");
});

test("KNN outside a join, or with no neighbours asked for, says what to write", async () => {
  await expect(countOf("row WHERE ST_KNN(g, ST_Point(0, 0), 2)")).rejects.toThrow(
    /only as a condition of a join.*ORDER BY ST_Distance/,
  );
  await expect(countOf("row a JOIN row b ON ST_KNN(a.g, b.g, 0)")).rejects.toThrow(/k of at least 1/);
});
