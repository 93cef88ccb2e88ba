import { beforeAll, describe, expect, test } from "vitest";
import { rowsOf, sedona } from "../support/sedona";

beforeAll(async () => {
  sedona.sql(`CREATE TEMP VIEW ships AS SELECT * FROM VALUES
    (1, 'north', 40, array('fish')), (2, 'north', 10, array('ore', 'oil')), (3, 'south', 25, array()), (4, NULL, NULL, NULL)
    AS t(id, port, tons, cargo)`);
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
