// Public test files of other projects, each checked against the companion that says what it holds.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fromGeoJSON, fromWKT, type Geometry, toGeoJSON, toWKT } from "redrock";
import { describe, expect, test } from "vitest";
import { rows, sedona } from "./support.js";

const data = resolve(process.env.REDROCK_TEST_DATA ?? "../shared/data");
const named = (folder: string, pattern: RegExp) =>
  existsSync(join(data, folder))
    ? readdirSync(join(data, folder))
        .filter((name) => pattern.test(name))
        .map((name) => join(folder, name))
    : [];
const flat = (shape: Geometry | null) =>
  shape &&
  toWKT(
    fromGeoJSON(
      JSON.parse(
        JSON.stringify(toGeoJSON(shape), (_, value) =>
          Array.isArray(value) && typeof value[0] === "number" ? value.slice(0, 2) : value,
        ),
      ),
    ).norm(),
  );

describe.skipIf(!existsSync(data))("public files", () => {
  test("shapefiles hold the features of their .json", async () => {
    for (const name of named("mbostock-shapefile", /\.shp$/)) {
      const { features } = JSON.parse(readFileSync(join(data, name.replace(".shp", ".json")), "utf8"));
      const found = await sedona.open(join(data, name)).collect();
      expect(
        found.map((row) => flat(row.geometry)),
        name,
      ).toEqual(features.map(({ geometry }) => geometry && flat(fromGeoJSON(geometry))));
      for (const [i, { properties }] of features.entries()) {
        for (const [key, value] of Object.entries(properties)) {
          const own = found[i][key];
          if (own instanceof Date) expect(own.toISOString().slice(0, 10).replaceAll("-", ""), name).toBe(value);
          else expect(typeof value === "number" ? Number(own) : own === "" ? null : own, name).toEqual(value);
        }
      }
    }
  });

  test("GeoParquet in every encoding holds the geometries of its -wkt.csv", async () => {
    for (const name of ["geoparquet-1.1.0", "geoparquet-2.0-dev"].flatMap((folder) =>
      named(`${folder}/test_data`, /\.parquet$/),
    )) {
      const companion = sedona.read.csv(join(data, name.replace(/encoding_.*/, "wkt.csv")), { header: true });
      const expected = (await companion.collect()).map(({ geometry }) => [geometry && toWKT(fromWKT(geometry))]);
      expect(
        await rows(sedona.read.format("geoparquet").load(join(data, name)).selectExpr("ST_AsText(geometry)")),
        name,
      ).toEqual(expected);
    }
  });

  test.each([
    ["4326", 4326],
    ["crs84", 4326],
    ["utm", 32618],
    ["custom", 0],
  ])("the CRS %s is SRID %i", async (crs, srid) => {
    for (const name of named("geoarrow-data/example-crs/files", new RegExp(`vermont-${crs}(_geo)?\\.parquet`))) {
      expect(await rows(sedona.open(join(data, name)).selectExpr("ST_SRID(geometry)")), name).toEqual([[srid]]);
    }
  });

  test("a GeoPackage's curves become lines", async () => {
    const frame = sedona.open(join(data, "sedona/geopackage/example.gpkg"), { layer: "non_linear_geometries" });
    const kinds = await rows(frame.selectExpr("GeometryType(geometry)").distinct());
    expect(kinds.flat().sort()).toEqual(["LINESTRING", "MULTILINESTRING", "MULTIPOLYGON", "POLYGON"]);
  });

  test("a zipped shapefile with the .cpg ANSI 1250", async () => {
    expect((await rows(sedona.open(join(data, "shapefile-js/codepage.zip")).select("field")))[1]).toEqual([
      "Hněvošický háj",
    ]);
  });

  test("the STAC specification's catalogue gives its items", async () => {
    const items = sedona.read.format("stac").load(join(data, "stac-spec/collection.json"));
    expect(await rows(items.selectExpr("properties['eo:cloud_cover']"))).toEqual([[null], [null], ["1.2"]]);
  });
});
