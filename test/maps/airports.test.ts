// The main job on Natural Earth's own shapefiles, where those are at hand.
import { existsSync, readFileSync } from "node:fs";
import { resolve } from "node:path";
import { SedonaPyDeck } from "redrock";
import { describe, expect, test } from "vitest";
import { decodePicture, scratchFile } from "../support/maps";
import { rowsOf, sedona } from "../support/sedona";

const data = resolve(process.env.REDROCK_TEST_DATA ?? "../shared/data", "sedona");

describe.skipIf(!existsSync(data))("airports by country", () => {
  const load = (name) => sedona.read.format("shapefile").load(resolve(data, name));
  const [countries, airports] = [load("ne_50m_admin_0_countries_lakes"), load("ne_50m_airports")];
  countries.createOrReplaceTempView("country");
  airports.createOrReplaceTempView("airport");
  const counts = sedona.sql(`SELECT c.NAME AS name, c.geometry, count(*) AS airports
    FROM country c JOIN airport a ON ST_Contains(c.geometry, a.geometry) GROUP BY c.NAME, c.geometry`);
  counts.createOrReplaceTempView("counts");

  test("the join gives Sedona's answer", async () => {
    expect(await rowsOf("SELECT sum(airports), count(*), max(airports), max_by(name, airports) FROM counts")).toEqual([
      [255n, 119n, 35n, "United States of America"],
    ]);
  });

  test.each([
    ["choropleth", () => SedonaPyDeck.create_choropleth_map(counts, { plot_col: "airports" }), 119],
    ["geometry", () => SedonaPyDeck.create_geometry_map(counts), 119],
    ["scatterplot", () => SedonaPyDeck.create_scatterplot_map(airports), 281],
    ["heat", () => SedonaPyDeck.create_heatmap(airports), 281],
  ])("the %s map draws and exports", async (_kind, create, drawn) => {
    const [map, png, html] = [create(), scratchFile("png"), scratchFile("html")];
    expect((await map.describe()).layers).toMatchObject([{ mode: "vector", drawn, skipped: 0 }]);
    await Promise.all([map.save(png), map.save(html)]);
    expect(new Set(new Uint32Array((await decodePicture(readFileSync(png))).data.buffer)).size).toBeGreaterThan(50);
    expect(readFileSync(html, "utf8")).toMatch(/^<!doctype html>/i);
  });
});
