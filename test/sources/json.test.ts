import { expect, test } from "vitest";
import { contents, file, notices, rows, sedona, types } from "./support.js";

const json = (text: string, options = {}) => sedona.read.json(file("in.json", text), options);
const geojson = (text: string, options = {}) => sedona.read.format("geojson").load(file("in.json", text), options);
const feature = (geometry: object | null, properties: object = {}) => ({ type: "Feature", geometry, properties });
const POINT = { type: "Point", coordinates: [1, 2] };
const collection = (features: object[], more = {}) =>
  JSON.stringify({ type: "FeatureCollection", features, ...more }, null, 1);

test("inference sorts members, widens numbers and turns conflicts into JSON text", async () => {
  const text =
    '{"z":1,"a":1,"m":{"k":1.0},"big":9007199254740993,"e":{}}\n{"z":2.5,"a":[1],"m":"s","huge":123456789012345678901}\n';
  expect(await contents(json(text))).toEqual({
    types: "a string, big bigint, huge decimal(21,0), m string, z double",
    rows: [
      ["1", 9007199254740993n, null, '{"k":1.0}', 1],
      ["[1]", null, "123456789012345678901", "s", 2.5],
    ],
  });
});

test("the schema of the 1.5 tutorial keeps geometry as text", async () => {
  const schema =
    "type string, crs string, totalFeatures long, features array<struct<type string, geometry string, properties map<string, string>>>";
  const features = sedona.read
    .schema(schema)
    .json(file("in.json", JSON.stringify(JSON.parse(collection([feature(POINT, { n: 7 })])))));
  const frame = features
    .selectExpr("explode(features) AS f")
    .select("f.*")
    .selectExpr("ST_GeomFromGeoJSON(geometry)", "properties['n']");
  expect(await rows(frame)).toEqual([["POINT (1 2)", "7"]]);
});

test("a schema reads dates, decimals and bytes", async () => {
  const frame = json('{"d":"31/01/2024","t":"2024-01-31T10:00:00+01:00","x":1234567890123456789.01,"b":"AP8="}', {
    schema: "d date, t timestamp, x decimal(22,2), b binary, absent int",
    dateFormat: "dd/MM/yyyy",
  });
  expect(await rows(frame)).toEqual([
    ["2024-01-31", "2024-01-31T09:00:00.000Z", "1234567890123456789.01", "00ff", null],
  ]);
});

test("a value of the wrong type is NULL with a notice, or an error under FAILFAST", async () => {
  expect(await rows(json('{"n":"x"}', { schema: "n int" }))).toEqual([[null]]);
  expect(notices.join()).toMatch(/line 1: .*x.* is not of type int/);
  await expect(json('{"n":"x"}', { schema: "n int", mode: "FAILFAST" }).count()).rejects.toThrow(/line 1/);
});

test("a broken line is an error unless a mode says otherwise", async () => {
  const text = '{"n":1}\n{"n":\n{"n":3}\n';
  await expect(json(text).count()).rejects.toThrow(/in\.json, line 2, column 6: the JSON stops before its end/);
  expect(await rows(json(text, { mode: "DROPMALFORMED" }))).toEqual([[1n], [3n]]);
  expect(await rows(json(text, { mode: "PERMISSIVE" }))).toEqual([
    [null, 1n],
    ['{"n":', null],
    [null, 3n],
  ]);
});

test("a document over several lines names the option multiLine", async () => {
  await expect(json('{\n"n": 1\n}').count()).rejects.toThrow(/set the option multiLine/);
  expect(
    await rows(json('\ufeff[\r\n{"n": 1}, // one\r\n{"n": 2}]', { multiLine: true, allowComments: true })),
  ).toEqual([[1n], [2n]]);
});

test("nesting and width have limits", async () => {
  await expect(json(`{"a":${"[".repeat(1e6)}`).count()).rejects.toThrow(/nests deeper than the limit of 100/);
  const wide = JSON.stringify({ a: Object.fromEntries(Array.from({ length: 10_001 }, (_, i) => [i, 1])) });
  await expect(json(wide).count()).rejects.toThrow(/over 10000 different members/);
  expect(await rows(json(wide, { schema: "a map<string,int>" }).selectExpr("size(a)"))).toEqual([[10_001]]);
});

test("members named like JavaScript's own, or differing only in case, are plain data", async () => {
  const frame = json('{"p":{"constructor":1,"Name":"a","name":"b"}}\n{"p":{}}');
  expect(await rows(frame)).toEqual([
    [{ Name: "a", constructor: 1n, name: "b" }],
    [{ Name: null, constructor: null, name: null }],
  ]);
});

test("a FeatureCollection is one row, with NULL geometry and the CRS of an old crs member", async () => {
  const crs = { type: "name", properties: { name: "urn:ogc:def:crs:EPSG::27700" } };
  const frame = geojson(collection([feature(null, { n: 1 }), feature(POINT, { n: 2 })], { crs }), { multiLine: true });
  expect(await types(frame.select("features"))).toBe(
    "features array<struct<geometry:geometry,properties:struct<n:bigint>,type:string>>",
  );
  expect(await rows(frame.selectExpr("explode(features) AS f").select("f.geometry"))).toEqual([
    [null],
    ["SRID=27700;POINT (1 2)"],
  ]);
});

test("a broken geometry names its line", async () => {
  const text = [feature(POINT), feature({ type: "Point", coordinates: ["a"] })]
    .map((line) => JSON.stringify(line))
    .join("\n");
  await expect(geojson(text).count()).rejects.toThrow(/in\.json, line 2: Invalid GeoJSON/);
});

test("open gives one row for each feature, with its id and properties", async () => {
  const features = [{ ...feature(POINT, { name: "a", n: 1 }), id: 7 }, feature(null, { n: 2.5, geometry: "own" })];
  expect(await contents(sedona.open(file("in.txt", collection(features))))).toEqual({
    types: "id bigint, name string, n double, geometry_2 string, geometry geometry",
    rows: [
      [7n, "a", 1, null, "SRID=4326;POINT (1 2)"],
      [null, null, 2.5, "own", null],
    ],
  });
});

test.each([
  [
    "a crs after the features",
    collection([feature(POINT)], { crs: { type: "EPSG", properties: { code: 3857 } } }),
    [["SRID=3857;POINT (1 2)"]],
  ],
  [
    "features on lines",
    `${JSON.stringify(feature(POINT))}\n\x1e${JSON.stringify(feature(null))}\n`,
    [["SRID=4326;POINT (1 2)"], [null]],
  ],
  ["a bare geometry", JSON.stringify(POINT), [["SRID=4326;POINT (1 2)"]]],
  ["no features", collection([]), []],
  ["records with coordinates", '[{"lng": 1, "lat": 2.5}]', [[1n, 2.5, "SRID=4326;POINT (1 2.5)"]]],
  [
    "TopoJSON",
    '{"type":"Topology","arcs":[[[0,0],[1,1]]],"objects":{"roads":{"type":"LineString","arcs":[0],"properties":{"n":1}}}}',
    [[1n, "SRID=4326;LINESTRING (0 0, 1 1)"]],
  ],
])("open reads %s", async (_, text, expected) => {
  expect(await rows(sedona.open(file("in.json", text)))).toEqual(expected);
});

test("a truncated collection gives an error and no rows", async () => {
  const text = collection(Array.from({ length: 5000 }, () => feature(POINT)));
  await expect(sedona.open(file("cut.geojson", text.slice(0, -100))).count()).rejects.toThrow(
    /cut\.geojson, line \d+, column \d+: .*truncated/,
  );
});
