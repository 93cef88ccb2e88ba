// Images that lie on the ground: heat and tiles.
import { type Canvas, createCanvas, loadImage } from "@napi-rs/canvas";
import { type Box, boundsOf } from "../../spec/camera.js";
import type { GroundImage } from "../../spec/heat.js";
import { tileBox, tilesInView } from "../../spec/tiles.js";
import type { RasterLayer, TileSource } from "../../spec/types.js";
import { blend, type Surface, withPixels } from "./surface.js";

function drape(surface: Surface, image: Canvas, box: Box, opacity = 1, crisp = false): void {
  const { context, projector, pixelRatio } = surface;
  const [west, south, east, north] = boundsOf(box);
  const place = (longitude: number, latitude: number): [number, number] => {
    projector.project(longitude, latitude);
    // Whole pixels, so that no seam shows between tiles.
    return [Math.round(projector.x * pixelRatio) / pixelRatio, Math.round(projector.y * pixelRatio) / pixelRatio];
  };
  if (projector.isFlat) {
    context.globalAlpha = opacity;
    context.imageSmoothingEnabled = !crisp;
    for (const shift of surface.shifts) {
      const [[left, top], [right, bottom]] = [place(west + shift, north), place(east + shift, south)];
      context.drawImage(image, left, top, right - left, bottom - top);
    }
    context.globalAlpha = 1;
    return;
  }
  const { data } = image.getContext("2d").getImageData(0, 0, image.width, image.height);
  withPixels(surface, (pixels, width, height) => {
    for (let line = 0; line < height; line++) {
      // A line of the picture is a straight, evenly spaced line on the ground.
      const [x0, y0] = projector.unproject(0.5 / pixelRatio, (line + 0.5) / pixelRatio);
      const [x1, y1] = projector.unproject(1.5 / pixelRatio, (line + 0.5) / pixelRatio);
      for (const shift of surface.shifts) {
        for (let column = 0; column < width; column++) {
          const u = (x0 + column * (x1 - x0) - shift / 360 - box.left) / (box.right - box.left);
          const v = (y0 + column * (y1 - y0) - box.top) / (box.bottom - box.top);
          if (u < 0 || u >= 1 || v < 0 || v >= 1) continue;
          const at = 4 * (Math.floor(v * image.height) * image.width + Math.floor(u * image.width));
          blend(
            pixels,
            4 * (line * width + column),
            data[at]!,
            data[at + 1]!,
            data[at + 2]!,
            (opacity * data[at + 3]!) / 255,
          );
        }
      }
    }
  });
}

export function drawGroundImage(surface: Surface, { box, width, height, pixels }: GroundImage): void {
  const canvas = createCanvas(width, height);
  const context = canvas.getContext("2d");
  const image = context.createImageData(width, height);
  image.data.set(pixels);
  context.putImageData(image, 0, 0);
  drape(surface, canvas, box);
}

export async function drawTiles(
  surface: Surface,
  layer: RasterLayer,
  source: TileSource,
  signal: AbortSignal,
): Promise<void> {
  const tiles = tilesInView(layer, surface.projector);
  const pngs = await Promise.all(tiles.map((tile) => source(tile, signal)));
  for (const [i, png] of pngs.entries()) {
    if (!png) continue;
    const image = await loadImage(Buffer.from(png));
    const canvas = createCanvas(image.width, image.height);
    canvas.getContext("2d").drawImage(image, 0, 0);
    drape(surface, canvas, tileBox(tiles[i]!), layer.opacity, layer.crisp);
  }
}
