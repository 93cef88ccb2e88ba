import { BOX, type Case, PATH, TRACK } from "../support.js";

const POINT = "010100000000000000000014400000000000001840";
const POINT_3857 = "0101000020110f000000000000000014400000000000001840";
const LINE = "0102000000020000000000000000000000000000000000000000000000000014400000000000001840";

export const constructors: Case[] = [
  ["ST_Point(5, '6.5')", "POINT (5 6.5)"],
  ["ST_PointZ(5, 6, 7, 4979)", "SRID=4979;POINT Z(5 6 7)"],
  ["ST_PointZ(5, 6, 7, NULL)", null],
  ["ST_PointM(5, 6, 7)", "POINT ZM(5 6 0 7)"],
  ["ST_PointZM(5, 6, 7, 8)", "POINT ZM(5 6 7 8)"],
  ["ST_MakePoint(5, 6, NULL)", "POINT (5 6)"],
  ["ST_MakePoint(5, 6, 7)", "POINT Z(5 6 7)"],
  ["ST_MakePointM(5, 6, 7)", "POINT M(5 6 7)"],
  ["ST_MakeEnvelope(0, 1, 2, 3, 3857)", "SRID=3857;POLYGON ((0 1, 0 3, 2 3, 2 1, 0 1))"],
  ["ST_PolygonFromEnvelope(2, 3, 0, 1)", "POLYGON ((2 3, 2 1, 0 1, 0 3, 2 3))"],
  ["ST_MakeLine(ST_Point(0, 0), ST_Point(5, 6))", "LINESTRING (0 0, 5 6)"],
  [`ST_MakeLine(${PATH}, ST_Point(20, 0))`, "LINESTRING (0 0, 6 8, 16 8, 20 0)"],
  ["ST_MakeLine(array(ST_Point(0, 0), {POINT EMPTY}, ST_Point(1, 1)))", "LINESTRING (0 0, 1 1)"],
  [`ST_MakeLine(${PATH}, ${BOX})`, /points or lines, but got a Polygon/],
  ["ST_LineFromMultiPoint({MULTIPOINT (3 3, 1 0)})", "LINESTRING (3 3, 1 0)"],
  [
    "ST_MakePolygon({LINESTRING (0 0, 9 0, 0 9, 0 0)}, array({LINESTRING (1 1, 1 2, 2 1, 1 1)}))",
    "POLYGON ((0 0, 9 0, 0 9, 0 0), (1 1, 1 2, 2 1, 1 1))",
  ],
  [`ST_MakePolygon(${PATH})`, null],
  ["ST_Polygon({LINESTRING (0 0, 9 0, 0 9, 0 0)}, 2154)", "SRID=2154;POLYGON ((0 0, 9 0, 0 9, 0 0))"],
  ["ST_Collect(NULL, ST_SetSRID(ST_Point(1, 1), 4326), ST_Point(2, 2))", "SRID=4326;MULTIPOINT ((1 1), (2 2))"],
  ["ST_Collect(array(ST_Point(1, 1), {POINT EMPTY}))", "MULTIPOINT ((1 1), EMPTY)"],
  [`ST_Collect(ST_Point(1, 1), ${PATH})`, "GEOMETRYCOLLECTION (POINT (1 1), LINESTRING (0 0, 6 8, 16 8))"],
  [`ST_Multi(${PATH})`, "MULTILINESTRING ((0 0, 6 8, 16 8))"],
  [`ST_Points(${PATH})`, "MULTIPOINT ((0 0), (6 8), (16 8))"],
];

export const reading: Case[] = [
  ["ST_GeomFromWKT('multipoint(1 1,2 2)', 4326)", "SRID=4326;MULTIPOINT ((1 1), (2 2))"],
  ["ST_GeomFromText('POINT (1 1 4)')", "POINT Z(1 1 4)"],
  ["ST_GeometryFromText('POLYGON ((0 0, 1 0, 1 1, 0 1))')", /must end where it starts/],
  ["ST_GeomFromWKT('LINESTRING (1 1)')", /at least 2 points/],
  ["ST_GeomFromWKT('SRID=4326;POINT (1 1)')", /ST_GeomFromEWKT/],
  ["ST_GeomFromEWKT('SRID=2056;POINT M (1 1 4)')", "SRID=2056;POINT M(1 1 4)"],
  ["ST_LineFromText('LINESTRING (0 0, 5 6)')", "LINESTRING (0 0, 5 6)"],
  ["ST_LineFromText('MULTILINESTRING ((0 0, 5 6))')", null],
  ["ST_MPointFromText('MULTIPOINT (5 6)', 4326)", "SRID=4326;MULTIPOINT ((5 6))"],
  ["ST_MLineFromText('LINESTRING (0 0, 5 6)')", null],
  ["ST_MPolyFromText('MULTIPOLYGON (((0 0, 1 0, 0 1, 0 0)))')", "MULTIPOLYGON (((0 0, 1 0, 0 1, 0 0)))"],
  ["ST_GeomCollFromText('GEOMETRYCOLLECTION (POINT (5 6))')", "GEOMETRYCOLLECTION (POINT (5 6))"],
  ["ST_PointFromText('5.5|6', '|')", "POINT (5.5 6)"],
  ["ST_LineStringFromText('0 0 5 6', ' ')", "LINESTRING (0 0, 5 6)"],
  ["ST_LineStringFromText('0,0,5,6,7', ',')", /pairs of x and y/],
  ["ST_PolygonFromText('0;0;1;0;0;1;0;0', 'semicolon')", "POLYGON ((0 0, 1 0, 0 1, 0 0))"],
  ["ST_GeomFromGeoJSON('null')", null],
  ["ST_GeomFromGeoJSON(NULL)", null],
  [`ST_GeomFromGeoJSON('{"type": "Polygon", "coordinates": []}')`, "POLYGON EMPTY"],
  [`ST_GeomFromGeoJSON('{"type": "Point", "coordinates": [5, 6, 120]}')`, "POINT Z(5 6 120)"],
  [`ST_GeomFromGeoJSON('{"type": "Point", "coordinates": ["5", 6]}')`, /Invalid GeoJSON/],
  [
    `ST_GeomFromGML('<LineString srsName="urn:ogc:def:crs:EPSG::25832"><posList>0 0 5 6</posList></LineString>')`,
    "SRID=25832;LINESTRING (0 0, 5 6)",
  ],
  ["ST_GeomFromWKT('LINESTRING (0 0, 1-1)')", /Invalid WKT/],
  ["ST_GeomFromKML('<Point><coordinates>&#49;,<![CDATA[2]]></coordinates></Point>')", "POINT (1 2)"],
  [
    `ST_GeomFromGML('<gml:LineString><gml:coordinates cs=";" decimal=",">1,5;2 3;4,5</gml:coordinates></gml:LineString>')`,
    "LINESTRING (1.5 2, 3 4.5)",
  ],
  ["ST_GeomFromGML('<Point><coordinates>5,6</Point>')", /Invalid XML/],
  [
    "ST_GeomFromKML('<LineString><tessellate>1</tessellate><coordinates>0,0,1 5, 6,2</coordinates></LineString>')",
    "LINESTRING Z(0 0 1, 5 6 2)",
  ],
  [`ST_GeomFromWKB(X'${POINT}')`, "POINT (5 6)"],
  [`ST_GeomFromEWKB('${POINT_3857}')`, "SRID=3857;POINT (5 6)"],
  ["ST_GeomFromWKB('POINT (5 6)')", /hexadecimal/],
  [`ST_PointFromWKB(X'${POINT_3857}', 4326)`, "SRID=4326;POINT (5 6)"],
  [`ST_LineFromWKB(X'${POINT}')`, null],
  [`ST_LinestringFromWKB('${LINE}')`, "LINESTRING (0 0, 5 6)"],
  [`ST_GeomFromMySQL(X'110f0000${POINT}')`, "SRID=3857;POINT (5 6)"],
];

export const writing: Case[] = [
  [`ST_AsText(${TRACK})`, "LINESTRING ZM(0 0 1 100, 6 8 3 200, 16 8 2 600)"],
  ["ST_AsText(ST_Point(1e-8, 0.7D + 0.1D))", "POINT (0.00000001 0.7999999999999999)"],
  ["ST_AsText({MULTIPOINT (5 6)})", "MULTIPOINT ((5 6))"],
  ["ST_AsEWKT(ST_SetSRID(ST_Point(5, 6), 3857))", "SRID=3857;POINT (5 6)"],
  ["ST_AsBinary(ST_MakePointM(5, 6, 7))", POINT],
  ["ST_AsEWKB(ST_SetSRID(ST_Point(5, 6), 3857))", POINT_3857],
  ["ST_AsHEXEWKB(ST_Point(5, 6), 'xdr')", "000000000140140000000000004018000000000000"],
  ["ST_AsGeoJSON(ST_Point(5, 2e7))", '{"type":"Point","coordinates":[5.0,2.0E7]}'],
  [
    "ST_AsGeoJSON({POINT EMPTY}, 'Feature')",
    '{"type":"Feature","geometry":{"type":"Point","coordinates":[]},"properties":{}}',
  ],
  ["ST_AsGML(ST_Point(5, 6))", "<gml:Point>\n  <gml:coordinates>\n    5.0,6.0 \n  </gml:coordinates>\n</gml:Point>\n"],
  ["ST_AsKML(ST_PointZ(5, 6, 7))", "<Point>\n  <coordinates>5.0,6.0,7.0</coordinates>\n</Point>\n"],
];

export const geography: Case[] = [
  ["ST_AsEWKT(ST_GeogFromWKT('POINT Z (5.125 6 7)', 4326))", "SRID=4326; POINT (5.125 6)"],
  ["ST_GeogFromText('LINESTRING (0 0, 5 6)')", "LINESTRING (0 0, 5 6)"],
  ["ST_GeogFromEWKT('SRID=4269;POINT (5 6)')", "SRID=4269;POINT (5 6)"],
  ["ST_GeogCollFromText('POINT (5 6)')", null],
  [`ST_GeogFromWKB(X'${POINT}', 4326)`, "SRID=4326;POINT (5 6)"],
  [`ST_GeogFromEWKB(X'${POINT_3857}')`, "SRID=3857;POINT (5 6)"],
  ["ST_GeogFromGeoHash('s')", "SRID=4326;POLYGON ((0 0, 45 0, 45 45, 0 45, 0 0))"],
  [`ST_GeogToGeometry(ST_GeomToGeography(ST_SetSRID(${TRACK}, 4326)))`, "SRID=4326;LINESTRING (0 0, 6 8, 16 8)"],
  // The great circle between these points peaks at atan(tan 45° / cos 45°).
  ["ST_YMax(ST_GeogToGeometry(ST_Envelope(ST_GeogFromWKT('LINESTRING (0 45, 90 45)'), false)))", 54.73561],
  [
    "ST_Envelope(ST_GeogFromWKT('MULTIPOINT (170 1, -170 2)'), true)",
    "MULTIPOLYGON (((170 1, 180 1, 180 2, 170 2, 170 1)), ((-180 1, -170 1, -170 2, -180 2, -180 1)))",
  ],
];
