import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { tableFromIPC, tableToIPC } from "apache-arrow";
import { fromWKT, toWKT } from "redrock";
import { beforeAll, describe, expect, test } from "vitest";
import { peerPython } from "../../bench/peer-python.js";
import { file, fresh, partsIn, rows, sedona } from "../sources/support.js";

const SHAPES = ["POLYGON ((0 0, 0 9, 9 9, 0 0), (1 3, 2 4, 1 4, 1 3))", "POLYGON ((20 20, 20 21, 21 21, 20 20))"];
const ROWS = [
  ["Ålesund", 1.5, 1, SHAPES[0]],
  ["東京", null, 2 ** 40, SHAPES[1]],
];

function geopandas(...args: string[]) {
  const python = peerPython("geopandas", ["geopandas==1.2.0", "pyarrow==26.0.1", "openpyxl==3.1.5"]);
  const script = fileURLToPath(new URL("geopandas-peer.py", import.meta.url));
  return execFileSync(python, [script, ...args], {
    encoding: "utf8",
    stdio: "pipe",
    env: { ...process.env, PROJ_NETWORK: "OFF" },
  });
}

describe("what GeoPandas writes", () => {
  const folder = dirname(fresh());
  beforeAll(() => void geopandas("write", folder));

  async function check(frame: ReturnType<typeof sedona.open>, srid: number) {
    const found = await frame.orderBy("name").collect();
    const shapeOf = (row: Record<string, never>) => row.geometry ?? row.geom;
    expect(
      found.map((row) => [row.name, row.size && Number(row.size), Number(row.count), toWKT(shapeOf(row))]),
    ).toEqual(ROWS);
    expect(found.map((row) => shapeOf(row).getSRID())).toEqual([srid, srid]);
  }

  test.each(["a.shp", "a.shp.zip", "a.gpkg", "a.geojson", "a.fgb", "wkb.parquet", "native.parquet"])("%s", (name) =>
    check(sedona.open(join(folder, name)), 27700),
  );
  test.each(["a.csv", "a.xlsx"])("%s, which has no CRS", (name) => check(sedona.open(join(folder, name)), 0));
  test.each(["wkb.arrow", "native.arrow"])("%s", (name) =>
    check(sedona.createDataFrame(tableFromIPC(readFileSync(join(folder, name)))), 27700),
  );

  test("FlatGeobuf without an index keeps Z", async () => {
    expect(await rows(sedona.open(join(folder, "z.fgb")).selectExpr("ST_ZMax(geometry)"))).toEqual([[5], [5]]);
  });

  test("a workbook's dates are dates", async () => {
    expect(await rows(sedona.open(join(folder, "a.xlsx")).select("day").distinct())).toEqual([["2024-02-29"]]);
  });

  test("a GeoPackage's curve becomes a line", async () => {
    const [[kind, length]] = await rows(
      sedona.open(join(folder, "curved.gpkg")).selectExpr("GeometryType(geom)", "ST_Length(geom)"),
    );
    expect([kind, length]).toEqual(["LINESTRING", expect.closeTo(Math.PI, 2)]);
  });

  test.each(["a.fgb", "a.gpkg", "a.xlsx", "a.shp.zip"])("%s is an error wherever it is cut", async (name) => {
    const whole = readFileSync(join(folder, name));
    for (const length of [20, whole.length >> 1, whole.length - 200, whole.length - 9]) {
      await expect(sedona.open(file(name, whole.subarray(0, length))).collect(), `${length}`).rejects.toThrow(
        new RegExp(`Cannot read .*${name}`),
      );
    }
  });
});

test.each([27700, 4326])("GeoPandas reads what we write, with the CRS %i", async (epsg) => {
  const frame = sedona.createDataFrame(
    ROWS.map((row) => row.with(3, fromWKT(row[3] as string, epsg) as never)),
    "name string, size double, count long, geometry geometry",
  );
  const paths = [file("a.arrows", tableToIPC(await frame.toArrow()))];
  for (const [format, name, options] of [
    ["geoparquet", "v1.parquet", { "geoparquet.version": "1.0.0" }],
    ["geoparquet", "v11.parquet", { singleFile: true }],
    ["geoparquet", "v2.parquet", { singleFile: true, "geoparquet.version": "2.0.0" }],
    ["geojson", "a.geojson", { singleFile: true }],
    ...(epsg === 4326 ? [["geojson", "lines", {}] as const] : []),
    ["shapefile", "a.shp", {}],
    ["geopackage", "a.gpkg", {}],
  ] as const) {
    const path = fresh(name);
    await frame.write.format(format).save(path, options);
    paths.push(name === "lines" ? partsIn(path)[0] : path);
  }
  const expected = { epsg, columns: ["count", "geometry", "name", "size"], rows: ROWS };
  const found = JSON.parse(geopandas("read", ...paths));
  for (const [i, path] of paths.entries()) expect(found[i], path).toEqual(expected);
});
