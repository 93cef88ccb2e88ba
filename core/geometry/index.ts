export { type Crs, transform } from "./crs.js";
export { fromGeoJSON, toGeoJSON } from "./geojson.js";
export {
  type Coordinate,
  type Envelope,
  type Geometry,
  type GeometryCollection,
  isGeometry,
  type LineString,
  type MultiLineString,
  type MultiPoint,
  type MultiPolygon,
  type Point,
  type Polygon,
} from "./types.js";
export { fromWKT, toWKT } from "./wkt.js";
