import { createCanvas } from "@napi-rs/canvas";
import { cellToLatLng, latLngToCell } from "h3-js";
import { plot, SedonaPyDeck } from "redrock";
import { describe, expect, test } from "vitest";
import { stepsOf } from "#widgets/spec/timeline";
import { exportedContent, GROUND, labelsOf, PLAIN, pictureOf, rasterMap, shapes, squares } from "../support/maps.js";
import { sedona } from "../support/sedona.js";

const weighted = (...rows) =>
  sedona.sql(`SELECT w, ST_Point(x, 0) AS geometry FROM VALUES ${rows.map((row) => `(${row})`)} AS t(x, w)`);

describe("heat", () => {
  const points = weighted([0, 2], [0, 6], [30, 4], [50, "NULL"]);

  test("the legend gives sums or means of the weights", async () => {
    const sum = SedonaPyDeck.create_heatmap(points, { ...PLAIN, weight: "w * 2" });
    expect(await labelsOf(sum)).toEqual(["0", "8", "16"]);
    expect((await sum.describe()).layers).toMatchObject([{ drawn: 3, skipped: 1 }]);
    expect(
      await labelsOf(
        SedonaPyDeck.create_heatmap(weighted([0, 2], [0, 6], [30, 10]), { ...PLAIN, weight: "w", aggregation: "MEAN" }),
      ),
    ).toEqual(["4", "7", "10"]);
  });

  test("a steep peak puts sums on a square-root scale", async () => {
    expect(await labelsOf(SedonaPyDeck.create_heatmap(weighted(...Array(100).fill([0, 1])), PLAIN))).toEqual([
      "0",
      "25",
      "100",
    ]);
  });

  test("the hottest place takes the last of color_range", async () => {
    const color_range = [
      [0, 0, 255],
      [255, 0, 0],
      [255, 0, 0],
    ];
    const picture = await pictureOf(SedonaPyDeck.create_heatmap(points, { ...PLAIN, color_range, opacity: 1 }));
    expect([picture.at(0, 0), picture.at(15, 0)]).toEqual(["#ff0000", GROUND]);
  });

  test("weights of both signs diverge about zero", async () => {
    const map = SedonaPyDeck.create_heatmap(weighted([0, -5], [30, 3]), { ...PLAIN, weight: "w" });
    expect(await labelsOf(map)).toEqual(["−5", "0", "5"]);
    const picture = await pictureOf(map);
    const warmth = (color) => Number.parseInt(color.slice(1, 3), 16) - Number.parseInt(color.slice(5), 16);
    expect(warmth(picture.at(0, 0))).toBeLessThan(-50);
    expect(warmth(picture.at(30, 0))).toBeGreaterThan(50);
  });
});

describe("cells", () => {
  const points = weighted([0, 1], [0.001, 3], [0.002, "NULL"], [30, 10]);

  test.each([
    { layer: "hexagon", radius: 300_000 },
    { layer: "h3", resolution: 1 },
  ])("%j counts and aggregates", async (options) => {
    const map = plot(points, { ...PLAIN, ...options });
    expect(await labelsOf(map)).toEqual(["1", "2 – 3"]);
    const [{ drawn, legend }] = (await map.describe()).layers;
    const picture = await pictureOf(map);
    expect([drawn, picture.at(0, 0), picture.at(30, 0), picture.at(15, 0)]).toEqual([
      4,
      legend[1].color,
      legend[0].color,
      GROUND,
    ]);
    for (const [aggregation, values] of [
      ["mean", ["2", "10"]],
      ["SUM", ["4", "10"]],
      ["max", ["3", "10"]],
    ]) {
      expect(
        (await exportedContent(plot(points, { ...options, color: "w", aggregation }))).extras[0].columns[1],
      ).toEqual(values);
    }
  });

  test("the aggregate of times is a time", async () => {
    const dated = points.selectExpr("DATE '2020-01-01' + w AS day", "geometry");
    const options = { layer: "hexagon", radius: 300_000, color: "day" };
    expect(await labelsOf(plot(dated, options))).toEqual(["2020-01-03", "2020-01-11"]);
    await expect(plot(dated, { ...options, aggregation: "SUM" }).describe()).rejects.toThrow(/holds times/);
  });

  test("a column of H3 indexes needs no geometry", async () => {
    const cell = latLngToCell(48.86, 2.35, 7);
    const [latitude, longitude] = cellToLatLng(cell);
    for (const values of [`('${cell}'), ('nonsense')`, `(${BigInt(`0x${cell}`)}), (NULL)`]) {
      const { bounds, layers } = await plot(sedona.sql(`SELECT * FROM VALUES ${values} AS t(h)`), {
        cell: "h",
      }).describe();
      expect(layers).toMatchObject([{ drawn: 1, skipped: 1 }]);
      expect([(bounds[0] + bounds[2]) / 2, (bounds[1] + bounds[3]) / 2]).toEqual([
        expect.closeTo(longitude, 3),
        expect.closeTo(latitude, 3),
      ]);
    }
  });
});

test("a long arc follows the great circle, between two columns or the ends of a line", async () => {
  const pair = sedona.sql(
    "SELECT ST_Point(135, 45) AS a, ST_Point(-135, 45) AS b UNION ALL SELECT ST_Point(0, 0), NULL",
  );
  // From 45° north to 45° north a quarter turn away, the route peaks at atan(√2).
  const bounds = [135, 45, 225, 54.7356].map((value) => expect.closeTo(value, 3));
  expect(await plot(pair, { layer: "arc" }).describe()).toMatchObject({ bounds, layers: [{ drawn: 1, skipped: 1 }] });
  expect((await plot(shapes("LINESTRING (135 45, -135 45)"), { layer: "arc" }).describe()).bounds).toEqual(bounds);
});

test("maps combine in order, and each layer is in the legend", async () => {
  const below = plot(squares("1", "2"), { ...PLAIN, color: "#0000ff", opacity: 1, name: "Areas" });
  const map = below.add(
    plot(shapes("POINT (0 0)", "POINT (0 20)"), { color: "#ff0000", opacity: 1, name: "Dots", map_style: "dark" }),
  );
  expect(await map.describe()).toMatchObject({
    bounds: [-4, -4, 14, 20],
    layers: [{ legend: [{ label: "Areas", color: "#0000ff" }] }, { legend: [{ label: "Dots", color: "#ff0000" }] }],
  });
  const picture = await pictureOf(map);
  expect([picture.at(0, 0), picture.at(10, 0), picture.at(30, 0)]).toEqual(["#ff0000", "#0000ff", GROUND]);
  expect((await below.describe()).layers).toHaveLength(1);
});

test("layers with different times share one slider", async () => {
  const timed = (...values) => plot(squares(...values), { time: "v" });
  const { spec } = await exportedContent(timed("'week 2'", "'week 10'").add(timed("'week 10'", "'week 3'", "NULL")));
  const { labels, stepOf } = stepsOf(spec.layers.map((layer) => layer.time));
  expect(labels).toEqual(["week 2", "week 3", "week 10"]);
  expect(spec.layers.map((layer) => Array.from(layer.time.values, stepOf))).toEqual([
    [0, 2],
    [2, 1, 3],
  ]);
  await expect(timed("2020").add(timed("DATE '2020-01-01'")).describe()).rejects.toThrow(/holds numbers.*holds times/);
});

test("a height that is unset takes back both the map's and the layer's", async () => {
  const map = plot(squares("1"), { height: 300 });
  const heights = async () => [(await pictureOf(map)).height, (await exportedContent(map)).spec.view.ceiling > 0];
  await map.update({ height: "v" });
  expect(await heights()).toEqual([300, true]);
  await map.update({ height: undefined });
  expect(await heights()).toEqual([500, false]);
});

test("a map_style that is unset goes back to that of the call", async () => {
  const map = SedonaPyDeck.create_geometry_map(squares("1"), { map_style: "light" });
  await map.update({ map_style: undefined });
  expect((await exportedContent(map)).spec.theme).toBe("dark");
});

test("updates apply in order, and one that fails changes nothing", async () => {
  const map = plot(squares("1", "2"));
  map.update({ color: "v" });
  expect(await labelsOf(map.add(plot(squares("3"))))).toEqual(["1", "2"]);
  await map.update({ df: squares("7") });
  expect(await labelsOf(map)).toEqual(["7"]);
  await expect(map.update({ color: "nope" })).rejects.toThrow(/no such column/);
  await map.update({ title: "Still here" });
  expect(await labelsOf(map)).toEqual(["7"]);
  await map.update({ color: undefined });
  expect(await labelsOf(map)).toEqual([]);
});

test("a raster layer draws its tiles in place, and an export holds whole levels", async () => {
  const tiles = async ({ z, x, y }) => {
    if (y >= 2 ** z / 2) return undefined;
    const context = createCanvas(4, 4).getContext("2d");
    context.fillStyle = x < 2 ** z / 2 ? "#ff0000" : "#0000ff";
    context.fillRect(0, 0, 4, 4);
    return context.canvas.encode("png");
  };
  const map = rasterMap(tiles, {}, PLAIN);
  const picture = await pictureOf(map);
  expect([picture.at(-1, 1), picture.at(1, 1), picture.at(1, -1)]).toEqual(["#ff0000", "#0000ff", GROUND]);
  expect((await map.describe()).layers[0].mode).toBe("tiles");
  const { spec, extras } = await exportedContent(map);
  expect([spec.layers[0].maxZoom, Object.keys(extras[0].tiles).length]).toEqual([4, 1 + 2 + 8 + 32 + 128]);
});
