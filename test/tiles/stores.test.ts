import { cpSync, existsSync, readdirSync, readFileSync, renameSync, truncateSync } from "node:fs";
import { decode } from "fast-png";
import { PMTiles, TileType, tileIdToZxy } from "pmtiles";
import { TileIO, WebMercatorTilePyramid } from "redrock";
import { describe, expect, test } from "vitest";
import { rowKey } from "#core/tiles/stores/hbase/store";
import { archiveHead } from "#core/tiles/stores/pmtiles-archive";
import { storeSuite } from "./store-suite.js";
import { binsOf, inScratchFolders, runJob, write, writePoints } from "./support.js";

const warnings = inScratchFolders();

const archiveOf = (bytes) =>
  new PMTiles({
    getKey: () => "file",
    getBytes: async (at, length) => ({ data: new Uint8Array(bytes.subarray(at, at + length)).buffer }),
  });

describe("a folder", () => {
  storeSuite(() => TileIO.folder("root"), warnings);

  // The steps of a commit, after its draft has become .next.
  const STEPS = [
    () => renameSync("a/tiles/0", "a/.next/old-0"),
    () => renameSync("a/tiles/1", "a/.next/old-1"),
    () => renameSync("a/.next/tiles/0", "a/tiles/0"),
    () => renameSync("a/.next/tiles/1", "a/tiles/1"),
    () => renameSync("a/.next/metadata.json", "a/metadata.json"),
  ];
  test.each([0, 1, 2, 3, 4, 5])(
    "a commit cut off after %i steps reads whole, and the next job finishes it",
    async (steps) => {
      const tileIO = new TileIO();
      await writePoints(tileIO, "a", [[15, 15, 1]], [0, 1]);
      await writePoints(tileIO, "b", [[1, 1, 7]], [0, 1]);
      cpSync("b", "a/.next", { recursive: true });
      for (const step of STEPS.slice(0, steps)) step();
      const pyramid = await tileIO.readPyramid("a");
      expect([pyramid.metadata.meta.global.maximum, await binsOf(pyramid, 0), await binsOf(pyramid, 1)]).toEqual([
        "7.0",
        { "0,0": 7 },
        { "0,0": 7 },
      ]);
      expect(await binsOf(await writePoints(tileIO, "a", [[1, 1, 7]], [2]), 1)).toEqual({ "0,0": 7 });
      expect(readdirSync("a")).toEqual(["metadata.json", "tiles"]);
    },
  );

  test("a folder of tiles that is not a pyramid is never overwritten", async () => {
    write("site/tiles/3/0/0.png", "someone's map");
    await expect(writePoints(new TileIO(), "site", [[1, 1, 1]], [0])).rejects.toThrow(
      "holds tiles but no metadata.json",
    );
    expect(existsSync("site/tiles/3/0/0.png")).toBe(true);
  });

  test("a damaged tile or metadata file is named", async () => {
    const pyramid = await writePoints(new TileIO(), "a", [[1, 1, 1]], [0]);
    truncateSync("a/tiles/0/0/0.avro", readFileSync("a/tiles/0/0/0.avro").length - 20);
    await expect(pyramid.tile(0, 0, 0)).rejects.toThrow('Cannot read tile 0/0/0 of "a": it is cut short.');
    write("a/metadata.json", "{");
    await expect(new TileIO().readPyramid("a")).rejects.toThrow('The metadata of pyramid "a" is not JSON');
  });
});

describe("PMTiles", () => {
  storeSuite(() => TileIO.pmtiles("root"), warnings);

  test("any web map finds painted tiles, counted from the north", async () => {
    const square = new WebMercatorTilePyramid();
    await writePoints(
      TileIO.pmtiles(".", { colors: ["blue", "red"] }),
      "map",
      [
        [170, 80, 4],
        [10, 10, 2],
      ],
      [0, 1],
      { square },
    );
    const archive = archiveOf(readFileSync("map.pmtiles"));
    expect(await archive.getHeader()).toMatchObject({
      tileType: TileType.Png,
      minZoom: 0,
      maxZoom: 1,
      minLon: 0,
      minLat: 0,
      maxLon: 180,
      numAddressedTiles: 2,
    });
    expect(await archive.getZxy(1, 1, 1)).toBeUndefined();
    const { width, data } = decode((await archive.getZxy(1, 1, 0)).data);
    const pixel = (x, y) => [...data.subarray(4 * (y * width + x), 4 * (y * width + x + 1))];
    expect([width, pixel(255, 0), pixel(0, 255), pixel(0, 0)]).toEqual([
      256,
      [255, 0, 0, 255],
      [128, 0, 127, 255],
      [0, 0, 0, 0],
    ]);
    expect(readdirSync(".")).toEqual(["map.pmtiles"]);
  });

  test("a directory too large for the first request is split into leaves", async () => {
    let tileId = 0;
    const tiles = Array.from({ length: 20_000 }, (_, i) => {
      tileId += 1 + ((Math.abs(Math.sin(i)) * 1e5) | 0);
      return { tileId, length: 4 };
    });
    const head = archiveHead(tiles, {
      tileType: "other",
      minZoom: 0,
      maxZoom: 20,
      bounds: [0, 0, 1, 1],
      metadata: {},
      trailing: 0,
    });
    const archive = archiveOf(Buffer.concat([head, new Uint8Array(Uint32Array.from(tiles.keys()).buffer)]));
    expect((await archive.getHeader()).leafDirectoryLength).toBeGreaterThan(0);
    for (const i of [0, 4095, 4096, 19_999])
      expect(new Uint32Array((await archive.getZxy(...tileIdToZxy(tiles[i].tileId))).data)[0]).toBe(i);
  });

  test("a job writes one, and a cut or foreign file is named", async () => {
    const { pyramid } = await runJob("1,1", {
      "oculus.tileio.type": "pmtiles",
      "oculus.tileio.pmtiles.colors": "inferno",
    });
    expect(await binsOf(pyramid)).toEqual({ "1,1": 1 });
    truncateSync("out.x.y.count.pmtiles", readFileSync("out.x.y.count.pmtiles").length - 1);
    await expect(TileIO.pmtiles().readPyramid("out.x.y.count")).rejects.toThrow("is cut short");
    await expect(TileIO.pmtiles().readPyramid(write("text.pmtiles", "words"))).rejects.toThrow("is not a PMTiles file");
    await expect(
      runJob("1,1", { "oculus.tileio.type": "pmtiles", "oculus.tileio.pmtiles.colors": "infernal" }),
    ).rejects.toThrow('Did you mean "inferno"?');
  });
});

test("HBase rows have Aperture's keys", () => {
  const keys = [
    [0, 0, 0],
    [4, 3, 2],
    [10, 286, 650],
  ].map(([level, xIndex, yIndex]) => rowKey({ level, xIndex, yIndex }));
  expect(keys).toEqual(["00,0,0", "04,03,02", "10,0286,0650"]);
});
