// Spatial functions over columns, where SRIDs vary by row and DuckDB's paths meet JavaScript's.
import fc from "fast-check";
import { fromWKT, toWKT } from "redrock";
import { describe, expect, it } from "vitest";
import { collection, point } from "#core/geometry/build";
import { readWkb, writeWkb } from "#core/geometry/wkb";
import { readLeadingWkt } from "#core/geometry/wkt-reader";
import { anyWkt, mutated, wktOf } from "../geometry/arbitrary.js";
import { rowsOf, sedona } from "../support/sedona.js";
import { plain } from "./support.js";

/** The values of expressions over a column `v`, for each of `values`. */
async function over(values, type, ...expressions) {
  const frame = sedona.createDataFrame(
    values.map((v, id) => ({ id, v })),
    `id int, v ${type}`,
  );
  frame.createOrReplaceTempView("input");
  return rowsOf(`SELECT ${expressions} FROM input ORDER BY id`);
}

const texts = fc.sample(anyWkt, { seed: 5, numRuns: 300 });

describe("DuckDB's paths agree with the geometry values", () => {
  it("in reading and writing WKT", async () => {
    const rows = await over(texts, "string", "ST_GeomFromWKT(v)", "ST_AsText(ST_GeomFromWKT(v))");
    expect(rows.map(([shape, text]) => [toWKT(shape), text])).toEqual(
      texts.map((text) => Array(2).fill(toWKT(fromWKT(text)))),
    );
  });

  it("in printing any double", async () => {
    const points = fc
      .sample(fc.tuple(fc.double(), fc.double({ min: -200, max: 200 })), { seed: 5, numRuns: 300 })
      .map(([x, y]) => `POINT (${x} ${y})`);
    const finite = points.filter((text) => !text.includes("NaN"));
    expect((await over(finite, "string", "ST_AsText(ST_GeomFromWKT(v))")).flat()).toEqual(
      finite.map((text) => toWKT(fromWKT(text))),
    );
  });

  it("on damaged WKT", async () => {
    for (const text of fc.sample(mutated(wktOf("")), { seed: 5, numRuns: 150 })) {
      const direct = Promise.resolve(text).then((wkt) => readWkb(writeWkb(readLeadingWkt(wkt))));
      const queried = sedona
        .sql("SELECT ST_GeomFromWKT(?) AS g", [text])
        .first()
        .then((row) => row.g);
      const [expected, actual] = await Promise.all(
        [direct, queried].map((shape) => shape.then(toWKT, () => "refused")),
      );
      expect(actual, text).toBe(expected);
    }
  });

  it("in reading every flavour of WKB", async () => {
    const srids = texts.map((_, i) => [0, 4326, 900913][i % 3]);
    const bytes = texts.map((text, i) =>
      writeWkb(fromWKT(text), { extended: srids[i] > 0, srid: srids[i], bigEndian: i % 2 === 0 }),
    );
    const rows = await over(bytes, "binary", "ST_GeomFromWKB(v)");
    expect(rows.map(([shape]) => [toWKT(shape), shape.getSRID()])).toEqual(
      texts.map((text, i) => [toWKT(fromWKT(text)), srids[i]]),
    );
  });

  it.each([
    ["ST_NPoints", (shape) => shape.getNumPoints()],
    ["ST_NumGeometries", (shape) => shape.getNumGeometries()],
    ["ST_IsEmpty", (shape) => shape.isEmpty()],
    [
      "ST_Envelope",
      (shape) =>
        shape.isEmpty()
          ? shape
          : collection(
              "MultiPoint",
              shape.getCoordinates().map((vertex) => point(vertex)),
            ).getEnvelope(),
    ],
  ])("in %s", async (name, expected) => {
    const rows = await over(texts, "string", `${name}(ST_GeomFromWKT(v))`);
    expect(plain(rows.flat())).toEqual(texts.map((text) => plain(expected(fromWKT(text)))));
  });
});

describe("an SRID that varies by row", () => {
  const points = ["SRID=4326;POINT (9 0)", "SRID=32632;POINT Z (500000 0 5)", null];

  it("reaches the results", async () => {
    const calls = [
      "ST_Centroid(@)",
      "ST_Collect(@, ST_Point(1, 1))",
      "ST_Buffer(@, 1)",
      "ST_Dump(@)[0]",
      "ST_MinimumBoundingRadius(@).center",
    ];
    const rows = await over(
      points,
      "string",
      ...calls.map((call) => `ST_SRID(${call.replace("@", "ST_GeomFromEWKT(v)")})`),
    );
    expect(rows).toEqual([Array(5).fill(4326), Array(5).fill(32632), [null, 0, null, null, null]]);
  });

  it("is the source of a transform", async () => {
    const rows = await over(points, "string", "ST_Transform(ST_GeomFromEWKT(v), 'EPSG:4326')");
    expect(plain(rows.flat())).toEqual(["SRID=4326;POINT (9 0)", "SRID=4326;POINT Z(9 0 5)", null]);
  });

  it("can be set from a column", async () => {
    const rows = await over(
      [4326, 3857, null],
      "int",
      "ST_SetSRID(ST_Point(1, 2), v)",
      "ST_GeomFromWKT('POINT (1 2)', v)",
    );
    expect(plain(rows)).toEqual([
      Array(2).fill("SRID=4326;POINT (1 2)"),
      Array(2).fill("SRID=3857;POINT (1 2)"),
      [null, null],
    ]);
  });
});

it("runs the aggregates over windows", async () => {
  const squares = [0, 1, 2].map((x) => `POLYGON ((${x} 0, ${x} 1, ${x + 3} 1, ${x + 3} 0, ${x} 0))`);
  const areas = ["Union_Aggr", "Intersection_Aggr", "Envelope_Aggr", "Collect_Agg"].map(
    (name) => `ST_Area(ST_${name}(ST_GeomFromWKT(v)) OVER (ORDER BY id))`,
  );
  expect(await over(squares, "string", ...areas)).toEqual([
    [3, 3, 3, 3],
    [4, 2, 4, 6],
    [5, 1, 5, 9],
  ]);
});

it("joins two frames that were each reprojected", async () => {
  const rows = await rowsOf(`
    SELECT a.id, b.id
    FROM (SELECT id, ST_Transform(ST_Buffer(ST_Point(9 + id, 0), 0.1), 'EPSG:4326', 'EPSG:3857') AS g FROM range(3)) a
    JOIN (SELECT id, ST_Transform(ST_Point(500000 + id * 1000, 0), 'EPSG:32632', 'EPSG:3857') AS g FROM range(2)) b
    ON ST_Contains(a.g, b.g) ORDER BY b.id`);
  expect(rows).toEqual([
    [0n, 0n],
    [0n, 1n],
  ]);
});

describe("polygons of any shape", () => {
  // Unions of boxes on a small grid are full of the ties and parallel edges that upset these algorithms.
  const box = fc
    .tuple(fc.nat(6), fc.nat(6), fc.nat(4), fc.nat(4))
    .map(
      ([x, y, w, h]) =>
        `POLYGON ((${x} ${y}, ${x} ${y + h + 1}, ${x + w + 1} ${y + h + 1}, ${x + w + 1} ${y}, ${x} ${y}))`,
    );
  const blocks = fc
    .array(box, { minLength: 1, maxLength: 7 })
    .map((all) => toWKT(fromWKT(`GEOMETRYCOLLECTION (${all})`).union()));
  const scribbles = fc
    .array(fc.tuple(fc.nat(997), fc.nat(991)), { minLength: 4, maxLength: 10 })
    .map((all) => `POLYGON ((${[...all, all[0]].map((xy) => xy.join(" "))}))`);
  const shapes = fc.sample(fc.oneof(blocks, scribbles), { seed: 5, numRuns: 80 });
  const valid = "ST_MakeValid(ST_GeomFromWKT(v))";

  it.each([
    ["are made valid", `ST_IsValid(${valid})`],
    ["are filled by their triangles", `abs(ST_Area(ST_TriangulatePolygon(${valid})) - ST_Area(${valid})) < 1e-6`],
    ["are filled by their pieces", `abs(ST_Area(ST_Collect(ST_SubDivide(${valid}, 6))) - ST_Area(${valid})) < 1e-6`],
    ["lie within their outer hull", `ST_Area(ST_Difference(${valid}, ST_SimplifyPolygonHull(${valid}, 0.4))) < 1e-6`],
    [
      "hold their skeleton",
      `ST_IsEmpty(${valid}) OR ST_Covers(ST_Buffer(${valid}, 1e-5), ST_StraightSkeleton(${valid}))`,
    ],
    [
      "have each corner on their skeleton",
      `ST_IsEmpty(${valid}) OR ST_Covers(ST_StraightSkeleton(${valid}), ST_Points(${valid}))`,
    ],
  ])("%s", async (_, condition) => {
    const rows = await over(shapes, "string", "v", condition);
    expect(rows.filter(([, holds]) => !holds)).toEqual([]);
  });
});
