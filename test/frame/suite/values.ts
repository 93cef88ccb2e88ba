import { Decimal, fromWKT, lit, toWKT } from "redrock";
import { expect, test } from "vitest";

const SHAPES = [
  "POINT (1 2)",
  "POINT EMPTY",
  "POINT Z(1 2 3)",
  "LINESTRING M(0 0 5, 1 1 6)",
  "LINESTRING EMPTY",
  "POLYGON ZM((0 0 1 2, 4 0 1 2, 4 4 1 2, 0 0 1 2), (2 1 1 2, 3 1 1 2, 3 2 1 2, 2 1 1 2))",
  "POLYGON EMPTY",
  "MULTIPOINT ((1 1), (2 2))",
  "MULTILINESTRING ((0 0, 1 1), (2 2, 3 3, 4 5))",
  "MULTIPOLYGON (((0 0, 1 0, 1 1, 0 0)), ((5 5, 9 5, 9 9, 5 5), (7 6, 8 6, 8 7, 7 6)))",
  "GEOMETRYCOLLECTION (MULTILINESTRING ((0 0, 1 1), (2 2, 3 3)), POINT (1 2), GEOMETRYCOLLECTION (LINESTRING (0 0, 1 1)))",
];
const described = (shape) => `${shape.getSRID()};${toWKT(shape)}`;

export function valueTests(sedona) {
  test("each type has its JavaScript form", async () => {
    const row = await sedona()
      .sql(`SELECT 1Y AS tiny, 9007199254740993 AS big, 0.5F AS single, -1.50 AS exact, double('NaN') AS nan, NULL AS nothing,
        DATE '1969-12-31' AS day, TIMESTAMP '2024-01-31 01:02:03.5' AS moment, X'00ff' AS bytes, array(1, NULL) AS list,
        map(1L, array('é')) AS pairs, named_struct('a b', true, 'c', NULL) AS record,
        INTERVAL '1-2' YEAR TO MONTH AS months, INTERVAL -1.5 SECONDS AS span`)
      .first();
    expect(row).toEqual({
      tiny: 1,
      big: 9007199254740993n,
      single: 0.5,
      exact: new Decimal(-150n, 2),
      nan: Number.NaN,
      nothing: null,
      day: new Date("1969-12-31"),
      moment: new Date("2024-01-31T01:02:03.5Z"),
      bytes: new Uint8Array([0, 255]),
      list: [1, null],
      pairs: new Map([[1n, ["é"]]]),
      record: { "a b": true, c: null },
      months: { months: 14, days: 0, micros: 0n },
      span: { months: 0, days: 0, micros: -1_500_000n },
    });
  });

  test("geometries keep their SRID, Z and M through createDataFrame", async () => {
    const rows = SHAPES.map((text, id) => ({ id, shape: fromWKT(text) }));
    for (const { id, shape } of rows) shape.setSRID(id % 2 ? 3857 : 4326);
    const back = await sedona().createDataFrame(rows).orderBy("id").collect();
    expect(back.map(({ shape }) => described(shape))).toEqual(rows.map(({ shape }) => described(shape)));
  });

  test("geometries keep them inside arrays, maps and structs", async () => {
    const shape = fromWKT("POINT ZM(1 2 3 4)");
    shape.setSRID(32633);
    const { nest } = await sedona()
      .range(1)
      .select(lit({ list: [shape], pairs: new Map([["k", shape]]) }).alias("nest"))
      .first();
    expect([nest.list[0], nest.pairs.get("k")].map(described)).toEqual(Array(2).fill("32633;POINT ZM(1 2 3 4)"));
  });

  test("local rows of every type come back equal", async () => {
    const schema =
      "s STRING, n BIGINT, d DECIMAL(38, 2), day DATE, at TIMESTAMP, b BINARY, l ARRAY<STRUCT<x: DOUBLE>>, m MAP<STRING, INT>";
    const full = {
      s: "é",
      n: -(2n ** 63n),
      d: new Decimal(1n - 10n ** 38n, 2),
      day: new Date("1900-01-01"),
      at: new Date(-1),
      b: new Uint8Array([1]),
      l: [{ x: 1.5 }, null],
      m: new Map([["k", null]]),
    };
    const empty = Object.fromEntries(Object.keys(full).map((name) => [name, null]));
    expect(await sedona().createDataFrame([full, empty], schema).collect()).toEqual([full, empty]);
    expect(await sedona().createDataFrame([], schema).count()).toBe(0);
  });

  test("awkward text stays text, as a value and as a name", async () => {
    const text = `'"\`\\ \${env:HOME} -- /* ;\n%_ 😀`;
    expect(
      await sedona()
        .range(1)
        .select(lit(text).alias(text), lit({ [text]: 1 }).alias("s"))
        .collect(),
    ).toEqual([{ [text]: text, s: { [text]: 1 } }]);
  });
}
