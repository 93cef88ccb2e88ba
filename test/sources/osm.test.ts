import { expect, test } from "vitest";
import { osmFile } from "./osm-file.js";
import { file, rows, sedona } from "./support.js";

const read = (bytes: Uint8Array) => sedona.read.format("osmpbf").load(file("in.osm.pbf", bytes));

test("nodes, ways and relations have Sedona's columns", async () => {
  const named = new Map([["name", "Café"]]);
  expect(await rows(read(osmFile()))).toEqual([
    [5000000000n, "node", { longitude: 10, latitude: 50 }, new Map(), null, null, null],
    [5000000001n, "node", { longitude: 20, latitude: -50 }, named, null, null, null],
    [7n, "way", null, named, [5000000000n, 5000000001n], null, null],
    [-8n, "relation", null, new Map(), [7n], ["outer"], ["WAY"]],
  ]);
  expect(await sedona.open(file("unnamed", osmFile({ deflate: false }))).count()).toBe(4);
});

test.each([
  ["a truncated file", osmFile().subarray(0, -5), /in\.osm\.pbf, byte \d+: .*truncated/],
  ["a history file", osmFile({ needs: "HistoricalInformation" }), /needs the feature "HistoricalInformation"/],
  ["XML", Buffer.from("<osm></osm>"), /not an OSM PBF file/],
])("%s is an error", async (_, bytes, message) => {
  await expect(read(bytes).count()).rejects.toThrow(message);
});
