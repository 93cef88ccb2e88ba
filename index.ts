export * from "./core/frame/index.js";
export * from "./core/geometry/index.js";
export * from "./core/rdd/index.js";
export * from "./core/stats/index.js";
export * from "./core/tiles/index.js";
export * from "./core/viz/index.js";
export * from "./widgets/index.js";
