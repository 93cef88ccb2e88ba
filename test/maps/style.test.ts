import { plot, SedonaPyDeck } from "redrock";
import { describe, expect, test } from "vitest";
import { exportedContent, GROUND, labelsOf, legendOf, PLAIN, pictureOf, squares } from "../support/maps.js";
import { sedona } from "../support/sedona.js";

const fillsOf = async (map, count) => {
  const picture = await pictureOf(map);
  return Array.from({ length: count }, (_, i) => picture.at(10 * i, 0));
};

describe("colour scales", () => {
  const values = squares("1", "2", "3", "10", "100", "NULL");

  test.each([
    [{ scheme: "quantiles", k: 2 }, ["1 – 3", "4 – 100", "No data"], [0, 0, 0, 1, 1, 2]],
    [{ scheme: "equal_interval", k: 3 }, ["1 – 34", "35 – 67", "68 – 100", "No data"], [0, 0, 0, 0, 2, 3]],
    [{ scheme: "FisherJenks", k: 3 }, ["1 – 3", "4 – 10", "11 – 100", "No data"], [0, 0, 0, 1, 2, 3]],
    [{ breaks: [0, 2, 50] }, ["≤ 0", "1 – 2", "3 – 50", "51 – 100", "No data"], [1, 1, 2, 2, 3, 4]],
    [{ scheme: "categories" }, ["1", "2", "3", "10", "100", "No data"], [0, 1, 2, 3, 4, 5]],
  ])("%j paints each row as its legend says", async (options, labels, classes) => {
    const map = SedonaPyDeck.create_choropleth_map({ df: values, plot_col: "v", ...PLAIN, ...options });
    const legend = await legendOf(map);
    expect(legend.map((entry) => entry.label)).toEqual(labels);
    expect(new Set(legend.map((entry) => entry.color)).size).toBe(labels.length);
    expect(await fillsOf(map, 6)).toEqual(classes.map((i) => legend[i].color));
  });

  test("ramps place values evenly, by logarithm, or about a centre", async () => {
    const grey = { ...PLAIN, color: "v", palette: ["#000000", "#fefefe"] };
    const ramp = ["#000000", "#7f7f7f", "#fefefe"];
    expect(await fillsOf(plot(squares("0", "5", "10"), { ...grey, scheme: "continuous" }), 3)).toEqual(ramp);
    expect(await fillsOf(plot(squares("-9", "5", "99"), { ...grey, domain: [0, 10] }), 3)).toEqual(ramp);
    const log = plot(squares("1", "10", "100", "0"), { ...grey, scheme: "log" });
    expect(await fillsOf(log, 3)).toEqual(ramp);
    expect(await labelsOf(log)).toEqual(["1", "10", "100", "≤ 0"]);
    const diverging = plot(squares("-8", "0", "2"), { ...grey, scheme: "diverging" });
    expect(await fillsOf(diverging, 2)).toEqual(ramp.slice(0, 2));
    expect(await labelsOf(diverging)).toEqual(["−8", "0", "8"]);
  });

  test("a fixed domain keeps colours when a category is filtered away", async () => {
    const all = squares("'oak'", "'ash'", "'elm'");
    const options = { ...PLAIN, color: "v", domain: ["ash", "elm", "oak"] };
    const [oak, , elm] = await fillsOf(plot(all, options), 3);
    expect(await fillsOf(plot(all.where("v <> 'ash'"), options), 3)).toEqual([oak, GROUND, elm]);
  });

  test("rare categories share a colour, and rows that are not drawn shape no scale", async () => {
    const many = sedona.sql("SELECT concat('c', least(id, 14)) AS v, ST_Point(id, 0) AS geometry FROM range(20)");
    expect((await labelsOf(plot(many, { color: "v" }))).slice(-2)).toEqual(["c14", "Other (5)"]);
    const hidden = sedona.sql("SELECT id, IF(id < 2, ST_Point(id, 0), NULL) AS geometry FROM range(9)");
    expect(await labelsOf(plot(hidden, { color: "id" }))).toEqual(["0", "1"]);
  });
});

test.each([
  ["9007199254740993", "5L", "9007199254740993"],
  ["1.50", "2.25", "1.50"],
  ["'007'", "'8'", "007"],
  ["TIMESTAMP '2024-02-29 12:30:00.5'", "TIMESTAMP '2025-01-01'", "2024-02-29 12:30:00.5"],
  ["DATE '2024-02-29'", "DATE '2025-01-01'", "2024-02-29"],
  ["true", "false", "true"],
  ["CAST(0.1 AS FLOAT)", "CAST(2 AS FLOAT)", "0.1"],
  ["array('a')", "array('b', 'c')", "[a]"],
  ["named_struct('a', 1)", "named_struct('a', 2)", "{1}"],
  ["X'01'", "X'FF'", "[01]"],
])("a column holding %s colours, sizes, raises and filters, and its tooltip is exact", async (first, second, text) => {
  const frame = squares(first, second, "NULL");
  const fills = await fillsOf(plot(frame, { ...PLAIN, color: "v" }), 3);
  expect(new Set([...fills, GROUND]).size).toBe(4);
  const { spec, extras } = await exportedContent(
    plot(frame, { layer: "points", size: "v", time: "v", label: "v" }).add(plot(frame, { height: "v" })),
  );
  const [dots, blocks] = spec.layers;
  for (const values of [dots.radius.values, dots.time.values, blocks.elevation]) expect(values[0]).not.toBe(values[1]);
  expect(extras[0].columns[0]).toEqual([text, expect.any(String), "NULL"]);
});

describe("expressions", () => {
  const frame = squares("0", "10", "30").selectExpr("v AS AirportCount", "v AS `two words`", "'x' AS kind", "geometry");
  const fills = (fill_color) =>
    fillsOf(SedonaPyDeck.create_choropleth_map(frame, { ...PLAIN, fill_color, opacity: 1 }), 3);

  test.each([
    [
      [255, 12, 250],
      ["#ff0cfa", "#ff0cfa", "#ff0cfa"],
    ],
    ["[0, 12, AirportCount * 10]", ["#000c00", "#000c64", "#000cff"]],
    ["[2 + 3 * 2 ** 2, -(1 - properties.AirportCount), Math.max(`two words`, 16)]", ["#0e0010", "#0e0910", "#0e1d1e"]],
    ["AirportCount > 5 && kind === 'x' ? [255, 0, 0] : 'blue'", ["#0000ff", "#ff0000", "#ff0000"]],
  ])("%j", async (color, expected) => expect(await fills(color)).toEqual(expected));

  const days = squares("0", "1", "NULL").selectExpr("v", "string(v) AS t", "DATE '2020-01-01' + v AS day", "geometry");

  test.each([
    ["t + '!'", ["0!", "1!", "No data"]],
    ["'No. ' + v", ["No. 0", "No. 1", "No data"]],
    ["'On ' + day", ["On 2020-01-01", "On 2020-01-02", "No data"]],
    ["day > '2020-01-01' ? 'late ' + v : 'early'", ["early", "late 1"]],
    ["'2020-01-02 01:00:00+01:00' == day ? v + '' : 'other'", ["1", "other"]],
    ["v >= 0 ? day : null", ["2020-01-01", "2020-01-02", "No data"]],
  ])("NULL and dates keep their meaning in %j", async (color, labels) =>
    expect(await labelsOf(plot(days, { color }))).toEqual(labels),
  );

  test("text that is no date is not compared with one", async () => {
    await expect(labelsOf(plot(days, { color: "day != '31/01/2020' ? 1 : 0" }))).rejects.toThrow(/with "31\/01\/2020"/);
  });

  test("a computed colour has a legend", async () => {
    const map = SedonaPyDeck.create_choropleth_map(frame, { fill_color: "[0, 12, 240, AirportCount * 10]" });
    expect(await labelsOf(map)).toEqual(["0", "10", "30"]);
    expect((await legendOf(map))[2].color).toBe("#000cf0");
  });

  test.each([
    ["[0, 12, AirportCont]", /no such column. Did you mean "AirportCount"/],
    ["[0, 12", /expected "]" but found the end/],
    ["process.exit(1)", /neither a column nor an expression/],
    ["round(AirportCount, 2)", /gives round 2 values, and it takes 1/],
    ["pow(AirportCount)", /gives pow 1 value, and it takes 2/],
    ["eval('1')", /not a function that maps know/],
    ["kind.constructor.constructor('return 1')()", /neither a column nor an expression/],
    [`${"(".repeat(500)}1${")".repeat(500)}`, /nested more than 100 deep/],
    [[1, 2], /not a colour/],
  ])("%j is refused", (color, message) => expect(fills(color)).rejects.toThrow(message));
});

test("radii are in metres, within their limits in pixels", async () => {
  const points = sedona.sql("SELECT id, ST_Point(id * 20, 0) AS geometry FROM range(3)");
  // At zoom 2 a degree of the equator is 5.69 pixels and 111 km.
  const options = { radius_col: "id * id * 111319", radius_scale: 2, radius_min_pixels: 4, radius_max_pixels: 20 };
  const picture = await pictureOf(SedonaPyDeck.create_scatterplot_map(points, { ...PLAIN, ...options, opacity: 1 }));
  expect([0.3, 21.6, 43.1].map((longitude) => picture.at(longitude, 0))).toEqual(Array(3).fill("#ff8c00"));
  expect([1.2, 22.5, 44].map((longitude) => picture.at(longitude, 0))).toEqual(Array(3).fill(GROUND));
});

test.each([
  [() => plot(squares("1"), { colour: "v" }), /no option "colour". Did you mean "color"/],
  [() => plot(squares("1"), { initial_view_state: { zom: 2 } }), /initial_view_state has no option "zom"/],
  [() => plot(squares("1"), { api_keys: { mapbx: "key" } }), /Did you mean "mapbox"/],
  [() => plot(squares("1"), { opacity: 7 }), /opacity must be a number from 0 to 1/],
  [() => plot(squares("1"), { weight: "v" }), /for layer: "heat"/],
  [() => plot(squares("1"), { color: "v", scheme: "quantile" }), /Did you mean "quantiles"/],
  [() => plot(squares("1"), { color: "v", breaks: [5, 1] }), /ascending order/],
  [() => plot(squares("1"), { color: "v", palette: "virids" }), /Did you mean "Viridis"/],
  [() => plot(squares("'a'"), { color: "v", scheme: "quantiles" }), /holds text/],
  [() => plot(squares("1"), { color: "v", scheme: "quantiles", breaks: [1] }), /takes no breaks/],
  [() => plot(squares("1"), { layer: "heat", label: "v" }), /heat layer takes no label/],
  [() => plot(squares("1"), { tooltip: { htlm: "{v}" } }), /tooltip has no option "htlm"/],
  [() => plot(squares("1"), { height: true }), /height must be a column's name/],
  [() => SedonaPyDeck.create_geometry_map(squares("1"), { height: "600px" }), /from 100 to 4000, not '600px'/],
  [() => plot(squares("1"), { map_style: "drak" }), /Did you mean "dark"/],
  [() => plot(squares("1"), { tooltip: "{w}" }), /tooltip names "w"/],
  [() => plot(squares("1").collect()), /It is a promise/],
  [() => SedonaPyDeck.create_choropleth_map(squares("1")), /plot_col/],
  [() => SedonaPyDeck.create_heatmap(squares("'a'"), { weight: "v" }), /weight needs numbers/],
])("a slip in the options is named: %#", (create, message) =>
  expect((async () => create().describe())()).rejects.toThrow(message),
);
