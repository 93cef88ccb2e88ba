export { Adapter, StructuredAdapter } from "./adapters.js";
export { GridType, IndexType, SpatialPredicate } from "./enums.js";
export { JoinQuery } from "./join-query.js";
export { CircleRDD, type PairRDD } from "./joins.js";
export type { SpatialPartitioner } from "./partitioner.js";
export { KNNQuery, RangeQuery } from "./queries.js";
export { GeoJsonReader, type RddReadOptions, ShapefileReader, WkbReader, WktReader } from "./readers.js";
export { SpatialRDD } from "./spatial-rdd.js";
