import { Table, tableFromArrays } from "apache-arrow";
import { plot, SedonaPyDeck } from "redrock";
import { describe, expect, test } from "vitest";
import { exportedContent, GROUND, PLAIN, pictureOf, sampleFile, shapes } from "../support/maps.js";
import { sedona } from "../support/sedona.js";

const RED = { ...PLAIN, color: "#ff0000", opacity: 1, size: 6 };
const near = (values, digits = 4) => values.map((value) => expect.closeTo(value, digits));
const boundsOf = async (frame, options = {}) => (await plot(frame, options).describe()).bounds;

describe("rows that cannot be drawn", () => {
  const odd = sedona.sql(`
    SELECT ST_Point(10, 20) AS geometry UNION ALL SELECT ST_GeomFromWKT('POINT EMPTY') UNION ALL SELECT ST_GeomFromWKT(CAST(NULL AS STRING))
    UNION ALL SELECT ST_Point(CAST('NaN' AS DOUBLE), 5) UNION ALL SELECT ST_Point(12, 24)`);

  test.each([plot, SedonaPyDeck.create_scatterplot_map, SedonaPyDeck.create_heatmap, SedonaPyDeck.create_geometry_map])(
    "%o skips them, and says why",
    async (create) => {
      const map = create(odd);
      expect(await map.describe()).toMatchObject({
        bounds: [10, 20, 12, 24],
        layers: [{ mode: "vector", drawn: 2, skipped: 3 }],
      });
      const [note] = (await exportedContent(map)).spec.notes;
      for (const words of ["3 rows skipped", "1 empty", "1 NULL", "1 with a NaN"]) expect(note).toContain(words);
    },
  );

  test("a stray coordinate takes its whole row with it, and no other", async () => {
    const map = plot(
      shapes(
        "POINT (0 0)",
        "GEOMETRYCOLLECTION (POINT (20 0), POLYGON ((30 0, 999 0, 30 9, 30 0)))",
        "POLYGON ((-9 -4, -5 -4, -5 4, -9 4, -9 -4))",
      ),
      RED,
    );
    expect(await map.describe()).toMatchObject({ bounds: [-9, -4, 0, 4], layers: [{ drawn: 2, skipped: 1 }] });
    const picture = await pictureOf(map);
    expect([picture.at(0, 0), picture.at(-7, 0), picture.at(20, 0)]).toEqual(["#ff0000", "#ff0000", GROUND]);
  });
});

test("a point, a line, a polygon and a collection are all drawn, with or without Z", async () => {
  const mixed = shapes(
    "POINT Z (-40 0 7)",
    "LINESTRING ZM (-20 -9 1 2, -20 9 3 4)",
    "POLYGON ((-9 -9, 9 -9, 9 9, -9 9, -9 -9), (-3 -3, 3 -3, 3 3, -3 3, -3 -3))",
    "GEOMETRYCOLLECTION (POINT (20 0), GEOMETRYCOLLECTION (MULTILINESTRING ((40 -9, 40 9))))",
  );
  const picture = await pictureOf(plot(mixed, RED));
  expect([-40, -20, 6, 20, 40].map((longitude) => picture.at(longitude, 0))).toEqual(Array(5).fill("#ff0000"));
  expect(picture.at(0, 0)).toBe(GROUND);
  expect((await SedonaPyDeck.create_geometry_map(mixed).describe()).layers).toMatchObject([{ drawn: 4, skipped: 0 }]);
});

test("an empty batch within an Arrow table loses no row", async () => {
  const [whole] = tableFromArrays({ x: Float64Array.of(1, 2, 3) }).batches;
  const table = new Table([whole.slice(0, 2), whole.slice(2, 2), whole.slice(2, 3)]);
  expect(table.batches.map((batch) => batch.numRows)).toEqual([2, 0, 1]);
  const frame = sedona.createDataFrame(table).selectExpr("ST_Point(x, x) AS geometry");
  expect(await plot(frame).describe()).toMatchObject({ bounds: [1, 1, 3, 3], layers: [{ drawn: 3 }] });
});

test.each([0, 1])("a frame of %i rows shows land and sea in every kind of layer", async (rows) => {
  const frame = sedona.sql(`SELECT id, ST_Point(2.35, 48.86) AS geometry FROM range(${rows})`);
  for (const options of [{ color: "id", size: "id", time: "id" }, { color: "id", scheme: "log" }, { layer: "heat" }]) {
    const picture = await pictureOf(plot(frame, options));
    expect(Math.min(picture.count(GROUND), picture.count("#d4dfe7"))).toBeGreaterThan(20_000);
  }
  expect((await plot(frame, { layer: "hexagon" }).describe()).layers[0].drawn).toBe(rows);
});

describe("the antimeridian", () => {
  test("a line takes the short way, and the view fits it", async () => {
    const line = shapes("LINESTRING (179 0, -179 1)");
    expect(await boundsOf(line)).toEqual([179, 0, 181, 1]);
    expect((await pictureOf(plot(line, RED))).count("#ff0000")).toBe(0);
    expect((await pictureOf(plot(line, { ...RED, initial_view_state: undefined }))).pixel(450, 250)).toBe("#ff0000");
  });

  test.each([
    ["POLYGON ((170 0, -170 0, -170 9, 170 9, 170 0))", [170, 0, 190, 9]],
    ["POLYGON ((-100 0, 100 0, 100 9, -100 9, -100 0))", [-100, 0, 100, 9]],
    ["POLYGON ((-180 -90, 180 -90, 180 90, -180 90, -180 -90))", [-180, -90, 180, 90]],
    ["LINESTRING (-180 0, 180 0)", [-180, 0, 180, 0]],
    ["MULTIPOINT ((178 0), (-178 1))", [178, 0, 182, 1]],
    ["MULTIPOINT ((-120 0), (0 0), (140 1))", [-120, 0, 140, 1]],
  ])("%s", async (wkt, bounds) => expect(await boundsOf(shapes(wkt))).toEqual(bounds));

  test("on a map of the world, a line that leaves one side comes in at the other", async () => {
    const routes = shapes("LINESTRING (-175 40, 0 40, 175 40)", "LINESTRING (120 -40, -120 -40)");
    expect(await boundsOf(routes)).toEqual([-180, -40, 180, 40]);
    const picture = await pictureOf(plot(routes, { ...RED, initial_view_state: undefined }));
    expect([60, 450, 840].map((x) => picture.pixel(x, 357))).toEqual(["#ff0000", GROUND, "#ff0000"]);
  });

  test("a hole past it stays in its polygon", async () => {
    const ring = shapes(
      "POLYGON ((160 -9, -160 -9, -160 9, 160 9, 160 -9), (-175 -3, -165 -3, -165 3, -175 3, -175 -3))",
    );
    const picture = await pictureOf(
      plot(ring, { ...RED, initial_view_state: { longitude: 180, latitude: 0, zoom: 2 } }),
    );
    expect([170, 190, 197].map((longitude) => picture.at(longitude, 0, 180))).toEqual(["#ff0000", GROUND, "#ff0000"]);
  });

  test("Fiji and Russia are each framed whole", async () => {
    const countries = sedona.read.format("shapefile").load(sampleFile("countries"));
    expect(await boundsOf(countries.where("name = 'Fiji'"))).toEqual(near([174.6, -21.7, 181.7, -12.5], 0));
    expect(await boundsOf(countries.where("name = 'Russia'"))).toEqual(near([19.6, 41.2, 190.3, 81.9], 0));
  });
});

describe("coordinate systems", () => {
  const projected = "ST_Point(1113194.9079, 6446275.841)";
  const frame = (sql) => sedona.sql(`SELECT ${sql} AS geometry`);

  test("a known SRID, or the crs option, is reprojected", async () => {
    expect(await boundsOf(frame(`ST_SetSRID(${projected}, 3857)`))).toEqual(near([10, 50, 10, 50]));
    for (const crs of ["EPSG:3857", 3857])
      expect(await boundsOf(frame(projected), { crs })).toEqual(near([10, 50, 10, 50]));
  });

  test("each row may have its own SRID", async () => {
    const mixed = sedona.sql(
      `SELECT ST_SetSRID(g, s) AS g FROM (SELECT ${projected} AS g, 3857 AS s UNION ALL SELECT ST_Point(1, 2), 0)`,
    );
    expect(await boundsOf(mixed)).toEqual(near([1, 2, 10, 50]));
  });

  test("errors name the fix", async () => {
    await expect(boundsOf(frame(projected))).rejects.toThrow(/crs option/);
    await expect(boundsOf(frame(projected), { crs: "Mars" })).rejects.toThrow(/"Mars" is not a known system/);
    await expect(boundsOf(shapes("POINT (37.8 -122.4)", "POINT (40.7 -74)"))).rejects.toThrow(/ST_FlipCoordinates/);
    await expect(boundsOf(sedona.sql("SELECT 1 AS lon"))).rejects.toThrow(/no geometry column.*ST_Point/);
  });
});

test("the first geometry column is drawn unless another is named, even where names repeat", async () => {
  const two = sedona.sql("SELECT 1 AS n, 2 AS n, ST_Point(1, 2) AS a, ST_Point(3, 4) AS b");
  expect(await boundsOf(two)).toEqual([1, 2, 1, 2]);
  expect(await boundsOf(two, { geometry: "b" })).toEqual([3, 4, 3, 4]);
  await expect(boundsOf(two, { geometry: "n" })).rejects.toThrow(/holds int, not geometry/);
});

describe("extrusion", () => {
  const raised = (wkt) =>
    pictureOf(
      SedonaPyDeck.create_geometry_map(shapes(wkt), { ...PLAIN, fill_color: [200, 0, 0], elevation_col: 300_000 }),
    );

  test("light falls the same whichever way a ring runs", async () => {
    const one = await raised("POLYGON ((-9 -9, 9 -9, 9 9, -9 9, -9 -9))");
    const other = await raised("POLYGON ((-9 -9, -9 9, 9 9, 9 -9, -9 -9))");
    expect(one.count("#c80000")).toBeGreaterThan(5000);
    expect(one.count("#9e0000")).toBeGreaterThan(500);
    expect(Buffer.from(one.data).equals(Buffer.from(other.data))).toBe(true);
  });

  test("the ground shows through a hole", async () => {
    const picture = await raised(
      "POLYGON ((-30 -25, 30 -25, 30 25, -30 25, -30 -25), (20 15, -20 15, -20 -15, 20 -15, 20 15))",
    );
    for (let x = 370; x <= 530; x += 4) expect(picture.pixel(x, 250)).toBe(GROUND);
    expect(picture.pixel(310, 250)).toBe("#c80000");
  });
});
