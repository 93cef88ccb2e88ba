// Each function that runs in DuckDB must agree with JSTS. A small grid makes shared vertices and edges common.
import fc from "fast-check";
import { fromWKT, toWKT } from "redrock";
import { beforeAll, expect, it } from "vitest";
import { leavesOf } from "#core/geometry/parts";
import { wktOf } from "../geometry/arbitrary.js";
import { rowsOf, sedona } from "../support/sedona.js";
import { plain } from "./support.js";

const grid = fc.integer({ min: 0, max: 6 });
const box = fc
  .tuple(grid, grid, fc.nat(3), fc.nat(3))
  .map(
    ([x, y, w, h]) =>
      `POLYGON ((${x} ${y}, ${x + w + 1} ${y}, ${x + w + 1} ${y + h + 1}, ${x} ${y + h + 1}, ${x} ${y}))`,
  );
const cutOut = fc
  .tuple(box, box)
  .map(([a, b]) => toWKT(fromWKT(a).buffer(2, 1, 3).getEnvelope().difference(fromWKT(b))));
const point = fc.tuple(grid, grid).map(([x, y]) => `POINT (${x} ${y})`);
const isSound = (shape) => shape.isValid() && (shape.isEmpty() || leavesOf(shape).every((leaf) => !leaf.isEmpty()));
const shape = fc
  .oneof(wktOf("", grid), wktOf("", grid), box, cutOut, point)
  .map((text) => fromWKT(text))
  .filter(isSound);
const pairs = fc.sample(fc.tuple(shape, shape), { seed: 11, numRuns: 1000 });

const isMixed = (one) => one.getGeometryType() === "GeometryCollection";
const uniform = (check) => (a, b) => (isMixed(a) || isMixed(b) || a.isEmpty() || b.isEmpty() ? undefined : check(a, b));
const lengthOf = (one, dimension) =>
  leavesOf(one).reduce((sum, leaf) => sum + (leaf.getDimension() === dimension ? leaf.getLength() : 0), 0);
const unmixed = (column) => `if(GeometryType(${column}) = 'GEOMETRYCOLLECTION', NULL, ${column})`;
const gap = (a, b) => (a.isEmpty() || b.isEmpty() ? null : a.distance(b));

beforeAll(() => {
  const rows = pairs.map(([a, b], id) => ({ id, a, b }));
  sedona.createDataFrame(rows, "id int, a geometry, b geometry").createOrReplaceTempView("pairs");
});

// JSTS gives undefined for the pairs that it cannot judge.
it.each([
  ["ST_Distance(a, b)", gap],
  ["ST_DWithin(a, b, 0.75)", (a, b) => (gap(a, b) ?? 1) <= 0.75],
  ["ST_DWithin(a, b, 1)", (a, b) => (gap(a, b) ?? 2) <= 1],
  ...["intersects", "disjoint", "contains", "within", "covers", "coveredBy", "touches", "overlaps", "equals"].map(
    (name) => [`ST_${name}(a, b)`, uniform((a, b) => (a.isSimple() && b.isSimple() ? a[name](b) : undefined))],
  ),
  ...["intersection", "difference", "union", "symDifference"].map((name) => [
    `ST_Area(ST_${name}(${unmixed("a")}, ${unmixed("b")}))`,
    uniform((a, b) => a[name](b).getArea()),
  ]),
  ["ST_Area(ST_UnaryUnion(ST_Collect(a, b)))", uniform((a, b) => a.union(b).getArea())],
  ["ST_Area(ST_Union(array(a, b)))", uniform((a, b) => a.union(b).getArea())],
  ["ST_Area(a)", (a) => a.getArea()],
  ["ST_Length(a)", (a) => lengthOf(a, 1)],
  ["ST_Perimeter(a)", (a) => lengthOf(a, 2)],
  ["ST_Centroid(a)", (a) => a.getCentroid()],
  ["ST_Area(ST_ConvexHull(a))", (a) => a.convexHull().getArea()],
  ["ST_Dimension(a)", (a) => Math.max(0, a.getDimension())],
  [
    "ST_XMin(a) + ST_YMax(a)",
    (a) => (a.isEmpty() ? null : a.getEnvelopeInternal().getMinX() + a.getEnvelopeInternal().getMaxY()),
  ],
  ["ST_NPoints(ST_Collect(a, b))", (a, b) => a.getNumPoints() + b.getNumPoints()],
  ["ST_FlipCoordinates(ST_FlipCoordinates(a))", (a) => a],
  ["ST_Translate(ST_Translate(a, id, 2), -id, -2)", (a) => a],
])("%s", async (expression, expected) => {
  const rows = await rowsOf(`SELECT ${expression} FROM pairs ORDER BY id`);
  const wrong = pairs.flatMap(([a, b], i) => {
    const [want, got] = plain([expected(a, b), rows[i][0]]);
    return want === undefined || want === got ? [] : [`${a} and ${b}: ${got}, not ${want}`];
  });
  expect(wrong.slice(0, 3)).toEqual([]);
});

it("gives each row its own answer among NULLs and filtered rows", async () => {
  const x = "if(id % 5 = 0, NULL, id % 7)";
  const point = `ST_Point(${x}, 0)`;
  const rows = await rowsOf(`
    SELECT ${x}, round(ST_DistanceSpheroid(${point}, ST_Point(0, 0)) / 111319.49, 3), ST_Z(ST_PointZ(1, 2, ${x})),
      ST_M(ST_MakePointM(1, 2, ${x})), ST_M(ST_PointZM(1, 2, 3, ${x})), ST_Length(ST_MakeLine(ST_Point(0, 0), ${point})),
      round(ST_X(ST_Transform(${point}, 'EPSG:4326', 'EPSG:3395')) / 111319.49, 3), ST_XMax(ST_Buffer(${point}, 1)) - 1
    FROM range(5000) WHERE id % 3 <> 1`);
  expect(rows.filter(([own, ...rest]) => rest.some((value) => value !== (own === null ? null : Number(own))))).toEqual(
    [],
  );
});
