import { inspect } from "node:util";
import { Client } from "redrock";
import { afterAll, beforeEach, expect, test } from "vitest";
import { file, planText, rows, sedona } from "../sources/support.js";
import { startStacApi } from "./stac-api.js";

const api = await startStacApi();
afterAll(api.stop);
beforeEach(() => {
  api.requests.length = api.failures.length = 0;
});

const scenes = (options = {}, path = "/collections/scenes") => sedona.read.format("stac").load(api.url + path, options);
const numbers = async (frame: ReturnType<typeof scenes>) =>
  (await frame.collect()).map(({ id }) => Number(id.slice("scene-".length)));
const pages = () =>
  api.requests
    .filter(({ url }) => url.pathname.endsWith("/items"))
    .map(({ url }) => Object.fromEntries(url.searchParams));

test.each(["/collections/scenes", "/", "/search"])("every page of %s is followed", async (path) => {
  expect(await numbers(scenes({}, path))).toEqual([...Array(45).keys()]);
});

test("an item keeps Sedona's columns and every property", async () => {
  const frame = scenes()
    .where("id = 'scene-3'")
    .selectExpr(
      "geometry",
      "datetime",
      "assets.visual.href",
      "properties['eo:cloud_cover'] AS cloud",
      "properties['proj:shape'] AS shape",
    );
  expect(await rows(frame)).toEqual([["SRID=4326;POINT (3 10)", "2024-01-04", "scene-3.tif", "3.5", "[3,2]"]]);
});

test("space and time go to the server", async () => {
  const frame = scenes().where(
    "ST_Intersects(geometry, ST_PolygonFromEnvelope(20, 0, 200, 20)) AND datetime BETWEEN '2024-01-01' AND '2024-01-23'",
  );
  expect(await numbers(frame)).toEqual([20, 21, 22]);
  expect(pages()).toEqual([
    { bbox: "20,0,180,20", datetime: "2024-01-01T00:00:00.000Z/2024-01-23T00:00:00.001Z", limit: "100" },
  ]);
});

test("a limit goes to the server, but never ahead of a filter", async () => {
  expect(await numbers(scenes().limit(3))).toEqual([0, 1, 2]);
  expect(pages()).toEqual([{ limit: "3" }]);
  expect(await numbers(scenes().where("double(properties['eo:cloud_cover']) > 40").limit(2))).toEqual([40, 41]);
  expect(await scenes({ itemsLimitMax: 12, itemsLimitPerRequest: 5 }).count()).toBe(12);
});

test("a 429 or 5xx is tried again, and a lasting one is an error and not a part of the rows", async () => {
  api.failures.push(429, 0, 0, 503, 500);
  expect(await scenes().count()).toBe(45);
  api.failures.push(0, 0, ...Array(5).fill(502));
  await expect(scenes().count()).rejects.toThrow(/collections\/scenes\/items: the server answered 502/);
});

test("a login goes only to the server that was named, and is never shown", async () => {
  const other = await startStacApi();
  const headers = JSON.stringify({ authorization: "Bearer hidden" });
  await scenes({ headers }).count();
  expect(new Set(api.requests.map(({ authorization }) => authorization))).toEqual(new Set(["Bearer hidden"]));
  const catalogue = file(
    "catalog.json",
    JSON.stringify({ links: [{ rel: "child", href: `${other.url}/collections/scenes` }] }),
  );
  expect(await sedona.read.format("stac").load(catalogue, { headers }).count().finally(other.stop)).toBe(45);
  expect(new Set(other.requests.map(({ authorization }) => authorization))).toEqual(new Set([undefined]));
  const missing = sedona.read.format("stac").load(`${api.url.replace("//", "//me:hidden@")}/nope?key=hidden`);
  const failure = await missing.count().catch((error) => error);
  expect(failure.message).toMatch(/nope: the server answered 404/);
  expect(inspect(failure) + (await planText(missing))).not.toContain("hidden");
});

test("the client searches by place, time and id", async () => {
  const search = (criteria: object) => numbers(Client.open(api.url).search({ collection_id: "scenes", ...criteria }));
  expect(await search({ bbox: [30, 0, 50, 20], datetime: "2024-01", max_items: 5 })).toEqual([30]);
  expect(pages()).toEqual([
    { bbox: "30,0,50,20", datetime: "2024-01-01T00:00:00.000Z/2024-01-31T23:59:59.999Z", limit: "5" },
  ]);
  expect(
    await search({
      datetime: [
        ["2024-01-02", "2024-01-03"],
        ["2024-02-14", null],
      ],
    }),
  ).toEqual([1, 2, 44]);
  expect(await search({ ids: ["scene-40", "scene-41"], max_items: 1 })).toEqual([40]);
  expect(await search({ geometry: ["POINT (1 10)", "POINT (5 10)"] })).toEqual([1, 5]);
});
