// For each section of docs/limits.md and the start of each row: the attempts that go past it. An attempt is the
// error that it must get, what it does and, where the limit itself is a great deal of data, the megabytes that may take.
import * as redrock from "redrock";
import {
  deepWkb,
  endlessDeflate,
  file,
  folded,
  hugeZip,
  longGzip,
  nested,
  osmBlock,
  sparse,
  times,
  zipOf,
} from "./inputs.mjs";

const { col, lit, plot, SedonaKepler } = redrock;
const sedona = redrock.SedonaContext.builder().config("redrock.memoryLimit", "300MB").getOrCreate();
const run = (sql, args) => sedona.sql(sql, args).collect();
const value = (expression, args) => run(`SELECT ${expression}`, args);
const open = (path) => sedona.open(path).count();
const read = (format, path, options = {}) => sedona.read.format(format).options(options).load(path).count();
const points = (count) => sedona.range(count).selectExpr("id", "ST_Point(id % 90, id % 47) AS geometry");
/** Lines of a thousand vertices each. */
const lines = (count) =>
  points(count).selectExpr(
    `ST_Translate(ST_GeomFromWKT('LINESTRING (${times(1000, (i) => `${i / 99} ${i % 2}`)})'), id % 90, 0) AS geometry`,
  );
const save = (frame) => frame.write.format("shapefile").save("out.shp");
const WORLD = "ST_PolygonFromEnvelope(-170, -80, 170, 80)";

function bin(properties, path = file("points.csv", "1,1\n")) {
  const all = {
    "source.location": path,
    name: "out",
    "parsing.separator": ",",
    "parsing.x.index": 0,
    "parsing.y.index": 1,
    "index.field.0": "x",
    "index.field.1": "y",
    "levels.0": "0",
    ...properties,
  };
  const prefixed = Object.entries(all).map(([key, set]) => [key.replace(/^(?!oculus)/, "oculus.binning."), set]);
  return new redrock.CSVBinner(sedona).run(Object.fromEntries(prefixed));
}

async function readHugeTile() {
  const { writeContainer } = await import("#core/tiles/avro/container");
  const { pyramid } = await bin({ name: "{v}" });
  const plain = Buffer.from(await writeContainer('"bytes"', endlessDeflate(), "null"));
  const relabelled = plain.toString("latin1").replace("\x08null", "\x0edeflate");
  file(`${pyramid.id}/tiles/0/0/0.avro`, Buffer.from(relabelled, "latin1"));
  return (await redrock.TileIO.folder(".").readPyramid(pyramid.id)).tile(0, 0, 0);
}

function deepCatalogue() {
  const catalogue = (i) => ({ type: "Catalog", id: `${i}`, links: [{ rel: "child", href: `${i + 1}.json` }] });
  return times(100, (i) => file(`stac/${i}.json`, JSON.stringify(catalogue(i))))[0];
}

async function decodeMessage(content) {
  const { Codec } = await import("#kernel/protocol/message");
  const frames = ["<IDS|MSG>", "", '{"msg_id":"1","msg_type":"comm_msg"}', "{}", "{}", content];
  return new Codec("", "sha256").decode(frames.map((frame) => Buffer.from(frame)));
}

async function uploadRow(bytes) {
  const { partsOf } = await import("#core/engines/spark/upload");
  for await (const _ of partsOf([{ name: "bytes", type: redrock.BinaryType() }], [[[bytes]]]));
}

export const REFUSALS = {
  "The notebook": {
    "Nesting in a message": [[/over 500 levels/, () => decodeMessage(nested('{"a":', "1", "}"))]],
  },
  "Loading and saving": {
    "A zip archive": [
      [/limit of 4294967296.*maxArchiveBytes/, () => open(file("big.zip", hugeZip(["a.csv", "b.csv", "c.csv"])))],
      [
        /limit of 4294967296/,
        () => open(file("big.xlsx", hugeZip(["[Content_Types].xml", "xl/workbook.xml", "xl/worksheets/sheet1.xml"]))),
      ],
      [/10,?000 files/, () => open(file("many.zip", zipOf(times(20_000, (i) => `${i}.csv`))))],
      [/within an archive/, () => open(file("outer.zip", zipOf(["inner.zip"], zipOf(["a.csv"]))))],
    ],
    "JSON nesting": [
      [/100/, () => open(file("deep.json", nested('{"a":', "1", "}")))],
      [/100/, () => read("json", "deep.json")],
      [
        /10,?000 different members/,
        () => read("json", file("wide.json", times(200_000, (i) => `{"k${i}":1}\n`).join(""))),
      ],
    ],
    "One JSON record": [
      [/256 MiB/, () => read("json", longGzip("a.json.gz", '{"a":"', 600)), 768],
      [/256 MiB/, () => read("json", "a.json.gz", { multiLine: true }), 768],
      [/256 MiB/, () => open(longGzip("a.kml.gz", '<kml xmlns="http://www.opengis.net/kml/2.2"><name>', 600)), 768],
      [/256 MiB/, () => open(longGzip("a.topojson.gz", '{"type":"Topology","objects":{},"name":"', 600)), 768],
    ],
    "One CSV record": [
      [/32 MiB/, () => read("csv", longGzip("a.csv.gz", 'a,b\n1,"', 200))],
      [/32 MiB/, () => open(longGzip("b.csv.gz", "a,b\n1,", 200))],
      [/32 MiB/, () => read("csv", file("unended.csv", `a,b\n1,${"a".repeat(2 ** 26)}`))],
      [/20,?480/, () => read("csv", file("wide.csv", "a,".repeat(1e6)))],
      [/20,?480/, () => open("wide.csv")],
    ],
    Folders: [
      [/32/, () => file(`${"d/".repeat(60)}a.csv`, "1") && read("csv", "d", { recursiveFileLookup: true })],
      [/limit of 32/, () => read("stac", deepCatalogue())],
    ],
    "An OSM PBF block": [
      [/32 MiB/, () => read("osmpbf", sparse("stated.pbf", osmBlock(Buffer.of(), 1e9)))],
      [/32 MiB/, () => read("osmpbf", file("packed.pbf", osmBlock(endlessDeflate())))],
    ],
    "A shapefile to write": [
      [/2 GB/, () => save(lines(140_000))],
      [/255 attributes/, () => save(points(1).selectExpr("geometry", ...times(1000, (i) => `id AS c${i}`)))],
      [/at most 254/, () => save(points(1).selectExpr("geometry", "repeat('a', 1000000) AS text"))],
    ],
  },
  SQL: {
    "Nesting of SQL text": [
      [/256/, () => value(nested("(", "1", ")"))],
      [/256/, () => value(nested("NOT ", "true", ""))],
      [/256/, () => run(nested("SELECT * FROM (", "SELECT 1", ")"))],
    ],
    "Views within views": [
      [
        /more than 100 deep/,
        async () => {
          await run("CREATE TEMP VIEW v0 AS SELECT 1");
          for (let i = 1; i < 1000; i++) await run(`CREATE TEMP VIEW v${i} AS SELECT * FROM v${i - 1}`);
        },
      ],
    ],
    "Steps in a query": [
      [
        /50,?000 steps/,
        () =>
          run(
            `WITH c0 AS (SELECT 1), ${times(60, (i) => `c${i + 1} AS (SELECT * FROM c${i} UNION ALL SELECT * FROM c${i})`)} SELECT * FROM c60`,
          ),
      ],
      [/50,?000 steps/, () => folded(60, sedona.range(1), (frame) => frame.union(frame)).count()],
    ],
    "Nesting of steps": [
      [/300 deep/, () => folded(5000, sedona.range(1), (frame) => frame.distinct().limit(9)).count()],
    ],
  },
  DataFrames: {
    "Nesting of expressions": [
      [
        /256/,
        () =>
          sedona
            .range(1)
            .select(folded(100_000, col("id"), (sum) => sum.plus(1)))
            .count(),
      ],
      [/256/, () => value(`1${" + 1".repeat(100_000)}`)],
      [/256/, () => run(`SELECT 1 FROM range(1)${" JOIN range(1)".repeat(10_000)}`)],
      [/256/, () => sedona.createDataFrame([], `a ${nested("array<", "int", ">")}`).count()],
    ],
    "Parts of one statement": [
      [/2,?000,?000 parts/, () => value(nested("(", "1", " BETWEEN 1 AND 2)", 60))],
      [
        /2,?000,?000 parts/,
        () =>
          sedona
            .range(1)
            .select(folded(60, col("id"), (sum) => sum.plus(sum)))
            .count(),
      ],
    ],
    "Nesting of a JavaScript value": [[/100 deep/, () => lit(folded(100_000, 1, (inner) => [inner]))]],
    "Grouping sets": [
      [/4,?096/, () => run(`SELECT 1 FROM range(1) GROUP BY CUBE (${times(40, (i) => `id + ${i}`)})`)],
      [
        /4,?096/,
        () =>
          sedona
            .range(1)
            .cube(...times(40, (i) => col("id").plus(i)))
            .count()
            .count(),
      ],
    ],
    "Values that `pivot`": [[/10,?000 values/, () => sedona.range(1e6).groupBy().pivot("id").count().count()]],
    "`fraction`": [[/100/, () => sedona.range(9).sample(true, 1e12).count()]],
  },
  "Spatial functions": {
    "Nesting of collections": [
      [/64/, () => value("ST_GeomFromWKT(?)", [nested("GEOMETRYCOLLECTION (", "POINT (0 0)", ")")])],
      [/depth of 16/, () => value("ST_AsText(ST_GeomFromWKB(?))", [deepWkb()])],
      [/64/, () => value("ST_GeomFromGeoJSON(?)", [nested('{"type":"GeometryCollection","geometries":[', "", "]}")])],
      [/64/, () => value("ST_GeomFromGML(?)", [nested("<MultiGeometry>", "", "</MultiGeometry>")])],
      [/64/, () => value("ST_GeomFromKML(?)", [nested("<MultiGeometry>", "", "</MultiGeometry>")])],
    ],
    "Vertices, points or cells": [
      `ST_Segmentize(${WORLD}, 1e-9)`,
      `ST_GeneratePoints(${WORLD}, 2000000000)`,
      `ST_H3CellIDs(${WORLD}, 15, true)`,
      "ST_H3KRing(614552609325318143, 1000000, false)",
      `ST_S2CellIDs(${WORLD}, 30)`,
    ].map((call) => [/10,000,000/, () => value(call)]),
    "Vertices of one polygon": ["ST_StraightSkeleton", "ST_ApproximateMedialAxis"].map((name) => [
      /1,?000/,
      () => value(`${name}(ST_Buffer(ST_Point(0, 0), 1, false, 'quad_segs=10000'))`),
    ]),
  },
  "Built-in functions": {
    "Elements of a `sequence`": [
      [/100,?000,?000/, () => value("sequence(1, 2000000000)")],
      [/100,?000,?000/, () => value("sequence(TIMESTAMP '2000-01-01', TIMESTAMP '2100-01-01', INTERVAL 1 SECOND)")],
    ],
    "Nesting of JSON text, and of XML for XPath": [
      [/1,?000/, () => value("schema_of_json(?)", [nested("[", "1", "]")])],
      [/1,?000/, () => value("xpath(?, 'a')", [nested("<a>", "1", "</a>")])],
    ],
    "Nesting of groups": [
      [/200/, () => value("regexp_extract('a', ?)", [nested("(", "a", ")")])],
      [/200/, () => value("'a' RLIKE ?", [nested("[", "a", "]")])],
    ],
    "Nesting of optional": [[/50/, () => value("date_format(current_date(), ?)", [nested("[", "y", "]")])]],
    Dates: ["date_add(DATE '2000-01-01', 2000000000)", "TIMESTAMP '2000-01-01' + INTERVAL 280000 YEARS"].map((sql) => [
      /270,000/,
      () => value(sql),
    ]),
  },
  Maps: {
    "A layer of vectors": [[/2,000,000 rows/, () => plot(points(1e10), { layer: "hexagon" }).describe()]],
    "A PNG": [
      [/16,?384/, () => plot(points(1)).save("a.png", { width: 1e6, height: 20 })],
      [/64 million/, () => plot(points(1)).save("a.png", { width: 16_000, height: 16_000 })],
    ],
    Classes: [[/12/, () => plot(points(1000), { color: "id", k: 1e9 }).describe()]],
    "An expression": [
      [/4,?000 characters/, () => plot(points(1), { color: `id${" + id".repeat(1e6)}` }).describe()],
      [/100 deep/, () => plot(points(1), { color: nested("(", "id", ")", 1900) }).describe()],
    ],
  },
  Kepler: {
    Rows: [[/1,000,000 rows/, () => SedonaKepler.create_map(points(1e10)).describe()]],
    // DuckDB reads some way ahead of a stream, counting rows and not their size.
    Vertices: [[/5,000,000 vertices/, () => SedonaKepler.create_map(lines(900_000)).describe(), 1536]],
  },
  Statistics: {
    Pairs: [[/50 million/, () => redrock.addDistanceBandColumn(points(100_000), 1000).collect(), 256]],
    "Rows × `k`": [[/500 million/, () => redrock.localOutlierFactor(points(100_000), 50_000).collect()]],
    "`permutations`": [
      [
        /99,?999/,
        () => redrock.gLocal(redrock.addDistanceBandColumn(points(9), 2), "id", { permutations: 1e9 }).collect(),
      ],
    ],
  },
  RDDs: {
    Partitions: [
      [
        /1,?024/,
        () => redrock.StructuredAdapter.toSpatialRdd(points(9)).spatialPartitioning(redrock.GridType.KDBTREE, 1e9),
      ],
    ],
  },
  SedonaViz: {
    "An image": [
      [
        /8192 × 8192/,
        () =>
          run(
            `SELECT ST_Render(pixel, 1) FROM (SELECT explode(ST_Pixelize(ST_Point(0, 0), 40000, 40000, ${WORLD})) AS pixel)`,
          ),
      ],
      [/8192 × 8192/, () => new redrock.HeatMap(40_000, 40_000, [0, 0, 1, 1], false, 2)],
    ],
    "The pixels": [[/limit is 10,?000,?000/, () => value(`ST_Pixelize(${WORLD}, 1000000000, 1000000000, ${WORLD})`)]],
  },
  "Tile pyramids": {
    Levels: [
      [/30/, () => bin({ "levels.0": "0-2000000000" })],
      [/26/, () => bin({ "levels.0": "27", "oculus.tileio.type": "pmtiles" })],
    ],
    Bins: [[/2048/, () => bin({ tileWidth: 100_000, tileHeight: 100_000 })]],
    "A line": [
      [/2 MiB/, () => bin({}, file("long.csv", `1,1\n${"1".repeat(2 ** 26)}`))],
      [/2 MiB/, () => bin({}, longGzip("long.csv.gz", "1,1\n", 200))],
    ],
    "A properties file": [[/1 MiB/, () => new redrock.CSVBinner(sedona).run(sparse("job.bd", "a=b"))]],
    Periods: [
      [
        /10,?000 periods/,
        () =>
          bin(
            {
              "index.type": "timerange",
              "index.field.0": "t",
              "index.field.1": "x",
              "index.field.2": "y",
              "parsing.t.index": 2,
              "index.period-length": 1,
            },
            file("times.csv", times(100_000, (i) => `${i % 7},${i % 5},${i}000\n`).join("")),
          ),
      ],
    ],
    "A tile that is read": [[/256 MiB/, readHugeTile]],
  },
  Clusters: {
    "One uploaded row": [[/120 MiB/, () => uploadRow(new Uint8Array(200 << 20))]],
  },
};
