import type { DataFrame } from "../../core/frame/dataframe.js";
import type { DeckMap } from "./deck-map.js";
import { frameMap, type MapKind } from "./frame-map.js";
import type { LayerStyle } from "./layers/types.js";
import { FEATURE_KEYS, type FeatureOptions, LAYER_KEYS, type LayerOptions, type MapOptions } from "./options.js";
import { given } from "./plot.js";
import type { Color, Palette } from "./style/palettes.js";

interface FillOptions extends FeatureOptions, MapOptions {
  /** A colour, a column, or an expression such as `"[0, 12, 240, AirportCount * 10]"`. */
  fill_color?: Color;
}

export interface GeometryMapOptions extends FillOptions {
  /** Of lines and outlines, in the forms that `fill_color` takes. */
  line_color?: Color;
  /** The height of polygons in metres: a number, a column or an expression. The default is 0. */
  elevation_col?: number | string;
  /** Whether polygons have outlines. The default is true. */
  stroked?: boolean;
}

export interface ChoroplethOptions extends GeometryMapOptions {
  /** The column to colour by, unless `fill_color` is given. */
  plot_col?: string;
}

export interface ScatterplotOptions extends FillOptions {
  /** The radius in metres: a number, a column or an expression. The default is 1. */
  radius_col?: number | string;
  /** The default is 1, or more when there is no `radius_col` and the points are few. */
  radius_min_pixels?: number;
  /** The default is 10. */
  radius_max_pixels?: number;
  /** Multiplies every radius. The default is 1. */
  radius_scale?: number;
}

export interface HeatmapOptions extends LayerOptions, MapOptions {
  /** Colours from cold to hot. The default is ColorBrewer's YlOrRd, or a diverging ramp if any weight is below zero. */
  color_range?: Palette;
  /** What each row adds: a number, a column or an expression. The default is 1. */
  weight?: number | string;
  /** The default is SUM. */
  aggregation?: "SUM" | "MEAN";
  /** How far a point's heat spreads, in pixels. The default is from 10 to 24, by the number of rows. */
  radius?: number;
}

type FrameOr<Options> = DataFrame | (Options & { df: DataFrame });

const TEAL = [85, 183, 177];
const ORANGE = [255, 140, 0];
const YL_OR_RD = ["#ffffb2", "#fed976", "#feb24c", "#fd8d3c", "#f03b20", "#bd0026"];
const SHAPE_KEYS = [...FEATURE_KEYS, "fill_color", "line_color", "elevation_col", "stroked"];

const shapes = (options: GeometryMapOptions): LayerStyle => ({
  ...options,
  kind: "shapes",
  fill: given(options.fill_color ?? TEAL, "fill_color"),
  stroke: given(options.line_color, "line_color"),
  elevation: given(options.elevation_col || undefined, "elevation_col"),
  elevationScale: 1,
});

const GEOMETRY: MapKind<GeometryMapOptions> = {
  caller: "create_geometry_map",
  keys: SHAPE_KEYS,
  mapStyle: "dark",
  style: shapes,
};

const CHOROPLETH: MapKind<ChoroplethOptions> = {
  caller: "create_choropleth_map",
  keys: [...SHAPE_KEYS, "plot_col"],
  mapStyle: "dark",
  style(options) {
    const fill = given(options.fill_color, "fill_color") ?? given(options.plot_col, "plot_col");
    if (!fill)
      throw new TypeError(
        'create_choropleth_map needs a column to colour by, as { plot_col: "name" }, or a fill_color.',
      );
    return { ...shapes(options), fill };
  },
};

const SCATTERPLOT: MapKind<ScatterplotOptions> = {
  caller: "create_scatterplot_map",
  keys: [...FEATURE_KEYS, "fill_color", "radius_col", "radius_min_pixels", "radius_max_pixels", "radius_scale"],
  mapStyle: "dark",
  style: (options) => ({
    ...options,
    kind: "points",
    fill: given(options.fill_color ?? ORANGE, "fill_color"),
    metres: {
      radius: options.radius_col ?? 1,
      scale: options.radius_scale ?? 1,
      minPixels: options.radius_min_pixels,
      maxPixels: options.radius_max_pixels ?? Math.max(10, options.radius_min_pixels ?? 0),
    },
  }),
};

const HEATMAP: MapKind<HeatmapOptions> = {
  caller: "create_heatmap",
  keys: [...LAYER_KEYS, "color_range", "weight", "aggregation", "radius"],
  mapStyle: "dark",
  style: (options) => ({
    ...options,
    kind: "heat",
    heatColors: given(options.color_range, "color_range"),
    defaultHeatColors: YL_OR_RD,
  }),
};

/** Sedona's four deck.gl maps, with Python's keyword arguments as one object of options. */
export const SedonaPyDeck = {
  /**
   * Colours areas by a column.
   *
   * @example
   * const squares = sedona.sql("SELECT id, ST_MakeEnvelope(id, 45, id + 1, 46) AS geometry FROM range(10)");
   * SedonaPyDeck.create_choropleth_map(squares, { plot_col: "id", scheme: "quantiles" });
   */
  create_choropleth_map(df: FrameOr<ChoroplethOptions>, options?: ChoroplethOptions): DeckMap<ChoroplethOptions> {
    return frameMap<ChoroplethOptions>(CHOROPLETH, df, options);
  },

  /**
   * Draws geometry of any type, and raises polygons if there is an `elevation_col`.
   *
   * @example
   * const squares = sedona.sql("SELECT id, ST_MakeEnvelope(id, 45, id + 1, 46) AS geometry FROM range(10)");
   * SedonaPyDeck.create_geometry_map(squares, { elevation_col: "id * 20000" });
   */
  create_geometry_map(df: FrameOr<GeometryMapOptions>, options?: GeometryMapOptions): DeckMap<GeometryMapOptions> {
    return frameMap<GeometryMapOptions>(GEOMETRY, df, options);
  },

  /**
   * Draws a dot for each point. A line or a polygon gets one dot, at its middle.
   *
   * @example
   * const points = sedona.sql("SELECT id, ST_Point(id, 45) AS geometry FROM range(10)");
   * SedonaPyDeck.create_scatterplot_map(points, { fill_color: "[255, id * 25, 0]", radius_col: "id * 2000" });
   */
  create_scatterplot_map(df: FrameOr<ScatterplotOptions>, options?: ScatterplotOptions): DeckMap<ScatterplotOptions> {
    return frameMap<ScatterplotOptions>(SCATTERPLOT, df, options);
  },

  /**
   * Shades the density of points, or of their weights.
   *
   * @example
   * const points = sedona.sql("SELECT id, ST_Point(sqrt(id), 45 + sin(id)) AS geometry FROM range(200)");
   * SedonaPyDeck.create_heatmap(points, { weight: "id" });
   */
  create_heatmap(df: FrameOr<HeatmapOptions>, options?: HeatmapOptions): DeckMap<HeatmapOptions> {
    return frameMap<HeatmapOptions>(HEATMAP, df, options);
  },
};
