// Functions that read geometries from text.
import { coordinate, lineString, point, polygon } from "../../geometry/build.js";
import { parseGeoJson, readGeoJson } from "../../geometry/geojson.js";
import { type Coordinate, type Geometry, isLine } from "../../geometry/types.js";
import { readLeadingWkt, splitEwkt } from "../../geometry/wkt-reader.js";
import type { FunctionEntry, Signature, SqlTemplate } from "../../sql/function.js";
import { constantOf } from "../../sql/plan.js";
import { readGml, readKml } from "./algorithms/xml-reader.js";
import { define, sridFromArgument } from "./define.js";
import { isKind } from "./sql.js";

/** The names that Sedona accepts in place of a delimiter. */
const NAMED_DELIMITERS = new Map(
  Object.entries({
    csv: ",",
    comma: ",",
    tsv: "\t",
    tab: "\t",
    questionmark: "?",
    singlequote: "'",
    quote: '"',
    underscore: "_",
    dash: "-",
    percent: "%",
    tilde: "~",
    pipe: "|",
    semicolon: ";",
  }),
);

/** What DuckDB reads as Sedona does: one tagless geometry that is not a collection, with two numbers to a vertex. */
const PLAIN_WKT = String.raw`(MULTI)?(POINT|LINESTRING|POLYGON) ?\(+-?\d[\d.]* -?\d[\d.]*([\d.]|[, ()]-?)*\)`;

const wktSql: SqlTemplate = ([text], context) => {
  // DuckDB lets an open ring or a line of one point through. GEOS, which ST_Boundary calls, does not.
  const checked = context.bind(
    `ST_GeomFromText(${text})`,
    (shape) =>
      `CASE WHEN ${isKind(shape, "POINT")} THEN ${shape} WHEN ST_Boundary(${shape}) IS NOT NULL THEN ${shape} END`,
  );
  return `coalesce(CASE WHEN regexp_full_match(${text}, '${PLAIN_WKT}') THEN TRY(${checked}) END, ${context.fallback()})`;
};

export function readEwkt(text: string): Geometry {
  const { srid, wkt } = splitEwkt(text);
  return readLeadingWkt(wkt, srid);
}

/** For extended WKT: a constant's prefix settles the SRID at analysis. */
export const ewktSrid: Signature["srid"] = ([text]) => {
  const value = constantOf(text);
  return typeof value === "string" ? (splitEwkt(value).srid ?? 0) : undefined;
};

/** Reads WKT that starts with `keyword`. Any other text gives NULL. */
export function readKind(keyword: string, text: string, srid: number): Geometry | null {
  return text.trimStart().toUpperCase().startsWith(keyword) ? readLeadingWkt(text, srid) : null;
}

function fromKind(name: string, keyword: string, sample: string): FunctionEntry {
  return define({
    name,
    help: `Reads the WKT of a ${keyword}; any other text gives NULL.`,
    example: `${name}('${keyword} ${sample}')`,
    params: "wkt string, srid int = 0",
    returns: "geometry",
    ...sridFromArgument(1),
    js: (text: string, srid: number) => readKind(keyword, text, srid),
  });
}

function readVertices(text: string, delimiter: string): Coordinate[] {
  const numbers = text.split(NAMED_DELIMITERS.get(delimiter.toLowerCase()) ?? delimiter).map((word) => {
    if (word.trim() && !Number.isNaN(Number(word))) return Number(word);
    throw new Error(`"${word.slice(0, 40)}" is not a number. For WKT, use ST_GeomFromWKT.`);
  });
  const count = Math.floor(numbers.length / 2);
  // A lone point may be followed by a height, which Sedona ignores.
  if (numbers.length % 2 === 1 && count !== 1)
    throw new Error(`Expected pairs of x and y, but got ${numbers.length} numbers.`);
  return Array.from({ length: count }, (_, i) => coordinate(numbers[2 * i]!, numbers[2 * i + 1]!));
}

function fromDelimited(
  name: string,
  kind: string,
  sample: string,
  make: (vertices: Coordinate[]) => Geometry,
): FunctionEntry {
  return define({
    name,
    help: `Makes a ${kind} from x and y values with a delimiter between them.`,
    example: `${name}('${sample}', ',')`,
    params: "text string, delimiter string",
    returns: "geometry",
    js: (text: string, delimiter: string) =>
      delimiter.toLowerCase() === "wkt" ? readLeadingWkt(text) : make(readVertices(text, delimiter)),
  });
}

export const textParsers: FunctionEntry[] = [
  define({
    name: "ST_GeomFromWKT",
    aliases: ["ST_GeomFromText", "ST_GeometryFromText"],
    help: "Reads well-known text.",
    example: "ST_GeomFromWKT('POINT (13.4 52.5)', 4326)",
    params: "wkt string, srid int = 0",
    returns: "geometry",
    ...sridFromArgument(1, wktSql),
    js: readLeadingWkt,
  }),
  define({
    name: "ST_GeomFromEWKT",
    help: "Reads well-known text that may start with an SRID.",
    example: "ST_GeomFromEWKT('SRID=4326;POINT (13.4 52.5)')",
    params: "ewkt string",
    returns: "geometry",
    srid: ewktSrid,
    js: readEwkt,
  }),
  define({
    name: "ST_LineFromText",
    help: "Reads the WKT of a line; that of another geometry gives NULL.",
    example: "ST_LineFromText('LINESTRING (0 0, 3 4)')",
    params: "wkt string",
    returns: "geometry",
    js: (text: string) => [readLeadingWkt(text)].find(isLine),
  }),
  fromKind("ST_MPointFromText", "MULTIPOINT", "(0 0, 3 4)"),
  fromKind("ST_MLineFromText", "MULTILINESTRING", "((0 0, 3 4))"),
  fromKind("ST_MPolyFromText", "MULTIPOLYGON", "(((0 0, 4 0, 4 3, 0 0)))"),
  fromKind("ST_GeomCollFromText", "GEOMETRYCOLLECTION", "(POINT (1 2))"),
  fromDelimited("ST_PointFromText", "point", "13.4,52.5", ([vertex]) => point(vertex)),
  fromDelimited("ST_LineStringFromText", "line", "0,0,3,4", (vertices) => lineString(vertices)),
  fromDelimited("ST_PolygonFromText", "polygon", "0,0,4,0,4,3,0,0", (vertices) => polygon([vertices])),
  define({
    name: "ST_GeomFromGeoJSON",
    help: "Reads a GeoJSON geometry, feature or feature collection.",
    example: `ST_GeomFromGeoJSON('{"type": "Point", "coordinates": [13.4, 52.5]}')`,
    params: "geojson string",
    returns: "geometry",
    js: (text: string) => readGeoJson(parseGeoJson(text)),
  }),
  define({
    name: "ST_GeomFromGML",
    help: "Reads a GML 2 or GML 3 geometry, with the SRID of its srsName.",
    example: "ST_GeomFromGML('<gml:Point><gml:coordinates>1,2</gml:coordinates></gml:Point>')",
    params: "gml string",
    returns: "geometry",
    srid: "value",
    js: readGml,
  }),
  define({
    name: "ST_GeomFromKML",
    help: "Reads a KML geometry.",
    example: "ST_GeomFromKML('<Point><coordinates>13.4,52.5</coordinates></Point>')",
    params: "kml string",
    returns: "geometry",
    js: readKml,
  }),
];
