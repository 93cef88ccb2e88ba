// Every indexed join must give the rows that testing each pair gives.
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { rowsOf, sedona } from "../support/sedona";

// A small whole-number grid makes shared edges, corners and ties common.
const ordinate = fc.integer({ min: -3, max: 5 });
const size = fc.integer({ min: 1, max: 4 });
const square = (x, y, w, h) => `(${x} ${y}, ${x + w} ${y}, ${x + w} ${y + h}, ${x} ${y + h}, ${x} ${y})`;
const point = fc.tuple(ordinate, ordinate).map(([x, y]) => `POINT (${x} ${y})`);
const placed = (write) => fc.tuple(ordinate, ordinate, size, size).map((numbers) => write(...numbers));
const shape = fc.oneof(
  { weight: 7, arbitrary: point },
  placed((x, y, w, h) => `POLYGON (${square(x, y, w, h)})`),
  placed((x, y, w, h) => `POLYGON ((${x} ${y}, ${x + 2 * w} ${y + 2}, ${x} ${y + 2 * h + 2}, ${x} ${y}))`),
  placed((x, y, w, h) => `POLYGON (${square(x - 1, y - 1, w + 3, h + 3)}, ${square(x, y, w, h)})`),
  placed((x, y, w, h) => `MULTIPOLYGON ((${square(x, y, w, h)}), (${square(x + w, y + h, 2, 2)}))`),
  placed((x, y, w, h) => `LINESTRING (${x} ${y}, ${x + w} ${y + h})`),
  placed((x, y, w) => `MULTIPOINT ((${x} ${y}), (${x + w} ${y}))`),
  placed((x, y, w) => `POINT Z (${x} ${y} ${w})`),
  fc.constantFrom(null, "POINT EMPTY", "POLYGON EMPTY"),
);
const table = fc.array(shape, { minLength: 1, maxLength: 30, size: "max" });

function register(name, shapes) {
  const rows = shapes.map((wkt, id) => `(${id}, ${wkt ? `'${wkt}'` : "CAST(NULL AS STRING)"})`);
  const frame = sedona.sql(`SELECT id, ST_GeomFromWKT(wkt) AS g FROM VALUES ${rows} AS t(id, wkt)`);
  frame.cache().createOrReplaceTempView(name);
}

const sorted = (rows) => rows.map(String).sort();

function expected(kind, pairs, leftCount, rightCount) {
  const ids = (count) => Array.from({ length: count }, (_, id) => id);
  const lonely = (count, side) => ids(count).filter((id) => !pairs.some((pair) => pair[side] === id));
  const left = lonely(leftCount, 0).map((id) => [id, null]);
  const right = lonely(rightCount, 1).map((id) => [null, id]);
  return {
    INNER: pairs,
    LEFT: [...pairs, ...left],
    RIGHT: [...pairs, ...right],
    FULL: [...pairs, ...left, ...right],
    SEMI: [...new Set(pairs.map(([id]) => id))].map((id) => [id]),
    ANTI: left.map(([id]) => [id]),
  }[kind];
}

const predicates = [
  "Intersects",
  "Contains",
  "Within",
  "Covers",
  "CoveredBy",
  "Touches",
  "Overlaps",
  "Crosses",
  "Equals",
];
const conditions = [
  ...predicates.map((name) => `ST_${name}(a.g, b.g)`),
  "ST_Contains(b.g, a.g) AND a.id <> b.id",
  "a.id % 2 = b.id % 2 AND ST_Intersects(a.g, b.g) AND a.id > 1 AND b.id < 20",
  "ST_Equals(a.g, b.g) AND NOT ST_IsEmpty(a.g)",
  "NOT ST_Disjoint(a.g, b.g)",
  "ST_Touches(a.g, b.g) OR ST_Distance(a.g, b.g) = 2",
  "ST_DWithin(a.g, b.g, 1)",
  "ST_Distance(a.g, b.g) <= a.id % 4 - 1",
  "nullif(b.id % 3, 0) > ST_Distance(b.g, a.g)",
  "ST_DistanceSphere(a.g, b.g) < 250000",
  "ST_DWithin(a.g, b.g, 160000, true)",
];

describe("an indexed join equals a nested loop", () => {
  test.each(conditions)("%s", async (condition) => {
    await fc.assert(
      fc.asyncProperty(table, table, async (left, right) => {
        register("a", left);
        register("b", right);
        const tested = await rowsOf(`SELECT a.id, b.id, ${condition} FROM a CROSS JOIN b`);
        const pairs = tested.filter((row) => row[2]).map((row) => row.slice(0, 2));
        for (const kind of ["INNER", "LEFT", "RIGHT", "FULL", "SEMI", "ANTI"]) {
          const columns = kind === "SEMI" || kind === "ANTI" ? "a.id" : "a.id, b.id";
          const sql = `SELECT ${columns} FROM a ${kind} JOIN b ON ${condition}`;
          expect((await rowsOf(`EXPLAIN ${sql}`))[0][0]).toContain("(spatial index)");
          expect(sorted(await rowsOf(sql)), kind).toEqual(sorted(expected(kind, pairs, left.length, right.length)));
        }
      }),
      { seed: condition.length, numRuns: 4, endOnFailure: true },
    );
  });
});

test.each([false, true])("a KNN join equals ranking every pair, on the sphere: %s", async (onSphere) => {
  const distance = `${onSphere ? "ST_DistanceSphere" : "ST_Distance"}(a.g, b.g)`;
  await fc.assert(
    fc.asyncProperty(table, table, fc.integer({ min: 1, max: 6 }), async (left, right, k) => {
      register("a", left);
      register("b", right);
      const ranked = await rowsOf(`
        SELECT id, round(d, 5) FROM (
          SELECT a.id, ${distance} AS d, row_number() OVER (PARTITION BY a.id ORDER BY ${distance}) AS place
          FROM a CROSS JOIN b WHERE NOT ST_IsEmpty(a.g) AND NOT ST_IsEmpty(b.g))
        WHERE place <= ${k}`);
      const joined = await rowsOf(
        `SELECT a.id, round(${distance}, 5) FROM a JOIN b ON ST_KNN(a.g, b.g, ${k}, ${onSphere})`,
      );
      expect(sorted(joined)).toEqual(sorted(ranked));
    }),
    { seed: 7, numRuns: 12, endOnFailure: true },
  );
});
