import type { PaintOptions } from "../../../core/tiles/paint.js";
import { MAP_KEYS, type MapOptions } from "../options.js";

export interface PyramidMapOptions extends MapOptions, PaintOptions {
  /** What a bin's value is, for the legend. */
  legend?: string;
  /** Over the basemap, from 0 to 1. The default is 0.9. */
  opacity?: number;
  /** For a pyramid that is not geographic. */
  x_label?: string;
  y_label?: string;
  /** Labels this axis with dates, for a field of type `date`. */
  time_axis?: "x" | "y";
}

export const PYRAMID_KEYS: readonly string[] = [
  ...MAP_KEYS,
  "colors",
  "scale",
  "legend",
  "opacity",
  "x_label",
  "y_label",
  "time_axis",
];
