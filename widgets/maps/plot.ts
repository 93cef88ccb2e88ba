import type { DataFrame } from "../../core/frame/dataframe.js";
import type { DeckMap } from "./deck-map.js";
import { frameMap, type MapKind } from "./frame-map.js";
import type { Aggregation, Given, LayerStyle } from "./layers/types.js";
import { FEATURE_KEYS, type FeatureOptions, type MapOptions } from "./options.js";
import type { Color } from "./style/palettes.js";

const LAYERS = ["shapes", "points", "heat", "hexagon", "h3", "arc"] as const;

export interface PlotOptions extends FeatureOptions, Omit<MapOptions, "height"> {
  /** What to draw. The default, `"shapes"`, draws each geometry as what it is. */
  layer?: (typeof LAYERS)[number];
  /** A column of any type, an expression over columns, or one colour. */
  color?: Color;
  /** Of lines, and of the outlines of polygons. */
  line_color?: Color;
  /** The radius of points and the width of lines: a column, an expression, or pixels. */
  size?: number | string;
  /** A column or an expression raises polygons. A number is the height of the map itself, in pixels. */
  height?: number | string;
  /** Metres for each unit of `height`. The default is 1 where that can be seen, and else suits the map's extent. */
  height_scale?: number;
  /** For heat: what each row adds. The default is 1. */
  weight?: number | string;
  /** How cells sum up a column (the default is MEAN), or how heat sums up weights (SUM, or MEAN). */
  aggregation?: Aggregation | Lowercase<Aggregation>;
  /** Of a hexagon, in metres; of the heat around a point, in pixels. The defaults suit the data. */
  radius?: number;
  /** A column of H3 indexes to draw. Without it, the `"h3"` layer bins the geometry. */
  cell?: string;
  /** The H3 resolution to bin at, from 0 to 15. The default suits the extent. */
  resolution?: number;
  /** The geometry column where arcs end. The default is the second one, or else the end of each line. */
  target?: string;
}

export const given = <T>(value: T | undefined, option: string): Given<T> | undefined =>
  value === undefined ? undefined : { value, option };

/** Options that only some layers take. */
const SUITS: Partial<Record<keyof PlotOptions, readonly LayerStyle["kind"][]>> = {
  weight: ["heat"],
  aggregation: ["heat", "hexagon", "h3"],
  radius: ["heat", "hexagon"],
  cell: ["h3"],
  resolution: ["h3"],
  target: ["arc"],
  color: ["shapes", "points", "hexagon", "h3", "arc"],
  line_color: ["shapes", "points", "hexagon", "h3", "arc"],
  label: ["shapes", "points", "hexagon", "h3", "arc"],
  size: ["shapes", "points", "arc"],
  height: ["shapes", "hexagon", "h3"],
};

const PLOT: MapKind<PlotOptions> = {
  caller: "plot",
  keys: [...new Set([...FEATURE_KEYS, "layer", "height_scale", ...Object.keys(SUITS)])],
  style(options) {
    const kind = options.layer ?? (options.cell !== undefined ? "h3" : options.target !== undefined ? "arc" : "shapes");
    if (!LAYERS.includes(kind))
      throw new RangeError(`There is no layer "${kind}". The layers are: ${LAYERS.join(", ")}.`);
    for (const [name, kinds] of Object.entries(SUITS)) {
      if (options[name as keyof PlotOptions] === undefined || kinds.includes(kind)) continue;
      throw new TypeError(`The ${kind} layer takes no ${name}. That option is for layer: "${kinds.join('" or "')}".`);
    }
    return {
      ...options,
      kind,
      fill: given(options.color, "color"),
      stroke: given(options.line_color, "line_color"),
      elevation: given(options.height, "height"),
      elevationScale: options.height_scale,
      heatColors: given(options.palette, "palette"),
    };
  },
};

/**
 * Maps a frame, with any mix of points, lines and polygons. The layers, view and legend are chosen to suit it.
 *
 * @example
 * const cities = sedona.sql(`
 *   SELECT name, people, ST_Point(lon, lat) AS geometry
 *   FROM VALUES ('Paris', 2.1e6, 2.35, 48.86), ('Lyon', 5.2e5, 4.84, 45.76) AS t(name, people, lon, lat)`);
 * plot(cities, { size: "people", label: "name", title: "Two cities" });
 */
export function plot(df: DataFrame | (PlotOptions & { df: DataFrame }), options?: PlotOptions): DeckMap<PlotOptions> {
  return frameMap<PlotOptions>(PLOT, df, options);
}
