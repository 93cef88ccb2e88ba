import * as arrow from "apache-arrow";
import { Decimal, fromWKT } from "redrock";
import { describe, expect, test } from "vitest";
import { contents, everyTypeSql, rows, sedona, types } from "./support.js";

describe("rows", () => {
  test("types are inferred over all rows", async () => {
    const frame = sedona.createDataFrame([
      { a: 1, b: 1, c: 1n, d: new Decimal(150n, 2), e: [1], f: { x: null }, g: fromWKT("POINT (1 2)", 4326) },
      { a: 2, b: 2.5, e: [2.5], f: { x: "s", y: true }, h: new Map([["k", new Date(0)]]) },
    ]);
    expect(await contents(frame)).toEqual({
      types:
        "a int, b double, c bigint, d decimal(3,2), e array<double>, f struct<x:string,y:boolean>, g geometry, h map<string,timestamp>",
      rows: [
        [1, 1, 1n, "1.50", [1], { x: null, y: null }, "SRID=4326;POINT (1 2)", null],
        [2, 2.5, null, null, [2.5], { x: "s", y: true }, null, new Map([["k", "1970-01-01"]])],
      ],
    });
  });

  test("arrays and single values take names or a schema", async () => {
    expect(await types(sedona.createDataFrame([[1, "a"]]))).toBe("_1 int, _2 string");
    expect(await types(sedona.createDataFrame([[1, "a"]], ["n", "s"]))).toBe("n int, s string");
    expect(await types(sedona.createDataFrame([1.5, null]))).toBe("value double");
    expect(await types(sedona.createDataFrame([], "n long"))).toBe("n bigint");
    expect(
      await rows(
        sedona.createDataFrame(
          [
            [1, "SRID=3857;POINT (1 2)"],
            [2, "POINT (3 4)"],
          ],
          "n long, g geometry",
        ),
      ),
    ).toEqual([
      [1n, "SRID=3857;POINT (1 2)"],
      [2n, "POINT (3 4)"],
    ]);
  });

  test("what collect gives goes back in unchanged", async () => {
    const frame = sedona.sql(everyTypeSql());
    expect(await contents(sedona.createDataFrame(await frame.collect(), await frame.schema()))).toEqual(
      await contents(frame),
    );
  });

  test("another context's frame is copied", async () => {
    expect(await rows(sedona.createDataFrame(sedona.newSession().range(2), ["n"]))).toEqual([[0n], [1n]]);
  });

  test("later changes to the array do not reach the frame", async () => {
    const data = [{ n: 1 }];
    const frame = sedona.createDataFrame(data);
    data[0].n = 2;
    data.push({ n: 3 });
    expect(await rows(frame)).toEqual([[1]]);
  });

  test("GeoJSON gives a row for each feature", async () => {
    const feature = { type: "Feature", properties: { name: "a" }, geometry: { type: "Point", coordinates: [1, 2] } };
    for (const data of [feature, [feature], { type: "FeatureCollection", features: [feature] }]) {
      expect(await rows(sedona.createDataFrame(data as never))).toEqual([["a", "SRID=4326;POINT (1 2)"]]);
    }
  });

  test("data that has no one type is refused", async () => {
    const loop: Record<string, unknown> = {};
    loop.a = loop.b = loop;
    expect(() => sedona.createDataFrame([{ a: 1 }, { a: "x" }])).toThrow(/column a mixes int and string/);
    expect(() => sedona.createDataFrame([[1, 2], [3]])).toThrow(/Row 2/);
    expect(() => sedona.createDataFrame([])).toThrow(/Give a schema/);
    expect(() => sedona.createDataFrame([loop])).toThrow(/holds itself/);
    await expect(sedona.createDataFrame([[1.5]], "n int").count()).rejects.toThrow(/1\.5 is not a value of type int/);
  });
});

describe("Arrow", () => {
  const throughIpc = (table: arrow.Table) => arrow.tableFromIPC(arrow.tableToIPC(table));

  test("every type survives toArrow, IPC and createDataFrame", async () => {
    const frame = sedona.sql(everyTypeSql()).drop("span");
    const table = throughIpc(await frame.toArrow());
    expect(await contents(sedona.createDataFrame(table))).toEqual(await contents(frame));
    expect(await rows(sedona.createDataFrame(table.slice(1)))).toEqual((await rows(frame)).slice(1));
    expect(table.schema.fields.at(-1)!.metadata).toEqual(
      new Map([
        ["ARROW:extension:name", "geoarrow.wkb"],
        ["ARROW:extension:metadata", '{"crs":"EPSG:3857","crs_type":"authority_code"}'],
      ]),
    );
  });

  test("an SRID that varies, many batches, and no rows", async () => {
    const frame = sedona.range(5000).selectExpr("id", "ST_SetSRID(ST_Point(id, 0), int(4326 + id % 2)) AS g");
    expect(await rows(sedona.createDataFrame(await frame.toArrow()))).toEqual(await rows(frame));
    expect(await types(sedona.createDataFrame(throughIpc(await frame.limit(0).toArrow())))).toBe(
      "id bigint, g geometry",
    );
  });

  test("a batch without rows in the middle loses nothing", async () => {
    const table = arrow.tableFromArrays({ n: Uint8Array.of(1, 200), s: ["a", "b"] });
    const [batch] = table.batches;
    const frame = sedona.createDataFrame(new arrow.Table([batch, batch.slice(0, 0), batch.slice(1)]));
    expect(await contents(frame)).toEqual({
      types: "n smallint, s string",
      rows: [
        [1, "a"],
        [200, "b"],
        [200, "b"],
      ],
    });
  });

  test("native GeoArrow becomes geometry", async () => {
    const vertex = new arrow.FixedSizeList(2, new arrow.Field("xy", new arrow.Float64()));
    const lines = arrow.vectorFromArray(
      [
        [
          [0, 0],
          [1, 2],
        ],
        null,
        [
          [3, 3],
          [4, 4],
        ],
      ],
      new arrow.List(new arrow.Field("vertices", vertex)),
    );
    const table = new arrow.Table({ g: lines });
    table.schema.fields[0].metadata
      .set("ARROW:extension:name", "geoarrow.linestring")
      .set("ARROW:extension:metadata", '{"crs":"OGC:CRS84"}');
    expect(await rows(sedona.createDataFrame(table))).toEqual([
      ["SRID=4326;LINESTRING (0 0, 1 2)"],
      [null],
      ["SRID=4326;LINESTRING (3 3, 4 4)"],
    ]);
  });
});
