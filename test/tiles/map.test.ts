import { plotPyramid, TileIO, WebMercatorTilePyramid } from "redrock";
import { expect, test } from "vitest";
import { exportedContent, labelsOf, PLAIN, pictureOf } from "../support/maps.js";
import { inScratchFolders, writePoints } from "./support.js";

inScratchFolders();
const colors = ["#0000ff", "#ff0000"];

test("a geographic pyramid lies where its data does, with the legend of the level in view", async () => {
  const points = [
    [10, 10, 4],
    [-30, -10, 0.001],
    [10.1, 10, 4],
    [40, 10, 1],
  ];
  const pyramid = await writePoints(new TileIO(), "a", points, [0, 2, 5], { square: new WebMercatorTilePyramid() });
  const map = await plotPyramid(pyramid, { ...PLAIN, colors, opacity: 1, legend: "Visits" });
  // This view wants level 3, for which level 2 stands in.
  const picture = await pictureOf(map);
  expect([picture.at(10, 10), picture.at(21, 20), picture.at(-30, -10)]).toEqual(["#ff0000", "#ff0000", "#0000ff"]);
  expect(picture.at(10, -10)).toBe(picture.at(-10, 10));
  expect(await labelsOf(map)).toEqual(["0", "4", "8"]);
  const { bounds } = await map.describe();
  expect(bounds.map(Math.round)).toEqual([-31, -11, 42, 11]);
});

test("one whose levels are all too deep for the opening view says so", async () => {
  const points = [
    [100, 50, 1],
    [-100, -30, 1],
  ];
  const pyramid = await writePoints(new TileIO(), "a", points, [8], { square: new WebMercatorTilePyramid() });
  expect((await exportedContent(await plotPyramid(pyramid))).spec.notes.join()).toContain("starts at level 8");
});

test("any other has axes, y upwards, and exports its tiles", async () => {
  await writePoints(
    new TileIO(),
    "sets/a",
    [
      [1, 15, 900],
      [15, 1, 0.0001],
    ],
    [0, 1],
  );
  const map = await plotPyramid("sets/a", { colors, x_label: "across" });
  const { width, data } = await pictureOf(map);
  const firstOf = (red, blue) => {
    const at =
      data.findIndex((_, i) => i % 4 === 0 && data[i] === red && data[i + 1] === 0 && data[i + 2] === blue) / 4;
    return [at % width, Math.floor(at / width)];
  };
  const [[highX, highY], [lowX, lowY]] = [firstOf(255, 0), firstOf(0, 255)];
  expect(lowX - highX).toBeGreaterThan(400);
  expect(Math.abs(lowX - highX - (lowY - highY))).toBeLessThan(2);
  expect(await labelsOf(map)).toEqual(["0", "10", "100", "900"]);
  const content = await exportedContent(map);
  expect([content.x, Object.keys(content.tiles).sort()]).toMatchObject([
    { from: 0, to: 16, label: "across" },
    ["0/0/0", "1/0/0", "1/1/1"],
  ]);
});

test("a pyramid shows by itself, and a wrong option is named", async () => {
  const pyramid = await writePoints(new TileIO(), "a", [[1, 1, 1]], [0]);
  expect(Object.keys(await pyramid[Symbol.for("Jupyter.display")]())).toContain("image/png");
  await expect(plotPyramid(pyramid, { colours: "magma" })).rejects.toThrow('Did you mean "colors"?');
});
