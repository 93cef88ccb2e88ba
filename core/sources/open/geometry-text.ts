// Columns of WKT, WKB or GeoJSON: how to recognise each, and SQL for its geometry and its SRID.
import { LONGITUDE_LATITUDE } from "../geometry-facts.js";

export const WKT_START =
  /^\s*(SRID=\d+;\s*)?((MULTI)?(POINT|LINESTRING|POLYGON)|GEOMETRYCOLLECTION)\s*(ZM|Z|M)?\s*(\(|EMPTY)/i;

export interface Encoding {
  readonly name: string;
  /** Takes text, or bytes as hex. */
  matches(sample: string): boolean;
  geometry(text: string): string;
  /** NULL where the value names none. */
  srid(text: string): string;
}

const bareHex = (text: string): string => `regexp_replace(${text}, '^(\\\\x|0x)', '')`;

function embeddedSrid(text: string): string {
  const hex = bareHex(text);
  const littleEndian = [17, 15, 13, 11].map((at) => `${hex}[${at}:${at + 1}]`).join(" || ");
  const flagged = "[2367ABEFabef]";
  return `TRY_CAST('0x' || CASE WHEN regexp_matches(${hex}, '^01.{6}${flagged}') THEN ${littleEndian} WHEN regexp_matches(${hex}, '^00${flagged}') THEN ${hex}[11:18] END AS INTEGER)`;
}

/** PostGIS adds a `crs` member to a geometry in any system but GeoJSON's own. One without a code is unknown. */
function memberSrid(text: string): string {
  const name = `regexp_extract(${text}, '"crs"\\s*:[^}]*"name"\\s*:\\s*"([^"]*)"', 1)`;
  const code = `TRY_CAST(regexp_extract(${name}, '(?i)(?:EPSG|ESRI)[:/].*?(\\d+)$', 1) AS INTEGER)`;
  return `CASE WHEN regexp_matches(${name}, '(?i)^$|CRS:?84$') THEN ${LONGITUDE_LATITUDE} ELSE ${code} END`;
}

export const ENCODINGS: readonly Encoding[] = [
  {
    name: "WKT",
    matches: (sample) => WKT_START.test(sample),
    geometry: (text) => `CAST(regexp_replace(${text}, '(?i)^\\s*SRID=\\d+;', '') AS GEOMETRY)`,
    srid: (text) => `TRY_CAST(regexp_extract(${text}, '(?i)^\\s*SRID=(\\d+);', 1) AS INTEGER)`,
  },
  {
    name: "WKB",
    matches: (sample) =>
      /^(\\x|0x)?(01(0[1-7]00|[EF][9A-F]03|D[1-7]07|B[9A-F]0B)00[02468ACE]0|00[02468ACE]0000[037B][\dA-F]{2})[\dA-F]{8,}$/i.test(
        sample,
      ),
    geometry: (text) => `ST_GeomFromWKB(unhex(${bareHex(text)}))`,
    srid: embeddedSrid,
  },
  {
    name: "GeoJSON",
    matches: (sample) =>
      /^\s*\{.*"(coordinates|geometries)"\s*:/s.test(sample) &&
      /"type"\s*:\s*"(Multi|Point|Line|Polygon|Geometry)/.test(sample) &&
      !sample.includes('"Feature"'),
    geometry: (text) => `CAST(ST_GeomFromGeoJSON(${text}) AS GEOMETRY)`,
    srid: memberSrid,
  },
];
