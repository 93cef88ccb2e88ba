import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expr } from "redrock";
import { describe, expect, test } from "vitest";
import { sessionOf } from "#core/frame/context";
import { contents, file, fresh, partsIn, put, rows, sedona, types } from "./support.js";

const duckdb = sessionOf(sedona).shared.embedded;
const geoparquet = (path: string, options = {}) => sedona.read.format("geoparquet").load(path, options);

/** A file as another program would write it. */
async function foreign(select: string, metadata: Record<string, object> = {}, path = put(fresh("in.parquet"), "")) {
  const pairs = Object.entries(metadata).map(([key, value]) => `'${key}': '${JSON.stringify(value)}'`);
  await duckdb.run(
    `COPY (${select}) TO '${path}' (FORMAT parquet, GEOPARQUET_VERSION 'NONE'${pairs.length ? `, KV_METADATA {${pairs}}` : ""})`,
  );
  return path;
}

const geo = (column: object) => ({
  geo: { version: "1.1.0", primary_column: "g", columns: { g: { encoding: "WKB", ...column } } },
});
const WKB = "SELECT ST_AsWKB(ST_Point(1, 2)) AS g";
const xy = (...pairs: number[][]) => `[${pairs.map(([x, y]) => `{x: ${x}::DOUBLE, y: ${y}::DOUBLE}`)}]`;

test.each([
  ["no crs", {}, "SRID=4326;POINT (1 2)"],
  ["a null crs", { crs: null }, "POINT (1 2)"],
  ["PROJJSON", { crs: { type: "ProjectedCRS", id: { authority: "EPSG", code: 32618 } } }, "SRID=32618;POINT (1 2)"],
])("%s gives its SRID", async (_, column, expected) => {
  expect(await rows(geoparquet(await foreign(WKB, geo(column))))).toEqual([[expected]]);
});

test.each([
  ["point", "{x: 1::DOUBLE, y: 2::DOUBLE, z: 0.1::DOUBLE + 0.7}", "POINT Z(1 2 0.7999999999999999)"],
  ["point", "{x: 'nan'::DOUBLE, y: 'nan'::DOUBLE}", "POINT EMPTY"],
  ["multipoint", xy([1, 2], [3, 4]), "MULTIPOINT ((1 2), (3 4))"],
  ["linestring", `${xy([1, 2])}[2:]`, "LINESTRING EMPTY"],
  ["multilinestring", `[${xy([1, 2], [3, 4])}]`, "MULTILINESTRING ((1 2, 3 4))"],
  ["multipolygon", `[[${xy([0, 0], [1, 0], [1, 1], [0, 0])}]]`, "MULTIPOLYGON (((0 0, 1 0, 1 1, 0 0)))"],
])("the native encoding %s", async (encoding, value, expected) => {
  const path = await foreign(`SELECT ${value} AS g UNION ALL SELECT NULL`, geo({ encoding, crs: null }));
  expect(await rows(geoparquet(path))).toEqual([[expected], [null]]);
});

test("Parquet's own geometry type keeps its CRS", async () => {
  expect(await rows(geoparquet(await foreign("SELECT ST_Point(1, 2)::GEOMETRY('EPSG:3857') AS g")))).toEqual([
    ["SRID=3857;POINT (1 2)"],
  ]);
});

test("WKB stays binary as parquet, is refused as geoparquet, and is found by open", async () => {
  const path = await foreign(WKB);
  expect(await types(sedona.read.parquet(await foreign(WKB, geo({}))))).toBe("g binary");
  await expect(geoparquet(path).count()).rejects.toThrow(/in\.parquet: it has no "geo" metadata/);
  expect(await rows(sedona.open(path))).toEqual([["POINT (1 2)"]]);
});

test("legacyMode reads the byte arrays of early Sedona", async () => {
  const bytes = [...Int8Array.from(Buffer.from("0101000000000000000000f03f0000000000000040", "hex"))];
  const schema = { fields: [{ name: "g", type: { class: "org.apache.spark.sql.sedona_sql.UDT.GeometryUDT" } }] };
  const path = await foreign(`SELECT [${bytes}]::TINYINT[] AS g`, {
    "org.apache.spark.sql.parquet.row.metadata": schema,
  });
  expect(await rows(geoparquet(path, { legacyMode: true }))).toEqual([["POINT (1 2)"]]);
});

test("files are merged by name, and each keeps its own CRS", async () => {
  const folder = fresh();
  await foreign(`${WKB}, 1 AS n`, geo({}), put(join(folder, "a.parquet"), ""));
  await foreign(`${WKB}, 'x' AS s, 2.5::DOUBLE AS N`, geo({ crs: null }), put(join(folder, "b.parquet"), ""));
  expect(await contents(geoparquet(folder).orderBy("n"))).toEqual({
    types: "g geometry, n double, s string",
    rows: [
      ["SRID=4326;POINT (1 2)", 1, null],
      ["POINT (1 2)", 2.5, "x"],
    ],
  });
  expect(await contents(geoparquet(folder).select("s").limit(0))).toEqual({ types: "s string", rows: [] });
  expect(await types(sedona.read.schema("n string, absent int").parquet(folder))).toBe("n string, absent int");
});

test("a truncated file is an error that names it", async () => {
  const whole = readFileSync(await foreign(WKB));
  await expect(sedona.read.parquet(file("cut.parquet", whole.subarray(0, -9))).count()).rejects.toThrow(
    /cut\.parquet, byte \d+: .*truncated/,
  );
});

test("the options set the version, the CRS and the covering", async () => {
  const frame = sedona.sql(
    "SELECT ST_Point(1, 2) AS g, named_struct('xmin', 1D, 'ymin', 2D, 'xmax', 1D, 'ymax', 2D) AS box",
  );
  const described = async (options: Record<string, string>) => {
    const path = fresh();
    await frame.write.format("geoparquet").save(path, options);
    const metadata = sedona.read.format("geoparquet.metadata").load(path);
    const picks = [
      "version",
      "columns.g.geometry_types",
      "columns.g.bbox",
      "coalesce(get_json_object(columns.g.crs, '$.id.code'), columns.g.crs) AS crs",
      "get_json_object(columns.g.covering, '$.bbox.xmin[0]') AS covering",
    ];
    return (await rows(metadata.selectExpr(...picks)))[0];
  };
  expect(await described({})).toEqual(["1.1.0", ["Point"], [1, 2, 1, 2], "null", "g_bbox"]);
  expect(await described({ "geoparquet.version": "1.0.0", "geoparquet.crs": "" })).toEqual([
    "1.0.0",
    ["Point"],
    [1, 2, 1, 2],
    "",
    null,
  ]);
  expect((await described({ "geoparquet.crs.g": "EPSG:3857", "geoparquet.covering": "box" })).slice(3)).toEqual([
    "3857",
    "box",
  ]);
  await expect(described({ "geoparquet.covering": "g" })).rejects.toThrow(/must be a struct column/);
});

describe("a spatial filter", () => {
  const grid = sedona
    .range(90_000)
    .selectExpr("id", "ST_Point(id % 300 / 10, id DIV 300 / 10) AS g")
    .orderBy(expr("ST_GeoHash(g, 5)"));
  const CORNER = "ST_PolygonFromEnvelope(0, 0, 1, 1)";

  /** Fills a stretch of a file with junk, so that a query which reads it must fail. */
  function spoil(path: string, from: number, length: number) {
    writeFileSync(path, readFileSync(path).fill(0xff, from, from + length));
  }

  test.each(["1.1.0", "2.0.0"])("skips row groups of a sorted %s file", async (version) => {
    const path = fresh();
    await grid.write.format("geoparquet").save(path, { "geoparquet.version": version });
    const [part] = partsIn(path);
    for (const { start } of await duckdb.rows(
      `SELECT coalesce(dictionary_page_offset, data_page_offset) AS start FROM parquet_metadata('${part}') WHERE row_group_id = 0`,
    )) {
      spoil(part, Number(start), 16);
    }
    await expect(geoparquet(path).where("ST_X(g) >= 0").count()).rejects.toThrow();
    expect(await geoparquet(path).where("ST_Intersects(g, ST_PolygonFromEnvelope(29, 29, 30, 30))").count()).toBe(100);
  });

  test("skips files, and gives the same rows as without skipping", async () => {
    const path = fresh();
    await grid.write.format("geoparquet").save(path, { "geoparquet.version": "1.0.0", maxRecordsPerFile: 30_000 });
    const far = [
      "ST_Intersects(g, ST_Point(0, 0)) OR ST_Intersects(g, ST_Point(29, 29))",
      `NOT ST_Intersects(g, ${CORNER})`,
      "ST_Distance(g, ST_Point(0, 0)) > 40",
      "ST_DWithin(g, ST_Point(0, 0), 4000000, true) AND id > 89000",
    ];
    const near = [
      `ST_Contains(${CORNER}, g)`,
      "ST_DWithin(g, ST_Point(-1, 0), 1.2)",
      "1.5 > ST_Distance(ST_Point(0, -1), g)",
      `id > 5 AND ST_Within(g, ST_Buffer(ST_Point(0, 0), 1))`,
      "ST_Intersects(g, ST_Point(-50, 0))",
    ];
    for (const filter of far)
      expect(await geoparquet(path).where(filter).count(), filter).toBe(await grid.where(filter).count());
    spoil(partsIn(path)[2], 4, statSync(partsIn(path)[2]).size >> 1);
    await expect(geoparquet(path).where("ST_X(g) >= 0").count()).rejects.toThrow();
    for (const filter of near)
      expect(await geoparquet(path).where(filter).count(), filter).toBe(await grid.where(filter).count());
  });

  test("trusts no box that crosses the antimeridian", async () => {
    const path = await foreign(
      "SELECT ST_AsWKB('LINESTRING (179 0, -179 0)'::GEOMETRY) AS g",
      geo({ bbox: [179, 0, -179, 0] }),
    );
    expect(await geoparquet(path).where("ST_Intersects(g, ST_Point(0, 0))").count()).toBe(1);
  });
});

test("a column that another program changed is read as it is, whatever the old footer says", async () => {
  const footer = { "redrock.schema": { version: 1, fields: [{ name: "n", type: { kind: "int" } }] } };
  expect(await rows(sedona.read.parquet(await foreign("SELECT 1.5::DOUBLE AS n", footer)))).toEqual([[1.5]]);
});

test("a damaged page names its file", async () => {
  const path = await foreign("SELECT * FROM range(100000)");
  writeFileSync(path, readFileSync(path).fill(255, 4, 34));
  await expect(sedona.read.parquet(path).collect()).rejects.toThrow(/A file is damaged, in parquet .*in\.parquet/);
});
