export { type DbscanOptions, dbscan, type LocalOutlierFactorOptions, localOutlierFactor } from "./density.js";
export { type GLocalOptions, gLocal } from "./hot-spots.js";
export { type MoranOptions, type MoranResult, moran } from "./moran.js";
export {
  addBinaryDistanceBandColumn,
  addDistanceBandColumn,
  addWeightedDistanceBandColumn,
  type DistanceBandOptions,
} from "./weights.js";
