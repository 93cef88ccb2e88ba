// Maps under cells, in real JupyterLab and Notebook 7.
import { cpSync, existsSync, statSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { type Chromium, launchChromium } from "../support/chromium.js";
import { type Jupyter, startJupyter } from "../support/jupyter.js";
import { drag, LIVE, pixelOf, tooltipAt } from "../support/live-map.js";
import { decodePicture, PLAIN, sampleFile } from "../support/maps.js";

const POLL = { timeout: 60_000 };
const SLOW = 900_000;
const PICTURE = 'img[src^="data:image/png"]';
const POINTS = `const points = sedona.sql("SELECT id, ST_Point(id * 10 - 20, 0) AS geometry FROM range(5)");`;
const plotted = (options = {}) =>
  `plot(points, ${JSON.stringify({ ...PLAIN, color: "#ff0000", opacity: 1, size: 8, height: 260, ...options })})`;

let chromium: Chromium;
let jupyter: Jupyter;
let page: Page;
beforeAll(async () => {
  [chromium, jupyter] = await Promise.all([launchChromium(), startJupyter()]);
});
afterEach(async () => {
  await page?.close();
  expect(chromium.blocked).toEqual([]);
});
afterAll(() => Promise.all([chromium?.close(), jupyter?.stop()]));

async function open(name, app = "lab", server = jupyter) {
  page = await chromium.newPage();
  return server.open(page, name, app);
}

async function pixelsOf(locator, color) {
  return (await decodePicture(await locator.screenshot())).count(color);
}

async function liveMap(notebook, cell) {
  await notebook.reveal(cell);
  const map = notebook.output(cell).locator(LIVE);
  await map.waitFor();
  await map.scrollIntoViewIfNeeded();
  return map;
}

test("the first notebook draws a live map, which still shows when reopened", { timeout: SLOW }, async () => {
  cpSync(sampleFile("."), join(jupyter.folder, "data"), { recursive: true });
  cpSync(sampleFile("../01-first-map.ipynb"), join(jupyter.folder, "first.ipynb"));
  const cell = jupyter
    .read("first.ipynb")
    .cells.findIndex(({ source }) => source.join("").includes("create_choropleth_map"));
  const notebook = await open("first.ipynb");
  await notebook.runAll();
  const map = await liveMap(notebook, cell);
  const topClass = "#fde725";
  expect(await pixelsOf(map, topClass)).toBeGreaterThan(10_000);
  expect(await notebook.output(cell).locator(PICTURE).isVisible()).toBe(false);
  const { x, y, width, height } = await map.boundingBox();
  expect(await tooltipAt(page, [x + width / 2 - 0.27 * height, y + 0.68 * height])).toMatch(
    /^name Brazil airports \d{3}$/,
  );
  for (const file of ["airports.html", "airports.png"]) expect(existsSync(join(jupyter.folder, file))).toBe(true);

  await notebook.save();
  expect(statSync(join(jupyter.folder, "first.ipynb")).size).toBeLessThan(2 * 350_000);
  await notebook.shutDown();
  await notebook.reload();
  await notebook.reveal(cell);
  expect(await pixelsOf(notebook.output(cell).locator(PICTURE), topClass)).toBeGreaterThan(10_000);
  expect(await notebook.output(cell).innerText()).not.toMatch(/error|not found|loading/i);
});

test.each(["lab", "notebook"])("%s: selection, update, reload and restart", { timeout: SLOW }, async (app) => {
  const name = `${app}.ipynb`;
  jupyter.write(name, [
    `${POINTS} const map = ${plotted()}; map;`,
    "console.log((await map.selection().collect()).map((row) => row.id).join());",
    'await map.update({ color: "#0000ff" });',
  ]);
  const notebook = await open(name, app);
  await notebook.run(0);
  let map = await liveMap(notebook, 0);
  const picked = async (count) => {
    await map.getByText(new RegExp(`^${count} features? selected`)).waitFor();
    await notebook.run(1);
    return (await notebook.outputs())[1].at(-1).text.trim();
  };
  expect(await tooltipAt(page, await pixelOf(map, 10))).toBe("id 3");
  await page.mouse.click(...(await pixelOf(map, 10)));
  expect(await picked(1)).toBe("3");
  await map.getByRole("button", { name: "Select with a box" }).click();
  await drag(page, await pixelOf(map, -25, 5), await pixelOf(map, -5, -5));
  expect(await picked(2)).toBe("0,1");
  await map.getByRole("button", { name: "Select with a lasso" }).click();
  // A cup that holds 0 and 20, and leaves out 10 between them.
  const cup = [
    [-3, 4],
    [3, 4],
    [3, -5],
    [17, -5],
    [17, 4],
    [23, 4],
    [23, -9],
    [-13, -9],
    [-13, 4],
    [-7, 4],
    [-7, -5],
    [-3, -5],
  ];
  await drag(page, ...(await Promise.all(cup.map((place) => pixelOf(map, ...place)))));
  expect(await picked(3)).toBe("1,2,4");

  await map
    .locator("canvas")
    .first()
    .evaluate((canvas) => canvas.setAttribute("data-first", ""));
  await notebook.run(2);
  await expect.poll(() => pixelsOf(map, "#0000ff"), POLL).toBeGreaterThan(500);
  expect(await map.locator("[data-first]").count()).toBe(1);
  const saved = Buffer.from((await notebook.outputs())[0].at(-1).data["image/png"], "base64");
  expect((await decodePicture(saved)).count("#0000ff")).toBeGreaterThan(500);

  await notebook.save();
  await notebook.reload();
  map = await liveMap(notebook, 0);
  expect(await tooltipAt(page, await pixelOf(map, -20))).toBe("id 0");

  await notebook.restart();
  await map.waitFor({ state: "detached" });
  expect(await pixelsOf(notebook.output(0).locator(PICTURE), "#0000ff")).toBeGreaterThan(500);
  await notebook.run(0);
  expect(await pixelsOf(await liveMap(notebook, 0), "#ff0000")).toBeGreaterThan(500);
  await notebook.shutDown();
});

test("a tiled map fetches tiles and tooltips while a cell awaits a query", { timeout: SLOW }, async () => {
  const grid = "SELECT id, ST_Point(id % 21 * 0.01D - 0.1, id DIV 21 * 0.01D - 0.1) AS geometry FROM range(441)";
  const options = {
    map_style: "none",
    palette: ["#ff0000"],
    legend: false,
    height: 260,
    initial_view_state: { longitude: 0, latitude: 0, zoom: 13 },
  };
  jupyter.write("tiled.ipynb", [
    `sedona.conf.set("redrock.maps.maxRows", "100"); plot(sedona.sql("${grid}"), ${JSON.stringify(options)});`,
    'console.log("started"); await sedona.sql("SELECT sum(sin(id)) FROM range(1000000000000)").show();',
  ]);
  const notebook = await open("tiled.ipynb");
  await notebook.run(0);
  const map = await liveMap(notebook, 0);
  const running = notebook.run(1).catch(() => {});
  await notebook.output(1).getByText("started").waitFor();
  const dots = await pixelsOf(map, "#ff0000");
  expect(dots).toBeGreaterThan(200);
  await map.getByRole("button", { name: "Zoom in" }).click();
  // Enlarged tiles would keep most of the red. New ones draw far fewer dots, at the same size.
  await expect.poll(async () => (await pixelsOf(map, "#ff0000")) / dots, POLL).toBeLessThan(0.35);
  expect(await tooltipAt(page, await pixelOf(map, 0))).toBe("id 220");
  await notebook.interrupt();
  await running;
  await notebook.shutDown();
});

test("each of thirty maps is live when scrolled to", { timeout: SLOW }, async () => {
  const colors = Array.from({ length: 30 }, (_, i) => `#${(16 + 8 * i).toString(16)}0080`);
  jupyter.write("thirty.ipynb", [POINTS, ...colors.map((color) => plotted({ color }))]);
  const notebook = await open("thirty.ipynb");
  await notebook.runAll();
  for (const i of [...colors.keys(), 0]) {
    const map = await liveMap(notebook, i + 1);
    if (i % 10 === 0 || i === 29) expect(await pixelsOf(map, colors[i])).toBeGreaterThan(500);
    expect(await page.locator("[data-redrock]").count()).toBeLessThanOrEqual(6);
  }
  await notebook.shutDown();
});

test("without anywidget the picture shows, and no error", { timeout: SLOW }, async () => {
  const bare = await startJupyter({ anywidget: false });
  try {
    bare.write("bare.ipynb", [`${POINTS} ${plotted()}`]);
    const notebook = await open("bare.ipynb", "lab", bare);
    await notebook.runAll();
    expect(await pixelsOf(notebook.output(0).locator(PICTURE), "#ff0000")).toBeGreaterThan(500);
    expect(await notebook.output(0).innerText()).not.toMatch(/error|not found|loading/i);
    expect(await page.locator("[data-redrock]").count()).toBe(0);
  } finally {
    await bare.stop();
  }
});
