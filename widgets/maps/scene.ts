// Puts built layers together as a map.
import { openingCamera, Projector, repeatsWorld } from "../spec/camera.js";
import type { DeckContent, LayerExtras } from "../spec/deck-content.js";
import { legendEntries } from "../spec/furniture.js";
import { heatImage } from "../spec/heat.js";
import { legendsInView, MAX_TILES, tileKey, tilesOfLevel } from "../spec/tiles.js";
import type {
  Bounds,
  Layer,
  LayerDescription,
  MapDescription,
  MapSpec,
  RasterLayer,
  Size,
  TileSource,
  View,
} from "../spec/types.js";
import { type BasemapChoice, chooseBasemap } from "./basemaps.js";
import { unite, WORLD } from "./geometry/extent.js";
import type { BuiltLayer, LayerRecipe } from "./layers/types.js";
import type { MapOptions } from "./options.js";
import { withSharedTime } from "./shared-time.js";

export interface Scene {
  /** Without the online basemap, which depends on who is looking. */
  readonly spec: MapSpec;
  readonly layers: readonly BuiltLayer[];
  readonly basemap: BasemapChoice;
}

const EXTRUDED_PITCH = 45;

function ceilingOf(layer: Layer): number {
  if (layer.kind !== "features" || layer.elevation === undefined) return 0;
  return typeof layer.elevation === "number" ? layer.elevation : layer.elevation.reduce((a, b) => Math.max(a, b), 0);
}

function viewOf(layers: readonly BuiltLayer[], { initial_view_state: wanted = {} }: MapOptions): View {
  const ceiling = Math.max(...layers.map(({ layer }) => ceilingOf(layer)), 0);
  const { longitude, latitude, zoom, bearing, pitch = ceiling > 0 ? EXTRUDED_PITCH : undefined } = wanted;
  const camera = Object.entries({ longitude, latitude, zoom, bearing, pitch }).filter(
    ([, value]) => typeof value === "number",
  );
  return {
    bounds: unite(layers.flatMap((built) => (built.bounds ? [built.frame ?? built.bounds] : []))) ?? WORLD,
    wraps: layers.some(({ bounds }) => bounds && (bounds[0] < -180.5 || bounds[2] > 180.5)),
    camera: Object.fromEntries(camera),
    ceiling,
    minZoom: wanted.min_zoom ?? undefined,
    maxZoom: wanted.max_zoom ?? undefined,
  };
}

export async function buildScene(recipes: readonly LayerRecipe[], options: MapOptions): Promise<Scene> {
  const basemap = chooseBasemap(options);
  const { theme } = basemap;
  const layers = withSharedTime(
    await Promise.all(recipes.map((recipe, index) => recipe.build({ theme, index, count: recipes.length }))),
  );
  const notes = layers.flatMap(({ layer, notes = [], drawn, skipped }) => {
    const own = layer.kind !== "raster" && drawn + skipped === 0 ? ["The frame has no rows"] : notes;
    return own.map((note) => (layers.length > 1 ? `${layer.name}: ${note}` : note));
  });
  const spec: MapSpec = {
    title: options.title,
    attribution: options.attribution,
    theme,
    basemap: basemap.basemap,
    view: viewOf(layers, options),
    layers: layers.map((built) => built.layer),
    notes: [...notes, ...basemap.notes],
  };
  return { spec, layers, basemap };
}

export function describeScene({ spec, layers }: Scene, size: Size): MapDescription {
  const projector = new Projector(openingCamera(spec, size), size);
  const describe = ({ layer, drawn, skipped }: BuiltLayer): LayerDescription => {
    const heat =
      layer.kind === "heat" && layer.hasLegend ? [heatImage(layer, projector, repeatsWorld(spec.view)).legend] : [];
    return {
      mode: layer.kind === "raster" ? "tiles" : "vector",
      drawn,
      skipped,
      legend: [...heat, ...legendsInView(layer, projector)].flatMap(legendEntries),
    };
  };
  const bounds: Bounds = unite(layers.flatMap((built) => (built.bounds ? [built.bounds] : []))) ?? [...WORLD];
  return { bounds, layers: layers.map(describe) };
}

async function exportTiles(
  layer: RasterLayer,
  source: TileSource,
  signal: AbortSignal,
): Promise<{ layer: RasterLayer; extras: LayerExtras }> {
  const tiles: Record<string, Uint8Array> = {};
  let [maxZoom, count] = [layer.minZoom, 0];
  for (let z = layer.minZoom; z <= layer.maxZoom; z++) {
    const level = tilesOfLevel(layer, z, MAX_TILES - count);
    if (level.length === 0) break;
    for (const tile of level) {
      const png = await source(tile, signal);
      if (png) tiles[tileKey(tile)] = png;
    }
    [maxZoom, count] = [z, count + level.length];
  }
  return { layer: { ...layer, maxZoom }, extras: { tiles } };
}

/** All that a page needs in order to do without the kernel. */
export async function exportedContent({ spec, layers }: Scene, signal: AbortSignal): Promise<DeckContent> {
  const parts = await Promise.all(
    layers.map(({ layer, tiles, tooltip, exportZoom }) =>
      layer.kind === "raster" && tiles
        ? exportTiles({ ...layer, maxZoom: exportZoom ?? layer.maxZoom }, tiles, signal)
        : { layer, extras: { columns: tooltip?.columns() } },
    ),
  );
  const depths = parts.flatMap(({ layer }, i) =>
    layer.kind === "raster" && layers[i]!.exportZoom !== undefined
      ? [`This page holds tiles down to level ${layer.maxZoom}`]
      : [],
  );
  return {
    version: 0,
    spec: { ...spec, notes: [...spec.notes, ...depths], layers: parts.map((part) => part.layer) },
    extras: parts.map((part) => part.extras),
  };
}
