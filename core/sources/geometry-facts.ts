// What several geometry formats agree on.

/** The SRID that GeoJSON, GeoParquet and STAC mean where they name none. */
export const LONGITUDE_LATITUDE = 4326;

/** In the order of their codes in WKB and FlatGeobuf, which count from 1. */
export const GEOMETRY_TYPES = [
  "Point",
  "LineString",
  "Polygon",
  "MultiPoint",
  "MultiLineString",
  "MultiPolygon",
  "GeometryCollection",
] as const;
