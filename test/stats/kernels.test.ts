import fc from "fast-check";
import geodesic from "geographiclib-geodesic";
import { describe, expect, it } from "vitest";
import { findClusters } from "#core/functions/statistics/dbscan";
import { findBands } from "#core/functions/statistics/distance-band";
import { NearestSearch } from "#core/functions/statistics/nearest-search";
import { normalTail } from "#core/functions/statistics/normal";
import { outlierFactors } from "#core/functions/statistics/outlier-factor";
import { SpaceBuilder } from "#core/functions/statistics/space";
import { SiteTree } from "#core/functions/statistics/tree";
import { writeWkb } from "#core/geometry/wkb";
import { fromWKT } from "#core/geometry/wkt";

const { signal } = new AbortController();
const runs = { seed: 8, numRuns: 40 };

function treeOf(shapes, surface = "plane") {
  const builder = new SpaceBuilder(shapes.length, surface);
  for (const shape of shapes) builder.add(writeWkb(shape));
  return new SiteTree(builder.finish());
}

// A coarse lattice gives many ties, duplicates and distances exactly on the threshold.
const lattice = fc.integer({ min: -8, max: 8 });
const points = fc.tuple(lattice, lattice).map(([x, y]) => fromWKT(`POINT (${x} ${y})`));
const lines = fc
  .tuple(lattice, lattice, lattice)
  .map(([x, y, run]) => fromWKT(`LINESTRING (${x} ${y}, ${x + run} ${y + 1})`));
const boxes = fc
  .tuple(lattice, lattice)
  .map(([x, y]) => fromWKT(`POLYGON ((${x} ${y}, ${x + 2} ${y}, ${x} ${y + 2}, ${x} ${y}))`));
const many = (shape, maxLength) => fc.array(shape, { minLength: 2, maxLength, size: "max" });
const scenes = fc.oneof(many(points, 150), many(fc.oneof(points, lines, boxes), 50));
const distances = (shapes) => shapes.map((a) => shapes.map((b) => a.distance(b)));

function textbookDbscan(matrix, epsilon, minPoints) {
  const near = matrix.map((row) => row.flatMap((distance, other) => (distance <= epsilon ? [other] : [])));
  const labels = near.map(() => -1);
  let cluster = 0;
  for (const seed of near.keys()) {
    if (labels[seed] !== -1 || near[seed].length < minPoints) continue;
    for (const pending = [seed]; pending.length > 0; ) {
      const row = pending.pop();
      if (labels[row] !== -1) continue;
      labels[row] = cluster;
      if (near[row].length >= minPoints) pending.push(...near[row]);
    }
    cluster++;
  }
  return labels;
}

describe("against brute force", () => {
  it("clusters", () =>
    fc.assert(
      fc.asyncProperty(
        scenes,
        fc.constantFrom(0, 1, Math.SQRT2, 2.5),
        fc.integer({ min: 1, max: 6 }),
        async (shapes, epsilon, minPoints) => {
          const tree = treeOf(shapes);
          const { clusters } = await findClusters(tree, epsilon, minPoints, signal);
          expect([...tree.slotsByRow(shapes.length)].map((slot) => clusters[slot])).toEqual(
            textbookDbscan(distances(shapes), epsilon, minPoints),
          );
        },
      ),
      runs,
    ));

  it("finds the nearest, with and without ties", () =>
    fc.assert(
      fc.property(scenes, fc.integer({ min: 1, max: 25 }), fc.boolean(), (shapes, wanted, ties) => {
        const k = Math.min(wanted, shapes.length - 1);
        const [tree, matrix] = [treeOf(shapes), distances(shapes)];
        const search = new NearestSearch(tree, k);
        const rounded = (list) => list.map((distance) => Math.round(distance * 1e9)).sort((a, b) => a - b);
        for (let slot = 0; slot < tree.size; slot++) {
          const row = tree.rowOf(slot);
          const count = search.find(slot, ties);
          const found = search.found.slice(0, count).map((other) => matrix[row][tree.rowOf(other)]);
          const all = rounded(matrix[row].filter((_, other) => other !== row));
          expect(rounded(found)).toEqual(ties ? all.filter((distance) => distance <= all[k - 1]) : all.slice(0, k));
          expect(rounded([found[k - 1]])).toEqual([all[k - 1]]);
        }
      }),
      runs,
    ));

  it("finds bands on the spheroid, over the poles and the antimeridian", () => {
    const places = fc.tuple(fc.integer({ min: -1800, max: 1800 }), fc.integer({ min: -900, max: 900 }));
    return fc.assert(
      fc.asyncProperty(many(places, 40), fc.nat(), async (tenths, pick) => {
        const degrees = tenths.map(([x, y]) => [x / 10, y / 10]);
        const matrix = degrees.map(([x0, y0]) =>
          degrees.map(([x1, y1]) => geodesic.Geodesic.WGS84.Inverse(y0, x0, y1, x1).s12),
        );
        const threshold = matrix[0][pick % degrees.length];
        const tree = treeOf(
          degrees.map(([x, y]) => fromWKT(`POINT (${x} ${y})`)),
          "spheroid",
        );
        const neighboursOf = await findBands(tree, { threshold, includeZeroDistance: true, selfWeight: 1 }, signal);
        const found = [...tree.slotsByRow(degrees.length)].map((slot) =>
          neighboursOf(slot)
            .map(({ row }) => row)
            .sort((a, b) => a - b),
        );
        expect(found).toEqual(
          matrix.map((row) => row.flatMap((distance, other) => (distance <= threshold ? [other] : []))),
        );
      }),
      runs,
    );
  });
});

describe("100,000 rows at one spot", () => {
  const low = new Float64Array(300_000);
  const tree = new SiteTree({ rows: Int32Array.from({ length: 100_000 }, (_, i) => i), low, high: low });

  it("are one cluster, and no outliers", async () => {
    expect(new Set((await findClusters(tree, 1, 5, signal)).clusters)).toEqual(new Set([0]));
    expect([...new Set(await outlierFactors(tree, 4, false, signal))]).toEqual([1]);
  });

  it("are too many pairs for a band", () =>
    expect(findBands(tree, { threshold: 1, includeZeroDistance: true }, signal)).rejects.toThrow(/50 million pairs/));

  it("stop at an interrupt", () =>
    expect(findBands(tree, { threshold: 1 }, AbortSignal.abort(new Error("Interrupted")))).rejects.toThrow(
      "Interrupted",
    ));
});

it("gives the normal tail to full precision, however far out", () => {
  const known = [
    [0, 0.5],
    [-1.959963984540054, 0.025],
    [2.5, 0.006209665325776132],
    [10, 7.61985302416047e-24],
  ];
  for (const [z, tail] of known) expect(normalTail(z) / tail).toBeCloseTo(1, 12);
});
