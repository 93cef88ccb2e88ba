// The pyramids in formats/ stand for those that users have stored. They must always read, so never write them again.
import { fileURLToPath } from "node:url";
import { TileIO } from "redrock";
import { expect, test } from "vitest";
import { binsOf } from "./support.js";

const root = fileURLToPath(new URL("formats", import.meta.url));

test.each([
  ["a folder", TileIO.folder(root)],
  ["a PMTiles file", TileIO.pmtiles(root)],
])("reads the dense and sparse tiles of %s", async (_, tileIO) => {
  const pyramid = await tileIO.readPyramid("sums");
  expect(pyramid.metadata).toMatchObject({
    version: "1.0",
    bounds: [0, 0, 4, 4],
    zoomlevels: [0, 1],
    meta: { 0: { maximum: "7.0" } },
  });
  expect([(await pyramid.tile(0, 0, 0)).type, (await pyramid.tile(1, 0, 0)).type]).toEqual(["dense", "sparse"]);
  expect(await binsOf(pyramid, 0)).toEqual({ "0,0": 3, "1,0": 7, "1,1": -0.5 });
  expect(await binsOf(pyramid, 1)).toEqual({ "0,0": 1, "1,1": 2, "3,0": 7, "2,3": -0.5 });
});

test("reads bins that are lists, compressed with Snappy", async () => {
  const pyramid = await TileIO.folder(root).readPyramid("words");
  expect(await binsOf(pyramid)).toEqual({
    "0,0": [
      { key: "rain", value: 3 },
      { key: "sun", value: 1 },
    ],
  });
});
