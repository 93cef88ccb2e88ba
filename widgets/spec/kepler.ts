// What a Kepler map in the kernel and its view in a page tell each other.
import type { Bounds, Camera, Shapes, ThemeName } from "./types.js";

/** Any further setting of kepler.gl's passes through unchanged. */
type Open<Known> = Known & { [setting: string]: unknown };

export type Rgb = [red: number, green: number, blue: number];
export type ColorRange = Open<{ colors: string[]; colorMap?: [value: unknown, color: string][] | null }>;

export type KeplerLayer = Open<{
  id?: string;
  type: string;
  config: Open<{
    dataId: string;
    label?: string;
    color?: number[];
    columnMode?: string;
    columns?: Record<string, string | null>;
    isVisible?: boolean;
    visConfig?: Record<string, unknown>;
    textLabel?: Open<{ field?: { name: string; type?: string } | null }>[];
  }>;
  /** Such as `colorField: { name, type }` and `colorScale: "quantile"`. */
  visualChannels?: Record<string, unknown>;
}>;

export type KeplerFilter = Open<{
  dataId: string | string[];
  name?: string | string[];
  type?: string;
  value?: unknown;
  enabled?: boolean;
  layerId?: string[];
}>;

/** A map's settings, in the form that kepler.gl saves and loads. */
export interface KeplerConfig {
  version: string;
  config: Open<{
    visState?: Open<{
      layers?: KeplerLayer[];
      filters?: KeplerFilter[];
      interactionConfig?: Open<{ tooltip?: Open<{ fieldsToShow?: Record<string, unknown[]> }> }>;
    }>;
    mapState?: Open<Partial<Camera>>;
    mapStyle?: Open<{ styleType?: string; mapStyles?: Record<string, unknown> }>;
  }>;
}

/** What is named `positions` is rounded on its way to a page. kepler.gl also lists and exports its coordinates. */
type ExactShapes = { [Kind in keyof Shapes]: Omit<Shapes[Kind], "positions"> & { coordinates: Float64Array } };

function renamedInParts<Result>(shapes: object, from: string, to: string): Result {
  const renamed = Object.entries(shapes).map(([kind, { [from]: values, ...rest }]) => [
    kind,
    { ...rest, [to]: values },
  ]);
  return Object.fromEntries(renamed);
}

export const toExact = (shapes: Shapes): ExactShapes => renamedInParts(shapes, "positions", "coordinates");
export const fromExact = (shapes: ExactShapes): Shapes => renamedInParts(shapes, "coordinates", "positions");

/** A column under kepler.gl's name for its type. Where it has both, `numbers` are for scales and `texts` for show. */
export interface KeplerColumn {
  readonly name: string;
  readonly type: "integer" | "real" | "timestamp" | "boolean" | "string" | "h3" | "geojson";
  /** NaN stands for NULL. A timestamp is in milliseconds, and a boolean 0 or 1. */
  readonly numbers?: Float64Array;
  readonly texts?: readonly (string | null)[];
  readonly shapes?: ExactShapes;
}

export interface KeplerTable {
  readonly name: string;
  readonly length: number;
  readonly columns: readonly KeplerColumn[];
}

export interface KeplerContent {
  /** `color` marks a frame in the side panel. */
  readonly tables: readonly (KeplerTable & { readonly color: Rgb })[];
  readonly config: KeplerConfig;
  /** Counts the assignments to `config`, so that a late report from a page cannot undo one. */
  readonly revision: number;
  /** What to show where the config has no camera. */
  readonly frame: Bounds;
  readonly notes: readonly string[];
  readonly readOnly: boolean;
  readonly online: boolean;
}

/** A page's word that the user has changed the map. */
export interface ConfigReport {
  readonly config: KeplerConfig;
  readonly revision: number;
  readonly view: string;
}

export interface KeplerBasemap {
  readonly label: string;
  readonly theme: ThemeName;
  /** OpenFreeMap's style that takes over when it can be reached. Without one, there is no basemap at all. */
  readonly online?: string;
}

/** Under the ids of kepler.gl's own styles, so that configs carry over in both directions. */
export const KEPLER_BASEMAPS: Readonly<Record<string, KeplerBasemap>> = {
  no_map: { label: "No Basemap", theme: "dark" },
  "dark-matter": { label: "Dark", theme: "dark", online: "dark" },
  positron: { label: "Light", theme: "light", online: "positron" },
  voyager: { label: "Roads", theme: "light", online: "liberty" },
};

/** The id of the basemap that stands for a config's style, which may be one of Mapbox's. */
export function basemapFor(styleType = "dark-matter"): string {
  if (Object.hasOwn(KEPLER_BASEMAPS, styleType)) return styleType;
  return /^(light|muted)$/.test(styleType) ? "positron" : "dark-matter";
}
