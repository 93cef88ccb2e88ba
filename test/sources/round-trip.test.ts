import { readFileSync } from "node:fs";
import { expr } from "redrock";
import { describe, expect, test } from "vitest";
import { contents, everyTypeSql, fresh, notices, partsIn, rows, sedona, types } from "./support.js";

const everything = sedona.sql(everyTypeSql());

async function saved(format: string, frame = everything, options = {}, name = "out") {
  const path = fresh(name);
  await frame.write.format(format).options(options).save(path);
  return path;
}

const byName = async (frame: typeof everything) => {
  const [names, [first, second]] = [await frame.columns(), await rows(frame)];
  return { values: Object.fromEntries(names.map((name, i) => [name, first[i]])), second };
};

const TEXT = 'Zoë "q", \\ 東京\n2';
const AS_TEXT = {
  list: "[1,null]",
  pairs: '{"a":1.5}',
  record: '{"n":1,"where":"POINT (3 4)"}',
  span: "-26:03:04.000005",
};

describe("every type", () => {
  test.each([
    ["parquet", {}],
    ["geoparquet", {}],
    ["geoparquet", { "geoparquet.version": "1.0.0", compression: "zstd" }],
    ["geoparquet", { "geoparquet.version": "2.0.0" }],
  ])("comes back equal from %s %j", async (format, options) => {
    const path = await saved(format, everything, options);
    expect(await contents(sedona.read.format(format).load(path))).toEqual(await contents(everything));
    expect(await contents(sedona.open(path))).toEqual(await contents(everything));
  });

  test("comes back equal from JSON, given the schema", async () => {
    const frame = everything.drop("geometry");
    const back = sedona.read.schema(await frame.schema()).json(await saved("json", frame));
    expect(await contents(back)).toEqual(await contents(frame));
  });

  test("is text in CSV", async () => {
    const { values, second } = await byName(
      sedona.read.csv(await saved("csv", everything, { header: true }), { header: true }),
    );
    expect(values).toEqual({
      flag: "true",
      tiny: "-7",
      small: "300",
      whole: "-2147483648",
      large: "9007199254740993",
      single: "1.5",
      real: "0.30000000000000004",
      exact: "12345678901234567890.123",
      price: "12.50",
      text: TEXT,
      bytes: "00FF10",
      day: "2024-02-29",
      instant: "2024-02-29T12:34:56.789Z",
      clock: "2024-02-29T01:02:03.000",
      span: "INTERVAL '-1 02:03:04.000005' DAY TO SECOND",
      list: "[1,null]",
      pairs: '{"a":1.5}',
      record: '{"n":1,"where":{"type":"Point","coordinates":[3,4]}}',
      nothing: null,
      geometry: "POINT Z(1 2 3)",
    });
    expect(new Set(second)).toEqual(new Set([null]));
  });

  test.each([{}, { singleFile: true }])("is a property in GeoJSON %j", async (options) => {
    const { values } = await byName(
      sedona.open(await saved("geojson", everything, { ...options, ignoreNullFields: false })),
    );
    expect(Object.keys(values)).toEqual(await everything.columns());
    expect(values).toMatchObject({
      large: 9007199254740993n,
      real: 0.1 + 0.2,
      text: TEXT,
      bytes: "AP8Q",
      list: [1n, null],
      geometry: "SRID=3857;POINT Z(1 2 3)",
    });
  });

  test("is kept or converted in a shapefile", async () => {
    const { values, second } = await byName(sedona.open(await saved("shapefile", everything, {}, "out.shp")));
    expect(values).toEqual({
      geometry: "SRID=3857;POINT Z(1 2 3)",
      flag: true,
      tiny: -7n,
      small: 300n,
      whole: -2147483648n,
      large: 9007199254740993n,
      single: 1.5,
      real: 0.1 + 0.2,
      exact: "12345678901234567890.123",
      price: "12.50",
      text: TEXT,
      bytes: "00FF10",
      day: "2024-02-29",
      instant: "2024-02-29T12:34:56.789Z",
      clock: "2024-02-29T01:02:03",
      nothing: "",
      ...AS_TEXT,
    });
    expect(new Set(second)).toEqual(new Set([null, ""]));
  });

  test("is kept or converted in a GeoPackage", async () => {
    const { values, second } = await byName(sedona.open(await saved("geopackage", everything, {}, "out.gpkg")));
    expect(values).toEqual({
      fid: 1,
      geometry: "SRID=3857;POINT Z(1 2 3)",
      flag: true,
      tiny: -7,
      small: 300,
      whole: -2147483648,
      large: 9007199254740993n,
      single: 1.5,
      real: 0.1 + 0.2,
      exact: "12345678901234567890.123",
      price: 12.5,
      text: TEXT,
      bytes: "00ff10",
      day: "2024-02-29",
      instant: "2024-02-29T12:34:56.789Z",
      clock: "2024-02-29T01:02:03.000Z",
      nothing: null,
      ...AS_TEXT,
    });
    expect(new Set(second)).toEqual(new Set([2, null]));
  });

  test("is kept or converted in SQLite", async () => {
    const url = `jdbc:sqlite:${fresh("local.db")}`;
    await everything.write.jdbc(url, "all types");
    const { values } = await byName(
      sedona.read.jdbc(url, '"all types"').withColumn("geometry", expr("ST_GeomFromWKB(geometry)")),
    );
    expect(values).toMatchObject({
      large: 9007199254740993n,
      real: 0.1 + 0.2,
      text: TEXT,
      bytes: "00ff10",
      exact: "12345678901234567890.123",
      geometry: "POINT Z(1 2 3)",
      ...AS_TEXT,
    });
  });
});

const SHAPES = {
  point: ["POINT (1 2)"],
  multipoint: ["MULTIPOINT M((1 2 3), (4 5 6))"],
  line: ["LINESTRING M(0 0 0, 1 1 5)", "MULTILINESTRING M((0 0 1, 1 1 2), (2 2 3, 3 3 4))"],
  polygon: [
    "POLYGON Z((0 0 1, 0 9 2, 9 9 3, 9 0 4, 0 0 1), (1 1 0, 2 1 0, 2 2 0, 1 1 0))",
    "MULTIPOLYGON Z(((0 0 1, 0 1 1, 1 1 1, 0 0 1)), ((5 5 1, 5 9 1, 9 9 1, 9 5 1, 5 5 1), (6 6 1, 7 6 1, 7 7 1, 6 6 1)))",
  ],
  measured: ["LINESTRING ZM(0 0 1 0, 1 1 2 0)", "LINESTRING ZM(0 0 1 7, 1 1 2 8)"],
};

describe.each(["shapefile", "geopackage", "geoparquet"])("%s", (format) => {
  test.each(Object.entries(SHAPES))("keeps a %s, with Z, M and the CRS", async (_, shapes) => {
    const frame = sedona
      .createDataFrame([...shapes, null], "wkt string")
      .selectExpr("ST_GeomFromWKT(wkt, 27700) AS geometry");
    const back = sedona.read.format(format).load(await saved(format, frame));
    expect(await rows(back.select("geometry"))).toEqual(await rows(frame));
  });

  test("holds no rows", async () => {
    const back = sedona.open(
      await saved(format, sedona.sql("SELECT ST_Point(1, 2) AS geometry, 'a' AS name").where("name = 'b'")),
    );
    expect(await contents(back.select("geometry", "name"))).toEqual({
      types: "geometry geometry, name string",
      rows: [],
    });
  });

  test("refuses mixed SRIDs, and takes one that only might have varied", async () => {
    const frame = sedona.range(2).selectExpr("id", "ST_SetSRID(ST_Point(1, 2), IF(id = 0, 4326, 3857)) AS geometry");
    await expect(saved(format, frame)).rejects.toThrow(/mixes the SRIDs/);
    expect(await rows(sedona.open(await saved(format, frame.where("id = 1"))).select("geometry"))).toEqual([
      ["SRID=3857;POINT (1 2)"],
    ]);
    expect(await rows(sedona.read.parquet(await saved("parquet", frame)))).toEqual(await rows(frame));
  });
});

test("a shapefile shortens names without a clash, and refuses what it would have to cut", async () => {
  const frame = sedona.sql(
    "SELECT 1 AS population_2020, 2 AS population_2021, 3 AS population, ST_Point(1, 2) AS geom",
  );
  expect(await sedona.open(await saved("shapefile", frame)).columns()).toEqual([
    "geometry",
    "populati_1",
    "populati_2",
    "population",
  ]);
  expect(notices.join()).toMatch(/population_2020 is populati_1/);
  await expect(saved("shapefile", frame.selectExpr("geom", "repeat('é', 128) AS long"))).rejects.toThrow(/256 bytes/);
  const mixed = sedona.sql("SELECT ST_GeomFromWKT(col1) AS g FROM VALUES ('POINT (1 2)'), ('LINESTRING (0 0, 1 1)')");
  await expect(saved("shapefile", mixed)).rejects.toThrow(/LINESTRING, POINT/);
});

test("GeoJSON is one feature on each line, as Sedona writes it", async () => {
  const lines = async (sql: string, options = {}) =>
    readFileSync(partsIn(await saved("geojson", sedona.sql(sql), options))[0], "utf8");
  const geometry = '"geometry":{"type":"Point","coordinates":[1,2]}';
  expect(await lines("SELECT 1 AS n, NULL AS z, ST_Point(1, 2) AS g")).toBe(
    `{"type":"Feature",${geometry},"properties":{"n":1}}\n`,
  );
  expect(await lines("SELECT 7 AS id, 'Feature' AS type, map('a', 1) AS properties, ST_Point(1, 2) AS g")).toBe(
    `{"type":"Feature",${geometry},"properties":{"a":1},"id":7}\n`,
  );
  expect(
    await lines("SELECT ST_Point(0, 0) AS g, named_struct('at', ST_Point(1, 2)) AS s", { "geometry.column": "s.at" }),
  ).toContain(`{"type":"Feature",${geometry},`);
});

test.each(["csv", "json", "geojson"])("a frame without rows comes back from %s with its columns", async (format) => {
  const path = await saved(format, sedona.sql("SELECT 1 AS n, ST_Point(1, 2) AS geometry").limit(0));
  expect(await types(sedona.open(path))).toBe("n int, geometry geometry");
});
