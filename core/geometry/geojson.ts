import type * as GeoJSON from "geojson";
import { collection, coordinate, lineString, point, polygon } from "./build.js";
import { checkNesting, partsOf, ringsOf } from "./parts.js";
import { type Coordinate, type Geometry, isLine, isPoint, isPolygon } from "./types.js";

const excerpt = (value: unknown): string =>
  Array.isArray(value) ? "an array" : String(JSON.stringify(value)).slice(0, 60);

function listOf(value: unknown, what: string): unknown[] {
  if (Array.isArray(value)) return value;
  throw new Error(`Invalid GeoJSON: expected an array of ${what}, but found ${excerpt(value)}.`);
}

function readPosition(value: unknown): Coordinate {
  const [x, y, z, m] = listOf(value, "numbers");
  if (typeof x !== "number" || typeof y !== "number") {
    throw new Error(`Invalid GeoJSON: a position starts with two numbers, but found ${excerpt(x)} and ${excerpt(y)}.`);
  }
  return coordinate(x, y, typeof z === "number" ? z : Number.NaN, typeof m === "number" ? m : Number.NaN);
}

const readPath = (value: unknown): Coordinate[] => listOf(value, "positions").map(readPosition);

const SIMPLE_READERS = {
  Point: (value: unknown, srid: number): Geometry =>
    point(listOf(value, "numbers").length > 0 ? readPosition(value) : null, srid),
  LineString: (value: unknown, srid: number): Geometry => lineString(readPath(value), srid),
  Polygon: (value: unknown, srid: number): Geometry => polygon(listOf(value, "rings").map(readPath), srid),
};

/** Reads parsed GeoJSON. JSON's null, and a feature without a geometry, give null. */
export function readGeoJson(value: unknown, srid = 0, depth = 0): Geometry | null {
  if (value === null) return null;
  checkNesting(depth);
  const { type, coordinates, geometry = null, geometries, features } = (value ?? {}) as Record<string, unknown>;
  const members = (list: unknown[]): Geometry[] => list.flatMap((item) => readGeoJson(item, srid, depth + 1) ?? []);
  switch (type) {
    case "Point":
    case "LineString":
    case "Polygon":
      return SIMPLE_READERS[type](coordinates, srid);
    case "MultiPoint":
    case "MultiLineString":
    case "MultiPolygon": {
      const read = SIMPLE_READERS[type.slice("Multi".length) as keyof typeof SIMPLE_READERS];
      return collection(
        type,
        listOf(coordinates, "parts").map((part) => read(part, srid)),
        srid,
      );
    }
    case "GeometryCollection":
      return collection(type, members(listOf(geometries, "geometries")), srid);
    case "FeatureCollection":
      return collection("GeometryCollection", members(listOf(features, "features")), srid);
    case "Feature":
      return readGeoJson(geometry, srid, depth + 1);
    default:
      throw new Error(`Invalid GeoJSON: "type" must name a geometry or a feature, but is ${excerpt(type)}.`);
  }
}

export function parseGeoJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (cause) {
    throw new Error(`Invalid GeoJSON: ${(cause as Error).message}`, { cause });
  }
}

/**
 * Reads a GeoJSON geometry, as an object or as text, keeping Z and M. A feature gives its geometry, and a feature
 * collection gives a collection of them. The SRID is `srid`, by default 0 as in Sedona.
 *
 * @example
 * fromGeoJSON({ type: "Point", coordinates: [13.4, 52.5] }, 4326);
 */
export function fromGeoJSON(geojson: GeoJSON.GeoJSON | object | string, srid = 0): Geometry {
  const geometry = readGeoJson(typeof geojson === "string" ? parseGeoJson(geojson) : geojson, srid);
  if (!geometry) throw new Error("This GeoJSON holds no geometry: it is null, or a feature whose geometry is null.");
  return geometry;
}

const position = ({ x, y, z }: Coordinate): number[] => (Number.isNaN(z) ? [x, y] : [x, y, z]);

function coordinatesOf(shape: Geometry): unknown[] {
  if (isPoint(shape)) return shape.getCoordinates().flatMap(position);
  if (isLine(shape)) return shape.getCoordinates().map(position);
  // GeoJSON has no way to write an empty part.
  return (isPolygon(shape) ? ringsOf(shape) : partsOf(shape)).filter((part) => !part.isEmpty()).map(coordinatesOf);
}

/**
 * Gives a geometry as a GeoJSON object, with Z but without M. Coordinates are not reprojected.
 *
 * @example
 * toGeoJSON(fromWKT("POINT (1 2)")); // { type: "Point", coordinates: [1, 2] }
 */
export function toGeoJSON(geometry: Geometry): GeoJSON.Geometry {
  const type = isLine(geometry) ? "LineString" : geometry.getGeometryType();
  if (type === "GeometryCollection") return { type, geometries: partsOf(geometry).map(toGeoJSON) };
  return { type, coordinates: coordinatesOf(geometry) } as GeoJSON.Geometry;
}
