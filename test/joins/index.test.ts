import fc from "fast-check";
import { expect, test } from "vitest";
import { BoxIndex } from "#core/engines/duckdb/joins/box-index";
import { IntList } from "#core/engines/duckdb/joins/boxes";
import { rowsOf } from "../support/sedona";

const side = fc.oneof(
  fc.constant(0),
  { weight: 30, arbitrary: fc.integer({ min: 0, max: 12 }) },
  fc.integer({ min: 0, max: 200 }),
);
const corner = fc.integer({ min: -50, max: 50 });
const box = fc.tuple(corner, corner, side, side).map(([x, y, w, h]) => Float64Array.of(x, y, x + w, y + h));

// Two far corners crowd the rest into a few cells, which makes the grid shrink them and wrap around.
const FAR_CORNERS = [-1500, 1500].map((edge) => Float64Array.of(edge, edge, edge, edge));

test.each([[[]], [FAR_CORNERS]])("the index finds each box that touches a query, once: %#", (others) => {
  const boxes = fc.array(box, { maxLength: 300, size: "max" }).map((some) => [...some, ...others]);
  const property = fc.property(boxes, fc.array(box, { minLength: 20, maxLength: 20 }), (stored, queries) => {
    const [index, found] = [new BoxIndex(), new IntList()];
    for (const one of stored) index.add(one);
    for (const q of queries) {
      index.search(q, found);
      const touching = stored.flatMap((b, i) =>
        b[0] <= q[2] && b[1] <= q[3] && b[2] >= q[0] && b[3] >= q[1] ? i : [],
      );
      expect([...found.items.slice(0, found.length).sort()]).toEqual(touching);
    }
  });
  fc.assert(property, { seed: 3, numRuns: 150 });
});

const ONE = "000000000000F03F";
const ONE_BIG_ENDIAN = "3FF0000000000000";
const FLAVOURS = {
  "big-endian": `0000000001${ONE_BIG_ENDIAN}${ONE_BIG_ENDIAN}`,
  "with an SRID": `0101000020E6100000${ONE}${ONE}`,
  "with PostGIS's Z flag": `0101000080${ONE}${ONE}${ONE}`,
  "a big-endian member": `0104000000010000000000000001${ONE_BIG_ENDIAN}${ONE_BIG_ENDIAN}`,
};
const squares = (count) =>
  `(SELECT id, ST_AsBinary(ST_PolygonFromEnvelope(id * 3, 0, id * 3 + 2, 2)) AS wkb FROM range(${count}))`;
const join = (hex, count) =>
  rowsOf(`SELECT int(s.id) FROM ${squares(count)} s JOIN (SELECT unhex(IF(id = 0, '${hex}', NULL)) AS wkb FROM range(10)) p
    ON ST_Intersects(ST_GeomFromWKB(s.wkb), ST_GeomFromWKB(p.wkb))`);

test.each(Object.entries(FLAVOURS))("a binary column joins on either side of the index: %s", async (_, hex) => {
  expect([await join(hex, 2), await join(hex, 100)]).toEqual([[[0]], [[0]]]);
});

test.each([`0101000000${ONE}`, "0102000000FFFFFF7F", "01", ""])(
  "damaged WKB is an error in a join: %s",
  async (hex) => {
    for (const count of [2, 100]) await expect(join(hex, count)).rejects.toThrow(/WKB/);
  },
);

test.each(["ST_Intersects(a.g, b.g)", "ST_DWithin(a.g, b.g, 0.5)"])("%s holds at the largest doubles", async (on) => {
  const points = "(SELECT ST_Point(x, 1) AS g FROM VALUES (1D), (1e301), (1e305), (-1.7e308) AS t(x))";
  expect(await rowsOf(`SELECT count(*) FROM ${points} a JOIN ${points} b ON ${on}`)).toEqual([[4n]]);
});
