import fc from "fast-check";
import { expect, test } from "vitest";
import { baseLevel } from "#widgets/maps/tiled/bins";
import { tallyAll } from "#widgets/maps/tiled/shared-tally";
import { Tally } from "#widgets/maps/tiled/tally";
import { mercatorX, mercatorY } from "#widgets/spec/camera";

// Offsets of every size about one place, so that the extent grows in leaps and the level changes on the way.
const offset = fc
  .tuple(fc.integer({ min: -1e6, max: 1e6 }), fc.integer({ min: 4, max: 12 }))
  .map(([n, e]) => n / 10 ** e);
const row = fc.tuple(offset, offset, fc.option(fc.integer({ min: 0, max: 3 })));
const batches = fc.array(fc.array(row, { maxLength: 20 }), { maxLength: 6 });
const MEASURES = [{ kind: "count" }, { kind: "mean" }, { kind: "category", classes: 3 }];

/** Two tallies take the batches in turn, and are then merged. */
function tallied(measure, rows) {
  const [first, second] = [new Tally(measure), new Tally(measure)];
  for (const [i, batch] of rows.entries()) {
    const columns = measure.kind === "count" ? [0, 1] : [0, 1, 2];
    (i % 3 === 1 ? second : first).add(columns.map((i) => Float64Array.from(batch, (row) => row[i] ?? Number.NaN)));
  }
  first.merge(second.findings());
  return first.findings();
}

test.each(MEASURES)("a tally of $kind gives the bins that one pass at the final level would", (measure) => {
  const property = fc.property(batches, (offsets) => {
    const rows = offsets.map((batch) =>
      batch.map(([x, y, v]) => [101.2345678 + x, -12.3456789 + y, measure.kind === "category" ? (v ?? 0) : v]),
    );
    const drawable = rows.flat().filter(([x, y]) => Math.abs(x) <= 180.001 && Math.abs(y) <= 90.001);
    const { base, bounds, strays, ...counts } = tallied(measure, rows);
    expect(counts).toEqual({ rows: rows.flat().length, drawn: drawable.length, largest: 0 });
    expect(strays.count).toBe(rows.flat().length - drawable.length);
    if (drawable.length === 0) return void expect([bounds, base.x.length]).toEqual([undefined, 0]);
    const edge = (pick, axis) => pick(...drawable.map((place) => place[axis]));
    expect(bounds).toEqual([edge(Math.min, 0), edge(Math.min, 1), edge(Math.max, 0), edge(Math.max, 1)]);
    expect(base.z).toBe(baseLevel(bounds));

    const pixels = 256 * 2 ** base.z;
    const pixelOf = (share) => Math.max(0, Math.min(pixels - 1, Math.floor(share * pixels)));
    // The curve is in straight steps, so a row at the very edge of a pixel may count in the next.
    const slack = (y) => (Math.abs(y) < 65 ? 1 : 16) / 2 ** 30;
    fc.pre(drawable.every(([, y]) => pixelOf(mercatorY(y) - slack(y)) === pixelOf(mercatorY(y) + slack(y))));
    const expected = {};
    for (const [x, y, v] of drawable) {
      const key = [pixelOf(mercatorX(x)), pixelOf(mercatorY(y)), measure.kind === "category" ? v : ""];
      const [count, sum, valued] = expected[key] ?? [0, 0, 0];
      expected[key] = measure.kind === "mean" ? [count + 1, sum + v, valued + (v !== null)] : [count + 1];
    }
    const found = [...base.counts].map((count, i) => [
      [base.x[i], base.y[i], measure.kind === "category" ? base.values[i] : ""],
      measure.kind === "mean" ? [count, base.values[i], base.valued[i]] : [count],
    ]);
    expect(Object.fromEntries(found)).toEqual(expected);
  });
  fc.assert(property, { seed: 11, numRuns: 60 });
});

test("the corners of the world stay within it, and NaN is no stray", () => {
  const rows = [
    [180.0005, 90],
    [-180.0005, -90],
    [Number.NaN, 0],
    [0, Infinity],
    [200, 0],
  ];
  const { base, drawn, strays } = tallied({ kind: "count" }, [rows]);
  expect([[...base.x], [...base.y], base.z, drawn]).toEqual([[511, 0], [0, 511], 1, 2]);
  expect(strays).toEqual({ count: 1, stray: [200, 0], widestX: 200, widestY: 0 });
});

test("a box counts at its middle, and the longest side is known", () => {
  const tally = new Tally({ kind: "count" });
  tally.add(
    [
      [-90, 1],
      [-1, 1],
      [90, 2],
      [3, 2],
    ].map((edges) => Float64Array.from(edges)),
  );
  const { base, bounds, largest } = tally.findings();
  expect([bounds, largest / 2 ** 30, base.z]).toEqual([[-90, -1, 90, 3], expect.closeTo(0.5, 8), 3]);
  expect([[...base.x], [...base.y]]).toEqual([
    [1032, 1024],
    [1015, 1018],
  ]);
});

test.each(MEASURES)("two threads tally $kind as one does", async (measure) => {
  const batchAt = (n) =>
    [(i) => ((i * 7 + n) % 30) * 5 - (n >> 6), (i) => (i * 13) % 20, (i) => (i + n) % 4]
      .slice(0, measure.kind === "count" ? 2 : 3)
      .map((value) => new Float64Array(1500 + (n % 3)).map((_, i) => value(i)));
  const alone = new Tally(measure);
  const shared = await tallyAll(measure, async (add) => {
    for (let n = 0; n < 1000; n++) {
      alone.add(batchAt(n));
      add(batchAt(n));
    }
  });
  expect(shared.rows).toBe(1_500_999);
  expect(shared).toEqual(alone.findings());
});
