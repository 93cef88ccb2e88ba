// JSON and GeoJSON through `open`.
import fc from "fast-check";
import { expect, test } from "vitest";
import { JsonParser } from "#core/sources/json/parser";
import { file, rows, sedona } from "./support.js";

const open = (content: string) => sedona.open(file("in.json", content));
const crs = (code: number) => ({ type: "name", properties: { name: `EPSG:${code}` } });
const point = (x: number, more = {}) => ({ type: "Point", coordinates: [x, 2], ...more });
const feature = (n: number, geometry: object = point(n)) => ({ type: "Feature", properties: { n }, geometry });
const collection = (features: object[], more = {}) => ({ type: "FeatureCollection", features, ...more });
const json = (values: object[], between = "\n") => values.map((value) => JSON.stringify(value)).join(between);
const row = (n: number, srid = 4326) => [BigInt(n), `SRID=${srid};POINT (${n} 2)`];

test.each([
  ["a comma after each line", `${json([feature(1), feature(2)], ",\n")},`],
  ["comments", `// Exported\n${json([collection([feature(1), feature(2)])])}`],
  ["an array of collections", JSON.stringify([collection([feature(1)]), collection([feature(2)])])],
  ["a type in lower case", json([collection([feature(1), feature(2)], { type: "featurecollection" })])],
  ["a collection without a type", json([{ features: [feature(1), feature(2)] }])],
])("features with %s", async (_, text) => {
  expect(await rows(open(text))).toEqual([row(1), row(2)]);
});

test("each collection, and each geometry, may name its own CRS", async () => {
  const text = json([
    collection([feature(1)], { crs: crs(27700) }),
    collection([feature(2), feature(3, point(3, { crs: crs(2154) }))], { crs: crs(3857) }),
    feature(4),
  ]);
  expect(await rows(open(text))).toEqual([row(1, 27700), row(2, 3857), row(3, 2154), row(4)]);
});

test.each([
  ["EPSG:27700", 27700],
  ["urn:ogc:def:crs:EPSG:6.6:27700", 27700],
  ["ESRI:54009", 54009],
  ["urn:ogc:def:crs:OGC:1.3:CRS84", 4326],
  ["site grid", 0],
  [undefined, 4326],
])("GeoJSON in a cell keeps its CRS: %s", async (name, srid) => {
  const cell = JSON.stringify(point(1, name ? { crs: { type: "name", properties: { name } } } : {}));
  const frame = sedona.open(file("in.tsv", `n\tshape\n1\t${cell}\n`));
  expect(await rows(frame.selectExpr("ST_SRID(shape)"))).toEqual([[srid]]);
});

test("read names the option that allows a comment", async () => {
  await expect(sedona.read.json(file("in.json", '// Note\n{"a":1}')).count()).rejects.toThrow(/line 1.*allowComments/);
});

test.each([1, 100_000])("a plain record's list named features is a column (%i items)", async (length) => {
  const lists = [Array.from({ length }, () => "abs"), []];
  const text = json(lists.map((features, id) => ({ id, features })));
  expect(await rows(open(text).selectExpr("id", "size(features)"))).toEqual([
    [0n, length],
    [1n, 0],
  ]);
});

test("a collection longer than one piece of text keeps every feature, and a CRS that follows them", async () => {
  const features = Array.from({ length: 8000 }, (_, n) => ({ ...feature(n), properties: { n, at: point(n) } }));
  const text = JSON.stringify({ features, type: "FeatureCollection", crs: crs(3857) }, null, 1);
  const sums = ["count(*)", "sum(n)", "sum(at.coordinates[0])", "sum(ST_X(geometry))", "min(ST_SRID(geometry))"];
  expect(await rows(open(text).selectExpr(...sums))).toEqual([[8000n, 31_996_000n, 31_996_000n, 31_996_000, 3857]]);
  await expect(open(text.replace("    7000,", "    7000;")).count()).rejects.toThrow(/in\.json, line \d+, column \d+/);
});

test("a comma before a closing bracket is named", async () => {
  await expect(open('{"a": [1, 2,]}').count()).rejects.toThrow(/column 13: a comma stands before "\]"/);
});

test("fractions are read as JSON.parse reads them", () => {
  const numbers = fc.stringMatching(/^-?(0|[1-9]\d{0,9})\.\d{1,12}([eE][+-]?\d{1,3})?$/);
  fc.assert(
    fc.property(numbers, (text) => Object.is(new JsonParser(`${text} `).value(), JSON.parse(text))),
    { seed: 1, numRuns: 5000 },
  );
});
