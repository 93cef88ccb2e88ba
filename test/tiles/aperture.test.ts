// Agreement with Aperture's own files.
import { cpSync, readFileSync } from "node:fs";
import { AOITilePyramid, CSVBinner, TileIO, WebMercatorTilePyramid } from "redrock";
import { describe, expect, test } from "vitest";
import { parseMetadata } from "#core/tiles/metadata";
import { sedona } from "../support/sedona.js";
import { binsOf, inScratchFolders, noReferences, properties, reference, write } from "./support.js";

const warnings = inScratchFolders();
const file = (path) => reference(`data/aperture/${path}`);
const total = (bins) => Object.values(bins).reduce((a, b) => a + b, 0);

describe.skipIf(noReferences)("Aperture's files", () => {
  test("the projections give the recorded tiles and bins", () => {
    const rows = readFileSync(file("pyramid-vectors.csv"), "utf8")
      .trim()
      .split("\n")
      .slice(1)
      .map((line) => line.split(","));
    // Java's integers overflow at the South Pole.
    const sound = rows.filter((row) => row[6] !== "-90.0");
    expect(sound).toHaveLength(1014);
    for (const [kind, ...texts] of sound) {
      const [minX, minY, maxX, maxY, x, y, level, xIndex, yIndex, binX, binY] = texts.map(Number);
      const pyramid = kind === "aoi" ? new AOITilePyramid(minX, minY, maxX, maxY) : new WebMercatorTilePyramid();
      expect(pyramid.locate(x, y, level)).toEqual({ level, xIndex, yIndex, binX, binY });
    }
  });

  test("bzip2 tiles and older metadata are read", async () => {
    const pyramid = await TileIO.folder(file("")).readPyramid("read-test");
    const [top, below] = [await binsOf(pyramid, 0), await binsOf(pyramid, 1)];
    expect([total(top), total(below), pyramid.metadata.meta[0]]).toEqual([315, 315, { minimum: "0", maximum: "40" }]);
    for (const [cell, value] of Object.entries(top)) {
      const [x, y] = cell.split(",").map((at) => 2 * at);
      expect(
        total(
          [
            [0, 0],
            [0, 1],
            [1, 0],
            [1, 1],
          ].map(([dx, dy]) => below[`${x + dx},${y + dy}`] ?? 0),
        ),
      ).toBe(value);
    }
    const oldest = parseMetadata(readFileSync(file("legacy/twitter_metadata.json"), "utf8"), "twitter");
    expect(oldest).toMatchObject({
      tilesizex: 256,
      zoomlevels: [0, 1, 2, 3, 4, 5, 6, 7, 8],
      meta: { 0: { maximum: "12559254" } },
    });
  });

  test("the Julia job runs unchanged, in each spelling", async () => {
    write("datasets/julia/part-00000", "0.5\t0.5\t7\t1000\t2.1\t0.4\n0.5\t0.5\t3\t1000\t2.1\t0.4\n");
    const current = await new CSVBinner(sedona, file("bd/tutorial/julia-base.bd")).run(
      file("bd/tutorial/julia-tiling.bd"),
    );
    const older = await new CSVBinner(sedona, file("bd/legacy/julia.bd")).run(
      properties({ "source.location": "datasets/julia" }),
    );
    for (const { pyramid } of [current, older]) {
      expect(pyramid.metadata).toMatchObject({ bounds: [-2, -2, 2, 2], zoomlevels: [0, 1, 2, 3, 4, 5] });
      expect(await binsOf(pyramid, 5)).toEqual({ "5120,5120": 3 });
    }
    expect([current.pyramid.id, warnings]).toEqual(["tilesets/julia.x.y.v", []]);
  });

  test("test.bd fills a dense tile but for its four central bins", async () => {
    cpSync(file("csv/test.data"), "data/test.data");
    const tile = await (await new CSVBinner(sedona).run(file("bd/tutorial/test.bd"))).pyramid.tile(0, 0, 0);
    const others = tile.bins().filter(({ value }) => value !== 1);
    expect([tile.type, others.map(({ x, y }) => `${x},${y}`)]).toEqual([
      "dense",
      ["127,127", "127,128", "128,127", "128,128"],
    ]);
  });
});
