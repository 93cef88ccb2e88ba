// Exported pages, opened from disk.
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { pathToFileURL } from "node:url";
import { createCanvas } from "@napi-rs/canvas";
import type { Page } from "playwright-core";
import { expr, plot, SedonaPyDeck } from "redrock";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { DISPLAY } from "#host";
import { type Chromium, launchChromium } from "../support/chromium.js";
import { drag, LIVE, pixelOf, tooltipAt } from "../support/live-map.js";
import {
  decodePicture,
  GROUND,
  PLAIN,
  pictureOf,
  rasterMap,
  sampleFile,
  scratchFile,
  squares,
} from "../support/maps.js";
import { sedona } from "../support/sedona.js";

const SIZE = { width: 720, height: 400 };
const countries = sedona.open(sampleFile("countries"));
const airports = sedona.open(sampleFile("airports.csv")).where("country IN ('CH', 'AT', 'DE') AND longitude > 0");

let chromium: Chromium;
let page: Page;
beforeAll(async () => {
  chromium = await launchChromium();
  page = await chromium.newPage({ viewport: SIZE });
});
afterEach(() => expect([...chromium.blocked, ...chromium.errors]).toEqual([]));
afterAll(() => chromium?.close());

async function open(map) {
  const path = scratchFile("html");
  await map.save(path);
  await page.mouse.move(0, 0);
  await page.goto(pathToFileURL(path).href);
  await page.locator(LIVE).waitFor();
  return page.locator(LIVE);
}

const screen = async () => decodePicture(await page.screenshot());
const colorsAt = async (...longitudes) => {
  const picture = await screen();
  return longitudes.map((longitude) => picture.at(longitude, 0));
};

function solidPng(color) {
  const context = createCanvas(8, 8).getContext("2d");
  context.fillStyle = color;
  context.fillRect(0, 0, 8, 8);
  return context.canvas.encode("png");
}

/** The share of 4-pixel blocks whose mean colours differ plainly. Blocks forgive how edges and letters are smoothed. */
function difference(a, b) {
  let [differing, blocks] = [0, 0];
  for (let top = 0; top < a.height; top += 4) {
    // Only the live map has buttons and a layer switch, at its right edge.
    for (let left = 0; left < a.width - (top < 60 ? 110 : 44); left += 4, blocks++) {
      const gap = (channel) => {
        let sum = 0;
        for (let i = 0; i < 16; i++) {
          const at = 4 * ((top + (i >> 2)) * a.width + left + (i & 3)) + channel;
          sum += a.data[at] - b.data[at];
        }
        return Math.abs(sum) / 16;
      };
      if (Math.max(gap(0), gap(1), gap(2)) > 24) differing++;
    }
  }
  return differing / blocks;
}

function checkerboard() {
  const tiles = ({ x, y }) => solidPng((x + y) % 2 ? "#d55e00" : "#0072b2");
  return rasterMap(tiles, { bounds: [0, 40, 20, 55], maxZoom: 5, tileSize: 128, opacity: 0.6 });
}

test.each(
  Object.entries({
    choropleth: () => SedonaPyDeck.create_choropleth_map(countries, { plot_col: "name", title: "Countries" }),
    "geometry across the antimeridian": () => SedonaPyDeck.create_geometry_map(countries.where("name = 'Russia'")),
    scatterplot: () => SedonaPyDeck.create_scatterplot_map(airports, { radius_col: "elevation_m * 30" }),
    heatmap: () => SedonaPyDeck.create_heatmap(airports, { initial_view_state: { pitch: 40, bearing: 20 } }),
    "raised cells": () =>
      plot(airports, { layer: "h3", resolution: 3, color: "elevation_m", scheme: "continuous", height: "count" }),
    "arcs and labels": () =>
      plot(airports.selectExpr("ST_Point(2, 49) AS a", "geometry"), { layer: "arc" }).add(
        plot(airports, { size: "elevation_m", label: "iata" }),
      ),
    "a street of buildings": () => {
      const lots = sedona.sql(
        "SELECT id, ST_Buffer(ST_Point(151.2 + id % 4 * 4e-4, -33.87 + (id div 4) * 4e-4), 1.5e-4) AS geometry FROM range(12)",
      );
      return plot(lots.where("id >= 6"), { line_color: "#000000" }).add(
        plot(lots.selectExpr("id", "ST_Difference(geometry, ST_Buffer(geometry, -8e-5))").where("id < 6"), {
          height: "id * 5 + 5",
        }),
      );
    },
    tiles: checkerboard,
  }),
)("the picture matches the live map: %s", async (_, create) => {
  const map = create();
  await open(map);
  const [live, picture] = [await screen(), await pictureOf(map, SIZE)];
  const empty = await pictureOf(plot(airports.limit(0), { map_style: "none" }), SIZE);
  expect(difference(live, empty)).toBeGreaterThan(0.08);
  expect(difference(live, picture)).toBeLessThan(0.015);
  expect(await page.locator("body > img").isVisible()).toBe(false);
});

test("names and values stay text in the title, legend and tooltips", async () => {
  const name = `a "b" {x} </script>`;
  const value = "<img src=x onerror=window.ran=1> {id}";
  const frame = squares(`'${value}'`)
    .selectExpr("v", "9007199254740993 AS id", "'007' AS code", "geometry")
    .withColumnRenamed("v", name);
  const tooltip = { html: `<b>{${name}}</b><br><img src=x onerror="window.ran=1">{code}`, style: { color: "red" } };
  const map = await open(
    plot(frame, { ...PLAIN, color: name, title: value }).add(
      plot(frame.withColumn("geometry", expr("ST_Point(30, 0)")), { tooltip }),
    ),
  );
  expect(await page.locator(".rr-title").innerText()).toBe(value);
  expect(await page.locator(".rr-legends").innerText()).toContain(`${name}\n${value}`);
  expect(await tooltipAt(page, await pixelOf(map, 0))).toBe(`${name} ${value} id 9007199254740993 code 007`);
  await page.mouse.move(...(await pixelOf(map, 15)));
  await page.getByRole("tooltip").waitFor({ state: "hidden" });
  expect(await tooltipAt(page, await pixelOf(map, 30))).toBe(`${value} 007`);
  expect(await page.evaluate(() => [window.ran, document.querySelectorAll("#map img").length])).toEqual([undefined, 0]);
});

test("the time slider and the layer switch hide rows", async () => {
  const days = squares("DATE '2024-01-01'", "DATE '2024-01-02'", "DATE '2024-01-03'", "NULL");
  const dots = days.selectExpr("v", "ST_Translate(geometry, -35, 0) AS geometry").limit(2);
  const [red, blue] = ["#ff0000", "#0000ff"];
  await open(
    plot(days, { ...PLAIN, color: red, opacity: 1, time: "v" }).add(
      plot(dots, { layer: "points", color: blue, opacity: 1, time: "v", name: "Dots" }),
    ),
  );
  const shown = () => expect.poll(() => colorsAt(-35, -25, 0, 10, 20, 30), { timeout: 30_000 });
  await shown().toEqual([blue, blue, red, red, red, red]);
  await page.getByRole("slider").fill("1");
  await shown().toEqual([blue, blue, red, red, GROUND, GROUND]);
  await page.getByRole("combobox").selectOption("only");
  await shown().toEqual([GROUND, blue, GROUND, red, GROUND, GROUND]);
  await page.getByRole("checkbox", { name: "Dots" }).uncheck();
  await shown().toEqual([GROUND, GROUND, GROUND, red, GROUND, GROUND]);
  await page.getByRole("button", { name: "Play" }).click();
  await page.getByText("2024-01-03").waitFor();
  await shown().toEqual([GROUND, GROUND, GROUND, GROUND, red, GROUND]);
});

test("the camera follows a drag and the buttons, and resets", async () => {
  const map = await open(plot(squares("1"), { ...PLAIN, color: "#ff0000", opacity: 1 }));
  const shown = () => expect.poll(() => colorsAt(0, 6, 30), { timeout: 30_000 });
  await page.getByRole("button", { name: "Zoom in" }).click();
  await shown().toEqual(["#ff0000", "#ff0000", GROUND]);
  await drag(page, await pixelOf(map, -20), await pixelOf(map, -10), await pixelOf(map, 10));
  await expect.poll(() => colorsAt(0), { timeout: 30_000 }).toEqual([GROUND]);
  await page.getByRole("button", { name: "Reset the view" }).click();
  await shown().toEqual(["#ff0000", GROUND, GROUND]);
});

test("the output for a host without comms is live in its sandboxed frame", async () => {
  const path = scratchFile("html");
  const bundle = await plot(squares("1"), { ...PLAIN, color: "#ff0000", opacity: 1, height: SIZE.height })[DISPLAY]();
  writeFileSync(path, `<body style="margin:0">${bundle["text/html"]}`);
  await page.goto(pathToFileURL(path).href);
  await page.frameLocator("iframe").locator(LIVE).waitFor();
  expect(await colorsAt(0, 10)).toEqual(["#ff0000", GROUND]);
});

describe("an online basemap", () => {
  let origin: string;
  const server = createServer(async (request, response) => {
    response.setHeader("Access-Control-Allow-Origin", "*");
    const sea = {
      type: "Polygon",
      coordinates: [
        [
          [-50, -20],
          [50, -20],
          [50, 20],
          [-50, 20],
          [-50, -20],
        ],
      ],
    };
    const style = {
      version: 8,
      sources: { sea: { type: "geojson", data: sea, attribution: '<a href="#">© Mappers</a>' } },
      layers: [{ id: "sea", type: "fill", source: "sea", paint: { "fill-color": "#00ff00" } }],
    };
    if (request.url === "/style.json") response.end(JSON.stringify(style));
    else if (request.url.startsWith("/tiles/")) response.end(await solidPng("#00ff00"));
    else if (request.url !== "/silent.json") response.writeHead(500).end();
  });
  beforeAll(async () => {
    await once(server.listen(0, "127.0.0.1"), "listening");
    origin = `http://127.0.0.1:${server.address().port}`;
  });
  afterAll(() => {
    server.closeAllConnections();
    server.close();
  });
  const over = (path) => open(plot(squares("1"), { ...PLAIN, color: "#ff0000", opacity: 1, map_style: origin + path }));

  test.each([
    ["/style.json", "© Mappers"],
    ["/tiles/{z}/{x}/{y}.png", "127.0.0.1"],
  ])("%s takes over beneath the data, with its credit", async (path, credit) => {
    await over(path);
    await expect.poll(() => colorsAt(0, -20, 20), { timeout: 30_000 }).toEqual(["#ff0000", "#00ff00", "#00ff00"]);
    expect(await page.locator(".rr-credit").innerText()).toContain(credit);
  });

  test.each(["/silent.json", "/broken/{z}/{x}/{y}.png"])("%s leaves the bundled one", async (path) => {
    await over(path);
    await expect.poll(() => colorsAt(0, -20, 22), { timeout: 30_000 }).toEqual(["#ff0000", "#d4dfe7", GROUND]);
    expect(await page.locator(".rr-credit").innerText()).toBe("Basemap: Natural Earth");
  });
});

test("without WebGL the picture stays", async () => {
  await page.addInitScript(() => {
    const { getContext } = HTMLCanvasElement.prototype;
    HTMLCanvasElement.prototype.getContext = function (kind, ...rest) {
      return kind.startsWith("webgl") ? null : getContext.call(this, kind, ...rest);
    };
  });
  const path = scratchFile("html");
  await plot(squares("1"), { ...PLAIN, color: "#ff0000", opacity: 1 }).save(path);
  await page.goto(pathToFileURL(path).href);
  await page.locator('[data-redrock="picture"]').waitFor();
  expect(await colorsAt(0)).toEqual(["#ff0000"]);
});
