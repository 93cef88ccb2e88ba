import { type Box, boxOf, clamp, type Projector } from "./camera.js";
import type { Layer, Legend, RasterLayer, TileIndex } from "./types.js";

/** The most in one view, past which a coarser level is drawn, and the most in an exported page. */
export const MAX_TILES = 400;

export const tileKey = ({ z, x, y }: TileIndex): string => `${z}/${x}/${y}`;

export function tileBox({ z, x, y }: TileIndex): Box {
  const side = 2 ** -z;
  return { left: x * side, top: y * side, right: (x + 1) * side, bottom: (y + 1) * side };
}

export const parentTile = ({ z, x, y }: TileIndex): TileIndex => ({ z: z - 1, x: x >> 1, y: y >> 1 });

/** The tiles of level `z` that meet any of some boxes, or none if there are more than `limit`. */
function tilesMeeting(boxes: readonly Box[], z: number, limit: number): TileIndex[] {
  const side = 2 ** z;
  const tiles = new Map<string, TileIndex>();
  for (const { left, top, right, bottom } of boxes.filter((box) => box.left <= box.right && box.top <= box.bottom)) {
    const [firstX, firstY] = [Math.floor(left * side), clamp(Math.floor(top * side), 0, side - 1)];
    for (let y = firstY; y < clamp(bottom * side, firstY + 1, side); y++) {
      for (let x = firstX; x < Math.max(right * side, firstX + 1); x++) {
        const tile = { z, x: ((x % side) + side) % side, y };
        if (tiles.set(tileKey(tile), tile).size > limit) return [];
      }
    }
  }
  return [...tiles.values()];
}

export const tilesOfLevel = (layer: RasterLayer, z: number, limit: number): TileIndex[] =>
  tilesMeeting([boxOf(layer.bounds)], z, limit);

/** The tiles of a layer that are in view. */
export function tilesInView(layer: RasterLayer, projector: Projector): TileIndex[] {
  const [ground, extent] = [projector.groundBox(), boxOf(layer.bounds)];
  const boxes = projector.worldShifts(layer.bounds).map((shift) => ({
    left: Math.max(ground.left - shift / 360, extent.left),
    right: Math.min(ground.right - shift / 360, extent.right),
    top: Math.max(ground.top, extent.top),
    bottom: Math.min(ground.bottom, extent.bottom),
  }));
  const wanted = Math.round(Math.log2(projector.worldSize / layer.tileSize));
  for (let z = clamp(wanted, layer.minZoom, layer.maxZoom); z >= layer.minZoom; z--) {
    const tiles = tilesMeeting(boxes, z, MAX_TILES);
    if (tiles.length > 0) return tiles;
  }
  return [];
}

/** A layer's legends. A raster layer may have one for the level that is in view. */
export function legendsInView(layer: Layer, projector: Projector): readonly Legend[] {
  const own = layer.kind === "raster" && layer.zoomLegends?.[tilesInView(layer, projector)[0]?.z ?? -1];
  return own ? [own] : layer.legends;
}
