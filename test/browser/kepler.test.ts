import { pathToFileURL } from "node:url";
import { SedonaKepler } from "redrock";
import { afterAll, afterEach, beforeAll, describe, expect, it } from "vitest";
import { colourBy, configOf, layer, NO_DATA } from "../kepler/support.js";
import { launchChromium } from "../support/chromium.js";
import { startJupyter } from "../support/jupyter.js";
import { LIVE } from "../support/live-map.js";
import { decodePicture, pictureOf, scratchFile, shapes } from "../support/maps.js";
import { sedona } from "../support/sedona.js";

const patiently = { timeout: 120_000, interval: 1000 };
const held = {};

beforeAll(async () => {
  held.chromium = await launchChromium();
});
afterAll(() => held.chromium.close());
afterEach(() => expect([held.chromium.blocked, held.chromium.errors]).toEqual([[], []]));

it("exports a page that draws what the picture shows, with exact and harmless tooltips", {
  timeout: 600_000,
}, async () => {
  const name = `<img> </script><img src=x onerror="window.harmed=1"> {x}`;
  const values = sedona
    .sql(
      `SELECT v, '007' AS code, CAST(1.5 AS DECIMAL(5, 2)) AS price, TIMESTAMP '2020-01-02 03:04:05.678901' AS seen, :name AS text,
            ST_MakeEnvelope(id * 10 - 4, -4, id * 10 + 4, 4) AS shape
          FROM VALUES (0, 9007199254740993L), (1, 1L), (2, NULL), (3, 4503599627370497L) AS t(id, v)`,
      { name },
    )
    .withColumnRenamed("text", name);
  const mixed = shapes(
    "POINT (-30 20)",
    "LINESTRING (-20 20, -10 20)",
    "POLYGON ((0 16, 8 16, 8 24, 0 24, 0 16))",
    "GEOMETRYCOLLECTION (POINT (20 20), LINESTRING (30 20, 40 20))",
    null,
  );
  const filters = [
    { id: "f", dataId: ["mixed"], name: ["id"], type: "range", value: [0, 3], view: "side", enabled: true },
  ];
  const layers = [
    layer({ by: colourBy("v") }),
    layer({ dataId: "mixed", color: [255, 255, 0], stroked: true, thickness: 4, radius: 40 }),
  ];
  const map = SedonaKepler.create_map(values, { config: configOf(layers, filters) });
  SedonaKepler.add_df(map, mixed.union(sedona.sql("SELECT 9, ST_Point(-30, -20)")), "mixed");
  const path = scratchFile("html");
  await map.save_to_html({ file_name: path, read_only: true });

  const page = await held.chromium.newPage({ viewport: { width: 900, height: 600 } });
  await page.goto(pathToFileURL(path).href);
  await page.locator(LIVE).waitFor({ timeout: 300_000 });
  const places = [
    [0, 0],
    [10, 0],
    [20, 0],
    [30, 0],
    [-30, 20],
    [-15, 20],
    [4, 20],
    [20, 20],
    [35, 20],
    [-30, -20],
  ];
  const colours = (picture) => places.map(([x, y]) => picture.at(x, y));
  const expected = ["#0000ff", "#ff0000", NO_DATA, "#00ff00", ...Array(5).fill("#ffff00"), "#232831"];
  expect(colours(await pictureOf(map))).toEqual(expected);
  expect(colours(await decodePicture(await page.screenshot()))).toEqual(expected);
  expect(await page.locator(".redrock-kepler-notes").textContent()).toBe("mixed: 1 row skipped: 1 NULL");
  expect(await page.locator(".side-panel--container").count()).toBe(0);

  await page.mouse.move(448, 300);
  await page.mouse.click(450, 300);
  await page.locator(".row__value").first().waitFor();
  expect(await page.locator(".row__value").allTextContents()).toEqual([
    "9007199254740993",
    "007",
    "1.50",
    "2020-01-02 03:04:05.678901",
    name,
  ]);
  expect(await page.locator(".map-popover img").count()).toBe(0);
  expect(await page.evaluate("window.harmed")).toBeUndefined();
  await page.close();
});

describe("in Jupyter", { timeout: 900_000 }, () => {
  beforeAll(async () => {
    held.jupyter = await startJupyter();
  });
  afterAll(() => held.jupyter.stop());

  it("follows the user's changes, and restores them", async () => {
    const config = configOf([layer({ dataId: "zones" })]);
    held.jupyter.write("kepler.ipynb", [
      `const zones = sedona.sql("SELECT 1 AS v, ST_MakeEnvelope(-4, -4, 4, 4) AS geometry");
       const map = SedonaKepler.create_map(zones, "zones", ${JSON.stringify(config)}, 520);
       const before = await map.to_html();
       map`,
      "console.log(JSON.stringify(map.config))",
      `SedonaKepler.add_df(map, sedona.sql("SELECT ST_Point(20, 0) AS geometry"), "sites")`,
      "const saved = map.config; map.config = {}; map.config = saved;",
      "before === (await map.to_html())",
      `const twin = SedonaKepler.create_map(zones, "zones", map.config, 520); twin`,
      "console.log(JSON.stringify(twin.config))",
    ]);
    const page = await held.chromium.newPage({ viewport: { width: 1280, height: 900 } });
    const notebook = await held.jupyter.open(page, "kepler.ipynb");
    const live = notebook.output(0).locator(LIVE);
    const printed = async (cell, type) =>
      (await notebook.outputs())[cell].findLast((output) => output.data?.[type] ?? output[type]);
    const inKernel = async (cell = 1) => {
      await notebook.run(cell);
      return JSON.parse([(await printed(cell, "text")).text].flat().join(""));
    };
    const layersInKernel = async (cell = 1) => (await inKernel(cell)).config.visState.layers;
    const storedPicture = async () =>
      decodePicture(Buffer.from((await printed(0, "image/png")).data["image/png"], "base64"));

    await notebook.run(0);
    await live.waitFor({ timeout: 300_000 });
    await notebook.run(4);
    expect((await printed(4, "text/plain")).data["text/plain"]).toContain("true");
    await notebook.reveal(0);

    const chipColour = (chip) => getComputedStyle(chip).backgroundColor;
    expect(await live.locator(".dataset-color").first().evaluate(chipColour)).toBe("rgb(86, 180, 233)");
    await live.locator(".dataset-name").click();
    await live.locator(".modal--close").click();

    await live.locator(".layer__enable-config").click();
    const field = live.locator(".channel-by-value-selector .item-selector__dropdown").first();
    await field.click();
    const fieldBox = await field.boundingBox();
    const menuGap = async () => {
      const { x, y } = await live.locator(".modal-portal .typeahead").boundingBox();
      return Math.hypot(x - fieldBox.x, y - fieldBox.y);
    };
    // kepler.gl draws a menu first, and places it afterwards.
    await expect.poll(menuGap, { timeout: 20_000 }).toBeLessThan(60);
    await page.mouse.click(fieldBox.x + 500, fieldBox.y);

    await live.locator(".color-selector__selector").first().click();
    const choice = live.locator(".single-color-palette__block").nth(70);
    const chosen = (await choice.evaluate((element) => getComputedStyle(element).backgroundColor))
      .match(/\d+/g)
      .map(Number);
    await choice.click();
    await page.mouse.move(5, 5);
    await expect.poll(async () => (await layersInKernel())[0].config.color, patiently).toEqual(chosen);
    await expect
      .poll(async () => (await storedPicture()).at(0, 0), patiently)
      .toBe(`#${Buffer.from(chosen).toString("hex")}`);

    await notebook.run(2);
    await notebook.reveal(0);
    await live.locator(".layer__title__editor").nth(1).waitFor({ timeout: 300_000 });
    const toggle = live.locator(".layer__visibility-toggle").first();
    await toggle.click();
    await expect
      .poll(async () => (await layersInKernel()).map((each) => each.config.isVisible), patiently)
      .toEqual([false, true]);
    const saved = await inKernel();

    // A fresh view that is given the saved config, and changed back and forth, saves the same again.
    await live.locator(".redrock-kepler").evaluate((element) => element.classList.add("old"));
    await notebook.run(3);
    await notebook.reveal(0);
    await live.locator(".redrock-kepler:not(.old)").waitFor({ timeout: 300_000 });
    await toggle.click();
    await expect.poll(async () => (await layersInKernel())[0].config.isVisible, patiently).toBe(true);
    await toggle.click();
    await expect.poll(() => inKernel(), patiently).toEqual(saved);

    // Both maps have a switch with the same id.
    await live.locator(".layer__enable-config").nth(1).click();
    await notebook.run(5);
    await notebook.reveal(5);
    const twin = notebook.output(5).locator(LIVE);
    await twin.locator(".layer__enable-config").click({ timeout: 300_000 });
    await twin.locator("label[for$=-filled]").click();
    const isFilled = async (cell) =>
      (await layersInKernel(cell)).find((each) => each.config.dataId === "zones").config.visConfig.filled;
    await expect.poll(() => isFilled(6), patiently).toBe(false);
    expect(await isFilled(1)).toBe(true);

    expect(JSON.stringify((await notebook.outputs())[0]).length).toBeLessThan(100_000);
    await page.close();
  });

  it("in Notebook 7, comes back after a reload as the user left it, and when its cell runs again", async () => {
    held.jupyter.write("reload.ipynb", [
      `const map = SedonaKepler.create_map(sedona.sql("SELECT ST_MakeEnvelope(-4, -4, 4, 4) AS geometry"), "zones")`,
      "map",
      "const { visState, mapState } = map.config.config; console.log(visState?.layers?.[0]?.config.label, Math.round(mapState?.latitude ?? 0))",
    ]);
    const page = await held.chromium.newPage();
    const notebook = await held.jupyter.open(page, "reload.ipynb", "notebook");
    const title = notebook.output(1).locator(LIVE).locator(".layer__title__editor");
    const rename = async (from, to) => {
      await notebook.reveal(1);
      expect(await title.inputValue({ timeout: 300_000 })).toBe(from);
      await title.click({ clickCount: 3 });
      await page.keyboard.type(to);
      const inKernel = () => notebook.run(2).then(async () => String((await notebook.outputs())[2][0].text));
      await expect.poll(inKernel, patiently).toBe(`${to} 0\n`);
    };
    await notebook.runAll();
    await rename("zones", "first");
    await notebook.save();
    await notebook.reload();
    await rename("first", "second");
    await notebook.run(1);
    await rename("second", "third");
    await page.close();
  });
});
