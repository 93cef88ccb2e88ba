import { plot, SedonaPyDeck } from "redrock";
import { describe, expect, test } from "vitest";
import { locate, readUpTo } from "#widgets/maps/source";
import { exportedContent, GROUND, labelsOf, legendOf, PLAIN, pictureOf } from "../support/maps.js";
import { sedona as shared } from "../support/sedona.js";

const sedona = shared.newSession();
sedona.conf.set("redrock.maps.maxRows", "100");

// Three patches of 100 × 100 points, 4 degrees wide, at longitudes −30, 0 and 30. The last is covered three times.
const patches = (geometry = "ST_Point(x, y)") =>
  sedona.sql(`
    SELECT id, patch * 10.0 AS v, element_at(array('ash', "it's", NULL), CAST(patch AS INT) + 1) AS kind, ${geometry} AS geometry
    FROM (SELECT id, least(id DIV 10000, 2) AS patch, least(id DIV 10000, 2) * 30 - 32 + id % 100 * 0.04D AS x,
      id DIV 100 % 100 * 0.04D - 2 AS y FROM range(50000))`);
const fillsOf = async (map) => {
  const picture = await pictureOf(map);
  return [-30, 0, 30, 15].map((longitude) => picture.at(longitude, 0));
};
const closeUp = (longitude, latitude) => ({ ...PLAIN, initial_view_state: { longitude, latitude, zoom: 12 } });
const rowAt = (map, longitude, latitude) =>
  map.answer(
    "place",
    { kind: "place", version: 1, layer: 0, place: { longitude, latitude, z: 13 } },
    new AbortController().signal,
  );

test("past the budget a map turns to tiles, says so, and counts every row", async () => {
  const odd = sedona.sql(
    "SELECT 0, 0, '', IF(id = 0, NULL, ST_Point(IF(id = 1, CAST('NaN' AS DOUBLE), 999), 0)) FROM range(3)",
  );
  const map = plot(patches().union(odd), PLAIN);
  expect(await map.describe()).toMatchObject({
    bounds: [-32, -2, 31.96, 1.96].map((edge) => expect.closeTo(edge, 6)),
    layers: [{ mode: "tiles", drawn: 50_000, skipped: 3 }],
  });
  const [west, , east, between] = await fillsOf(map);
  expect(new Set([west, east, GROUND]).size).toBe(3);
  expect(between).toBe(GROUND);
  const { spec, extras } = await exportedContent(map);
  expect(spec.notes).toEqual([
    "50,000 rows, drawn as tiles",
    expect.stringMatching(/^3 rows skipped/),
    "This page holds tiles down to level 4",
  ]);
  expect(Object.keys(extras[0].tiles)).toContain("4/8/7");
  expect((await plot(patches().limit(100)).describe()).layers[0].mode).toBe("vector");
});

test("the legend of counts is exact", async () => {
  const stacks = sedona.sql("SELECT ST_Point(IF(id < 7, -30, IF(id < 57, 0, 30)), 1) FROM range(1057)");
  expect(await labelsOf(plot(stacks))).toEqual(["7", "50", "1000"]);
});

test.each([
  ["v", ["0", "10", "20"]],
  ["kind", ["ash", "it's", "No data"]],
])("pixels take the mean or the commonest of %s", async (color, labels) => {
  const map = plot(patches(), { ...PLAIN, color });
  expect(await labelsOf(map)).toEqual(labels);
  expect(await fillsOf(map)).toEqual([...(await legendOf(map)).map((entry) => entry.color), GROUND]);
});

test("a domain may be long, and may repeat itself", async () => {
  const domain = ["ash", ...Array.from({ length: 1100 }, (_, i) => `kind ${i}`), "ash"];
  const map = plot(patches(), { ...PLAIN, color: "kind", domain });
  expect((await labelsOf(map)).slice(-3)).toEqual(["kind 1099", "Other", "No data"]);
  expect(new Set(await fillsOf(map)).size).toBe(4);
});

test("heat diverges about zero", async () => {
  const map = SedonaPyDeck.create_heatmap(patches().selectExpr("v - 10 AS w", "geometry"), { ...PLAIN, weight: "w" });
  const warmth = (color) => Number.parseInt(color.slice(1, 3), 16) - Number.parseInt(color.slice(5), 16);
  const [west, , east, between] = await fillsOf(map);
  expect([Math.sign(warmth(west)), Math.sign(warmth(east)), between]).toEqual([-1, 1, GROUND]);
});

describe("close up", () => {
  test("points are dots with tooltips", async () => {
    const map = plot(patches(), { ...closeUp(-30, 0), color: "kind", palette: ["#ff0000", "#0000ff"] });
    const picture = await pictureOf(map);
    expect([picture.pixel(450, 250), picture.pixel(451, 251), picture.pixel(470, 250)]).toEqual([
      "#ff0000",
      "#ff0000",
      GROUND,
    ]);
    expect(await rowAt(map, -30.0001, 0)).toEqual(["5050", "0.0", "ash"]);
    expect(await rowAt(map, -30.02, 0)).toBeUndefined();
  });

  test.each([
    ["named_struct('a', array(1, NULL), 'b', map('k', 1.50))", "{[1, NULL], {k -> 1.50}}"],
    ["INTERVAL '1.000001' SECOND", "INTERVAL '01.000001' SECOND"],
  ])("a tooltip shows %s whole", async (value, text) => {
    const map = plot(patches().selectExpr("id", `${value} AS extra`, "geometry"), { tooltip: ["extra", "id"] });
    await map.describe();
    expect(await rowAt(map, -30.0001, 0)).toEqual([text, "5050"]);
  });

  test("polygons and lines are themselves, even after a long run of points", async () => {
    const geometry =
      "CASE WHEN id < 200 THEN ST_Point(x, y) WHEN patch = 0 THEN ST_MakeEnvelope(x, y, x + 0.02, y + 0.02) ELSE ST_MakeLine(ST_Point(x, y), ST_Point(x + 0.02, y)) END";
    const map = plot(patches(geometry), { ...closeUp(-29.99, 0.01), color: "#ff0000" });
    expect((await map.describe()).layers).toMatchObject([{ mode: "tiles", drawn: 50_000, skipped: 0 }]);
    const picture = await pictureOf(map);
    // At zoom 12, a hundredth of a degree is 58 pixels.
    expect([picture.pixel(400, 200), picture.pixel(500, 300), picture.pixel(520, 250)]).toEqual([
      "#ff0000",
      "#ff0000",
      GROUND,
    ]);
    expect((await rowAt(map, -29.99, 0.01))[0]).toBe("5050");
    expect((await rowAt(map, 0.015, 0))[0]).toBe("15050");
  });
});

test("what tiles cannot do is named", async () => {
  await expect(plot(patches(), { color: "v * 2" }).describe()).rejects.toThrow(/color must be a column/);
  await expect(plot(patches(), { layer: "hexagon" }).describe()).rejects.toThrow(/at most 100 rows/);
  await expect(plot(patches("ST_Point(x * 1e5, y * 1e5)")).describe()).rejects.toThrow(/crs option/);
  expect((await exportedContent(plot(patches(), { time: "id" }))).spec.notes[0]).toMatch(/without time$/);
});

test("reading stops early when few rows hold very many vertices", async () => {
  const rings = shared.sql("SELECT ST_Buffer(ST_Point(0, 0), 1, false, 'quad_segs=1000') AS geometry").cache();
  const many = rings.crossJoin(shared.range(49_000)).select("geometry");
  const { passed, table } = await readUpTo(await locate(many, {}), { rows: 50_000, vertices: 1_000_000 });
  expect(passed).toBe("vertices");
  expect(table.length).toBeLessThan(5000);
});
