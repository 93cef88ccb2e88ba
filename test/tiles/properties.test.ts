import fc from "fast-check";
import { expect, test } from "vitest";
import { readJob } from "#core/tiles/jobs/job";
import { parseProperties, readProperties } from "#core/tiles/jobs/properties";
import { Settings } from "#core/tiles/jobs/settings";
import { fuzzing } from "../support/fuzz.js";
import { AUTOBOUNDS, BASE, inScratchFolders, properties, write } from "./support.js";

const warnings = inScratchFolders();
const SEEDED = fuzzing(1000);
const entries = (text) => parseProperties(text, "job.bd").map(({ key, value }) => [key, value]);
const jobOf = async (...layers) =>
  readJob(await Settings.of(layers.map((layer) => (typeof layer === "string" ? layer : properties(layer)))));

test("quotes around a value are reported, since Java's syntax keeps them", async () => {
  await readProperties(write("job.bd", 'quotechar="\ndescription="Hi"\nname="out"'));
  expect(warnings).toEqual(['job.bd, line 3: the quotes count as part of the value "out".']);
});

test.each([
  [
    "a=1\nb : 2\r\nc 3\rd",
    [
      ["a", "1"],
      ["b", "2"],
      ["c", "3"],
      ["d", ""],
    ],
  ],
  ["  # note\n! note \\\n\n\ta = = b ", [["a", "= b "]]],
  [
    "a=1, \\\n    2, \\\n #3\nb=\\\\\nc=\\",
    [
      ["a", "1, 2, #3"],
      ["b", "\\"],
      ["c", ""],
    ],
  ],
  ["a\\ b\\=c=\\t\\u00e9\\x", [["a b=c", "\téx"]]],
])("reads Java's syntax: %j", (text, expected) => {
  expect(entries(text)).toEqual(expected);
});

test("a broken escape names its line", () => {
  expect(() => entries("a=1\npath=C:\\users")).toThrow(/job.bd, line 2: \\u must be followed/);
});

test.each([
  ["UTF-8 with a mark", Buffer.from("\ufeffname=é")],
  ["Latin-1", Buffer.from("name=é", "latin1")],
  ["UTF-16", Buffer.from("\ufeffname=é", "utf16le")],
  ["big-endian UTF-16", Buffer.from("\ufeffname=é", "utf16le").swap16()],
])("reads a file saved as %s", async (encoding, bytes) => {
  expect(await readProperties(write("job.bd", bytes))).toEqual([{ key: "name", value: "é", line: 1 }]);
  expect(warnings).toHaveLength(encoding === "Latin-1" ? 1 : 0);
});

test("refuses a file past the limit, and one that is not there", async () => {
  await expect(readProperties(write("big.bd", "a".repeat(2 ** 20 + 1)))).rejects.toThrow("larger than 1 MiB");
  await expect(readProperties("none.bd")).rejects.toThrow("no properties file none.bd");
});

test("any text gives properties or a PropertyError", () => {
  const unit = fc.constantFrom(..."ab=: \t\f\r\n#!\\\\\\u0é\u2028\0", "\\u00", "\ud83d");
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 60 }), (text) => {
      try {
        expect(entries(text).length).toBeLessThanOrEqual(text.split(/\r\n|\n|\r/).length);
      } catch (error) {
        expect(error.name).toBe("PropertyError");
      }
    }),
    SEEDED,
  );
  for (const piece of ["\\", "\\\n", " ", "a", "\\="]) expect(entries(`a${piece.repeat(400_000)}`)).toHaveLength(1);
});

test("whatever is escaped comes back", () => {
  const escaped = (text) => text.replace(/[^a-z]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  fc.assert(
    fc.property(fc.array(fc.tuple(fc.string({ unit: "binary" }), fc.string({ unit: "binary" }))), (pairs) => {
      expect(entries(pairs.map((pair) => pair.map(escaped).join(" = ")).join("\n"))).toEqual(pairs);
    }),
    fuzzing(200),
  );
});

test("any values for a job's keys give a job or a PropertyError", async () => {
  const keys = [
    ...Object.keys(BASE),
    "index.type",
    "value.type",
    "value.field",
    "value.fields.0",
    "value.aggregation",
    "projection",
    "projection.autobounds",
    "parsing.x.fieldType",
    "parsing.x.dateFormat",
    "parsing.x.fieldScaling",
    "parsing.x.fieldBase",
    "pyramidNameFormat",
    "index.field.2",
    "oculus.tileio.type",
    "hbase.master",
    "tileType",
  ];
  const words = [
    "",
    "0",
    "-1",
    "1e308",
    "-1e308",
    "5e-324",
    "NaN",
    "0-99",
    "x",
    "v",
    "date",
    "ipv4",
    "timerange",
    "log",
    "mean",
    "series",
    "hbase",
    "(",
    "a{2,1}",
    "'",
    "constructor",
    "__proto__",
    "file:///%",
    "{i9}",
  ];
  await fc.assert(
    fc.asyncProperty(
      fc.dictionary(fc.constantFrom(...keys), fc.constantFrom(...words), { maxKeys: 4 }),
      async (changes) => {
        const outcome = await jobOf({ ...BASE, ...changes }).then(
          (job) => typeof job.id,
          (error) => `${error.name}: ${error.message}`,
        );
        expect(outcome).toMatch(/^string$|^PropertyError: /);
      },
    ),
    SEEDED,
  );
});

test("the tutorial's spellings and the code's make the same job", async () => {
  const shared = { ...BASE, ...AUTOBOUNDS, "index.field.0": undefined, "index.field.1": undefined };
  const edges = { "projection.minX": 0, "projection.MINY": 1, "projection.maxx": 2, "projection.maxY": 3 };
  const older = await jobOf(shared, edges, {
    projection: "EPSG:4326",
    xField: "x",
    yField: "y",
    valueField: "v",
    "parsing.V.fieldAggregation": "min",
  });
  const newer = await jobOf(shared, edges, {
    "projection.type": "areaofinterest",
    "index.field.0": "x",
    "index.field.1": "y",
    "value.type": "field",
    "value.field": "v",
    "value.aggregation": "minimum",
  });
  for (const job of [older, newer]) {
    expect([job.id, job.tilePyramid.bounds, job.values.measures[0].merge(1, 2), job.warnings]).toEqual([
      "out.x.y.v",
      [0, 1, 2, 3],
      1,
      [],
    ]);
  }
});

test("later files win key by key, whatever the spelling, and inherit levels", async () => {
  const job = await jobOf(
    { ...BASE, "levels.1": "7", projection: "EPSG:4326" },
    { "levels.0": "0-2, 4", xField: "v", "projection.type": "webmercator" },
  );
  expect([job.levels, job.id, job.tilePyramid.projection]).toEqual([[0, 1, 2, 4, 7], "out.v.y.count", "EPSG:900913"]);
});

test.each([
  [{ prefix: "old", name: "sets/a" }, "old.sets/a.x.y.count"],
  [{ name: "{v}-by-{i}-{i1}", "value.field": "v" }, "v-by-x.y-y"],
  [{ "index.field.1": undefined }, "out.x.count"],
  [{ valueFields: "v, x" }, "out.x.y.series"],
])("names the pyramid of %j", async (changes, id) => {
  expect((await jobOf({ ...BASE, ...changes })).id).toBe(id);
});

test.each([
  [{ "source.location": undefined }, "oculus.binning.source.location is missing"],
  [{ "levels.0": undefined }, "oculus.binning.levels.0 is missing"],
  [{ name: undefined, nmae: "a" }, "Is oculus.binning.nmae=a meant to be it?"],
  [{ "parsing.y.index": undefined }, "oculus.binning.parsing.y.index is missing"],
  [{ ...AUTOBOUNDS, "projection.autobounds": false }, "oculus.binning.projection.minx is missing"],
  [{ "projection.maxy": undefined }, "oculus.binning.projection.maxy is missing"],
  [{ "projection.minx": 4 }, "projection.minx=4 must be below oculus.binning.projection.maxx=4"],
  [{ "projection.minx": "1,5" }, "projection.minx=1,5 must be a number"],
  [{ projection: "EPSG:4326", "projection.type": "webmercator" }, "contradicts oculus.binning.projection.type"],
  [{ projection: "EPSG:2154" }, "must be one of EPSG:4326"],
  [{ xField: "v" }, "contradicts oculus.binning.xField=v"],
  [{ "value.field": "v", "value.aggregation": "min", "parsing.v.fieldAggregation": "max" }, "contradicts"],
  [{ "value.aggregation": "max" }, "oculus.binning.value.field is missing"],
  [{ "levels.0": "3-1" }, "levels.0=3-1 must list levels from 0 to 30"],
  [{ "levels.0": "0-999999999999" }, "must list levels"],
  [{ "index.type": "segment" }, "oculus.binning.index.field.2 is missing"],
  [{ "index.type": "ipv4" }, "index.field.1=y is one too many"],
  [{ "parsing.x.fieldType": "string" }, 'makes "x" text'],
  [{ "parsing.x.fieldType": "propertyMap" }, "oculus.binning.parsing.x.property is missing"],
  [{ "parsing.x.fieldType": "date", "parsing.x.dateFormat": "yyyy-ww" }, 'has "ww"'],
  [{ "parsing.separator": "[,;" }, "is not a regular expression"],
  [{ "oculus.tileio.type": "hbase", "hbase.zookeeper.quorum": "localhost" }, "hbase.master is missing"],
  [{ tileWidth: 5000 }, "from 1 to 2048"],
])("refuses %j", async (changes, message) => {
  await expect(jobOf({ ...BASE, ...changes })).rejects.toThrow(message);
});

test("an error names the file and line of the property", async () => {
  await expect(jobOf(BASE, write("job.bd", "# deep\noculus.binning.levels.0=deep"))).rejects.toThrow(
    "levels.0=deep (job.bd, line 2)",
  );
});

test("a key that has no effect is named, unless it only tunes Spark", async () => {
  const job = await jobOf(BASE, { tileWidht: 8, consolidationPartitions: 4, "projection.autobounds": true });
  expect(job.tilePyramid).toBeUndefined();
  expect(job.warnings).toHaveLength(5);
  expect(job.warnings).toContain(
    "oculus.binning.tileWidht=8 has no effect on this job. Did you mean oculus.binning.tileWidth?",
  );
});
