// Functions that make and convert geographies: shapes whose edges are great circles.
import { collection, coordinate, mapPaths, point } from "../../geometry/build.js";
import { leavesOf, pathsOf } from "../../geometry/parts.js";
import { type Geometry, isPolygon } from "../../geometry/types.js";
import { readLeadingWkt } from "../../geometry/wkt-reader.js";
import type { FunctionEntry } from "../../sql/function.js";
import { readBytes, wkbSignatures } from "./binary-parsers.js";
import { define, sridFromArgument } from "./define.js";
import { type Box, geohashBox } from "./geohash.js";
import { ewktSrid, readEwkt, readKind } from "./parsers.js";
import { isAnticlockwise } from "./properties.js";
import { anticlockwiseBox, boxOfRect, loopOf, polylineOf } from "./s2.js";
import { BERLIN, POINT_HEX } from "./samples.js";

/** As in Sedona: x and y alone, no repeated vertices, and a clockwise hole reversed from its last vertex. */
function toGeography(shape: Geometry): Geometry {
  return mapPaths(shape, (vertices, role) => {
    const distinct = vertices.filter((vertex, i) => i === 0 || !vertex.equals2D(vertices[i - 1]!));
    const path = (distinct.length < (role === "line" ? 2 : 4) ? vertices : distinct).map(({ x, y }) =>
      coordinate(x, y),
    );
    return role === "hole" && !isAnticlockwise(path) ? [...path.slice(0, -1).reverse(), path.at(-2)!] : path;
  });
}

export function geographyEnvelope(shape: Geometry, splitAtAntimeridian: boolean): Geometry {
  const bounds = leavesOf(shape)
    .filter((leaf) => !leaf.isEmpty())
    .map((leaf) => (isPolygon(leaf) ? loopOf : polylineOf)(pathsOf(leaf)[0]!).rectBound());
  if (bounds.length === 0) return shape;
  if (shape.getNumPoints() === 1) return point(shape.getCoordinates()[0]);
  // The way through three dimensions and back leaves noise in the last digits.
  const [west, south, east, north] = boxOfRect(bounds.reduce((all, one) => all.union(one))).map(
    (degrees) => Number(degrees.toFixed(11)) + 0,
  ) as Box;
  if (!splitAtAntimeridian || west <= east) return anticlockwiseBox([west, south, east, north]);
  return collection("MultiPolygon", [
    anticlockwiseBox([west, south, 180, north]),
    anticlockwiseBox([-180, south, east, north]),
  ]);
}

export const geographyFunctions: FunctionEntry[] = [
  define({
    name: "ST_GeogFromWKT",
    aliases: ["ST_GeogFromText"],
    help: "Reads a geography from well-known text.",
    example: "ST_GeogFromWKT('POINT (13.4 52.5)', 4326)",
    params: "wkt string, srid int = 0",
    returns: "geography",
    ...sridFromArgument(1),
    js: (text: string, srid: number) => toGeography(readLeadingWkt(text, srid)),
  }),
  define({
    name: "ST_GeogFromEWKT",
    help: "Reads a geography from well-known text that may start with an SRID.",
    example: "ST_GeogFromEWKT('SRID=4326;POINT (13.4 52.5)')",
    params: "ewkt string",
    returns: "geography",
    srid: ewktSrid,
    js: (text: string) => toGeography(readEwkt(text)),
  }),
  define({
    name: "ST_GeogCollFromText",
    help: "Reads a geography from the WKT of a GEOMETRYCOLLECTION; any other text gives NULL.",
    example: "ST_GeogCollFromText('GEOMETRYCOLLECTION (POINT (13.4 52.5))')",
    params: "wkt string, srid int = 0",
    returns: "geography",
    ...sridFromArgument(1),
    js: (text: string, srid: number) => {
      const shape = readKind("GEOMETRYCOLLECTION", text, srid);
      return shape && toGeography(shape);
    },
  }),
  {
    name: "ST_GeogFromWKB",
    help: "Reads a geography from well-known binary.",
    example: `ST_GeogFromWKB(X'${POINT_HEX}', 4326)`,
    signatures: wkbSignatures(", srid int = 0", "geography", (value, srid) => toGeography(readBytes(value, srid))),
  },
  {
    name: "ST_GeogFromEWKB",
    help: "Reads a geography from extended well-known binary, with its SRID.",
    example: `ST_GeogFromEWKB(X'${POINT_HEX}')`,
    signatures: wkbSignatures("", "geography", (value) => toGeography(readBytes(value))),
  },
  define({
    name: "ST_GeogFromGeoHash",
    help: "Gives the cell of a geohash, or of its first characters, as a geography.",
    example: "ST_GeogFromGeoHash('u33d')",
    params: "geohash string, precision int = NULL",
    returns: "geography",
    srid: 4326,
    takesNull: true,
    js: (hash: string | null, precision: number | null) => {
      const box = geohashBox(hash, precision);
      return box && anticlockwiseBox(box);
    },
  }),
  define({
    name: "ST_GeomToGeography",
    help: "Turns a geometry in longitude and latitude into a geography.",
    example: `ST_GeomToGeography(${BERLIN})`,
    params: "geom geometry",
    returns: "geography",
    js: toGeography,
  }),
  define({
    name: "ST_GeogToGeometry",
    help: "Turns a geography into a geometry.",
    example: "ST_GeogToGeometry(ST_GeogFromWKT('POINT (13.4 52.5)'))",
    params: "geog geography",
    returns: "geometry",
    js: (shape: Geometry) => mapPaths(shape, (path, role) => (role === "hole" ? path.toReversed() : path)),
  }),
];
