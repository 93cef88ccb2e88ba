export type { KeplerConfig } from "../../spec/kepler.js";
export type { KeplerHtmlOptions, KeplerMap } from "./kepler-map.js";
export { type KeplerFrameOptions, type KeplerOptions, SedonaKepler } from "./sedona-kepler.js";
