// The options that all maps share, and the checks that catch a slip before any query runs.
import { inspect } from "node:util";
import type { DataFrame } from "../../core/frame/dataframe.js";
import { didYouMean } from "../../core/sql/errors.js";
import type { SourceOptions } from "./source.js";
import type { ScaleOptions } from "./style/color-scale.js";
import type { TooltipOption } from "./style/tooltip.js";

export interface ViewState {
  longitude?: number;
  latitude?: number;
  zoom?: number;
  min_zoom?: number;
  max_zoom?: number;
  /** In degrees from straight down, up to 60. */
  pitch?: number;
  /** In degrees clockwise from north. */
  bearing?: number;
}

export type MapStyle = "light" | "dark" | "road" | "satellite" | "light_no_labels" | "dark_no_labels" | "none";

export interface MapOptions {
  title?: string;
  /** Credit for the data, shown beside the basemap's. */
  attribution?: string;
  /** Of the map, in pixels. The default is 500. */
  height?: number;
  /** What is left out is fitted to the data. */
  initial_view_state?: ViewState;
  /** A name, the URL of a MapLibre style or of `{z}/{x}/{y}` tiles, or a style object. */
  map_style?: MapStyle | (string & {}) | object;
  /** Who serves the basemap when online. The default needs no key, and `"bundled"` makes no request at all. */
  map_provider?: "openfreemap" | "bundled" | "carto" | "mapbox" | "google_maps";
  /** They reach the live view only: never the notebook, nor a file saved without `include_keys`. */
  api_keys?: { carto?: string; mapbox?: string; google_maps?: string };
}

export interface LayerOptions extends SourceOptions {
  df?: DataFrame;
  /** Names the layer in the layer switch and the legend. */
  name?: string;
  /** From 0 to 1. The default suits how crowded the map is. */
  opacity?: number;
  /** A column for a slider with playback. */
  time?: string;
  /** A title for the legend, or false to hide it. */
  legend?: string | boolean;
}

export interface FeatureOptions extends LayerOptions, ScaleOptions {
  /** A column to write beside each feature, where there is room. */
  label?: string;
  tooltip?: TooltipOption;
}

export const MAP_KEYS = [
  "title",
  "attribution",
  "height",
  "initial_view_state",
  "map_style",
  "map_provider",
  "api_keys",
];
export const VIEW_KEYS = ["longitude", "latitude", "zoom", "min_zoom", "max_zoom", "pitch", "bearing"];
export const LAYER_KEYS = ["df", "geometry", "crs", "name", "opacity", "time", "legend"];
export const FEATURE_KEYS = [...LAYER_KEYS, "label", "tooltip", "scheme", "k", "breaks", "domain", "center", "palette"];

const RANGES: Record<string, readonly [least: number, most: number]> = {
  height: [100, 4000],
  opacity: [0, 1],
  size: [0, 200],
  radius: [1, 5e6],
  resolution: [0, 15],
  weight: [-1e30, 1e30],
  height_scale: [0, 1e30],
  elevation_col: [0, 1e8],
  radius_col: [0, 1e8],
  radius_scale: [0, 1e30],
  radius_min_pixels: [0, 1000],
  radius_max_pixels: [0, 1000],
  longitude: [-360, 360],
  latitude: [-90, 90],
  zoom: [-2, 24],
  min_zoom: [-2, 24],
  max_zoom: [-2, 24],
  pitch: [0, 90],
  bearing: [-360, 360],
};
const MAY_BE_COLUMN = new Set(["size", "weight", "elevation_col", "radius_col"]);
const TEXTS = new Set(["title", "attribution", "name", "geometry", "target", "cell", "label", "time", "plot_col"]);

function rangeText([least, most]: readonly [number, number]): string {
  if (most < 1e30) return `a number from ${least} to ${most}`;
  return least === 0 ? "a number of 0 or more" : "a number";
}

export function checkValues(options: object): void {
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (TEXTS.has(name) && typeof value !== "string")
      throw new TypeError(`${name} must be a string, not ${typeof value}.`);
    const range = Object.hasOwn(RANGES, name) ? RANGES[name] : undefined;
    if (!range || (MAY_BE_COLUMN.has(name) && typeof value === "string")) continue;
    if (typeof value === "number" && value >= range[0] && value <= range[1]) continue;
    const wanted = rangeText(range) + (MAY_BE_COLUMN.has(name) ? ", or a column" : "");
    throw new RangeError(`${name} must be ${wanted}, not ${inspect(value, { depth: 0 })}.`);
  }
}

export function checkNames(options: object, known: readonly string[], caller: string): void {
  const unknown = Object.keys(options).find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new TypeError(
      `${caller} has no option "${unknown}".${didYouMean(unknown, known) || ` Its options are: ${known.join(", ")}.`}`,
    );
  }
}

export function checkOptions(options: object, known: readonly string[], caller: string): void {
  checkNames(options, known, caller);
  checkValues(options);
}

/** Python's None arrives as null, and means the default. */
export const withoutNulls = <T extends object>(options: T): T =>
  Object.fromEntries(Object.entries(options).map(([name, value]) => [name, value ?? undefined])) as T;

/**
 * Parts options into the map's and the layer's. Where the layer `raises`, a height in text is a column to raise by,
 * and one that is unset goes to both.
 */
export function splitOptions(options: object, raises = false): { map: MapOptions; layer: object } {
  const entries = Object.entries(withoutNulls(options));
  const map = Object.fromEntries(entries.filter(([name]) => MAP_KEYS.includes(name)));
  const layer = Object.fromEntries(entries.filter(([name]) => !MAP_KEYS.includes(name)));
  if (!raises || !("height" in map) || typeof map.height === "number") return { map, layer };
  const { height, ...rest } = map;
  return { map: height === undefined ? map : rest, layer: { ...layer, height } };
}
