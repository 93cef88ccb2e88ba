import type { DataFrame } from "../../../core/frame/dataframe.js";
import type { Place } from "../../spec/deck-content.js";
import type { Bounds, Layer, ThemeName, TileSource } from "../../spec/types.js";
import type { SourceOptions } from "../source.js";
import type { ScaleOptions } from "../style/color-scale.js";
import type { Color, Palette } from "../style/palettes.js";
import type { TooltipOption, TooltipSource } from "../style/tooltip.js";

export interface LayerContext {
  readonly theme: ThemeName;
  /** The layer's place among the map's layers, and their number. */
  readonly index: number;
  readonly count: number;
}

/** A layer, and what the kernel keeps in order to answer for it. */
export interface BuiltLayer {
  readonly layer: Layer;
  /** Around all that is drawn; undefined if nothing is. */
  readonly bounds: Bounds | undefined;
  /** What the view should hold, if that is less than `bounds`. */
  readonly frame?: Bounds;
  /** Counts of input rows. */
  readonly drawn: number;
  readonly skipped: number;
  readonly notes?: readonly string[];
  /** Serves a raster layer. */
  readonly tiles?: TileSource;
  /** The deepest level that an exported page holds, if it should be less than fits. */
  readonly exportZoom?: number;
  /** For a raster layer's tooltip: the values of the row at a place. */
  rowAt?(place: Place, signal: AbortSignal): Promise<string[] | undefined>;
  readonly tooltip?: TooltipSource;
  /** The input rows behind some of the layer's own rows, which come in ascending order. */
  select?(rows: Uint32Array): DataFrame;
}

/** How to make a layer. */
export interface LayerRecipe {
  readonly name?: string;
  /** Whether its `height` may be a column. */
  readonly raises?: boolean;
  /** The `map_style` that a map which starts with this layer has by default. */
  readonly mapStyle?: string;
  build(context: LayerContext): Promise<BuiltLayer>;
  /** The same layer with some options, or its frame, changed. */
  with?(changes: object): LayerRecipe;
}

/** An option's value, with the name under which the user gave it, for errors. */
export interface Given<T> {
  readonly value: T;
  readonly option: string;
}

export type Aggregation = "COUNT" | "SUM" | "MEAN" | "MIN" | "MAX";

/** What to draw, in the terms that `plot` and SedonaPyDeck are both translated to. */
export interface LayerStyle extends SourceOptions, ScaleOptions {
  readonly kind: "shapes" | "points" | "heat" | "hexagon" | "h3" | "arc";
  readonly name?: string;
  readonly fill?: Given<Color>;
  /** Of lines and outlines. Without it, lines take the fill. */
  readonly stroke?: Given<Color>;
  readonly stroked?: boolean;
  readonly opacity?: number;
  /** In pixels, or a column to scale. */
  readonly size?: number | string;
  /** A radius on the ground, as pydeck has it. */
  readonly metres?: {
    readonly radius: number | string;
    readonly scale: number;
    readonly minPixels?: number;
    readonly maxPixels: number;
  };
  readonly elevation?: Given<number | string>;
  /** Metres for each unit of `elevation`. Without it, one is chosen that lets the heights be seen. */
  readonly elevationScale?: number;
  readonly label?: string;
  readonly tooltip?: TooltipOption;
  readonly time?: string;
  readonly legend?: boolean | string;
  readonly weight?: number | string;
  readonly aggregation?: string;
  readonly heatColors?: Given<Palette>;
  /** The ramp for weights of one sign when `heatColors` is not given. */
  readonly defaultHeatColors?: Palette;
  /** Of the heat kernel in pixels, or of a hexagon in metres. */
  readonly radius?: number;
  readonly cell?: string;
  readonly resolution?: number;
  readonly target?: string;
}
