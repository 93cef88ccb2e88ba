import { type Painter, weightOf } from "../../../core/tiles/paint.js";
import type { Pyramid } from "../../../core/tiles/pyramid.js";
import { MAX_TILES, tilesOfLevel } from "../../spec/tiles.js";
import type { Bounds, Legend, RasterLayer } from "../../spec/types.js";
import type { BuiltLayer } from "../layers/types.js";
import { legendOf, tileSource } from "./layers.js";
import type { PyramidMapOptions } from "./options.js";

/** The view is fitted to the bins of the deepest level that has no more tiles than this. */
const MEASURED_TILES = 8;

async function tileCount(pyramid: Pyramid, level: number): Promise<number> {
  let count = 0;
  for await (const _ of pyramid.indexes(level)) if (++count > MEASURED_TILES) break;
  return count;
}

/** The metadata's bounds are the whole world, so those of the data come from its bins. */
async function boundsOf(pyramid: Pyramid): Promise<Bounds> {
  const [top, ...deeper] = pyramid.metadata.zoomlevels;
  let level = top ?? 0;
  for (const next of deeper) {
    if ((await tileCount(pyramid, next)) > MEASURED_TILES) break;
    level = next;
  }
  let [left, bottom, right, upper] = [1, 1, 0, 0];
  const include = (u: number, v: number, width: number, height: number): void => {
    const scale = 2 ** -level;
    [left, right] = [Math.min(left, u * scale), Math.max(right, (u + width) * scale)];
    [bottom, upper] = [Math.min(bottom, v * scale), Math.max(upper, (v + height) * scale)];
  };
  if ((await tileCount(pyramid, level)) > MEASURED_TILES) {
    for await (const { xIndex, yIndex } of pyramid.indexes(level)) include(xIndex, yIndex, 1, 1);
  } else {
    for await (const tile of pyramid.tiles(level)) {
      const { xIndex, yIndex, xBinCount, yBinCount, defaultValue } = tile;
      for (const { x, y } of tile.bins().filter(({ value }) => !Object.is(weightOf(value), weightOf(defaultValue)))) {
        include(xIndex + x / xBinCount, yIndex + 1 - (y + 1) / yBinCount, 1 / xBinCount, 1 / yBinCount);
      }
    }
  }
  const { tilePyramid } = pyramid;
  if (left > right) return [...tilePyramid.bounds];
  return [
    ...tilePyramid.fromUnit(Math.max(left, 0), Math.max(bottom, 0)),
    ...tilePyramid.fromUnit(Math.min(right, 1), Math.min(upper, 1)),
  ];
}

/** A Web Mercator pyramid as a layer on the basemap. */
export async function pyramidLayer(
  painter: Painter,
  { legend, opacity = 0.9 }: PyramidMapOptions,
): Promise<BuiltLayer> {
  const { name, zoomlevels } = painter.pyramid.metadata;
  const [minZoom, maxZoom] = [zoomlevels[0] ?? 0, zoomlevels.at(-1) ?? 0];
  const zoomLegends: Record<number, Legend> = {};
  for (let z = minZoom; z <= maxZoom; z++) zoomLegends[z] = await legendOf(painter, painter.levelFor(z) ?? z, legend);
  const bounds = await boundsOf(painter.pyramid);
  const layer: RasterLayer = {
    kind: "raster",
    name,
    legends: [],
    zoomLegends,
    crisp: true,
    bounds,
    minZoom,
    maxZoom,
    tileSize: 256,
    opacity,
  };
  const showsWhole = tilesOfLevel(layer, minZoom, MAX_TILES).length > 0;
  const notes = showsWhole
    ? []
    : [`The pyramid starts at level ${minZoom}. Zoom in on the live map, or build coarser levels`];
  return { layer, tiles: tileSource(painter), bounds, notes, drawn: 0, skipped: 0 };
}
