import { plot } from "redrock";
import { expect, test } from "vitest";
import { PLAIN, pictureOf } from "../../support/maps.js";

const rowsOf = (geometry) => `
  SELECT id, id % 7 AS v, IF(id % 100 < 50, 'west', 'east') AS side, IF(id = 0, NULL, ${geometry}) AS geometry
  FROM (SELECT id, IF(id = 1, 999, 10.003D + id % 100 * 0.04D) AS x, 50.003D + id DIV 100 * 0.04D AS y FROM range(5000))`;
const PLACE = { kind: "place", version: 1, layer: 0, place: { longitude: 11.003, latitude: 51.003, z: 13 } };

/** A cluster bins in SQL, and the embedded engine in JavaScript. */
export function mapTests(cluster) {
  test.each([
    ["ST_Point(x, y)", undefined],
    ["ST_Point(x, y)", "v"],
    ["ST_PolygonFromEnvelope(x - 0.01, y - 0.01, x + 0.01, y + 0.01)", "side"],
  ])("tiles of %s coloured by %s are those of the embedded engine", async (geometry, color) => {
    const lookAt = async (context) => {
      const sedona = context.newSession();
      sedona.conf.set("redrock.maps.maxRows", "100");
      const view = { longitude: 11.003, latitude: 51.003, zoom: 12 };
      const map = plot(sedona.sql(rowsOf(geometry)), { ...PLAIN, color, initial_view_state: view });
      const picture = await pictureOf(map);
      const row = await map.answer("place", PLACE, new AbortController().signal);
      return { described: await map.describe(), pixels: [picture.pixel(450, 250), picture.pixel(570, 250)], row };
    };
    const there = await lookAt(cluster.sedona);
    expect(there.described.layers).toMatchObject([{ mode: "tiles", drawn: 4998, skipped: 2 }]);
    expect(there.row.toSorted()).toEqual(["2525", "5", "west"]);
    expect(there.pixels[0]).not.toBe(there.pixels[1]);
    expect(there).toEqual(await lookAt(cluster.local));
  });
}
