// What `plot` and SedonaPyDeck's four calls have in common: a frame and options in, a map out.
import type { DataFrame } from "../../core/frame/dataframe.js";
import { isFrame, stateOf } from "../../core/frame/state.js";
import { DeckMap } from "./deck-map.js";
import type { BuiltLayer, LayerRecipe, LayerStyle } from "./layers/types.js";
import { checkOptions, type LayerOptions, MAP_KEYS, splitOptions } from "./options.js";
import type { Source } from "./source.js";
import type { Large } from "./tiled/budget.js";

export interface MapKind<Options> {
  /** The function's name, for errors. */
  readonly caller: string;
  /** Its options, besides those of every map. */
  readonly keys: readonly string[];
  /** The default of `map_style`. */
  readonly mapStyle?: string;
  style(options: Options): LayerStyle;
}

/** Rows that have been read, kept so that restyling or combining a map does not run its query again. */
interface Reading {
  readonly frame: DataFrame;
  readonly key: string;
  rows?: Promise<Source | Large>;
}

const raises = ({ keys }: MapKind<never>): boolean => keys.includes("height");

function recipeOf<Options extends LayerOptions>(
  kind: MapKind<Options>,
  options: Options,
  earlier?: Reading,
): LayerRecipe {
  // Here a height is a column, which is checked against the rows.
  const { height: _column, ...plain } = options as Options & { height?: unknown };
  checkOptions(plain, [...kind.keys, ...MAP_KEYS], kind.caller);
  const frame = options.df!;
  stateOf(frame);
  const style = kind.style(options);
  const key = JSON.stringify([style.geometry, style.crs, style.target, style.cell, style.kind]);
  const reading: Reading = earlier && earlier.frame === frame && earlier.key === key ? earlier : { frame, key };
  return {
    name: style.name,
    raises: raises(kind),
    mapStyle: kind.mapStyle,
    async build(context): Promise<BuiltLayer> {
      // Scales and palettes load with the first map, not with the package.
      const { frameLayer, readWithinBudget } = await import("./layers/frame-layer.js");
      reading.rows ??= readWithinBudget(frame, style).catch((error: unknown) => {
        reading.rows = undefined;
        throw error;
      });
      return frameLayer(await reading.rows, style, context);
    },
    with: (changes) => recipeOf(kind, { ...options, ...changes }, reading),
  };
}

/** The frame comes first, or within the options as `df`. */
export function frameMap<Options extends LayerOptions>(
  kind: MapKind<Options>,
  first: DataFrame | Options,
  rest?: Options,
): DeckMap<Options> {
  const isOptions = typeof first === "object" && first !== null && !isFrame(first) && "df" in first;
  if (rest !== undefined && (typeof rest !== "object" || Array.isArray(rest))) {
    throw new TypeError(`${kind.caller} takes a frame and then one object of options, such as { title: "Airports" }.`);
  }
  const { map, layer } = splitOptions(isOptions ? first : { ...rest, df: first }, raises(kind));
  const recipe = recipeOf(kind, layer as Options);
  return new DeckMap([recipe], { ...map, map_style: map.map_style ?? kind.mapStyle });
}
