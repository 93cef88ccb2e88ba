import { currentHost } from "../../host.js";
import type { MapSpec, PictureSize, TileSource } from "../spec/types.js";

/** Draws a map without a browser. `tiles` holds the source of each raster layer, at that layer's index. */
export async function renderPng(
  spec: MapSpec,
  size: PictureSize,
  tiles: readonly (TileSource | undefined)[] = [],
): Promise<Uint8Array> {
  const signal = currentHost().signal();
  const { render } = await import("./canvas/render.js");
  return render(spec, size, tiles, signal);
}
