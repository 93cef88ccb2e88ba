import { readdirSync } from "node:fs";
import fc from "fast-check";
import { decode } from "fast-png";
import {
  ChoroplethMap,
  fromWKT,
  HeatMap,
  ImageGenerator,
  ImageType,
  JoinQuery,
  RasterOverlayOperator,
  ScatterPlot,
  StructuredAdapter,
} from "redrock";
import { expect, test } from "vitest";
import { sedona } from "../support/sedona.js";
import { inScratchFolders, write } from "../tiles/support.js";

inScratchFolders();
const BOX = [0, 0, 16, 16];

const rddOf = (...wkts) =>
  StructuredAdapter.toSpatialRdd(
    sedona.sql(
      `SELECT 1 AS weight, ST_GeomFromWKT(wkt) AS geometry FROM VALUES ${wkts.map((wkt) => `(${wkt && `'${wkt}'`})`)} AS t(wkt)`,
    ),
  );

/** The visible pixels as rrggbbaa, by "x,y" from the bottom left. */
function pixelsOf(png) {
  const { width, height, data } = decode(png);
  const visible = Array.from({ length: width * height }, (_, i) => i).filter((i) => data[4 * i + 3] > 0);
  return Object.fromEntries(
    visible.map((i) => [
      `${i % width},${height - 1 - Math.floor(i / width)}`,
      Buffer.from(data.subarray(4 * i, 4 * i + 4)).toString("hex"),
    ]),
  );
}

async function drawn(operator, rdd) {
  await operator.Visualize(sedona, rdd);
  return pixelsOf(operator.rasterImage);
}

test("a scatter plot draws every kind of geometry in one colour, and nothing outside", async () => {
  const plot = new ScatterPlot(16, 16, BOX);
  plot.CustomizeColor(10, 20, 30, 200, "green", false);
  const rdd = rddOf(
    "POINT (1 2)",
    "POINT (1 2)",
    "POINT (16 16)",
    "POINT (40 1)",
    "POINT EMPTY",
    null,
    "MULTIPOINT (3 3)",
    "LINESTRING (14 5, 99 5)",
    "POLYGON ((8 8, 9 8, 9 9, 8 8))",
  );
  const cells = ["1,2", "15,15", "3,3", "14,5", "15,5", "8,8", "9,8", "9,9"];
  expect(await drawn(plot, rdd)).toEqual(Object.fromEntries(cells.map((cell) => [cell, "0aff1ec8"])));
  expect(Object.keys(await plot[Symbol.for("Jupyter.display")]())).toContain("image/png");
});

test("coordinates can be swapped, and the boundary can be the RDD's own", async () => {
  const rdd = rddOf("POINT (0 0)", "POINT (8 4)", "POINT (6 1)");
  expect(() => new ScatterPlot(4, 8, rdd.boundaryEnvelope)).toThrow("once analyze has finished");
  await rdd.analyze();
  expect(Object.keys(await drawn(new ScatterPlot(4, 8, rdd.boundaryEnvelope, true), rdd)).sort()).toEqual([
    "0,0",
    "1,6",
    "3,7",
  ]);
});

test("a heat map blurs counts with a deviation of half a pixel", async () => {
  const rdd = rddOf(...Array(4).fill("POINT (3 3)"), "POINT (10 10)");
  // Beside a peak the weight is e^-2 of it (34 of 255), and at its corner e^-4 (4).
  const pixels = await drawn(new HeatMap(16, 16, BOX, false, 2), rdd);
  expect([pixels["3,3"], pixels["4,3"], pixels["4,4"], pixels["5,3"], pixels["10,10"]]).toEqual([
    "ff000096",
    "ccff0096",
    "99ff0096",
    undefined,
    "ffff0096",
  ]);
  const capped = new HeatMap(16, 16, BOX, false, 0);
  capped.setMaxPixelCount(1);
  expect(await drawn(capped, rdd)).toEqual({ "3,3": "ff000096", "10,10": "ff000096" });
});

test("a choropleth fills the pixels strictly inside each polygon, by its count", async () => {
  const corner = fc.tuple(fc.integer({ min: -4, max: 15 }), fc.integer({ min: -4, max: 15 }));
  const rings = fc.sample(fc.array(corner, { minLength: 4, maxLength: 6 }), { seed: 9, numRuns: 60 });
  const random = rings
    .map((ring) => `POLYGON ((${[...ring, ring[0]].map((at) => at.join(" "))}))`)
    .filter((wkt) => fromWKT(wkt).isValid());
  expect(random.length).toBeGreaterThan(5);
  for (const wkt of [
    "POLYGON ((0 0, 12 0, 12 12, 6 8, 0 12, 0 0), (3 3, 6 3, 6 6, 3 6, 3 3))",
    ...random.slice(0, 8),
  ]) {
    const cells = Array.from({ length: 256 }, (_, i) => [i % 16, i >> 4]).filter(([x, y]) =>
      fromWKT(wkt).contains(fromWKT(`POINT (${x} ${y})`)),
    );
    const pixels = await drawn(
      new ChoroplethMap(16, 16, BOX),
      JoinQuery.SpatialJoinQueryCountByKey(rddOf(wkt), rddOf(wkt)),
    );
    expect(Object.keys(pixels).sort(), wkt).toEqual(cells.map(String).sort());
  }
  const areas = rddOf("POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0))", "POLYGON ((4 4, 6 4, 6 6, 4 6, 4 4))");
  const map = new ChoroplethMap(16, 16, BOX);
  map.CustomizeColor(255, 255, 255, 255, "red", true);
  const counts = JoinQuery.SpatialJoinQueryCountByKey(rddOf("POINT (1 1)", "POINT (1 1)", "POINT (5 5)"), areas);
  expect(await drawn(map, counts)).toEqual({ "1,1": "00ffffff", "5,5": "80ffffff" });
  expect(() => map.Visualize(sedona, areas)).toThrow("SpatialJoinQueryCountByKey");
});

test("images overlay, whole or as tiles, and tiles save under their places", async () => {
  const [back, front] = [
    new ScatterPlot(16, 16, BOX, false, 2, 2, true),
    new ScatterPlot(16, 16, BOX, false, 2, 2, true),
  ];
  back.CustomizeColor(255, 0, 0, 255);
  front.CustomizeColor(0, 0, 255, 51);
  await Promise.all([
    back.Visualize(sedona, rddOf("MULTIPOINT (1 1, 2 2)")),
    front.Visualize(sedona, rddOf("MULTIPOINT (1 1, 9 9)")),
  ]);
  const whole = new RasterOverlayOperator(back.rasterImage);
  await whole.JoinImage(front.rasterImage);
  expect(pixelsOf(whole.backRasterImage)).toEqual({ "1,1": "cc0033ff", "2,2": "ff0000ff", "9,9": "0000ff33" });
  await expect(whole.JoinImage(front.distributedRasterImage.get(1))).rejects.toThrow("8 × 8 over one of 16 × 16");

  const tiled = new RasterOverlayOperator(back.distributedRasterImage);
  await tiled.JoinImage(front.distributedRasterImage);
  expect(pixelsOf(tiled.distributedBackRasterImage.get(2))).toEqual({ "1,1": "cc0033ff", "2,2": "ff0000ff" });
  for (const name of ["map-1-1-1.png", "map-2-1-1.png"]) write(`out/${name}`, "earlier");
  await new ImageGenerator().SaveRasterImageAsLocalFile(
    tiled.distributedBackRasterImage,
    "out/map",
    ImageType.PNG,
    1,
    2,
    2,
  );
  expect(readdirSync("out")).toEqual(["map-1-0-1.png", "map-1-1-0.png", "map-2-1-1.png"]);
});

test("a size or boundary that cannot be drawn is refused at once", () => {
  expect(() => new ScatterPlot(1e5, 1e5, BOX)).toThrow("8192 × 8192");
  expect(() => new ScatterPlot(16, 16, [0, 0, 0, 16])).toThrow("must have an area");
  expect(() => new HeatMap(16, 16, BOX, false, 2, 3, 3)).toThrow("cannot be cut into 3 × 3");
});
