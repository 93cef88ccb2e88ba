import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import {
  Adapter,
  CircleRDD,
  fromWKT,
  GeoJsonReader,
  GeometryType,
  GridType,
  IndexType,
  JoinQuery,
  KNNQuery,
  RangeQuery,
  ShapefileReader,
  SpatialPredicate,
  SpatialRDD,
  StructField,
  StructType,
  StructuredAdapter,
  toWKT,
  WkbReader,
  WktReader,
} from "redrock";
import { afterAll, describe, expect, it } from "vitest";
import { sedona } from "../support/sedona.js";

const folder = mkdtempSync(join(tmpdir(), "redrock-rdd-"));
afterAll(() => rmSync(folder, { recursive: true, force: true }));

const shops = sedona.sql(`SELECT name, ST_GeomFromWKT(wkt) AS place, price FROM VALUES
  ('a\\tb', 'POINT (1 1)', 1.5D), ('edge', 'POINT (2 1)', NULL), ('far', 'POINT (9 9)', 3D), ('nowhere', NULL, 4D) AS t(name, wkt, price)`);
const areas = sedona.sql(
  `SELECT ST_MakeEnvelope(x, 0, x + 2, 2) AS area, code FROM VALUES (0, 7), (0, 7), (2, 8), (20, 9) AS t(x, code)`,
);
const [shopRdd, areaRdd] = [shops, areas].map((frame) => StructuredAdapter.toSpatialRdd(frame));
const names = (shapes) => shapes.map((shape) => shape.getUserData().name);
const lines = async (frame) =>
  (await frame.showString(99, false))
    .split("\n")
    .slice(3, -2)
    .map((line) => line.replace(/ *\|/g, "|"))
    .sort();

describe("Adapter", () => {
  const rdd = Adapter.toSpatialRdd(shops, "place");

  it("gives attributes back as text, with tabs and NULL intact", async () => {
    const frame = Adapter.toDf(rdd, sedona);
    expect(await frame.dtypes()).toEqual([
      ["geometry", "geometry"],
      ["name", "string"],
      ["price", "string"],
    ]);
    expect((await frame.take(2)).map(({ name, price }) => [name, price])).toEqual([
      ["a\tb", "1.5"],
      ["edge", null],
    ]);
  });

  it("takes field names and a geometry's position", async () => {
    expect(await Adapter.toDf(rdd, ["n", "p"], sedona).columns()).toEqual(["geometry", "n", "p"]);
    expect(await Adapter.toSpatialRdd(shops, 1, ["price"]).fieldNames).toEqual(["price"]);
  });

  it("takes a schema in any form", async () => {
    const struct = StructType([
      StructField("county", GeometryType()),
      StructField("label", "string"),
      StructField("cost", "int"),
    ]);
    for (const schema of [struct, struct.fields, "county geometry, label string, cost int"]) {
      expect(await Adapter.toDf(rdd, schema, sedona).first()).toMatchObject({ label: "a\tb", cost: 1 });
    }
  });

  it("names the columns of pairs", async () => {
    const pairs = JoinQuery.SpatialJoinQueryFlat(rdd, areaRdd, true, SpatialPredicate.WITHIN);
    expect(await Adapter.toDf(pairs, sedona).columns()).toEqual(["leftgeometry", "rightgeometry"]);
    expect(await Adapter.toDf(pairs, areaRdd.fieldNames, rdd.fieldNames, sedona).first()).toMatchObject({
      code: "7",
      name: "a\tb",
      price: "1.5",
    });
    expect(await Adapter.toDf(pairs, ["l"], ["r1", "r2"], sedona).columns()).toEqual([
      "leftgeometry",
      "l",
      "rightgeometry",
      "r1",
      "r2",
    ]);
    expect(
      await Adapter.toDf(pairs, "l geometry, code bigint, r geometry, name string, price double", sedona).first(),
    ).toMatchObject({ code: 7n, price: 1.5 });
  });
});

describe("StructuredAdapter", () => {
  it("keeps names, order and types", async () => {
    expect(await StructuredAdapter.toDf(shopRdd, sedona).showString()).toBe(await shops.showString());
    const pairs = JoinQuery.SpatialJoinQueryFlat(shopRdd, areaRdd, true, true);
    const frame = StructuredAdapter.pairRddToDf(pairs, areas.schema(), await shops.schema(), sedona);
    expect(await frame.dtypes()).toEqual([...(await areas.dtypes()), ...(await shops.dtypes())]);
    expect(await frame.count()).toBe(5);
  });
});

describe("SpatialRDD", () => {
  it("analyses, flips and reprojects, and leaves earlier results alone", async () => {
    const rdd = StructuredAdapter.toSpatialRdd(shops.where("name <> 'far'"));
    const before = StructuredAdapter.toDf(rdd, sedona);
    rdd.flipCoordinates();
    rdd.CRSTransform("epsg:4326", "epsg:3857");
    await rdd.analyze();
    expect(rdd.approximateTotalCount).toBe(3);
    expect(rdd.boundaryEnvelope.getMaxX()).toBeCloseTo(111319.49, 1);
    expect(rdd.boundaryEnvelope.getMaxY()).toBeCloseTo(222684.21, 1);
    expect(toWKT((await before.first()).place)).toBe("POINT (1 1)");
  });

  it("analyses no rows", async () => {
    const rdd = StructuredAdapter.toSpatialRdd(shops.limit(0));
    await rdd.analyze();
    expect([rdd.approximateTotalCount, rdd.boundaryEnvelope]).toEqual([0, null]);
  });
});

describe("queries", () => {
  const window = fromWKT("POLYGON ((0 0, 2 0, 2 2, 0 2, 0 0))");

  it("filters by a window", async () => {
    const inRange = async (...args) => names(await RangeQuery.SpatialRangeQuery(shopRdd, ...args).collect());
    expect(await inRange(window, false, true)).toEqual(["a\tb", "edge"]);
    expect(await inRange(window.getEnvelopeInternal(), SpatialPredicate.TOUCHES)).toEqual(["edge"]);
    const result = new SpatialRDD();
    result.rawSpatialRDD = RangeQuery.SpatialRangeQuery(areaRdd, fromWKT("POINT (1 1)"), SpatialPredicate.CONTAINS);
    expect(await result.rawSpatialRDD.count()).toBe(2);
  });

  it("finds the nearest first, and never a NULL", async () => {
    expect(names(await KNNQuery.SpatialKnnQuery(shopRdd, fromWKT("POINT (8 8)"), 2, true))).toEqual(["far", "edge"]);
    expect(await KNNQuery.SpatialKnnQuery(shopRdd, fromWKT("POINT (8 8)"), 99)).toHaveLength(3);
  });

  it("groups and counts by query row, keeping equal rows apart", async () => {
    const groups = await JoinQuery.SpatialJoinQuery(shopRdd, areaRdd, true, true).collect();
    expect(groups.map(([area, found]) => `${area.getUserData().code} ${names(found).sort()}`).sort()).toEqual([
      "7 a\tb,edge",
      "7 a\tb,edge",
      "8 edge",
    ]);
    const counts = JoinQuery.SpatialJoinQueryCountByKey(shopRdd, areaRdd, false, true);
    expect((await counts.collect()).map(([, count]) => count).sort()).toEqual([1, 2, 2]);
    expect(await lines(StructuredAdapter.toDf(counts, sedona).select("code", "count"))).toEqual([
      "|7|2|",
      "|7|2|",
      "|8|1|",
    ]);
  });

  it("joins by distance, also to itself", async () => {
    const circles = new CircleRDD(shopRdd, 1);
    expect(await JoinQuery.DistanceJoinQueryFlat(shopRdd, circles, true, true).count()).toBe(5);
    expect(await JoinQuery.DistanceJoinQuery(shopRdd, circles, true, false).count()).toBe(3);
    const wider = new CircleRDD(shopRdd, 1.5);
    const counts = async (predicate) =>
      (await JoinQuery.DistanceJoinQueryCountByKey(areaRdd, wider, true, predicate).collect()).map(
        ([, count]) => count,
      );
    expect(await counts(true)).toEqual([3, 3]);
    expect(await counts(false)).toEqual([2]);
  });
});

describe("partitioning", () => {
  // Nine rows in ten crowd into one corner.
  const skewed = sedona.sql(
    `SELECT id, CASE WHEN id > 0 THEN ST_Point(pow(id % 89 / 89D + id / 1e6D, 6) * 100, pow(id % 97 / 97D + id / 1e6D, 3) * 50) END AS geometry FROM range(6000)`,
  );

  it.each([GridType.KDBTREE, GridType.QUADTREE])(
    "saves %s cells as balanced files that do not overlap",
    async (grid) => {
      const rdd = StructuredAdapter.toSpatialRdd(skewed);
      rdd.spatialPartitioningWithoutDuplicates(grid, 10);
      const path = join(folder, grid);
      await StructuredAdapter.toSpatialPartitionedDf(rdd, sedona)
        .where("id >= 0")
        .write.format("geoparquet")
        .save(path);
      const files = readdirSync(path).filter((name) => name.endsWith(".parquet"));
      expect(files).toHaveLength(10);
      const parts = files.map((name) =>
        StructuredAdapter.toSpatialRdd(sedona.read.format("geoparquet").load(join(path, name))),
      );
      await Promise.all(parts.map((part) => part.analyze()));
      for (const part of parts) {
        expect(Math.abs(part.approximateTotalCount - 600)).toBeLessThan(5);
        expect(parts.filter((other) => other.boundaryEnvelope.intersects(part.boundaryEnvelope))).toHaveLength(1);
      }
      const saved = sedona.read.format("geoparquet").load(path);
      expect(await saved.columns()).toEqual(["id", "geometry"]);
      expect(await saved.select("id").distinct().count()).toBe(6000);

      // With all but one file spoilt up to its footer, a filter succeeds only by skipping them.
      const box = parts[3].boundaryEnvelope;
      box.expandBy(-box.getWidth() / 10, -box.getHeight() / 10);
      const expected = await RangeQuery.SpatialRangeQuery(rdd, box).count();
      expect(expected).toBeGreaterThan(100);
      const inside = saved.where(
        `ST_Intersects(geometry, ST_MakeEnvelope(${box.getMinX()}D, ${box.getMinY()}D, ${box.getMaxX()}D, ${box.getMaxY()}D))`,
      );
      for (const name of files.filter((_, i) => i !== 3)) {
        const bytes = readFileSync(join(path, name));
        writeFileSync(join(path, name), bytes.fill(255, 4, bytes.length - 8 - bytes.readUInt32LE(bytes.length - 8)));
      }
      await expect(saved.collect()).rejects.toThrow();
      expect(await inside.count()).toBe(expected);
    },
  );

  it("repeats a shape in each cell that it touches, unless told not to", async () => {
    const points = StructuredAdapter.toSpatialRdd(skewed);
    points.spatialPartitioning(GridType.KDBTREE, 6);
    points.buildIndex(IndexType.RTREE, true);
    expect(await points.getPartitioner().getGrids()).toHaveLength(6);
    expect(await StructuredAdapter.toSpatialPartitionedDf(points, sedona).count()).toBe(6000);
    const large = StructuredAdapter.toSpatialRdd(
      sedona.sql("SELECT ST_MakeEnvelope(-9, -9, 200, 200) UNION ALL SELECT ST_Point(-500, 0)"),
    );
    large.spatialPartitioning(points.getPartitioner());
    expect(await StructuredAdapter.toSpatialPartitionedDf(large, sedona).count()).toBe(7);
    large.spatialPartitioningWithoutDuplicates(points.getPartitioner());
    expect(await StructuredAdapter.toSpatialPartitionedDf(large, sedona).count()).toBe(2);
  });

  it.each([0, 5])("makes one cell of %i rows at one spot", async (count) => {
    const rdd = StructuredAdapter.toSpatialRdd(sedona.sql(`SELECT ST_Point(1, 1) FROM range(${count})`));
    rdd.spatialPartitioning(GridType.QUADTREE);
    expect(await rdd.getPartitioner().getGrids()).toHaveLength(1);
    expect(await StructuredAdapter.toSpatialPartitionedDf(rdd, sedona).count()).toBe(count);
  });
});

describe("files", () => {
  const placed = StructuredAdapter.toSpatialRdd(
    shops.where("place IS NOT NULL").union(sedona.sql(`SELECT ' "two\\nlines" ', ST_Point(0.1, 5), 2D`)),
  );
  const expected = ["POINT (1 1) a\tb", "POINT (2 1) edge", "POINT (9 9) far", 'POINT (0.1 5)  "two\nlines" '].sort();
  const read = async (rdd) =>
    (await rdd.collect()).map((shape) => `${toWKT(shape)} ${Object.values(shape.getUserData())[0]}`).sort();

  it.each([
    ["saveAsWKT", (path, options) => WktReader.readToGeometryRDD(sedona, path, 0, options)],
    ["saveAsWKB", (path, options) => WkbReader.readToGeometryRDD(sedona, path, 0, true, false, options)],
    ["saveAsGeoJSON", (path, options) => GeoJsonReader.readToGeometryRDD(sedona, path, options)],
  ])("reads what %s wrote", async (save, reader) => {
    await placed[save](join(folder, save));
    expect(await read(reader(join(folder, save)))).toEqual(expected);
    expect(await reader(join(folder, save), { carryOtherAttributes: false }).fieldNames).toEqual([]);
  });

  it("reads a shapefile", async () => {
    const shp = Buffer.alloc(128);
    shp.writeInt32BE(9994, 0);
    shp.writeInt32BE(64, 24);
    shp.writeInt32LE(1000, 28);
    shp.writeInt32LE(1, 32);
    shp.writeInt32BE(1, 100);
    shp.writeInt32BE(10, 104);
    shp.writeInt32LE(1, 108);
    shp.writeDoubleLE(3, 112);
    shp.writeDoubleLE(4, 120);
    writeFileSync(join(folder, "one.shp"), shp);
    expect(
      (await ShapefileReader.readToGeometryRDD(sedona, join(folder, "one.shp")).collect()).map((shape) => toWKT(shape)),
    ).toEqual(["POINT (3 4)"]);
  });

  it("leaves out bad geometries only when asked", async () => {
    const path = join(folder, "mixed.tsv");
    writeFileSync(path, "good\tPOINT (1 2)\nbowtie\tPOLYGON ((0 0, 1 1, 1 0, 0 1, 0 0))\nbroken\tPOINT (1\n");
    await expect(WktReader.readToGeometryRDD(sedona, path, 1).collect()).rejects.toThrow(/POINT \(1/);
    expect(await WktReader.readToGeometryRDD(sedona, path, 1, true, true).collect()).toHaveLength(2);
    expect(await read(WktReader.readToGeometryRDD(sedona, path, 1, false, true))).toEqual(["POINT (1 2) good"]);
    await expect(WktReader.readToGeometryRDD(sedona, path, 2).count()).rejects.toThrow(/no column 2/);

    const features = join(folder, "mixed.json");
    const feature = (name) =>
      JSON.stringify({ type: "Feature", geometry: { type: "Point", coordinates: [1, 2] }, properties: { name } });
    writeFileSync(features, `${feature("a")}\n{"type": "Feat\n${feature("b")}\n`);
    await expect(GeoJsonReader.readToGeometryRDD(sedona, features).collect()).rejects.toThrow(/mixed\.json/);
    expect(names(await GeoJsonReader.readToGeometryRDD(sedona, features, true, true).collect())).toEqual(["a", "b"]);
  });
});

it.each([
  [() => Adapter.toSpatialRdd(shops, "plase"), /Did you mean "place"/],
  [() => Adapter.toSpatialRdd(shops, 0), /column 1 holds one/],
  [() => Adapter.toDf(shops, sedona), /Expected a SpatialRDD/],
  [() => Adapter.toDf(shopRdd, ["one"], sedona), /1 field names .* 2 attributes/],
  [() => Adapter.toDf(shopRdd, "g geometry, name int, price double", sedona), /makes "name" int, but it holds/],
  [
    () =>
      StructuredAdapter.toDf(JoinQuery.SpatialJoinQueryFlat(shopRdd, areaRdd), shops.schema(), areas.schema(), sedona),
    /left side of a pair is the query/,
  ],
  [() => StructuredAdapter.toSpatialPartitionedDf(shopRdd, sedona), /not partitioned/],
  [() => shopRdd.spatialPartitioning("KDTREE"), /Did you mean "KDBTREE"/],
  [() => shopRdd.spatialPartitioning(GridType.KDBTREE, 1e6), /from 1 to 1024/],
  [() => JoinQuery.SpatialJoinQuery(new CircleRDD(shopRdd, 1), areaRdd), /only be the query side/],
  [() => RangeQuery.SpatialRangeQuery(new CircleRDD(shopRdd, 1), fromWKT("POINT (0 0)")), /only be the query side/],
  [() => new CircleRDD(shopRdd, -1), /radius to be a distance/],
  [() => JoinQuery.DistanceJoinQuery(shopRdd, areaRdd), /needs a CircleRDD/],
  [() => KNNQuery.SpatialKnnQuery(shopRdd, fromWKT("POINT (0 0)"), 0), /k to be/],
])("refuses %s", async (make, message) => {
  await expect((async () => (await make()).collect())()).rejects.toThrow(message);
});
