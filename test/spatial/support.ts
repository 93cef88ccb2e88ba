import { isGeometry, toWKT } from "redrock";

/** An expression and its value, or a pattern for its error. `{POINT (1 2)}` stands for that geometry. */
export type Case = [expression: string, expected: unknown];

export const expandWkt = (sql: string) => sql.replace(/\{([A-Z][^{}]*)\}/g, "ST_GeomFromWKT('$1')");

const round = (value: number) => Number(value.toFixed(6)) + 0;

/** A value with geometries as EWKT, bytes as hexadecimal text, and numbers rounded to six decimals. */
export function plain(value) {
  if (isGeometry(value)) {
    const text = toWKT(value).replace(/-?\d+(\.\d+)?/g, (number) => String(round(Number(number))));
    return value.getSRID() ? `SRID=${value.getSRID()};${text}` : text;
  }
  if (typeof value === "number") return round(value);
  if (value instanceof Uint8Array) return Buffer.from(value).toString("hex");
  if (Array.isArray(value)) return value.map(plain);
  if (value?.constructor !== Object) return value;
  return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, plain(field)]));
}

export const BOX = "{POLYGON ((0 0, 0 4, 6 4, 6 0, 0 0))}";
export const SHIFTED_BOX = "{POLYGON ((3 2, 3 6, 9 6, 9 2, 3 2))}";
export const FRAME = "{POLYGON ((0 0, 10 0, 10 10, 0 10, 0 0), (4 4, 4 6, 6 6, 6 4, 4 4))}";
export const DENTED = "{POLYGON ((0 0, 10 0, 10 6, 5 5, 0 6, 0 0))}";
export const CROSSED = "{POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))}";
export const PATH = "{LINESTRING (0 0, 6 8, 16 8)}";
export const TRACK = "{LINESTRING ZM (0 0 1 100, 6 8 3 200, 16 8 2 600)}";
export const MIXED = "{GEOMETRYCOLLECTION (POINT (9 9), LINESTRING (0 0, 0 2), POLYGON ((1 1, 1 3, 3 1, 1 1)))}";
