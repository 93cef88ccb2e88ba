// Readers that share no code with ours.
import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { peerPython } from "../../bench/peer-python.js";
import { inScratchFolders, runJob } from "../tiles/support.js";

inScratchFolders();

function python(code) {
  const program = peerPython("tile-readers", ["fastavro", "cramjam", "pmtiles", "pillow"]);
  return JSON.parse(execFileSync(program, ["-c", `import json\n${code}`], { encoding: "utf8" }));
}

const entry = (value) => [{ xIndex: 1, yIndex: 0, value }];

test.each([
  [{ valueField: "v" }, "sparseTile", entry({ value: 7 })],
  [{ valueField: "v", "value.serializer.codec": "BZip2" }, "sparseTile", entry({ value: 7 })],
  [
    { valueField: "v", tileType: "dense", "value.serializer.codec": "Snappy" },
    "denseTile",
    [0, 7, 0, 0].map((value) => ({ value })),
  ],
  [
    { valueFields: "v,x", "value.serializer.codec": "None" },
    "sparseTile",
    entry({ value: [{ value: 7 }, { value: 3 }] }),
  ],
  [{ "value.type": "fieldMap", valueFields: "v" }, "sparseTile", entry({ value: [{ key: "v", value: 7 }] })],
])("fastavro reads the tile of %j", { timeout: 400_000 }, async (changes, name, values) => {
  const { pyramid } = await runJob("3,3,7", { ...changes, tileWidth: 2, tileHeight: 2 });
  const [schemaName, records] = python(`
import fastavro
reader = fastavro.reader(open("${pyramid.id}/tiles/0/0/0.avro", "rb"))
print(json.dumps([reader.writer_schema["name"], list(reader)]))`);
  expect(schemaName).toBe(`ar.avro.${name}`);
  expect(records).toEqual([
    {
      level: 0,
      xIndex: 0,
      yIndex: 0,
      xBinCount: 2,
      yBinCount: 2,
      values,
      default: { value: expect.anything() },
      meta: expect.any(Object),
    },
  ]);
});

test("Python's pmtiles and Pillow read the painted tiles", async () => {
  await runJob("3.9,3.9", { "oculus.tileio.type": "pmtiles", "levels.0": "0-1" });
  const tiles = python(`
import io, PIL.Image
from pmtiles.reader import all_tiles, MmapSource
tiles = all_tiles(MmapSource(open("out.x.y.count.pmtiles", "rb")))
print(json.dumps([[place, PIL.Image.open(io.BytesIO(png)).getbbox()] for place, png in tiles]))`);
  expect(tiles).toEqual([
    [
      [0, 0, 0],
      [192, 0, 256, 64],
    ],
    [
      [1, 1, 0],
      [192, 0, 256, 64],
    ],
  ]);
});
