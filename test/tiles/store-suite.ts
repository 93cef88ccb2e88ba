import { AOITilePyramid, AvroSerializer } from "redrock";
import { expect, test } from "vitest";
import { binsOf, SQUARE, writePoints } from "./support.js";

const OLD = [
  [1, 1, 5],
  [15, 15, 2],
];
const NEW = [[1, 1, 9]];

/** What every TileStore must do. `open` gives a new TileIO on the same place each time. */
export function storeSuite(open, warnings: string[]) {
  let count = 0;
  const nextId = () => `suite-${count++}.x_y`;
  const levelsOf = async (id) => {
    const pyramid = await open().readPyramid(id);
    return Object.fromEntries(
      await Promise.all(pyramid.metadata.zoomlevels.map(async (level) => [level, await binsOf(pyramid, level)])),
    );
  };

  test("reads back what was written", async () => {
    const id = nextId();
    const written = await writePoints(open(), id, OLD, [0, 4, 10]);
    const pyramid = await open().readPyramid(id);
    expect(pyramid.metadata).toEqual(written.metadata);
    expect(await levelsOf(id)).toEqual({
      0: { "0,0": 5, "3,3": 2 },
      4: { "4,4": 5, "60,60": 2 },
      10: { "256,256": 5, "3840,3840": 2 },
    });
    expect([await pyramid.valueAt(15, 15), await pyramid.valueAt(15, 1, 0), await pyramid.valueAt(99, 1)]).toEqual([
      2,
      0,
      undefined,
    ]);
    expect(await open().list()).toContain(id);
  });

  test("what is not there is undefined", async () => {
    const id = nextId();
    const { store } = open();
    expect([await store.readMetadata(id), await store.readTile(id, { level: 0, xIndex: 0, yIndex: 0 })]).toEqual([
      undefined,
      undefined,
    ]);
    await expect(open().readPyramid(id)).rejects.toThrow(`There is no pyramid "${id}"`);
    const pyramid = await writePoints(open(), id, OLD, [1]);
    for (const place of [
      [1, 0, 1],
      [0, 0, 0],
      [1, 2, 0],
      [1, -1, 0],
    ])
      expect(await pyramid.tile(...place)).toBeUndefined();
  });

  test("a second job replaces its levels whole, and keeps the others", async () => {
    const id = nextId();
    await writePoints(open(), id, OLD, [0, 1]);
    const { metadata } = await writePoints(open(), id, [[1, 1, 3]], [1, 2]);
    expect(await levelsOf(id)).toEqual({ 0: { "0,0": 5, "3,3": 2 }, 1: { "0,0": 3 }, 2: { "1,1": 3 } });
    expect([0, 1, "global"].map((scope) => metadata.meta[scope].maximum)).toEqual(["5.0", "3.0", "5.0"]);
  });

  test("levels that no longer line up are removed, with a warning", async () => {
    const id = nextId();
    await writePoints(open(), id, OLD, [0, 1]);
    await writePoints(open(), id, NEW, [0], { square: new AOITilePyramid(0, 0, 2, 2) });
    expect(await levelsOf(id)).toEqual({ 0: { "2,2": 9 } });
    expect(await open().store.readTile(id, { level: 1, xIndex: 0, yIndex: 0 })).toBeUndefined();
    expect(warnings).toEqual([`The earlier levels 1 of ${id} had other bounds or bins, and were removed.`]);
  });

  test("a job that fails, or never commits, changes nothing", async () => {
    const id = nextId();
    const pyramid = await writePoints(open(), id, OLD, [0, 1]);
    const before = await levelsOf(id);
    const failing = async function* () {
      yield await pyramid.tile(1, 1, 1);
      throw new Error("The source ran dry.");
    };
    await expect(open().writeTileSet(SQUARE, id, failing(), new AvroSerializer("double"))).rejects.toThrow("ran dry");
    const abandoned = await open().store.draft(id);
    await abandoned.write({ level: 1, xIndex: 0, yIndex: 1 }, new Uint8Array(5 * 2 ** 20));
    expect(await levelsOf(id)).toEqual(before);
    await writePoints(open(), id, NEW, [0, 1]);
    expect(await levelsOf(id)).toEqual({ 0: { "0,0": 9 }, 1: { "0,0": 9 } });
  });

  test("holds more tiles than one batch or page", async () => {
    const id = nextId();
    const points = Array.from({ length: 1100 }, (_, i) => [(i % 64) / 4, Math.floor(i / 64) / 4, i + 1]);
    const pyramid = await writePoints(open(), id, points, [6]);
    const places = new Set();
    for await (const { xIndex, yIndex } of pyramid.indexes(6)) places.add(xIndex + 64 * yIndex);
    expect([...places].sort((a, b) => a - b)).toEqual(points.map((_, i) => i));
    expect((await pyramid.tile(6, 11, 17)).getBin(0, 3)).toBe(1100);
  });
}
