import { readFileSync } from "node:fs";
import { SedonaKepler } from "redrock";
import { describe, expect, it } from "vitest";
import { exportedContent, labelsOf, pictureOf, scratchFile, shapes, squares } from "../support/maps.js";
import { sedona } from "../support/sedona.js";
import { colourBy, configOf, layer, NO_DATA } from "./support.js";

const { create_map, add_df } = SedonaKepler;
const GROUND = "#232831";
const paris = shapes("POINT (2.35 48.86)");
const mapOf = (df, layers, filters = []) => create_map(df, { config: configOf(layers, filters) });
const coloursOf = async (map, count) => {
  const picture = await pictureOf(map);
  return Array.from({ length: count }, (_, i) => picture.at(10 * i, 0));
};

describe("frames", () => {
  it("takes Sedona's arguments by position or by name", async () => {
    const config = configOf([layer({ dataId: "cities" })]);
    const maps = [
      create_map(paris, "cities", config, 300),
      create_map({ df: paris, name: "cities", config, height: 300 }),
      create_map(paris, "cities", { config: JSON.stringify(config), height: 300 }),
    ];
    await Promise.all(maps.map((map) => map.describe()));
    for (const map of maps) expect([map.height, map.config]).toEqual([300, maps[0].config]);
    expect(maps[0].config.config.visState.layers).toEqual(config.config.visState.layers);
  });

  it("starts empty, stacks later frames on top and replaces one of the same name", async () => {
    const map = create_map();
    expect((await map.describe()).layers).toEqual([]);
    add_df(map, paris, "a");
    add_df(map, squares("1", "2"), { name: "b" });
    add_df(map, squares("1", "2", "3"), "a");
    expect((await map.describe()).layers.map(({ drawn }) => drawn)).toEqual([3, 2]);
  });

  it("counts the rows that it cannot draw", async () => {
    const map = create_map(
      shapes("POINT (1 2)", "POINT (3 4)", "POINT EMPTY", null).union(
        sedona.sql("SELECT 9, ST_Point(double('NaN'), 1)"),
      ),
    );
    expect(await map.describe()).toMatchObject({ bounds: [1, 2, 3, 4], layers: [{ drawn: 2, skipped: 3 }] });
    expect((await exportedContent(map)).notes[0]).toMatch(/^3 rows skipped/);
  });

  it("draws a frame without geometry from its coordinates or its H3 cells", async () => {
    const boundsOf = async (sql) => (await create_map(sedona.sql(sql)).describe()).bounds;
    expect(await boundsOf("SELECT 5 AS pickup_Lat, 7 AS pickup_Lng")).toEqual([7, 5, 7, 5]);
    expect((await boundsOf("SELECT '8928308280fffff' AS cell"))[0]).toBeCloseTo(-122.42, 1);
    expect((await exportedContent(create_map(sedona.range(3)))).tables[0].length).toBe(3);
  });

  it("reprojects, picks a geometry column and keeps the names apart", async () => {
    const two = sedona.sql(
      "SELECT ST_Point(1, 1) AS geometry, ST_SetSRID(ST_Point(1113194.9079, 0), 3857) AS other, 1 AS n, 2 AS n",
    );
    expect((await create_map(two).describe()).bounds).toEqual([1, 1, 1, 1]);
    const picked = create_map(two, { geometry: "other" });
    expect((await picked.describe()).bounds[0]).toBeCloseTo(10, 6);
    expect((await exportedContent(picked)).tables[0].columns.map(({ name }) => name)).toEqual([
      "geometry_2",
      "geometry",
      "n",
      "n_2",
    ]);
  });

  it("sends coordinates unrounded", async () => {
    const { tables } = await exportedContent(create_map(shapes("LINESTRING (0 0, 0.1 1, 7 8)")));
    expect([...tables[0].columns[1].shapes.lines.coordinates]).toEqual([0, 0, 0.1, 1, 7, 8]);
  });

  it("crosses the antimeridian the short way", async () => {
    expect((await create_map(shapes("LINESTRING (179 0, -179 1)")).describe()).bounds).toEqual([179, 0, 181, 1]);
  });
});

describe("the picture", () => {
  it("follows an assigned config", async () => {
    const map = mapOf(squares("0", "1", "9", "NULL"), [layer()]);
    expect(await coloursOf(map, 1)).toEqual(["#ff00ff"]);
    map.config = configOf([layer({ by: colourBy("v") })]);
    expect(await coloursOf(map, 4)).toEqual(["#ff0000", "#ff0000", "#0000ff", NO_DATA]);
    expect(await labelsOf(map)).toEqual(["0 – 3", "3 – 6", "6 – 9", "No data"]);
    map.config = configOf([layer({ by: colourBy("v", "quantile") })]);
    expect(await coloursOf(map, 3)).toEqual(["#ff0000", "#00ff00", "#0000ff"]);
  });

  it.each([
    ["bigint", ["1L", "4503599627370497L", "9007199254740993L"]],
    ["decimal", ["0.10", "0.55", "1.00"]],
    ["timestamp", ["TIMESTAMP '2020-01-01'", "TIMESTAMP '2020-01-02'", "TIMESTAMP '2020-01-03'"]],
    ["text", ["'007'", "'08'", "'9'"]],
    ["array", ["array(1)", "array(2)", "array(3)"]],
  ])("colours by a %s column", async (_, values) => {
    expect(await coloursOf(mapOf(squares(...values), [layer({ by: colourBy("v") })]), 3)).toEqual([
      "#ff0000",
      "#00ff00",
      "#0000ff",
    ]);
  });

  it("takes custom breaks and categories", async () => {
    const custom = (scale, colorMap) => [
      layer({ by: colourBy("v", scale), colorRange: { colors: ["#ffffff"], colorMap } }),
    ];
    expect(
      await coloursOf(
        mapOf(
          squares("1", "5"),
          custom("custom", [
            [5, "#00ff00"],
            [null, "#ff0000"],
          ]),
        ),
        2,
      ),
    ).toEqual(["#00ff00", "#ff0000"]);
    expect(await coloursOf(mapOf(squares("'a'", "'b'"), custom("customOrdinal", [[["b"], "#00ff00"]])), 2)).toEqual([
      NO_DATA,
      "#00ff00",
    ]);
  });

  it("applies filters, and a filtered category keeps the others' colours", async () => {
    const filter = (type, value) => [{ dataId: ["unnamed"], name: ["v"], type, value }];
    const chosen = mapOf(
      squares("'a'", "'b'", "'c'"),
      [layer({ by: colourBy("v", "ordinal") })],
      filter("multiSelect", ["c"]),
    );
    expect(await coloursOf(chosen, 3)).toEqual([GROUND, GROUND, "#0000ff"]);
    expect((await chosen.describe()).layers[0].drawn).toBe(1);
    expect(await coloursOf(mapOf(squares("1", "2", "NULL"), [layer()], filter("range", [2, 5])), 3)).toEqual([
      GROUND,
      "#ff00ff",
      GROUND,
    ]);
    const area = {
      geometry: {
        coordinates: [
          [
            [-5, -5],
            [5, -5],
            [5, 5],
            [-5, 5],
            [-5, -5],
          ],
        ],
      },
    };
    const drawnArea = [{ ...filter("polygon", area)[0], layerId: [layer().id] }];
    expect(await coloursOf(mapOf(squares("1", "2"), [layer()], drawnArea), 2)).toEqual(["#ff00ff", GROUND]);
  });

  it("puts the first layer on top, and leaves out a hidden one", async () => {
    const [hidden, top, bottom] = [
      [255, 0, 0],
      [0, 255, 0],
      [0, 0, 255],
    ].map((color) => layer({ color }));
    hidden.config.isVisible = false;
    expect(await coloursOf(mapOf(squares("1"), [hidden, top, bottom]), 1)).toEqual(["#00ff00"]);
  });

  it.each(["grid", "hexagon"])("counts points in a %s layer", async (type) => {
    const points = sedona.sql("SELECT IF(id < 3, 0, 20) AS lng, 0 AS lat FROM range(4)");
    const map = mapOf(points, [
      layer({ type, columns: { lat: "lat", lng: "lng" }, worldUnitSize: 400, by: { colorScale: "quantize" } }),
    ]);
    const picture = await pictureOf(map);
    expect([picture.at(0.1, -0.1), picture.at(20.6, -0.3), picture.at(10, 0)]).toEqual(["#0000ff", "#ff0000", GROUND]);
  });

  it("draws a heatmap", async () => {
    const picture = await pictureOf(
      mapOf(sedona.sql("SELECT 0 AS lng, 0 AS lat"), [layer({ type: "heatmap", columns: { lat: "lat", lng: "lng" } })]),
    );
    expect(picture.at(0, 0)).not.toBe(GROUND);
    expect(picture.at(20, 0)).toBe(GROUND);
  });
});

describe("the config", () => {
  it("keeps a layer that waits for its frame", async () => {
    const map = mapOf(paris, [layer({ dataId: "later" })]);
    expect((await exportedContent(map)).notes).toEqual(['The config\'s layer "later" waits for a frame named "later"']);
    add_df(map, squares("1"), "later");
    expect(await coloursOf(map, 1)).toEqual(["#ff00ff"]);
  });

  it("restores a map whose layers were all removed", async () => {
    const map = create_map(paris);
    await map.describe();
    const { config } = map;
    config.config.visState.layers = [];
    expect((await map.describe()).layers).toHaveLength(1);
    expect((await create_map(paris, { config }).describe()).layers).toEqual([]);
  });

  it("keeps a basemap's key out of an export unless asked", async () => {
    const mapStyles = {
      mine: { id: "mine", url: "mapbox://styles/me/mine", accessToken: "pk.secret" },
      other: { url: "https://example.invalid/s.json?key=pk.secret" },
    };
    const map = create_map(paris, { config: { mapStyle: { styleType: "mine", mapStyles } } });
    expect(JSON.stringify((await exportedContent(map)).config)).not.toContain("pk.secret");
    expect((await exportedContent(map, { include_keys: true })).config.config.mapStyle.mapStyles).toEqual(mapStyles);
  });
});

it("exports the same file twice, and changes only the file for its options", async () => {
  const map = mapOf(paris, [layer()]);
  const [first, second, centred] = [scratchFile("html"), scratchFile("html"), scratchFile("html")];
  await map.save_to_html(first);
  await map.save_to_html({ file_name: centred, center_map: true, read_only: true });
  await map.save(second);
  expect(readFileSync(first).equals(readFileSync(second))).toBe(true);
  expect(await exportedContent({ to_html: async () => readFileSync(centred, "utf8") })).toMatchObject({
    readOnly: true,
    config: { config: { mapState: expect.not.objectContaining({ zoom: 2 }) } },
  });
});

it.each([
  [
    "too many rows",
    () => create_map(sedona.sql("SELECT ST_Point(0, 0) FROM range(1000000000)")),
    /at most 1,000,000 rows.*plot\(df\)/,
  ],
  ["projected coordinates", () => create_map(shapes("POINT (500000 4649776)")), /crs option/],
  ["swapped coordinates", () => create_map(shapes("POINT (37.7 -122.4)")), /ST_FlipCoordinates/],
  ["a misspelt option", () => create_map(paris, { nmae: "x" }), /Did you mean "name"/],
  ["rows in place of a frame", () => create_map(paris.collect()), /Expected a DataFrame/],
  ["text that is no JSON", () => create_map(paris, "a", "{'version': 'v1'}"), /must be JSON/],
  ["an object that is no config", () => create_map(paris, "a", { layers: [] }), /looks like/],
  ["a malformed layer", () => create_map(paris, { config: configOf([null]) }), /visState.layers/],
  ["a frame in place of the map", () => add_df(paris, paris), /needs a map/],
])("refuses %s", async (_, make, message) => {
  await expect((async () => make().describe())()).rejects.toThrow(message);
});
