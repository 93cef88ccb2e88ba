import { beforeAll, describe, expect, test } from "vitest";
import { rowsOf, sedona } from "../support/sedona";

beforeAll(async () => {
  sedona.sql(`CREATE TEMP VIEW ships AS SELECT * FROM VALUES
    (1, 'north', 40, array('fish')), (2, 'north', 10, array('ore', 'oil')), (3, 'south', 25, array()), (4, NULL, NULL, NULL)
    AS t(id, port, tons, cargo)`);
  sedona.sql(`CREATE TEMP VIEW calls AS SELECT id, timestamp('2024-01-05 10:' || at) AS at
    FROM VALUES (1, '07'), (2, '12'), (3, NULL), (4, '10') AS t(id, at)`);
  sedona.sql("CREATE TEMP VIEW tokens AS SELECT uuid() AS key FROM range(9)");
  sedona.sql("SELECT uuid() AS key FROM range(9)").createOrReplaceTempView("fixed_tokens");
  await sedona.sql("CREATE TEMP VIEW ports AS VALUES ('north', 5), ('east', 9) AS t(port, docks)").collect();
});

const text = async (sql) => (await rowsOf(sql)).map((row) => row.map(String).join(" ")).join("; ");

describe("answers", () => {
  test.each([
    ["SELECT id FROM ships ORDER BY tons", "4; 2; 3; 1"],
    ["SELECT -id AS id FROM ships ORDER BY id LIMIT 1 + 1 OFFSET 1", "-3; -2"],
    ["SELECT port FROM ships GROUP BY port ORDER BY sum(tons) DESC", "north; south; null"],
    ["SELECT port, sum(tons) AS tons FROM ships GROUP BY 1 HAVING sum(tons) > 30 AND tons < 99", "north 50"],
    ["SELECT id % 2 AS odd, count(*) FROM ships GROUP BY odd ORDER BY ALL", "0 2; 1 2"],
    ["SELECT (id % 2) + 1, max(id) FROM ships GROUP BY id % 2 ORDER BY 1", "1 4; 2 3"],
    [
      "SELECT port, count(*) FROM ships WHERE id < 4 GROUP BY ROLLUP (port) ORDER BY grouping(port), 1",
      "north 2; south 1; null 3",
    ],
    ["SELECT id FROM ships ORDER BY array(tons), id", "4; 2; 3; 1"],
    ["SELECT minute(window.end), count(*) FROM range(1) GROUP BY window(timestamp_seconds(id), '5 minutes')", "5 1"],
    [
      "SELECT minute(window.start), count(*) FROM calls GROUP BY window(at, '10 minutes') ORDER BY window.end",
      "0 1; 10 2",
    ],
    [
      "SELECT minute(window.start), count(*) FROM calls GROUP BY window(at, '10 minutes', '5 minutes') ORDER BY 1",
      "0 1; 5 3; 10 2",
    ],
    [
      "SELECT minute(window.start), sum(id) FROM calls GROUP BY window(at, '10 minutes', '4 minutes', '1 minute') HAVING minute(window.end) > 11 ORDER BY 1",
      "5 7; 9 6",
    ],
    [
      "SELECT id, minute(window(at, '10 minutes', '5 minutes', '-2 minutes').start) FROM calls WHERE id <> 4 ORDER BY 2, 1",
      "1 3; 2 3; 2 8; 1 58",
    ],
    ["SELECT typeof(window(CAST(at AS timestamp_ntz), '1 hour').end) FROM calls LIMIT 1", "timestamp_ntz"],
    [
      "SELECT count_if(at >= TIMESTAMP '2024-01-05 10:07:00.000001'), count_if(at >= TIMESTAMP '2024-01-05 10:07:00') FROM calls",
      "2 3",
    ],
    ["SELECT struct(1 a, id b).b, (1 a, 2 b).b, c FROM VALUES (7 id, 8 c)", "7 2 8"],
    ["SELECT count(*) FROM ships WHERE false GROUP BY ROLLUP (port)", ""],
    ["SELECT 1, count(*) FROM ships WHERE false GROUP BY ALL", ""],
    [
      "SELECT count(*) OVER (ORDER BY d RANGE 100 PRECEDING) FROM VALUES (0.10), (1.25), (7.33) AS t(d) ORDER BY d",
      "1; 2; 3",
    ],
    ["SELECT count(*) OVER (ORDER BY tinyint(id * 50) RANGE 300 PRECEDING) FROM range(3) ORDER BY id", "1; 2; 3"],
    [
      "SELECT south_n FROM (SELECT id, port FROM ships WHERE id = 1) PIVOT (count(id) n, collect_list(id) FOR port IN ('south'))",
      "0",
    ],
    ["SELECT south FROM (SELECT id, port FROM ships WHERE id = 1) PIVOT (count(id) > 0 FOR port IN ('south'))", "null"],
    ["SELECT avg(timestamp_seconds(id)) FROM ships", "2.5"],
    [
      "SELECT ST_SRID(col0) FROM stack(2, ST_SetSRID(ST_Point(1, 1), 4326), ST_SetSRID(ST_Point(1, 1), 3857))",
      "4326; 3857",
    ],
    [
      "SELECT ST_SRID(lag(ST_SetSRID(ST_Point(1, 1), 4326), 1, ST_Point(0, 0)) OVER (ORDER BY id)) FROM range(2) ORDER BY id",
      "0; 4326",
    ],
    [
      "SELECT ST_SRID(aggregate(array(ST_SetSRID(ST_Point(1, 1), 4326)), ST_Point(0, 0), (all, one) -> ST_Union(one, all)))",
      "4326",
    ],
    [
      "SELECT string(s), to_json(s), to_csv(s), hash(s) FROM (SELECT struct(1 id, 2 id) AS s)",
      '{1, 2} {"id":1,"id":2} 1,2 -222940379',
    ],
    ["SELECT size(array_distinct(transform(array_repeat(0, 9), x -> rand(7))))", "9"],
    ["SELECT count(DISTINCT r) FROM range(9), LATERAL (SELECT rand() + id * 0 AS r)", "9"],
    ["WITH u AS (SELECT uuid() AS key FROM range(9)) SELECT count(*) FROM u JOIN u v USING (key)", "9"],
    ["SELECT count(DISTINCT key) FROM (TABLE tokens UNION ALL TABLE tokens UNION ALL TABLE tokens)", "27"],
    ["SELECT count(*) FROM fixed_tokens a JOIN fixed_tokens b USING (key)", "9"],
    ["SELECT count(*) FROM (SELECT int(rand() * 3) x, int(rand() * 3) y FROM range(999) GROUP BY x, y)", "9"],
    [
      "SELECT count(DISTINCT x, y) FROM (SELECT int(rand() * 3) x, int(rand() * 3) y FROM range(999) GROUP BY int(rand() * 3), int(rand() * 3))",
      "9",
    ],
    ["SELECT count_if(x = y) FROM (SELECT rand() x, rand() y FROM range(9) GROUP BY y)", "0"],
    ["SELECT sum(rand()) = sum(rand()), sum(rand(1)) = sum(rand(1)) FROM range(9)", "false true"],
    ["SELECT max(r) < 0.5 FROM (SELECT id, rand() r FROM range(200) GROUP BY id HAVING r < 0.5)", "true"],
    ["SELECT max(r) < 0.5 FROM (SELECT sum(rand()) r FROM range(200) GROUP BY id HAVING r < 0.5)", "true"],
    ["SELECT count(*) FROM (SELECT * FROM range(99)) TABLESAMPLE (0.0001 PERCENT) REPEATABLE (42)", "0"],
    ["SELECT min(r) > 0 FROM (SELECT rand(42) r FROM range(99))", "true"],
    ["SELECT uuid() RLIKE '^[0-9a-f]{8}-[0-9a-f]{4}-4[0-9a-f]{3}-[89ab][0-9a-f]{3}-[0-9a-f]{12}$'", "true"],
    ["SELECT count(*), max(id) FROM ships WHERE false", "0 null"],
    ["SELECT DISTINCT port FROM ships ORDER BY length(port) DESC, port", "north; south; null"],
    ["SELECT tons * 2 AS twice, twice + 1 FROM ships WHERE id = 2", "20 21"],
    [
      "SELECT port, id, docks FROM ships FULL JOIN ports USING (port) ORDER BY id",
      "east null 9; north 1 5; north 2 5; south 3 null; null 4 null",
    ],
    ["SELECT p.port, s.port FROM ships s RIGHT JOIN ports p USING (port) WHERE id IS NULL", "east null"],
    [
      "SELECT id FROM ships s LEFT JOIN ports p ON s.port = p.port AND s.id = 1 WHERE docks IS NULL ORDER BY 1",
      "2; 3; 4",
    ],
    ["SELECT id FROM ships ANTI JOIN ports USING (port) ORDER BY 1", "3; 4"],
    ["SELECT id FROM ships s WHERE tons = (SELECT max(tons) FROM ships WHERE port = s.port) ORDER BY 1", "1; 3"],
    [
      "SELECT port, (SELECT max(docks) FROM ports p WHERE p.port = s.port) FROM ships s GROUP BY port ORDER BY 2 DESC LIMIT 1",
      "north 5",
    ],
    ["SELECT id FROM ships WHERE port NOT IN (SELECT port FROM ports)", "3"],
    ["SELECT id FROM ships WHERE (port, 5) NOT IN (SELECT port, docks FROM ports)", "3"],
    [
      "SELECT port, n FROM ports p, LATERAL (SELECT count(*) AS n FROM ships WHERE port = p.port) ORDER BY 1",
      "east 0; north 2",
    ],
    ["SELECT transform(array(1, 2), x -> x + (SELECT max(id) FROM ships))", "5,6"],
    [
      "SELECT id, item FROM ships LATERAL VIEW OUTER explode(cargo) AS item WHERE id > 1 ORDER BY 1, 2",
      "2 oil; 2 ore; 3 null; 4 null",
    ],
    ["SELECT explode(sort_array(collect_list(id))) FROM ships WHERE id > 2", "3; 4"],
    [
      "SELECT port, rank() OVER (ORDER BY sum(tons) DESC) FROM ships GROUP BY port ORDER BY 2",
      "north 1; south 2; null 3",
    ],
    [
      "SELECT id FROM (SELECT id, row_number() OVER w AS n FROM ships WINDOW w AS (ORDER BY id DESC)) WHERE n = 2 AND id < 4",
      "3",
    ],
    ["SELECT * FROM (SELECT port, tons FROM ships) PIVOT (sum(tons) FOR port IN ('north', 'west'))", "50 null"],
    [
      "SELECT * FROM (SELECT id, tons, NULL AS none FROM ships WHERE id = 1) UNPIVOT (v FOR k IN (tons, none))",
      "1 tons 40",
    ],
    ["WITH ships AS (SELECT id FROM ships WHERE id < 3) SELECT a.id FROM ships a JOIN ships b ON a.id > b.id", "2"],
    ["SELECT port FROM ships EXCEPT ALL SELECT port FROM ports ORDER BY 1", "null; north; south"],
    ["SELECT s.* FROM (SELECT struct(id, port AS p) AS s FROM ships WHERE id = 3)", "3 south"],
    ["SELECT `a\"b`, `x;--` FROM (SELECT 'it\\'s' AS `a\"b`, length('\\0') AS `x;--`)", "it's 1"],
  ])("%s", async (sql, answer) => {
    expect(await text(sql)).toBe(answer);
  });
});

describe("an SRID that varies by row", () => {
  const mixed =
    "(SELECT ST_SetSRID(ST_Point(1, 2), 4326) AS g UNION ALL SELECT ST_SetSRID(ST_Point(3, 4), 3857) UNION ALL SELECT NULL)";
  test.each([
    ["ST_SRID(g)", "null; 3857; 4326"],
    ["ST_SRID(ST_Centroid(ST_Buffer(g, 1)))", "null; 3857; 4326"],
    ["ST_SRID(array(g, ST_Point(0, 0))[0])", "null; 3857; 4326"],
    ["ST_SRID(ST_GeomFromWKB(ST_AsEWKB(g)))", "null; 3857; 4326"],
    ["ST_SRID(ST_Dump(ST_Multi(g))[0])", "null; 3857; 4326"],
  ])("survives %s", async (expression, answer) => {
    expect(await text(`SELECT ${expression} FROM ${mixed} ORDER BY 1`)).toBe(answer);
  });
});

describe("errors name the cause and the place", () => {
  test.each([
    ["SELECT id,\n  tonns FROM ships", /no column "tonns"\. Did you mean "tons"\?.*\(line 2, column 3\)/],
    ["SELECT * FROM shps", /no table or view "shps"\. Did you mean "ships"\?.*column 15/],
    ["SELECT ST_Bufer(1)", /no function "ST_Bufer"\. Did you mean "ST_Buffer"\?/],
    ["SELECT ST_Area('POINT (1 2)')", /does not take \(string\).*ST_GeomFromWKT/],
    ["SELECT port FROM ships, ports", /ambiguous.*ships\.port, ports\.port/],
    ["SELECT port, sum(tons) FROM ships", /"port" is neither grouped nor aggregated/],
    ["SELECT id FROM ships WHERE max(id) > 1", /Use HAVING/],
    ["SELECT id FROM ships WHERE tons", /needs a boolean, not int/],
    ["SELECT sum(max(id)) FROM ships", /another aggregate/],
    ["SELECT DISTINCT port FROM ships ORDER BY id", /only the selected columns/],
    ["SELECT 1 + explode(array(1))", /whole item of the select list/],
    ["SELECT rank() FROM ships", /Add OVER/],
    ["SELECT 1 UNION SELECT 1, 2", /has 1 and 2/],
    ["SELECT 1 UNION SELECT array(1)", /no common type/],
    ["SELECT named_struct('abc', 1).abd", /Did you mean "abc"/],
    ["SELECT (SELECT id FROM ships)", /More than one row/i],
  ])("%s", async (sql, message) => {
    await expect(sedona.sql(sql).collect()).rejects.toThrow(message);
  });
});

describe("limits", () => {
  test("CTEs that double at each step are refused", async () => {
    const steps = Array.from(
      { length: 40 },
      (_, i) => `t${i + 1} AS (SELECT * FROM t${i} UNION ALL SELECT * FROM t${i})`,
    );
    await expect(sedona.sql(`WITH t0 AS (SELECT 1), ${steps} SELECT * FROM t40`).count()).rejects.toThrow(
      /more than 50000 steps/,
    );
  });

  test("a long chain of frames runs, and one that cannot be flattened is refused", async () => {
    let [plain, nested] = [sedona.range(1), sedona.range(1)];
    for (let i = 0; i < 400; i++) [plain, nested] = [plain.selectExpr("id + 1 AS id"), nested.limit(5).distinct()];
    expect(await plain.collect()).toEqual([{ id: 400n }]);
    await expect(nested.collect()).rejects.toThrow(/nest more than 300 deep.*cache/);
  });
});
