export type { DeckMap } from "./maps/deck-map.js";
export * from "./maps/kepler/index.js";
export type { SaveOptions } from "./maps/notebook-map.js";
export type { MapOptions, ViewState } from "./maps/options.js";
export { type PlotOptions, plot } from "./maps/plot.js";
export {
  type ChoroplethOptions,
  type GeometryMapOptions,
  type HeatmapOptions,
  type ScatterplotOptions,
  SedonaPyDeck,
} from "./maps/pydeck.js";
export { type PyramidMapOptions, plotPyramid } from "./maps/pyramid/index.js";
export type { MapDescription } from "./spec/types.js";
