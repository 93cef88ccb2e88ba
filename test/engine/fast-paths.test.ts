// Shortcuts for large tables must give what the plain route gives, whatever the column holds.
import fc from "fast-check";
import { fromWKT } from "redrock";
import { beforeAll, expect, test } from "vitest";
import { writeWkb } from "#core/geometry/wkb";
import { rowsOf, sedona } from "../support/sedona";

const bytes = (hex) => new Uint8Array(Buffer.from(hex, "hex"));
const POINTS = [
  ...["POINT (3 4)", "POINT (-20 1.5)", "POINT (0 0)", "POINT (179 85)", "POINT (7 70000)", "POINT Z (1 2 3)"].map(
    (wkt) => writeWkb(fromWKT(wkt)),
  ),
  bytes("00000000014000000000000000401c000000000000"), // big-endian
  bytes("0101000020e610000000000000000014400000000000001840"), // with an SRID
];
const OTHERS = [
  writeWkb(fromWKT("POINT EMPTY")),
  writeWkb(fromWKT("LINESTRING (0 5, 9 5)")),
  bytes("0101000000010000000000f8ff020000000000f0ff"), // empty, with unusual NaNs
  null,
];

// A UDF hides where a geometry came from, and so takes no shortcut.
beforeAll(() => {
  sedona.udf.register("plain", (shape) => shape, "geometry");
  const all = [...POINTS, ...OTHERS];
  const rows = all.flatMap((a, i) =>
    all.map((b, j) => ({ id: i * all.length + j, a, b, points: Math.max(i, j) < POINTS.length })),
  );
  sedona.createDataFrame(rows, "id int, a binary, b binary, points boolean").createOrReplaceTempView("pairs");
});

test.each([
  ["ST_X(A)", "true"],
  ["ST_Y(A)", "true"],
  ["ST_Distance(A, B)", "true"],
  ["ST_Distance(ST_Point(1, id), B)", "true"],
  ["ST_DWithin(A, ST_Point(0, 0), 5)", "true"],
  ["ST_Distance(ST_Point(1, id), ST_Point(id, 2)) + ST_X(A)", "true"],
  ["ST_DWithin(A, B, id % 9)", "true"],
  ["ST_Length(ST_MakeLine(A, B))", "points"],
  ["round(ST_X(ST_Transform(A, 'EPSG:4326', 'EPSG:3857')), 5)", "coalesce(ST_Y(A), 0) < 90"],
  ["round(ST_Y(ST_Transform(A, 'EPSG:4326', 'EPSG:3857')), 5)", "coalesce(ST_Y(A), 0) < 90"],
])("%s", async (expression, where) => {
  const run = (wrap) =>
    rowsOf(
      `SELECT ${expression} FROM pairs WHERE ${where} ORDER BY id`.replace(
        /\b[AB]\b/g,
        (name) => `${wrap}(ST_GeomFromWKB(${name.toLowerCase()}))`,
      ),
    );
  const quick = await run("");
  expect(new Set(quick.flat()).size).toBeGreaterThan(1);
  expect(quick).toEqual(await run("plain"));
});

test("two points are within no distance that is NaN", async () => {
  const limits = "VALUES (0D, double('NaN')), (0D, double('Infinity')), (0D, NULL) AS t(x, d)";
  const found = await rowsOf(`SELECT ST_DWithin(ST_Point(x, x), ST_Point(x, 1), d) FROM ${limits}`);
  expect(found.flat()).toEqual([false, true, null]);
});

test("a join reads points of every spelling straight from their bytes", async () => {
  const count = (wrap) =>
    rowsOf(
      `SELECT count(*) FROM pairs JOIN range(3) r ON ST_DWithin(${wrap}(ST_GeomFromWKB(a)), ST_Point(r.id, 6), 4)`,
    );
  expect(await count("")).toEqual(await count("plain"));
  expect((await count(""))[0][0]).toBeGreaterThan(36n);
});

test("arithmetic computed in steps keeps Spark's answers, in branches and lambdas too", async () => {
  const sql =
    "SELECT int(ln(sqrt(x - 1) * 2) * 10), if(x > 1, 1 / sin(x - 2), 0) IS NULL, transform(array(x), v -> int(sqrt(v + x))) FROM VALUES (0D), (2D), (5D) AS t(x)";
  expect(await rowsOf(sql)).toEqual([
    [0, false, [0]],
    [6, true, [2]],
    [13, false, [3]],
  ]);
});

test("text through a wide decimal gives the decimal's double", async () => {
  const texts = ["-88.331492", "-0.0", "7.", "12345.5", "0.123456789012345678905", "1e2", " 3 ", "x"].map(
    (text) => `('${text}')`,
  );
  const doubles = await rowsOf(`SELECT double(CAST(t AS DECIMAL(24,20))) FROM VALUES ${texts} AS v(t)`);
  expect(doubles.flat()).toEqual([-88.331492, 0, 7, null, Number("0.12345678901234567891"), 100, 3, null]);
});

test("the hull of a group is the same with its points gathered as coordinates", async () => {
  const hulls = (wrap) =>
    rowsOf(`SELECT ST_AsText(ST_Normalize(ST_ConvexHull(${wrap}(ST_Collect(collect_list(g)))))) FROM
      (SELECT id, ST_SetSRID(ST_GeomFromWKB(b), 0) AS g FROM pairs) GROUP BY floor(sqrt(id)) ORDER BY min(id)`);
  expect(await hulls("")).toEqual(await hulls("plain"));
  const areas = (wrap) =>
    rowsOf(
      `SELECT ST_Area(ST_ConvexHull(${wrap}(ST_Collect(collect_list(ST_GeomFromWKB(b)))))) FROM pairs GROUP BY id DIV 5 ORDER BY min(id)`,
    );
  expect(await areas("")).toEqual(await areas("plain"));
});

test("an SRID is dropped only where nothing can see it", async () => {
  expect(await rowsOf("SELECT max(ST_SRID(ST_Centroid(g))) FROM (SELECT ST_GeomFromWKB(a) AS g FROM pairs)")).toEqual([
    [4326],
  ]);
  const twins = "SELECT ST_SetSRID(ST_Point(1, 2), int(id)) AS g FROM range(3)";
  expect(await rowsOf(`SELECT count(DISTINCT g) FROM (${twins})`)).toEqual([[3n]]);
});

test.each([false, true])("many KNN queries find what ranking every pair finds, with ties: %s", async (ties) => {
  const session = sedona.newSession();
  session.conf.set("spark.sedona.join.knn.includeTieBreakers", ties);
  const places = fc.sample(fc.tuple(fc.nat(30), fc.nat(30), fc.nat(3)), { seed: 5, numRuns: 60 });
  const shapes = places.map(
    ([x, y, size], id) =>
      `(${id}, ${size < 2 ? `ST_Point(${x}, ${y})` : `ST_MakeEnvelope(${x}, ${y}, ${x + size}, ${y + 1})`})`,
  );
  session.sql(`CREATE TEMP VIEW b AS VALUES ${shapes} AS t(id, g)`);
  session.sql("CREATE TEMP VIEW a AS SELECT id, ST_Point(id % 80 / 2 - 4, id DIV 80 / 2 - 4) AS g FROM range(6400)");
  const place = ties
    ? "rank() OVER (PARTITION BY a.id ORDER BY ST_Distance(a.g, b.g))"
    : "row_number() OVER (PARTITION BY a.id ORDER BY ST_Distance(a.g, b.g), b.id)";
  const ranked = await rowsOf(
    `SELECT a, b FROM (SELECT a.id AS a, b.id AS b, ${place} AS n FROM a, b) WHERE n <= 3 ORDER BY 1, 2`,
    session,
  );
  expect(String(await rowsOf("SELECT a.id, b.id FROM a JOIN b ON ST_KNN(a.g, b.g, 3) ORDER BY 1, 2", session))).toBe(
    String(ranked),
  );
  await session.stop();
});

test.each(["ST_Point(x, y)", "ST_SetSRID(ST_Point(x, y), 3857)"])("%s streams as it collects", async (point) => {
  const values = "(1, 2), (NULL, 2), (1, NULL), (double('NaN'), 2), (double('NaN'), double('NaN')), (-0.0D, 1e300)";
  const frame = sedona.sql(`SELECT ${point} AS a, x, ST_Point(y, x) AS b FROM VALUES ${values} AS t(x, y)`);
  const shown = ({ a, x, b }) => [x, ...[a, b].map((shape) => shape && [String(shape), shape.getSRID()])];
  const streamed = [];
  for await (const row of frame.toLocalIterator()) streamed.push(shown(row));
  expect(streamed).toEqual((await frame.collect()).map(shown));
});
