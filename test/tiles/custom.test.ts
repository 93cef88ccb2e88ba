import {
  AOITilePyramid,
  AvroSerializer,
  CartesianIndexScheme,
  IPv4ZCurveIndexScheme,
  RDDBinner,
  TileIO,
  TimeRangeCartesianIndexScheme,
  WebMercatorTilePyramid,
} from "redrock";
import { expect, test } from "vitest";
import { sedona } from "../support/sedona.js";
import { binsOf, inScratchFolders, SQUARE, SUM, writePoints } from "./support.js";

const warnings = inScratchFolders();
const binner = new RDDBinner();
const cartesian = new CartesianIndexScheme();

const topTopic = {
  create: ({ topic, likes }) => new Map([[topic, likes]]),
  aggregate: (a, b) => new Map([...a, ...[...b].map(([topic, likes]) => [topic, likes + (a.get(topic) ?? 0)])]),
  finish: (totals) =>
    [...totals]
      .sort((a, b) => b[1] - a[1])
      .slice(0, 1)
      .map(([topic, likes]) => ({ topic, likes })),
};
const topics = new AvroSerializer({
  type: "array",
  items: {
    type: "record",
    name: "t",
    fields: [
      { name: "topic", type: "string" },
      { name: "likes", type: "int" },
    ],
  },
});
const POSTS = [
  [1, 1, "rain", 5],
  [2, 2, "sun", 4],
  [15, 15, "snow", 6],
  [14, 14, "sun", 3],
];
const pairs = POSTS.map(([x, y, topic, likes]) => [[x, y], { topic, likes }]);
const values = POSTS.map(([x, y, topic, likes]) => `(${x}, ${y}, '${topic}', ${likes})`);
const frame = sedona.sql(`SELECT * FROM VALUES ${values} AS t(x, y, topic, likes)`);

test.each([
  ["an array", () => pairs],
  [
    "a generator",
    async function* () {
      yield* pairs;
    },
  ],
  ["a frame", () => frame],
  ["a frame of points", () => frame.selectExpr("ST_Point(x, y)", "topic", "likes")],
])("top topics from %s: one that is second in every tile can be first above them", async (_, data) => {
  const posts = { name: "posts", convert: () => 1, aggregate: (a, b) => a + b };
  const best = {
    name: "best",
    convert: (tile) => tile.getBin(0, 0)[0].likes,
    aggregate: Math.max,
    format: (likes) => `${likes} likes`,
  };
  const tiles = binner.processDataByLevel(data(), cartesian, topTopic, best, [posts], SQUARE, [0, 1], {
    xBins: 1,
    yBins: 1,
  });
  await new TileIO().writeTileSet(SQUARE, "topics", tiles, topics, best, [posts], "Topics", "The most liked");
  const pyramid = await new TileIO().readPyramid("topics");
  expect(await binsOf(pyramid, 1)).toEqual({
    "0,0": [{ topic: "rain", likes: 5 }],
    "1,1": [{ topic: "snow", likes: 6 }],
  });
  expect(await binsOf(pyramid, 0)).toEqual({ "0,0": [{ topic: "sun", likes: 7 }] });
  expect((await pyramid.tile(1, 0, 0)).meta).toEqual({ posts: "2", best: "5 likes" });
  expect(pyramid.metadata).toMatchObject({ name: "Topics", description: "The most liked", tilesizex: 1 });
  expect(pyramid.metadata.meta).toEqual({
    global: { posts: "4", best: "7 likes" },
    0: { posts: "4", best: "7 likes" },
    1: { posts: "4", best: "6 likes" },
  });
  expect(await tiles.collect()).toHaveLength(3);
});

test("a diagonal makes two sparse tiles, with row 0 on top", async () => {
  const diagonal = Array.from({ length: 8 }, (_, k) => [[k, 7 - k], 1]);
  const tiles = await binner
    .processDataByLevel(diagonal, cartesian, SUM, null, null, new AOITilePyramid(0, 0, 7.9999, 7.9999), [1], 4, 4)
    .collect();
  const ones = [0, 1, 2, 3].map((k) => ({ x: k, y: k, value: 1 }));
  expect(tiles.map((tile) => [tile.xIndex, tile.yIndex, tile.type, tile.bins()])).toEqual([
    [0, 1, "sparse", ones],
    [1, 0, "sparse", ones],
  ]);
});

test("the projections and index schemes place things as Aperture does", () => {
  expect(SQUARE.locate(3.5, 5.5, 3)).toEqual({ level: 3, xIndex: 1, yIndex: 2, binX: 192, binY: 63 });
  expect(new WebMercatorTilePyramid().tileBounds({ level: 2, xIndex: 0, yIndex: 0 })).toEqual([
    -180,
    expect.closeTo(-85.0511287798, 9),
    -90,
    expect.closeTo(-66.5132604431, 9),
  ]);
  const scheme = new IPv4ZCurveIndexScheme();
  for (const address of ["171.172.167.176", [171, 172, 167, 176], 0xabaca7b0])
    expect(scheme.toCartesian(address)).toEqual([0x1234, 0xfedc]);
  expect(scheme.toCartesian("1.2.3.999")).toEqual([Number.NaN, Number.NaN]);
  expect(new TimeRangeCartesianIndexScheme().toCartesian([new Date(), 1, 2n])).toEqual([1, 2]);
});

test("records that fall in no bin are counted and told", async () => {
  const data = sedona.sql("SELECT * FROM VALUES (1, 1), (NULL, 1), (17, 1), (16, 16) AS t(x, y)");
  const tiles = binner.processDataByLevel(data, cartesian, SUM, [], [], SQUARE, [0], 1, 1);
  expect((await tiles.collect())[0].getBin(0, 0)).toBe(2);
  expect(await tiles.skipped()).toEqual({
    unparsable: { count: 1, examples: ["record 2: [ null, 1 ]"] },
    outOfBounds: { count: 1, examples: ["record 3: [ 17, 1 ]"] },
  });
  expect(warnings).toHaveLength(2);
});

test.each(["deflate", "bzip2", "snappy", "null"])("writes and reads the codec %s", async (codec) => {
  const pyramid = await writePoints(new TileIO(), "a", [[1, 1, 3]], [0], {
    serializer: new AvroSerializer("long", { codec }),
  });
  expect([await binsOf(pyramid), pyramid.metadata.meta[0]]).toEqual([{ "0,0": 3 }, { minimum: "0", maximum: "3" }]);
});

test("mistakes are named", async () => {
  const run = (data, analytic = SUM, levels = [0]) =>
    binner.processDataByLevel(data, cartesian, analytic, [], [], SQUARE, levels);
  const save = (tiles, serializer = new AvroSerializer("double"), square = SQUARE) =>
    new TileIO().writeTileSet(square, "a", tiles, serializer);
  expect(() => run([], {})).toThrow("needs the functions aggregate and finish");
  expect(() => run([], SUM, [31])).toThrow("from 0 to 30, not 31");
  await expect(save(run([[1, 1, 1]]))).rejects.toThrow("item 1 is [ 1, 1, 1 ]");
  await expect(save(run([]))).rejects.toThrow("no record fell in a bin");
  await expect(save(run([[[1, 1], 1.5]]), new AvroSerializer("int"))).rejects.toThrow(
    "A bin of tile 0/0/0 does not fit the serializer's schema",
  );
  await expect(save(run([[[1, 1], { a: 1 }]]))).rejects.toThrow("needs a defaultValue");
  await expect(save(run([[[1, 1], 1]]), undefined, new WebMercatorTilePyramid())).rejects.toThrow(
    "were binned on EPSG:4326",
  );
  expect(await new TileIO().list()).toEqual([]);
});
