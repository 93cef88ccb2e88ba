import { col, DoubleType, GeometryType, StructField, StructType, toWKT, udf } from "redrock";
import { expect, test } from "vitest";
import { currentHost, publishHost } from "#host";
import { valueOf as evaluate, rowsOf, sedona } from "../support/sedona";

const SQUARE = "ST_SetSRID(ST_MakeEnvelope(0, 0, 2, 2), 3857)";

test("a UDF takes and gives geometries, with other arguments and their SRID", async () => {
  sedona.udf.register("rim", (shape) => shape.getLength(), DoubleType());
  sedona.udf.register("grow", (shape, by) => shape.buffer(by).getEnvelope(), GeometryType());
  expect(await evaluate(`rim(${SQUARE})`)).toBe(8);
  expect(await evaluate(`ST_AsEWKT(grow(${SQUARE}, 1.0))`)).toBe("SRID=3857;POLYGON ((-1 -1, -1 3, 3 3, 3 -1, -1 -1))");
});

test("a struct result may be an array or an object", async () => {
  const type = StructType([StructField("middle", GeometryType()), StructField("area", DoubleType())]);
  sedona.udf.register("as_array", (shape) => [shape.getCentroid(), shape.getArea()], type);
  sedona.udf.register("as_object", (shape) => ({ area: shape.getArea(), middle: shape.getCentroid() }), type);
  for (const name of ["as_array", "as_object"]) {
    const { middle, area } = await evaluate(`${name}(${SQUARE})`);
    expect([toWKT(middle), area]).toEqual(["POINT (1 1)", 4]);
  }
});

test.each([
  ["-5Y", "tinyint"],
  ["-9007199254740993L", "bigint"],
  ["-1.5F", "float"],
  ["-12.5", "decimal(3,1)"],
  ["-1234567890123456789012345.678", "decimal(28,3)"],
  ["'\\uFEFFa\\0 long text of 東京'", "string"],
  ["X'00ff'", "binary"],
  ["DATE '1902-03-04'", "date"],
  ["TIMESTAMP '1969-12-31 23:59:59.000123'", "timestamp"],
  ["INTERVAL '1 02' DAY TO HOUR", "interval day to hour"],
  ["array(array(1, NULL), NULL, array())", "array<array<int>>"],
  ["map('k', named_struct('a', NULL, 'b', true), 'j', NULL)", "map<string,struct<a:string,b:boolean>>"],
  ["ST_GeomFromEWKT('SRID=4326;LINESTRING ZM (0 0 1 2, 1 1 3 4)')", "geometry"],
])("%s passes through JavaScript unchanged", async (value, type) => {
  sedona.udf.register("same", (given) => given, type);
  const print = (sql) => (type === "geometry" ? `ST_AsEWKT(${sql})` : `string(${sql})`);
  const rows = await rowsOf(
    `SELECT ${print("same(v)")}, ${print("v")} FROM (SELECT if(id = 1, NULL, ${value}) AS v FROM range(3))`,
  );
  expect(rows.map(([through]) => through)).toEqual(rows.map(([, direct]) => direct));
  expect(rows.map(([through]) => through === null)).toEqual([false, true, false]);
});

test("a vectorized UDF takes batches", async () => {
  let calls = 0;
  const doubled = udf((ids) => ++calls && ids.map((id) => id * 2n), "bigint", { vectorized: true });
  const [row] = await sedona
    .range(5000)
    .select(doubled(col("id")).alias("n"))
    .selectExpr("sum(n) AS total")
    .collect();
  expect(row.total).toBe(4999n * 5000n);
  expect(calls).toBeLessThan(10);
});

test.each([
  [() => "text", {}, /'text' is not a value of type int/],
  [() => 1.5, {}, /1.5 is not a value of type int/],
  [async () => 1, {}, /not a promise/],
  [() => [1], { vectorized: true }, /given 3 rows/],
])("a result that does not fit is refused: %#", async (fn, options, message) => {
  await expect(
    sedona
      .range(3)
      .select(udf(fn, "int", options)("id"))
      .collect(),
  ).rejects.toThrow(message);
});

async function drain(frame, onRow = () => {}) {
  for await (const _ of frame.toLocalIterator()) onRow();
}

test("a late failure raises with its own message, streamed or not", async () => {
  const picky = (id) => {
    if (id === 590_000n) throw new RangeError("too far out");
    return id;
  };
  const frame = sedona.range(600_000).select(udf(picky, "bigint")("id"));
  await expect(frame.collect()).rejects.toThrow("picky: too far out");
  await expect(drain(frame)).rejects.toThrow("picky: too far out");
  await expect(
    drain(sedona.sql("SELECT if(id = 590000, raise_error('gave up'), id) FROM range(600000)")),
  ).rejects.toThrow("gave up");
});

test("an interrupt ends a query or a stream with an error, and the next query runs", async () => {
  const original = currentHost();
  const interruptible = () => {
    const controller = new AbortController();
    publishHost({ ...original, signal: () => controller.signal });
    return () => controller.abort(new Error("Interrupted"));
  };
  try {
    setTimeout(interruptible(), 100);
    await expect(sedona.sql("SELECT max(sin(id)) FROM range(1000000000000)").collect()).rejects.toThrow("Interrupted");
    const interrupt = interruptible();
    await expect(drain(sedona.range(10_000_000), interrupt)).rejects.toThrow("Interrupted");
  } finally {
    publishHost(original);
  }
  expect(await evaluate("1")).toBe(1);
});

test("a struct with two fields of one name keeps both, out of the engine and back", async () => {
  const pairs = "(SELECT struct(id AS a, id + 1 AS a) AS pair FROM range(1))";
  expect(await sedona.sql(`SELECT pair, string(pair) AS text FROM ${pairs}`).collect()).toEqual([
    { pair: { a: 0n, a_1: 1n }, text: "{0, 1}" },
  ]);
  sedona.udf.register("same_pair", (pair) => pair, "struct<a: bigint, a: bigint>");
  expect(await sedona.sql(`SELECT string(same_pair(pair)) AS text FROM ${pairs}`).collect()).toEqual([
    { text: "{0, 1}" },
  ]);
});
