// Functions that write geometries as text or bytes.
import { ordinatesOf } from "../../geometry/parts.js";
import type { Geometry } from "../../geometry/types.js";
import { writeWkb } from "../../geometry/wkb.js";
import { toWKT } from "../../geometry/wkt.js";
import type { FunctionEntry } from "../../sql/function.js";
import { writeGeoJson, writeGml, writeKml } from "./algorithms/text-writers.js";
import { define } from "./define.js";
import { BERLIN, LINE, POINT } from "./samples.js";
import { isFlat, where } from "./sql.js";

/** Where DuckDB's WKT departs from Sedona's: bare multipoint members, tags, exponents and long fractions. */
const UNLIKE_SEDONA = String.raw`MULTIPOINT|EMPTY| [ZM]|[a-z]|\.\d{17}`;

/** Sedona's WKB marks Z as PostGIS does, and has no M. */
function sedonaWkb(shape: Geometry, srid: number, bigEndian = false): Uint8Array {
  return writeWkb(shape, { extended: true, srid, bigEndian, ordinates: { z: ordinatesOf(shape).z, m: false } });
}

function hexEwkb(shape: Geometry, endian = "NDR"): string {
  if (!/^[NX]DR$/i.test(endian))
    throw new Error(`The byte order is NDR (little-endian) or XDR (big-endian), not "${endian}".`);
  return Buffer.from(sedonaWkb(shape, shape.getSRID(), /^X/i.test(endian)))
    .toString("hex")
    .toUpperCase();
}

function geoJson(shape: Geometry, form = "simple"): string {
  const geometry = writeGeoJson(shape);
  const feature = `{"type":"Feature","geometry":${geometry},"properties":{}}`;
  switch (form.toLowerCase()) {
    case "simple":
      return geometry;
    case "feature":
      return feature;
    case "featurecollection":
      return `{"type":"FeatureCollection","features":[${feature}]}`;
    default:
      throw new Error(`The type is 'simple', 'feature' or 'featurecollection', not '${form}'.`);
  }
}

const ewkt =
  (separator: string) =>
  (shape: Geometry): string =>
    `${shape.getSRID() ? `SRID=${shape.getSRID()}${separator}` : ""}${toWKT(shape)}`;

export const output: FunctionEntry[] = [
  define({
    name: "ST_AsText",
    help: "Writes well-known text.",
    example: `ST_AsText(${POINT})`,
    params: "geom geometry",
    returns: "string",
    sql: ([shape], context) =>
      context.bind(`ST_AsText(${shape})`, (text) =>
        where(`NOT regexp_matches(${text}, '${UNLIKE_SEDONA}')`, text, context),
      ),
    js: toWKT,
  }),
  {
    name: "ST_AsEWKT",
    help: "Writes well-known text, after the SRID where that is not 0.",
    example: `ST_AsEWKT(ST_SetSRID(${BERLIN}, 4326))`,
    signatures: [
      { params: "geom geometry", returns: "string", js: ewkt(";") },
      { params: "geog geography", returns: "string", js: ewkt("; ") },
    ],
  },
  define({
    name: "ST_AsBinary",
    help: "Writes well-known binary, with Z but without M.",
    example: `ST_AsBinary(${POINT})`,
    params: "geom geometry",
    returns: "binary",
    sql: ([shape], context) => where(isFlat(shape!), `ST_AsWKB(${shape})`, context),
    js: (shape: Geometry) => sedonaWkb(shape, 0),
  }),
  define({
    name: "ST_AsEWKB",
    help: "Writes extended well-known binary, with the SRID and Z but without M.",
    example: `ST_AsEWKB(ST_SetSRID(${BERLIN}, 4326))`,
    params: "geom geometry",
    returns: "binary",
    js: (shape: Geometry) => sedonaWkb(shape, shape.getSRID()),
  }),
  define({
    name: "ST_AsHEXEWKB",
    help: "Writes extended well-known binary as hexadecimal text, in the byte order NDR (the default) or XDR.",
    example: `ST_AsHEXEWKB(${POINT}, 'XDR')`,
    params: "geom geometry, endian? string",
    returns: "string",
    js: hexEwkb,
  }),
  define({
    name: "ST_AsGeoJSON",
    help: "Writes GeoJSON, of the type 'simple' (the default), 'feature' or 'featurecollection'.",
    example: `ST_AsGeoJSON(${BERLIN}, 'feature')`,
    params: "geom geometry, type? string",
    returns: "string",
    js: geoJson,
  }),
  define({
    name: "ST_AsGML",
    help: "Writes GML 2.",
    example: `ST_AsGML(${LINE})`,
    params: "geom geometry",
    returns: "string",
    js: writeGml,
  }),
  define({
    name: "ST_AsKML",
    help: "Writes KML.",
    example: `ST_AsKML(${BERLIN})`,
    params: "geom geometry",
    returns: "string",
    js: writeKml,
  }),
];
