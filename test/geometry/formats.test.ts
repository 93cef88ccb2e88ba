import { inspect } from "node:util";
import fc from "fast-check";
import { fromGeoJSON, fromWKT, isGeometry, toGeoJSON, toWKT } from "redrock";
import { describe, expect, it } from "vitest";
import { readWkb, writeWkb } from "#core/geometry/wkb";
import { toDisplayWKT } from "#core/geometry/wkt";
import { fuzzing } from "../support/fuzz.js";
import { anyWkt, mutated } from "./arbitrary.js";

const SEEDED = fuzzing(400);
const CLEAR_ERROR = /^(Invalid WK[BT]:|A (line|ring|polygon|circular string) |Geometry collections may nest)/;

function readsOrExplains(read) {
  try {
    expect(isGeometry(read())).toBe(true);
  } catch (error) {
    expect(error.message).toMatch(CLEAR_ERROR);
  }
}

/** Little-endian WKB from a type code and then counts (bigints), ordinates (numbers) and nested WKB. */
function wkb(code, ...items) {
  const pack = (item) => {
    if (item instanceof Uint8Array) return item;
    return new Uint8Array((typeof item === "bigint" ? Uint32Array.of(Number(item)) : Float64Array.of(item)).buffer);
  };
  return Buffer.concat([Uint8Array.of(1), pack(BigInt(code)), ...items.map(pack)]);
}

describe("values", () => {
  it("keep their SRID through JSTS's operations", () => {
    const disc = fromWKT("POINT (0 0)", 3857).buffer(2, 1);
    expect([disc.getSRID(), disc.getCentroid().getSRID()]).toEqual([3857, 3857]);
    expect(disc.getArea()).toBeCloseTo(8);
    expect(disc.intersects(fromWKT("LINESTRING (1 0, 5 5)"))).toBe(true);
  });

  it("print as WKT", () => {
    const point = fromWKT("SRID=4326;POINT ZM (1 2 3 4)");
    expect([String(point), inspect(point), toDisplayWKT(point)]).toEqual([
      "POINT ZM(1 2 3 4)",
      "SRID=4326;POINT ZM(1 2 3 4)",
      "POINT (1 2)",
    ]);
  });
});

describe("WKT", () => {
  it.each([
    ["pointm(1 2 3)", "POINT M(1 2 3)"],
    ["POINT(1e22 -1.25E-7)", "POINT (10000000000000000000000 -0.000000125)"],
    ["POINT(-1.5e21 0.12345678901234568)", "POINT (-1500000000000000000000 0.1234567890123457)"],
    ["POINT(-0 -inf)", "POINT (-0 -Inf)"],
    ["\tMULTIPOINT(1 2,\n(3 4), EMPTY) ", "MULTIPOINT ((1 2), (3 4), EMPTY)"],
  ])("reads %j", (text, written) => expect(toWKT(fromWKT(text))).toBe(written));

  it.each([
    ["POINT (1 x)", 'expected a number at character 10, but found "x"'],
    ["POINT (1 2) POINT (3 4)", "expected the end at character 13"],
    ["", "expected a geometry type"],
    ["GEOMETRYCOLLECTION (".repeat(100_000), "nest at most 64 deep"],
  ])("refuses bad text %#", (text, message) => expect(() => fromWKT(text)).toThrow(message));

  it("reads back what it writes", () => {
    const check = (text) => {
      const shape = fromWKT(text);
      expect(writeWkb(fromWKT(toWKT(shape)))).toEqual(writeWkb(shape));
    };
    fc.assert(fc.property(anyWkt, check), SEEDED);
  });

  it("reads damaged text or explains why not", () => {
    fc.assert(
      fc.property(mutated(anyWkt), (text) => readsOrExplains(() => fromWKT(text))),
      SEEDED,
    );
  });
});

describe("WKB", () => {
  it("writes ISO codes", () => {
    expect(Buffer.from(writeWkb(fromWKT("MULTIPOINT M (1 2 3)")))).toEqual(wkb(2004, 1n, wkb(2001, 1, 2, 3)));
  });

  it("reads back every flavour", () => {
    const check = (text, extended, bigEndian) => {
      const srid = extended ? 2154 : 0;
      const shape = readWkb(writeWkb(fromWKT(text), { extended, bigEndian, srid }));
      expect([toWKT(shape), shape.getSRID()]).toEqual([toWKT(fromWKT(text)), srid]);
    };
    fc.assert(fc.property(anyWkt, fc.boolean(), fc.boolean(), check), SEEDED);
  });

  it("refuses bytes cut short anywhere", () => {
    const check = (text, cut) => {
      const bytes = writeWkb(fromWKT(text));
      expect(() => readWkb(bytes.subarray(0, cut % bytes.length))).toThrow("cut short");
    };
    fc.assert(fc.property(anyWkt, fc.nat(), check), SEEDED);
  });

  it("reads damaged bytes or explains why not", () => {
    const check = (text, at, byte) => {
      const bytes = writeWkb(fromWKT(text));
      readsOrExplains(() => readWkb(bytes.with(at % bytes.length, byte)));
    };
    fc.assert(fc.property(anyWkt, fc.nat(40), fc.oneof(fc.nat(17), fc.nat(255)), check), SEEDED);
  });

  it("refuses deep nesting and impossible counts", () => {
    expect(() => readWkb(Buffer.concat(Array(50_000).fill(wkb(7, 1n))))).toThrow("nest at most 64 deep");
    expect(() => readWkb(wkb(2, 0xffffffffn))).toThrow("cut short");
  });

  it("closes an open ring", () => {
    expect(toWKT(readWkb(wkb(3, 1n, 3n, 0, 0, 1, 0, 0, 1)))).toBe("POLYGON ((0 0, 1 0, 0 1, 0 0))");
  });

  it("turns curves into lines", () => {
    const arc = wkb(8, 3n, -1, 0, 0, 1, 1, 0);
    const halfDisc = readWkb(wkb(12, 1n, wkb(10, 1n, wkb(9, 2n, arc, wkb(2, 2n, 1, 0, -1, 0)))));
    expect([halfDisc.getGeometryType(), halfDisc.isValid()]).toEqual(["MultiPolygon", true]);
    expect(halfDisc.getArea()).toBeCloseTo(Math.PI / 2, 2);
    expect(halfDisc.getEnvelopeInternal().getMinY()).toBe(0);
    expect(readWkb(wkb(8, 3n, 0, 0, 2, 0, 0, 0)).getLength()).toBeCloseTo(2 * Math.PI, 2);
    expect(toWKT(readWkb(wkb(8, 3n, 0, 0, 1, 1, 2, 2)))).toBe("LINESTRING (0 0, 1 1, 2 2)");
  });
});

describe("GeoJSON", () => {
  it("keeps Z, and drops M and empty parts", () => {
    expect(toGeoJSON(fromWKT("MULTIPOINT ZM ((1 2 3 4), EMPTY)"))).toEqual({
      type: "MultiPoint",
      coordinates: [[1, 2, 3]],
    });
  });

  it("reads back what it writes", () => {
    const check = (text) => {
      const written = toGeoJSON(fromWKT(text));
      expect(toGeoJSON(fromGeoJSON(JSON.stringify(written)))).toEqual(written);
    };
    fc.assert(fc.property(anyWkt, check), SEEDED);
  });

  it("reads features", () => {
    const feature = { type: "Feature", properties: {}, geometry: { type: "Point", coordinates: [1, 2] } };
    const features = [feature, { ...feature, geometry: null }];
    expect(inspect(fromGeoJSON({ type: "FeatureCollection", features }, 4326))).toBe(
      "SRID=4326;GEOMETRYCOLLECTION (POINT (1 2))",
    );
    expect(() => fromGeoJSON(features[1])).toThrow("holds no geometry");
    expect(() => fromGeoJSON({ type: "Polygon", coordinates: [[1, 2]] })).toThrow("expected an array of numbers");
  });
});
