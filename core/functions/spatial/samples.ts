// Geometries for the entries' examples.

export const wkt = (text: string): string => `ST_GeomFromWKT('${text}')`;

export const POINT = "ST_Point(1, 2)";
export const POINTS = wkt("MULTIPOINT (0 0, 4 0, 2 1, 2 5)");
export const LINE = wkt("LINESTRING (0 0, 3 4, 6 4)");
export const LINE_ZM = wkt("LINESTRING ZM (0 0 5 10, 3 4 7 20)");
export const RING = wkt("LINESTRING (0 0, 4 0, 4 3, 0 0)");
export const SQUARE = "ST_MakeEnvelope(0, 0, 4, 4)";
export const OTHER_SQUARE = "ST_MakeEnvelope(2, 2, 6, 6)";
export const NOTCHED = wkt("POLYGON ((0 0, 8 0, 8 4, 4 3, 0 4, 0 0))");
export const HOLED = wkt("POLYGON ((0 0, 9 0, 0 9, 0 0), (1 1, 1 3, 3 1, 1 1))");
export const BOW_TIE = wkt("POLYGON ((0 0, 4 4, 4 0, 0 4, 0 0))");
export const BERLIN = "ST_Point(13.4, 52.5)";
export const PARIS = "ST_Point(2.35, 48.86)";
export const POINT_HEX = "0101000000000000000000F03F0000000000000040";
export const LINE_HEX = "0102000000020000000000000000000000000000000000000000000000000008400000000000001040";
