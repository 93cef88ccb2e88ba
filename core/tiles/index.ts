export type { DataAnalytic, TileAnalytic } from "./analytics.js";
export { type AvroSchema, AvroSerializer } from "./avro/serializer.js";
export {
  CartesianIndexScheme,
  type IndexScheme,
  IPv4ZCurveIndexScheme,
  TimeRangeCartesianIndexScheme,
} from "./custom/index-schemes.js";
export { type BinnerOptions, RDDBinner } from "./custom/rdd-binner.js";
export type { BinningAnalytic } from "./custom/record-tiles.js";
export type { TileSet } from "./custom/tile-set.js";
export { CSVBinner } from "./jobs/csv-binner.js";
export type { TilingReport } from "./jobs/report.js";
export type { PyramidMetadata } from "./metadata.js";
export type { PaintOptions } from "./paint.js";
export { AOITilePyramid, type TilePyramid, WebMercatorTilePyramid } from "./projection.js";
export type { Pyramid } from "./pyramid.js";
export type { PyramidDraft, TileStore } from "./stores/store.js";
export type { Tile } from "./tile.js";
export { TileIO } from "./tile-io.js";
