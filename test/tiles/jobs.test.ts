import { existsSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { AOITilePyramid, CSVBinner, TileIO, WebMercatorTilePyramid } from "redrock";
import { describe, expect, test } from "vitest";
import { sedona } from "../support/sedona.js";
import {
  AUTOBOUNDS,
  BASE,
  binned,
  binsOf,
  bounds,
  filesUnder,
  inScratchFolders,
  properties,
  runJob,
  write,
} from "./support.js";

const warnings = inScratchFolders();
const VALUES = "0.5,0.5,1,a\n0.5,0.5,2,b\n0.5,0.5,6,b\n3.5,1.5,-4,a";
const pair = (key, value) => ({ key, value });

test.each([
  [{}, 3, 1],
  [{ "value.field": "v" }, 9, -4],
  [{ "value.field": "v", "value.aggregation": "min" }, 1, -4],
  [{ valueField: "v", "parsing.v.fieldAggregation": "max" }, 6, -4],
  [
    { valueField: "v", "parsing.v.fieldAggregation": "log", "parsing.v.fieldBase": 2 },
    expect.closeTo(Math.log2(70), 12),
    -4,
  ],
  [{ "value.field": "v", "value.aggregation": "mean" }, 3, -4],
  [{ "value.field": "v", "value.aggregation": "stats" }, pair(3, expect.closeTo(Math.sqrt(14 / 3), 12)), pair(-4, 0)],
  [{ "value.field": "v", "value.valueType": "int", "parsing.v.fieldType": "int" }, 9, -4],
  [{ "value.type": "series", "value.fields.0": "v", "value.fields.1": "x" }, [9, 1.5], [-4, 3.5]],
  [
    { "value.type": "fieldMap", valueFields: "v,y", "value.aggregation": "max" },
    [pair("v", 6), pair("y", 0.5)],
    [pair("v", -4), pair("y", 1.5)],
  ],
  [
    {
      "value.type": "indirectSeries",
      "value.key": "k",
      "value.value": "v",
      "value.validKeys.0": "b",
      "value.validKeys.1": "it's",
    },
    [8, 0],
    [0, 0],
  ],
  [{ "value.type": "string", "value.field": "k" }, [pair("b", 2), pair("a", 1)], [pair("a", 1)]],
  [
    { "value.type": "string", "value.field": "k", "value.ordering": "alpha", "value.binSize": 1 },
    [pair("a", 1)],
    [pair("a", 1)],
  ],
])("bins %j, alike when folded up from a deeper level", async (changes, first, second) => {
  const { pyramid } = await runJob(VALUES, { ...changes, "parsing.k.index": 3, "levels.1": "2" });
  expect(await binsOf(pyramid, 0)).toEqual({ "0,0": first, "3,1": second });
  expect(await binsOf(pyramid, 2)).toEqual({ "2,2": first, "14,6": second });
  expect(warnings).toEqual([]);
});

test("writes Aperture's metadata, whose extremes include the empty bins", async () => {
  await runJob("0,0,7\n3,3,2e7", {
    "value.field": "v",
    "value.aggregation": "min",
    description: "Two",
    "levels.0": "0,1",
  });
  const extremes = { minimum: "0.0", maximum: "2.0E7" };
  expect(JSON.parse(readFileSync("out.x.y.v/metadata.json", "utf8"))).toEqual({
    ...{ version: "1.0", name: "out.x.y.v", description: "Two", tilesizex: 4, tilesizey: 4, scheme: "TMS" },
    ...{
      projection: "EPSG:4326",
      zoomlevels: [0, 1],
      bounds: [0, 0, 4, 4],
      meta: { global: extremes, 0: extremes, 1: extremes },
    },
  });
  expect(
    Object.keys(filesUnder("out.x.y.v"))
      .map((path) => path.replaceAll("\\", "/"))
      .sort(),
  ).toEqual(["metadata.json", "tiles/0/0/0.avro", "tiles/1/0/0.avro", "tiles/1/1/1.avro"]);
});

test("a tile is dense once more than half its bins hold data, unless the job says", async () => {
  const typeOf = async (count, changes = {}) => {
    const { pyramid } = await runJob(Array.from({ length: count }, (_, i) => `${i % 4},${i >> 2}`).join("\n"), changes);
    const tile = await pyramid.tile(0, 0, 0);
    expect([tile.getBin(1, 3), tile.getBin(3, 0)]).toEqual([1, 0]);
    return tile.type;
  };
  expect([await typeOf(8), await typeOf(9), await typeOf(2, { tileType: "dense" })]).toEqual([
    "sparse",
    "dense",
    "dense",
  ]);
});

test("each level sums to the one above, and the deepest holds each point where the projection puts it", async () => {
  const unit = fc.double({ min: 0, max: 0.999999, noNaN: true });
  const jobs = fc.record({
    points: fc.array(fc.tuple(unit, unit, fc.integer({ min: 1, max: 99 })), { minLength: 1, maxLength: 40 }),
    mercator: fc.boolean(),
    size: fc.tuple(fc.constantFrom(1, 3, 4, 256), fc.constantFrom(1, 2, 5, 256)),
    top: fc.constantFrom(0, 0, 3, 27),
  });
  let run = 0;
  await fc.assert(
    fc.asyncProperty(jobs, async ({ points, mercator, size: [tileWidth, tileHeight], top }) => {
      const projection = mercator ? new WebMercatorTilePyramid() : new AOITilePyramid(-3.7, 0.1, 12.9, 1000.3);
      const rows = points.map(([u, v, value]) => [...projection.fromUnit(u * 0.999 + 1e-4, v * 0.999 + 1e-4), value]);
      const layout = mercator ? { ...AUTOBOUNDS, projection: "EPSG:900913" } : bounds(...projection.bounds);
      const changes = {
        ...layout,
        name: `run${run++}`,
        tileWidth,
        tileHeight,
        "levels.0": `${top}-${top + 3}`,
        valueField: "v",
        "parsing.v.fieldType": "int",
      };
      const { pyramid } = await runJob(rows.join("\n"), changes);
      const sums = (cells) =>
        cells.reduce(
          (bins, [x, y, value]) => Object.assign(bins, { [`${x},${y}`]: (bins[`${x},${y}`] ?? 0) + value }),
          {},
        );
      let expected = sums(
        rows.map(([x, y, value]) => {
          const { xIndex, yIndex, binX, binY } = projection.locate(x, y, top + 3, tileWidth, tileHeight);
          return [xIndex * tileWidth + binX, (yIndex + 1) * tileHeight - 1 - binY, value];
        }),
      );
      for (let level = top + 3; level >= top; level--) {
        const bins = await binsOf(pyramid, level);
        expect(bins).toEqual(expected);
        expected = sums(
          Object.entries(bins).map(([cell, value]) => [...cell.split(",").map((at) => Math.floor(at / 2)), value]),
        );
      }
    }),
    { seed: 9, numRuns: 20 },
  );
});

test("the edges of the bounds are inside, and the poles are not", async () => {
  expect(await binned("4,4\n0,0\n4.001,1")).toEqual({ "0,0": 1, "3,3": 1 });
  const report = await runJob("180,0\n-180,-85.05\n0,90\n0,-90\n0,170\n181,0", {
    ...AUTOBOUNDS,
    projection: "EPSG:900913",
  });
  expect([await binsOf(report.pyramid), report.outOfBounds.count]).toEqual([{ "0,0": 1, "3,2": 1 }, 4]);
});

test("autobounds hold every point, and stay when levels are added", async () => {
  const { pyramid } = await runJob("-1,10\n3,30\nnot,this", { ...AUTOBOUNDS, "levels.0": "1" });
  expect(pyramid.metadata.bounds).toEqual([-1, 10, 3 + 4 / 512, 30 + 20 / 512]);
  expect(await binsOf(pyramid)).toEqual({ "0,0": 1, "7,7": 1 });
  const deeper = await runJob(undefined, { ...AUTOBOUNDS, "levels.0": "2" });
  expect(deeper.pyramid.metadata).toMatchObject({ bounds: pyramid.metadata.bounds, zoomlevels: [1, 2] });
});

test("an index without y lies along the bottom", async () => {
  expect(await binned("0\n8", { ...AUTOBOUNDS, "index.field.1": undefined })).toEqual({ "0,0": 1, "3,0": 1 });
});

test("addresses lie on a Z-curve, and a tile knows its block", async () => {
  const changes = { ...AUTOBOUNDS, "index.type": "ipv4", "index.field.1": undefined, "levels.0": "1,14" };
  const { pyramid } = await runJob("171.172.167.176\n85.85.85.85\n170.170.170.170", changes);
  expect(await binsOf(pyramid, 14)).toEqual({ [`${0x1234},${0xfedc}`]: 1, "65535,0": 1, "0,65535": 1 });
  expect((await pyramid.tile(1, 1, 0)).meta).toMatchObject({
    "CIDR Block": "64.0.0.0/2",
    "Minimum IP Address": "64.0.0.0",
    "Maximum IP Address": "127.255.255.255",
  });
});

describe("timerange", () => {
  const DATA = "1,1,2015-01-01 23\n1,1,2015-01-02 01\n2,2,2015-01-03 12";
  const TIMED = {
    "index.type": "timerange",
    "index.field.0": "v",
    "index.field.1": "x",
    "index.field.2": "y",
    "parsing.v.fieldType": "date",
    "parsing.v.dateFormat": "yyyy-MM-dd HH",
  };
  const periodsOf = async (changes) => {
    const { pyramid, periods } = await runJob(DATA, { ...TIMED, ...changes });
    expect(await binsOf(pyramid)).toEqual({ "1,1": 2, "2,2": 1 });
    return Object.fromEntries(await Promise.all(periods.map(async (period) => [period.id, await binsOf(period)])));
  };

  test("makes one pyramid unless periods are asked for", async () => {
    expect(await periodsOf({})).toEqual({});
  });

  test("cuts periods from a start, in either spelling", async () => {
    expect(await periodsOf({ "index.period-length": 172_800, "index.start-date": Date.UTC(2015, 0, 1) })).toEqual({
      "out.v.x.y.count.2015-01-01": { "1,1": 2 },
      "out.v.x.y.count.2015-01-03": { "2,2": 1 },
    });
    const older = {
      "timeRange.startDate": "01/01/2015 12",
      "timeRange.dateFormat": "dd/MM/yyyy HH",
      "timeRange.secondsPerRange": 86_400,
    };
    expect(await periodsOf({ ...older, pyramidNameFormat: "'day'-MMMdd-HH" })).toEqual({
      "day-Jan01-12": { "1,1": 2 },
      "day-Jan03-12": { "2,2": 1 },
    });
  });

  test("refuses names that would collide", async () => {
    await expect(periodsOf({ pyramidNameFormat: "yyyy" })).rejects.toThrow('Two periods would both be named "2015"');
  });
});

describe("segments", () => {
  const SEGMENTS = {
    "index.type": "segment",
    xField2: "x2",
    yField2: "y2",
    "parsing.x2.index": 2,
    "parsing.y2.index": 3,
    ...bounds(0, 0, 32, 32),
    tileWidth: 8,
    tileHeight: 8,
    "levels.0": "2",
  };

  /** Bresenham's line, step by step, on rows that count downwards. */
  function walk(x0, y0, x1, y1) {
    const steep = Math.abs(y1 - y0) > Math.abs(x1 - x0);
    const [from, to] = [
      [x0, 31 - y0],
      [x1, 31 - y1],
    ]
      .map((end) => (steep ? end.reverse() : end))
      .sort((a, b) => a[0] - b[0]);
    const cells = [];
    for (let [along, across] = from, error = (to[0] - along) >> 1; along <= to[0]; along++) {
      cells.push(steep ? `${across},${31 - along}` : `${along},${31 - across}`);
      error -= Math.abs(to[1] - from[1]);
      if (error < 0) [across, error] = [across + Math.sign(to[1] - from[1]), error + to[0] - from[0]];
    }
    return cells;
  }

  test("give their whole value to each bin of Bresenham's line", async () => {
    const segments = fc.sample(fc.array(fc.nat(31), { minLength: 4, maxLength: 4 }), { seed: 9, numRuns: 80 });
    const expected = {};
    for (const cell of segments.flatMap((ends) => walk(...ends))) expected[cell] = (expected[cell] ?? 0) + 1;
    expect(await binned(segments.join("\n"), { ...SEGMENTS, "line.min.bins": 0 })).toEqual(expected);
  });

  test("are drawn afresh at each level, and those left out are counted", async () => {
    const report = await runJob("0,0,3,0\n0,8,31,8\n28,20,36,20", {
      ...SEGMENTS,
      "levels.0": "0,2",
      "line.max.bins": 10,
    });
    expect(Object.keys(await binsOf(report.pyramid, 2)).sort()).toEqual([
      "0,0",
      "1,0",
      "2,0",
      "28,20",
      "29,20",
      "3,0",
      "30,20",
      "31,20",
    ]);
    expect(Object.keys(await binsOf(report.pyramid, 0))).toHaveLength(9);
    expect(report.outOfBounds.count).toBe(1);
    expect(report.warnings.slice(1)).toEqual([
      "Level 0 leaves out 1 segment that spans fewer bins than line.min.bins (2).",
      "Level 2 leaves out 1 segment that spans more bins than line.max.bins (10).",
    ]);
  });
});

test("a view's columns are fields, by name", async () => {
  const rows = "(1, 2.5, TIMESTAMP '1970-01-01 00:00:01', '0.0.0.3'), (NULL, 1, TIMESTAMP '2000-01-01', 'x')";
  sedona.sql(`SELECT * FROM VALUES ${rows} AS t(X, y, \`a time\`, ip)`).createOrReplaceTempView("points");
  const view = { "source.location": undefined, "source.view": "points" };
  const report = await runJob(undefined, { ...view, valueFields: "a time,ip", "parsing.ip.fieldType": "ipv4" });
  expect(await binsOf(report.pyramid)).toEqual({ "1,2": [1000, 3] });
  expect(report.unparsable.examples).toEqual([expect.stringMatching(/^points: x is not a number in "x=NULL, y=1.0/)]);
  await expect(runJob(undefined, { ...view, valueField: "ipp" })).rejects.toThrow(
    'no column "ipp". Did you mean "ip"?',
  );
});

test("no job starts until all are sound", async () => {
  write("data.csv", "1,1");
  const binner = new CSVBinner(sedona, properties(BASE));
  await expect(binner.runAll([{}, properties({ name: "b", "source.location": "none/*.csv" })])).rejects.toThrow(
    "source.location matches no file: none/*.csv",
  );
  await expect(binner.runAll([{}, properties({ name: "b", "source.location": "hdfs://127.0.0.1/a" })])).rejects.toThrow(
    "Only a cluster can read",
  );
  await expect(binner.runAll([{}, properties({ name: "data.csv/b" })])).rejects.toThrow("data.csv is a file");
  await expect(binner.runAll([{}, properties({ description: "again" })])).rejects.toThrow(
    "Two jobs would write the same levels",
  );
  expect(existsSync("out.x.y.count")).toBe(false);
});

test("a job that can bin nothing fails, and leaves the earlier pyramid", async () => {
  await runJob("1,1");
  await expect(runJob("1;1\n2;2")).rejects.toThrow(
    /of 2 lines, none could be binned[\s\S]*"1;1"[\s\S]*parsing.separator/,
  );
  expect(await binsOf(await new TileIO().readPyramid("out.x.y.count"))).toEqual({ "1,1": 1 });
});

test("sums of fractions do not depend on the order of the lines", async () => {
  const lines = Array.from({ length: 3000 }, (_, i) => `${i % 3},1,${Math.sin(i) * 10 ** (i % 9)}`);
  await runJob(lines.join("\n"), { valueField: "v", "levels.0": "0-1" });
  const first = filesUnder("out.x.y.v");
  await runJob(lines.reverse().join("\n"), { valueField: "v", "levels.0": "0-1" });
  expect(filesUnder("out.x.y.v")).toEqual(first);
});
