import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { inspect } from "node:util";
import { plot } from "redrock";
import { afterEach, describe, expect, test, vi } from "vitest";
import { currentHost, DISPLAY, publishHost } from "#host";
import { pack, unpack } from "#widgets/spec/wire";
import { decodePicture, exportedContent, PLAIN, pictureOf, rasterMap, scratchFile, squares } from "../support/maps.js";
import { sedona } from "../support/sedona.js";

const plainHost = currentHost();
afterEach(() => {
  publishHost(plainHost);
  vi.unstubAllEnvs();
});

/** A host that records its models, each with an `ask` that speaks as the page would. */
function recordingHost() {
  const models = [];
  publishHost({
    ...plainHost,
    openWidget(state) {
      let [hear, answer] = [];
      const ask = (method, params) =>
        new Promise((resolve) => {
          answer = resolve;
          const { json, buffers } = pack({ id: "1", method, params });
          hear({ json }, buffers);
        });
      models.push({ state, ask, cancel: () => hear({ json: pack({ cancel: "1" }).json }, []) });
      const send = ({ json }, buffers) =>
        answer?.({
          ...unpack(json, buffers),
          bytes: buffers.reduce((sum, buffer) => sum + buffer.length, json.length),
        });
      return { id: `model-${models.length}`, send, set() {}, onClose() {}, onMessage: (listener) => (hear = listener) };
    },
  });
  return models;
}

test("an export is the same before and after display, and holds only its own map", async () => {
  const map = plot(squares("'mine'"), { color: "v" });
  const before = await map.to_html();
  recordingHost();
  await map[DISPLAY]();
  await plot(squares("'theirs'"), { color: "v" }).to_html();
  const path = join(scratchFile("folder"), "new", "map.HTML");
  await map.save(path);
  expect(readFileSync(path, "utf8") === before).toBe(true);
  expect((await exportedContent(map)).extras).toEqual([{ columns: [["mine"]] }]);
});

test("a picture takes a size and a pixel ratio, within limits", async () => {
  const map = plot(squares("1"), { height: 300 });
  expect(await pictureOf(map)).toMatchObject({ width: 900, height: 300 });
  expect(await pictureOf(map, { width: 400, height: 250, pixel_ratio: 2 })).toMatchObject({ width: 800, height: 500 });
  await expect(pictureOf(map, { width: 1e6 })).rejects.toThrow(/16384 pixels a side/);
  await expect(pictureOf(map, { width: Number.NaN })).rejects.toThrow(/width must be a number/);
  await expect(pictureOf(map, { pixelRatio: 2 })).rejects.toThrow(/Did you mean "pixel_ratio"/);
  await expect(map.save(scratchFile("pdf"))).rejects.toThrow(/must end in .html or .png/);
});

test("a map is saved to the paths that a frame is", async () => {
  const [map, home] = [plot(squares("1")), scratchFile("home")];
  for (const name of ["HOME", "USERPROFILE"]) vi.stubEnv(name, home);
  await map.save("~/a.png");
  await map.to_html(pathToFileURL(join(home, "b #1's.html")).href);
  expect(readdirSync(home).sort()).toEqual(["a.png", "b #1's.html"]);
  await expect(map.save("s3://bucket/map.png")).rejects.toThrow(/not a URL of s3/);
  await expect(map.save()).rejects.toThrow(/name of a file/);
  await expect(map.to_html(undefined, { include_key: true })).rejects.toThrow(/Did you mean "include_keys"/);
});

test("without comms, the output is a frame with the picture beneath it", async () => {
  const bundle = await plot(squares("1"), { title: "</title><b>" })[DISPLAY]();
  expect(bundle["text/html"]).toMatch(
    /^<div[^>]*><img [^>]*><iframe [^>]*sandbox="allow-scripts"[^>]*><\/iframe><\/div>$/,
  );
  expect(await decodePicture(Buffer.from(bundle["image/png"], "base64"))).toMatchObject({ width: 900, height: 500 });
});

describe("with comms", () => {
  test("maps share one small widget, and an output is only a picture", async () => {
    const models = recordingHost();
    const bundles = [await plot(squares("1"))[DISPLAY](), await plot(squares("2"))[DISPLAY]()];
    expect(models.map(({ state }) => state._model_name)).toEqual(["AnyModel", "WidgetModel", "WidgetModel"]);
    expect(JSON.stringify(models.map(({ state }) => state)).length).toBeLessThan(15_000);
    expect(Object.keys(bundles[1])).toEqual(["image/png", "text/plain"]);
    expect(Buffer.from(bundles[1]["image/png"], "base64").includes(`${models[0].state.token}/model-3`)).toBe(true);
  });

  test("points cost 8 bytes each, and their attributes come on demand", async () => {
    const models = recordingHost();
    await plot(
      sedona.sql("SELECT id, concat('row ', id) AS name, ST_Point(id / 1000, id / 3000) AS geometry FROM range(50000)"),
    )[DISPLAY]();
    const { answer, bytes } = await models[1].ask("content");
    expect(bytes).toBeLessThan(8 * 50_000 + 2000);
    expect(answer.spec.layers[0].shapes.points.positions[2 * 41_234]).toBeCloseTo(41.234, 7);
    expect(
      (await models[1].ask("row", { kind: "row", version: answer.version, layer: 0, row: 41_234 })).answer,
    ).toEqual(["41234", "row 41234"]);
  });

  test("the kernel serves tiles, and stops work on one that the page no longer wants", async () => {
    const models = recordingHost();
    const signals = [];
    const tiles = async ({ z }, signal) => {
      if (z === 9) await new Promise(() => signals.push(signal));
      return z === 8 ? Uint8Array.of(1, 2, 3) : undefined;
    };
    await rasterMap(tiles, { bounds: [-180, -60, 180, 60] })[DISPLAY]();
    const askFor = (z) => models[1].ask("tile", { kind: "tile", version: 1, layer: 0, tile: { z, x: 0, y: 0 } });
    expect((await askFor(8)).answer).toEqual(Uint8Array.of(1, 2, 3));
    askFor(9);
    expect(signals.map((signal) => signal.aborted)).toEqual([false]);
    models[1].cancel();
    expect(signals[0].aborted).toBe(true);
  });

  test("picked rows come back as a frame with the same types, until the map changes", async () => {
    const models = recordingHost();
    const frame = sedona.sql(
      "SELECT id, 1.50 AS price, ST_SetSRID(ST_Point(id * 1e5, 0), 3857) AS geometry FROM range(5)",
    );
    const map = plot(frame);
    await map[DISPLAY]();
    const heard = [];
    map.on_select(async (rows) => heard.push(await rows.count()));
    expect(await map.selection().count()).toBe(0);
    const pick = { kind: "select", version: 1, selection: [Uint32Array.of(1, 3)] };
    await models[1].ask("select", pick);
    expect(heard).toEqual([2]);
    expect(await map.selection().dtypes()).toEqual(await frame.dtypes());
    expect(
      await map.selection().selectExpr("id", "ST_X(geometry) AS x", "ST_SRID(geometry) AS srid").collect(),
    ).toEqual([
      { id: 1n, x: 1e5, srid: 3857 },
      { id: 3n, x: 3e5, srid: 3857 },
    ]);
    await map.update({ df: frame.limit(2) });
    expect((await models[1].ask("select", pick)).error).toMatch(/has changed/);
    expect(await map.selection().count()).toBe(0);
  });
});

test.each([
  { map_provider: "mapbox", api_keys: { mapbox: "SECRET" } },
  { map_style: "satellite", map_provider: "google_maps", api_keys: { google_maps: "SECRET" } },
  { api_keys: { carto: "SECRET" } },
  { map_style: "https://tiles.invalid/style.json?apikey=SECRET" },
  {
    map_style: {
      version: 8,
      layers: [],
      sources: { a: { type: "vector", url: "https://tiles.invalid/a?access_token=SECRET" } },
    },
  },
])("the key in %j reaches the live view, and a file only when asked", async (options) => {
  vi.stubEnv("REDROCK_OFFLINE", "");
  const models = recordingHost();
  const map = plot(squares("1"), options);
  const saved = [await map[DISPLAY](), models, inspect(map), await exportedContent(map)];
  expect(JSON.stringify(saved)).not.toContain("SECRET");
  expect(JSON.stringify((await models[1].ask("content")).answer.spec.online)).toContain("SECRET");
  expect(JSON.stringify((await exportedContent(map, { include_keys: true })).spec.online)).toContain("SECRET");
});

test("the keyless basemap is named unless the map is to stay offline", async () => {
  const onlineOf = async (options) => (await exportedContent(plot(squares("1"), options))).spec.online;
  expect(await onlineOf({})).toBeUndefined();
  vi.stubEnv("REDROCK_OFFLINE", "");
  expect(await onlineOf({ map_style: "dark_no_labels" })).toMatchObject({
    style: "https://tiles.openfreemap.org/styles/dark",
    labels: false,
  });
  expect(await onlineOf({ map_provider: "bundled" })).toBeUndefined();
});

test.each([1, 2])("a crowd of points leaves the same ink as its discs do, at pixel ratio %i", async (pixel_ratio) => {
  const points = sedona.sql("SELECT ST_Point(1 + randn(1) * 0.7, randn(2) * 0.7 - 1) AS geometry FROM range(50000)");
  const map = plot(points, PLAIN);
  // Only the smaller picture is crowded.
  const [crowd, discs] = await Promise.all(
    [200, 600].map(async (side) => {
      const { data, width } = await pictureOf(map, { width: side, height: side, pixel_ratio });
      let [ink, east, south] = [0, 0, 0];
      for (let y = -30 * pixel_ratio; y < 30 * pixel_ratio; y++) {
        for (let x = -30 * pixel_ratio; x < 30 * pixel_ratio; x++) {
          const amount = data[0] - data[4 * ((width / 2 + y) * width + width / 2 + x)];
          [ink, east, south] = [ink + amount, east + amount * x, south + amount * y];
        }
      }
      return { ink, east: east / ink, south: south / ink };
    }),
  );
  expect(discs.east).toBeGreaterThan(4);
  expect(crowd.ink / discs.ink).toBeCloseTo(1, 1);
  expect(crowd.east).toBeCloseTo(discs.east, 0.5);
  expect(crowd.south).toBeCloseTo(discs.south, 0.5);
});
