import { type Box, boxOf, clamp, type Projector } from "./camera.js";
import type { RasterLayer, TileIndex } from "./types.js";

/** Past this many in one view, a coarser level is drawn. Only a tilted or very large map gets there. */
const MAX_TILES = 400;

export const tileKey = ({ z, x, y }: TileIndex): string => `${z}/${x}/${y}`;

export function tileBox({ z, x, y }: TileIndex): Box {
  const side = 2 ** -z;
  return { left: x * side, top: y * side, right: (x + 1) * side, bottom: (y + 1) * side };
}

export const parentTile = ({ z, x, y }: TileIndex): TileIndex => ({ z: z - 1, x: x >> 1, y: y >> 1 });

/** The tiles of a layer that are in view. */
export function tilesInView(layer: RasterLayer, projector: Projector): TileIndex[] {
  const [ground, extent] = [projector.groundBox(), boxOf(layer.bounds)];
  const wanted = Math.round(Math.log2(projector.worldSize / layer.tileSize));
  for (let z = clamp(wanted, layer.minZoom, layer.maxZoom); z >= layer.minZoom; z--) {
    const side = 2 ** z;
    const span = (from: number, to: number): number[] => {
      const first = Math.floor(from * side);
      const length = from > to ? 0 : clamp(Math.ceil(to * side) - first, 1, MAX_TILES + 1);
      return Array.from({ length }, (_, i) => first + i);
    };
    const columns = new Set(
      projector
        .worldShifts(layer.bounds)
        .flatMap((shift) =>
          span(Math.max(ground.left - shift / 360, extent.left), Math.min(ground.right - shift / 360, extent.right)),
        )
        .map((x) => ((x % side) + side) % side),
    );
    const rows = span(Math.max(ground.top, extent.top, 0), Math.min(ground.bottom, extent.bottom, 1)).filter(
      (y) => y < side,
    );
    if (columns.size * rows.length <= MAX_TILES) return rows.flatMap((y) => [...columns].map((x) => ({ z, x, y })));
  }
  return [];
}
