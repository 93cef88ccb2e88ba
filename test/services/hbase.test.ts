import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { TileIO } from "redrock";
import { afterAll, beforeAll, expect, test, vi } from "vitest";
import { HBaseClient } from "#core/tiles/stores/hbase/client";
import { locatePyramids } from "#core/tiles/viewer/locate";
import { storeSuite } from "../tiles/store-suite.js";
import { binsOf, inScratchFolders, runJob, writePoints } from "../tiles/support.js";
import { freePorts, startHBase } from "./hbase-server.js";

const warnings = inScratchFolders();
let hbase: Awaited<ReturnType<typeof startHBase>>;
beforeAll(async () => {
  hbase = await startHBase();
});
afterAll(() => hbase?.stop());

const open = () => TileIO.hbase(hbase.master);
const inHBase = (master = hbase.master) => ({
  "oculus.tileio.type": "hbase",
  "hbase.master": master,
  "hbase.zookeeper.quorum": "localhost",
});

storeSuite(open, warnings);

test("HBase's own client finds Aperture's layout, and ours follows a split", { timeout: 400_000 }, async () => {
  const job = { "levels.0": "0,4", name: "job" };
  await runJob("0.8,0.6\n3.9,3.9", job);
  const { pyramid } = await runJob(undefined, { ...job, ...inHBase() });
  const output = hbase.runJava(fileURLToPath(new URL("SplitAndRead.java", import.meta.url)), pyramid.id, "04,10");
  const cell = (row, column, file) => `cell ${row} ${column}: ${readFileSync(`job.x.y.count/${file}`, "base64")}`;
  expect(output.match(/^cell .*/gm)).toEqual([
    cell("00,0,0", "tileData", "tiles/0/0/0.avro"),
    cell("04,03,02", "tileData", "tiles/4/3/2.avro"),
    cell("04,15,15", "tileData", "tiles/4/15/15.avro"),
    cell("metadata", "metaData", "metadata.json"),
  ]);
  expect(await binsOf(pyramid, 4)).toEqual({ "12,9": 1, "62,62": 1 });
  expect(await binsOf((await runJob("0,0\n3,3", { ...job, ...inHBase() })).pyramid, 4)).toEqual({
    "0,0": 1,
    "48,48": 1,
  });
  expect((await locatePyramids(`hbase://${hbase.master}`))[0].ids).toContain(pyramid.id);
});

test("wherever a job is cut off, readers see one whole pyramid", async () => {
  const { apply } = HBaseClient.prototype;
  const seen = [];
  for (let survived = 0, finished = false; !finished; survived++) {
    await writePoints(open(), "cut", [[15, 15, 1]], [0, 1]);
    let calls = 0;
    const spy = vi.spyOn(HBaseClient.prototype, "apply").mockImplementation(function (...args) {
      return calls++ < survived ? apply.call(this, ...args) : Promise.reject(new Error("Killed."));
    });
    finished = await writePoints(open(), "cut", [[1, 1, 7]], [0, 1]).then(
      () => true,
      () => false,
    );
    spy.mockRestore();
    const pyramid = await open().readPyramid("cut");
    seen.push(
      JSON.stringify([pyramid.metadata.meta.global.maximum, await binsOf(pyramid, 0), await binsOf(pyramid, 1)]),
    );
  }
  expect([...new Set(seen)]).toEqual(['["1.0",{"3,3":1},{"7,7":1}]', '["7.0",{"0,0":7},{"0,0":7}]']);
  expect(seen.length).toBeGreaterThan(5);
});

test("a name that HBase refuses, a master that is not there and a tile past its limit are named", async () => {
  await expect(runJob("1,1", { ...inHBase(), name: "tilesets/julia" })).rejects.toThrow(
    '"tilesets/julia.x.y.count" cannot name an HBase table',
  );
  const [port] = await freePorts(1);
  await expect(runJob("1,1", inHBase(`127.0.0.1:${port}`))).rejects.toThrow(
    /Cannot reach HBase at .*ECONNREFUSED.*hbase.master/,
  );
  const huge = { tileWidth: 2048, tileHeight: 1024, tileType: "dense", "value.serializer.codec": "None" };
  await expect(runJob("1,1", { ...inHBase(), ...huge })).rejects.toThrow(/Cannot store tile 0\/0\/0.*exceeds limit/);
});
