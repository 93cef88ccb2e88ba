import { colorAt, partCount, radiusPixels, rowOf } from "../../spec/shapes.js";
import type { FeatureLayer, Rgba } from "../../spec/types.js";
import { drawCrowd } from "./crowd.js";
import { blend, type Surface, withPixels } from "./surface.js";

/** From this many points for each pixel, it is quicker to count them first. */
const CROWDED = 0.25;

function paint(
  pixels: Uint8ClampedArray,
  width: number,
  height: number,
  x: number,
  y: number,
  reach: number,
  color: Rgba,
  rim: Rgba | undefined,
): void {
  const right = Math.min(width - 1, Math.floor(x + reach)) | 0;
  const bottom = Math.min(height - 1, Math.floor(y + reach)) | 0;
  for (let line = Math.max(0, Math.ceil(y - reach)) | 0; line <= bottom; line++) {
    for (let column = Math.max(0, Math.ceil(x - reach)) | 0; column <= right; column++) {
      const inside = reach - Math.sqrt((column - x) * (column - x) + (line - y) * (line - y));
      if (inside <= 0) continue;
      const at = 4 * (line * width + column);
      const filled = Math.min(1, rim ? inside - 1 : inside);
      if (filled > 0) blend(pixels, at, color[0], color[1], color[2], (filled * color[3]) / 255);
      if (rim && inside < 2) blend(pixels, at, rim[0], rim[1], rim[2], ((1 - Math.abs(inside - 1)) * rim[3]) / 255);
    }
  }
}

function cover(
  showing: Float32Array,
  width: number,
  height: number,
  x: number,
  y: number,
  reach: number,
  alpha: number,
): void {
  const right = Math.min(width - 1, Math.floor(x + reach)) | 0;
  const bottom = Math.min(height - 1, Math.floor(y + reach)) | 0;
  for (let line = Math.max(0, Math.ceil(y - reach)) | 0; line <= bottom; line++) {
    for (let column = Math.max(0, Math.ceil(x - reach)) | 0; column <= right; column++) {
      const inside = reach - Math.sqrt((column - x) * (column - x) + (line - y) * (line - y));
      // This clamps to between 0 and 1 without a branch, which the processor could never predict.
      showing[line * width + column]! *= 1 - alpha * 0.5 * (1 + Math.abs(inside) - Math.abs(inside - 1));
    }
  }
}

/** Blends discs straight into the pixels, which is ten times as fast as the canvas's own arcs. */
export function drawPoints(surface: Surface, { shapes: { points }, fill, rim, radius }: FeatureLayer): void {
  const { projector, pixelRatio } = surface;
  const { positions } = points;
  const count = partCount(points);
  if (count === 0) return;
  const areAlike = !rim && !ArrayBuffer.isView(fill) && radius.units === "pixels" && typeof radius.values === "number";
  const { width, height } = surface.context.canvas;
  if (areAlike && projector.isFlat && count > CROWDED * width * height) {
    const size = radiusPixels(radius, 0, 1) * pixelRatio;
    if (size > 0) drawCrowd(surface, positions, fill, size);
    return;
  }
  withPixels(surface, (pixels, width, height) => {
    // Discs of one colour only need to know how much of the ground still shows, which is a third of the work.
    const showing = rim || ArrayBuffer.isView(fill) ? undefined : new Float32Array(width * height).fill(1);
    for (const shift of surface.shifts) {
      for (let point = 0; point < count; point++) {
        const latitude = positions[2 * point + 1]!;
        projector.project(positions[2 * point]! + shift, latitude);
        const row = rowOf(points, point);
        const perMetre = radius.units === "meters" ? projector.pixelsPerMetre(latitude) : 1;
        const size = radiusPixels(radius, row, perMetre) * pixelRatio * projector.nearness;
        if (size <= 0) continue;
        const x = projector.x * pixelRatio - 0.5;
        const y = projector.y * pixelRatio - 0.5;
        // The rim is one device pixel wide, and centred on the edge.
        const reach = size + (rim ? 1 : 0.5);
        if (!(x > -reach && x < width + reach && y > -reach && y < height + reach)) continue;
        const color = colorAt(fill, row);
        if (showing) cover(showing, width, height, x, y, reach, color[3] / 255);
        else paint(pixels, width, height, x, y, reach, color, rim);
      }
    }
    const [red, green, blue] = colorAt(fill, 0);
    for (let at = 0; showing && at < showing.length; at++)
      if (showing[at]! < 1) blend(pixels, 4 * at, red, green, blue, 1 - showing[at]!);
  });
}
