import { readFileSync } from "node:fs";
import { TileIO, WebMercatorTilePyramid } from "redrock";
import { afterAll, beforeAll, expect, test } from "vitest";
import { locatePyramids } from "#core/tiles/viewer/locate";
import { serveViewer } from "#core/tiles/viewer/server";
import { launchChromium } from "../support/chromium.js";
import { startJupyter } from "../support/jupyter.js";
import { decodePicture } from "../support/maps.js";
import { inScratchFolders, write, writePoints } from "../tiles/support.js";

inScratchFolders();
const POINTS = [
  [1, 15, 5],
  [3, 13, 2],
  [15, 1, 1],
];
const TOP_COLOR = "#fde725";
const POLL = { timeout: 60_000 };

let chromium: Awaited<ReturnType<typeof launchChromium>>;
beforeAll(async () => {
  chromium = await launchChromium();
});
afterAll(async () => {
  await chromium.close();
  expect([chromium.blocked, chromium.errors]).toEqual([[], []]);
});

const topColorIn = async (element) => (await decodePicture(await element.screenshot())).count(TOP_COLOR);

test("the Bin Visualizer picks a store, a pyramid, a level and a tile, and reads a bin", async () => {
  await writePoints(new TileIO(), "a", [[1, 1, 1]], [2]);
  await writePoints(TileIO.pmtiles(), "b", POINTS, [0, 1]);
  write(
    "a/metadata.json",
    readFileSync("a/metadata.json", "utf8").replace('"description": ""', '"description": "<img src=x>"'),
  );
  const viewer = await serveViewer(await locatePyramids("."));
  const page = await chromium.newPage();
  const text = (selector) => expect.poll(() => page.textContent(selector), POLL);
  await page.goto(viewer.url);
  await text("#value").toBe("0");
  await text("#facts").toContain("<img src=x>");

  await page.selectOption("#store", "1");
  await text("#tiles").toBe("x 0, y 0");
  await text("#pyramid").toBe("b");
  await page.selectOption("#level", "0");
  await text("#value").toBe("7");
  await expect.poll(() => topColorIn(page.locator("#picture")), POLL).toBeGreaterThan(10_000);
  await page.dblclick("#picture", { position: { x: 20, y: 20 } });
  await text("#value").toBe("5");
  expect(await Promise.all(["#level", "#x", "#y"].map((field) => page.inputValue(field)))).toEqual(["1", "0", "1"]);
  await page.fill("#x", "1");
  await text("#message").toBe("This tile holds no data.");
  await page.close();
  await viewer.close();
});

test("in a notebook, pyramids come alive, and one with axes pans, zooms and reads its bins", {
  timeout: 600_000,
}, async () => {
  const jupyter = await startJupyter();
  const page = await chromium.newPage();
  try {
    const tileIO = TileIO.folder(jupyter.folder);
    await writePoints(tileIO, "plane", POINTS, [0, 1, 2]);
    await writePoints(tileIO, "world", POINTS, [0, 1, 2, 3, 4, 5, 6], { square: new WebMercatorTilePyramid() });
    jupyter.write("pyramids.ipynb", [
      'await new TileIO().readPyramid("plane")',
      'await plotPyramid("world", { opacity: 1 })',
    ]);
    const notebook = await jupyter.open(page, "pyramids.ipynb");
    await notebook.run(0);
    await notebook.reveal(0);
    const plane = notebook.output(0).locator("[data-redrock=live]");
    const legend = () => expect.poll(() => plane.locator(".rr-legends").textContent(), POLL);
    await legend().toContain("level 1");
    const box = await plane.boundingBox();
    // Within the top left bin of the square that is centred in the plot.
    const corner = [box.x + 68 + (box.width - 276 - 516) / 2 + 30, box.y + 44];
    await page.mouse.move(...corner);
    await expect.poll(() => plane.textContent(), POLL).toContain("value: 5");
    const before = await topColorIn(plane);
    await page.mouse.down();
    await page.mouse.move(corner[0] + 300, corner[1] + 250, { steps: 2 });
    await page.mouse.up();
    await plane.getByTitle("Zoom in").click();
    await legend().toContain("level 2");
    await plane.getByTitle("Reset the view").click();
    await expect.poll(() => topColorIn(plane), POLL).toBe(before);

    await notebook.run(1);
    await notebook.reveal(1);
    await expect.poll(() => topColorIn(notebook.output(1).locator("[data-redrock=live]")), POLL).toBeGreaterThan(100);
  } finally {
    await page.close();
    await jupyter.stop();
  }
});
