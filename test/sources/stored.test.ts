// The files under stored/ were written by Redrock 0.1. Users keep such files, so every later version must read them.
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { contents, fresh, rows, sedona } from "./support.js";

const stored = (name: string) => fileURLToPath(new URL(`stored/${name}`, import.meta.url));
const SHAPES = ["POLYGON ((0 0, 0 9, 9 9, 0 0), (1 3, 2 4, 1 4, 1 3))", "POLYGON ((20 20, 20 21, 21 21, 20 20))"];

test.each(["csv", "json", "geojson", "parquet", "geoparquet", "shapefile", "geopackage/places.gpkg"])(
  "%s",
  async (name) => {
    const frame = sedona
      .open(stored(name))
      .selectExpr("name", "double(size) AS size", "string(opened) AS opened", "ST_AsText(geometry) AS shape");
    expect(await rows(frame.orderBy("name"))).toEqual([
      ['Zoë "q"', null, null, SHAPES[1]],
      ["Ålesund", 1.5, "2024-02-29", SHAPES[0]],
    ]);
  },
);

test("text", async () => {
  expect(await rows(sedona.read.text(stored("text")))).toEqual([["Ålesund"], ['Zoë "q"']]);
});

test("a warehouse table, with a partition and the types that Parquet lacks", async () => {
  const session = sedona.newSession();
  session.conf.set("spark.sql.warehouse.dir", stored("warehouse"));
  expect(await contents(session.table("places").select("zone", "stay", "mixed", "geometry").orderBy("zone"))).toEqual({
    types: "zone string, stay interval day, mixed geometry, geometry geometry",
    rows: [
      ["01", { months: 0, days: 0, micros: 86_400_000_000n }, "SRID=3857;POINT (1 2)", `SRID=4326;${SHAPES[0]}`],
      ["02", { months: 0, days: 0, micros: 86_400_000_000n }, "SRID=27700;POINT (1 2)", `SRID=4326;${SHAPES[1]}`],
    ],
  });
});

test("a folder from a later version is refused", async () => {
  const folder = fresh();
  cpSync(stored("parquet"), folder, { recursive: true });
  const manifest = join(folder, "_redrock.json");
  writeFileSync(manifest, readFileSync(manifest, "utf8").replace('"version":1', '"version":2'));
  await expect(sedona.open(folder).count()).rejects.toThrow(/format version 2.*Upgrade Redrock/);
});
