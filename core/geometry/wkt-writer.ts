import { type Ordinates, partsOf, ringsOf } from "./parts.js";
import { type Geometry, isCollection, isPolygon } from "./types.js";

const MAX_DECIMALS = 16;

/** A number as JTS prints it: no exponent, and at most 16 decimals. */
function formatOrdinate(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? "NaN" : value > 0 ? "Inf" : "-Inf";
  if (Object.is(value, -0)) return "-0";
  const text = String(value);
  const [digits, exponent] = text.split("e+") as [string, string?];
  if (exponent) return digits.replace(".", "").padEnd(Number(exponent) + (value < 0 ? 2 : 1), "0");
  const point = text.indexOf(".");
  if (!text.includes("e") && (point < 0 || text.length - point - 1 <= MAX_DECIMALS)) return text;
  return value.toFixed(MAX_DECIMALS).replace(/\.?0+$/, "");
}

const listed = (items: string[]): string => (items.length > 0 ? `(${items.join(", ")})` : "EMPTY");

function body(shape: Geometry, ordinates: Ordinates): string {
  if (isPolygon(shape)) return listed(ringsOf(shape).map((ring) => body(ring, ordinates)));
  if (isCollection(shape)) {
    const write = shape.getGeometryType() === "GeometryCollection" ? tagged : body;
    return listed(partsOf(shape).map((part) => write(part, ordinates)));
  }
  return listed(
    shape.getCoordinates().map((vertex) => {
      const z = ordinates.z ? ` ${formatOrdinate(vertex.z)}` : "";
      const m = ordinates.m ? ` ${formatOrdinate(vertex.getM())}` : "";
      return `${formatOrdinate(vertex.x)} ${formatOrdinate(vertex.y)}${z}${m}`;
    }),
  );
}

function tagged(shape: Geometry, ordinates: Ordinates): string {
  const tag = `${ordinates.z ? "Z" : ""}${ordinates.m ? "M" : ""}`;
  const text = body(shape, ordinates);
  const type = shape.getGeometryType().replace("LinearRing", "LineString").toUpperCase();
  return `${type} ${tag}${tag && text === "EMPTY" ? " " : ""}${text}`;
}

/**
 * Writes a geometry as WKT, with Z and M, as `ST_AsText` does.
 *
 * @example
 * toWKT(fromWKT("point(1 2 3)")); // "POINT Z(1 2 3)"
 */
export function toWKT(geometry: Geometry): string {
  const vertices = geometry.getCoordinates();
  const z = vertices.some((vertex) => !Number.isNaN(vertex.z));
  const m = vertices.some((vertex) => !Number.isNaN(vertex.getM()));
  return tagged(geometry, { z, m });
}

/** WKT as `show` prints it: x and y alone. */
export function toDisplayWKT(geometry: Geometry): string {
  return tagged(geometry, { z: false, m: false });
}
