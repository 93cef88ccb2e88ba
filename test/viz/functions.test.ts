import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { decode } from "fast-png";
import { fromWKT, ImageGenerator, ImageType } from "redrock";
import { describe, expect, test } from "vitest";
import { pixelizeFunction } from "#core/functions/viz/pixelize";
import { rowsOf, sedona, valueOf as sqlValue } from "../support/sedona.js";
import { inScratchFolders, noReferences, reference, write } from "../tiles/support.js";

inScratchFolders();
const BOX = "ST_PolygonFromEnvelope(0, 0, 10, 10)";
const pixelsOf = async (wkt) =>
  (await sqlValue(`ST_Pixelize(ST_GeomFromWKT('${wkt}'), 10, 10, ${BOX})`)).map(({ x, y }) => `${x},${y}`).join(" ");
const dots = (points, size = 4) =>
  `(SELECT explode(ST_Pixelize(ST_GeomFromWKT('MULTIPOINT (${points})'), ${size}, ${size}, ${BOX})) AS pixel)`;

test.each([
  ["POINT (10 0)", "9,0"],
  ["POINT (-0.5 -2)", "0,-2"],
  ["POINT EMPTY", ""],
  ["LINESTRING (6 1, 1 3)", "6,1 5,1 4,2 3,2 2,3"],
  ["LINESTRING (0 0, 1 2, 1 3)", "0,0 1,1 1,2"],
  ["POLYGON ((3.1 4.1, 3.5 4.1, 3.5 4.5, 3.1 4.1))", "3,4"],
  ["POLYGON ((0 0, 1 0, 1 1, 0 0), (5 5, 6 5, 6 6, 5 5))", "0,0 1,0 1,1 5,5 6,5 6,6"],
  ["GEOMETRYCOLLECTION (POINT (7 7), LINESTRING (0 0, 2 0))", "7,7 0,0 1,0"],
])("ST_Pixelize of %s", async (wkt, pixels) => {
  expect(await pixelsOf(wkt)).toBe(pixels);
});

test("the engine places points exactly as the JavaScript does", async () => {
  const ordinate = fc.oneof(
    fc.integer({ min: -30, max: 30 }),
    fc.double({ min: -15, max: 15, noNaN: true }),
    fc.constant(1e300),
  );
  const points = fc.sample(fc.tuple(ordinate, ordinate), { seed: 9, numRuns: 300 });
  const boundary = "LINESTRING (-3.7 0.1, 12.9 10.3)";
  const rows = await rowsOf(
    `SELECT ST_Pixelize(ST_Point(x, y), 83, 51, ST_GeomFromWKT('${boundary}')) FROM VALUES ${points.map(([x, y]) => `(${x}D, ${y}D)`)} AS t(x, y)`,
  );
  expect(rows).toEqual(
    points.map(([x, y]) => [
      pixelizeFunction.signatures[0].js(fromWKT(`POINT (${x} ${y})`), 83, 51, fromWKT(boundary)),
    ]),
  );
});

test("ST_Colorize takes any number, and any CSS colour", async () => {
  const hex = async (call) => ((await sqlValue(call)) >>> 0).toString(16).padStart(8, "0");
  const calls = [
    "0, 9",
    "1, 100",
    "1.0, 10.0",
    "9, 9",
    "1, 1, 'Teal'",
    "1, 1, '0x102030'",
    "1, 1, concat('rgba(1, 2, 3, ', 0.2, ')')",
  ];
  expect(await Promise.all(calls.map((call) => hex(`ST_Colorize(${call})`)))).toEqual([
    "00ffffff",
    "9600ff00",
    "96ffff00",
    "96ff0000",
    "ff008080",
    "ff102030",
    "33010203",
  ]);
});

test("ST_Render keeps exact colours, puts y upwards and leaves out what is off the image", async () => {
  const { width, data } = decode(
    await sqlValue(`(SELECT ST_Render(pixel, ST_Colorize(20, 255)) FROM ${dots("0 0, 9 6, 30 1, -9 1")})`),
  );
  const painted = [...data.keys()]
    .filter((i) => i % 4 === 3 && data[i] > 0)
    .map((i) => [((i - 3) / 4) % width, Math.floor(i / 4 / width), ...data.subarray(i - 3, i + 1)]);
  expect(painted).toEqual([
    [3, 1, 170, 255, 0, 150],
    [0, 3, 170, 255, 0, 150],
  ]);
});

test.each([
  [`ST_Pixelize(ST_Point(1, 1), 0, 10, ${BOX})`, "at least 1 × 1"],
  [`ST_Pixelize(ST_GeomFromWKT('LINESTRING (0 0, 1e9 0)'), 10, 10, ${BOX})`, "same coordinate system"],
  ["ST_Colorize(1, 1, 'bleu')", 'does not know the colour "bleu"'],
  [`ST_TileName(pixel, 2) FROM ${dots("1 1", 10)}`, "a multiple of 4"],
  [`ST_TileName(pixel, 3) FROM ${dots("1 1")}`, "does not fit a resolution of 4 × 4"],
  [`ST_Render(pixel, 1) FROM ${dots("1 1", 100_000)}`, "Render it as tiles"],
  [`ST_Render(pixel, 1) FROM (${dots("1 1")} UNION ALL ${dots("1 1", 8)})`, "cannot mix resolutions"],
])("SELECT %s is refused", async (query, message) => {
  await expect(rowsOf(`SELECT ${query}`)).rejects.toThrow(message);
});

test.each(["ST_Pixelize", "explode(ST_Pixelize"])(
  "views may redefine themselves, with LATERAL VIEW %s",
  async (generator) => {
    const session = sedona.newSession();
    session.read.format("csv").load(write("points.csv", "1,1\n1,1\n9,9\n")).createOrReplaceTempView("t");
    const views = [
      ["t", "SELECT ST_Point(cast(t._c0 as Decimal(24,20)), cast(t._c1 as Decimal(24,20))) AS shape FROM t"],
      ["box", "SELECT ST_Envelope_Aggr(shape) AS bound FROM t"],
      [
        "px",
        `SELECT pixel FROM t LATERAL VIEW ${generator}(shape, 8, 8, (SELECT bound FROM box))${generator.includes("(") ? ")" : ""} AS pixel`,
      ],
      ["px", "SELECT pixel, count(*) AS weight FROM px GROUP BY pixel"],
      [
        "px",
        "SELECT pixel, ST_TileName(pixel, 1) AS pid, ST_Colorize(weight, (SELECT max(weight) FROM px)) AS color FROM px",
      ],
    ];
    for (const [name, query] of views) session.sql(`CREATE OR REPLACE TEMP VIEW ${name} AS ${query}`);
    await new ImageGenerator().SaveRasterImageAsLocalFile(
      session.sql("SELECT ST_Render(pixel, color, 1) AS image FROM px GROUP BY pid"),
      "out/t",
      ImageType.PNG,
    );
    expect(readdirSync("out")).toEqual(["t-1-0-1.png", "t-1-1-0.png"]);
    await session.stop();
  },
);

test("ImageGenerator saves one image in either format, and keeps names within the folder", async () => {
  const generator = new ImageGenerator();
  const image = await sqlValue(`(SELECT ST_Render(pixel, ST_Colorize(1, 1, 'red')) FROM ${dots("1 1")})`);
  await generator.SaveRasterImageAsLocalFile(image, "out/one.png");
  await generator.SaveRasterImageAsLocalFile(image, "out/one", ImageType.GIF);
  await generator.SaveRasterImageAsLocalFile([["/../up", image]], "out/set");
  expect(readdirSync("out")).toEqual(["one.gif", "one.png", "set-%2F..%2Fup.png"]);
  expect([new Uint8Array(readFileSync("out/one.png")), readFileSync("out/one.gif").toString("latin1", 0, 10)]).toEqual([
    image,
    "GIF89a\x04\0\x04\0",
  ]);
  await expect(generator.SaveRasterImageAsLocalFile(undefined, "out/none")).rejects.toThrow("Expected an image");
});

describe.skipIf(noReferences)("Sedona's own pictures", () => {
  test("are ours, pixel for pixel", async () => {
    const session = sedona.newSession();
    session.read.format("csv").load(reference("data/sedona/arealm.csv")).createOrReplaceTempView("raw");
    const folder = reference("conformance/viz-images");
    const pictures = [];
    for (const statement of readFileSync(`${folder}/pipeline.sql`, "utf8").match(/^CREATE.*/gm)) {
      await session.sql(statement).collect();
      if (statement.includes("VIEW pictures")) pictures.push(...(await session.table("pictures").collect()));
    }
    expect(pictures).toHaveLength(1 + readdirSync(`${folder}/tiles`).length);
    for (const { tile, image } of pictures) {
      const expected = decode(readFileSync(tile ? `${folder}/tiles/${tile}.png` : `${folder}/single-256.png`));
      expect(Buffer.from(decode(image).data).equals(expected.data), tile).toBe(true);
    }
    await session.stop();
  });
});
