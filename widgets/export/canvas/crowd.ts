// Very many discs of one colour and size. Each moves to the middle of its pixel, so a pixel's discs are drawn as one.
import { mercatorX } from "../../spec/camera.js";
import { tabledMercatorY } from "../../spec/mercator-table.js";
import type { Rgba } from "../../spec/types.js";
import { blend, type Surface, withPixels } from "./surface.js";

/** How many points lie in each pixel of a north-up picture, and of `margin` pixels around it. */
function countsOf(
  surface: Surface,
  positions: Float64Array,
  width: number,
  height: number,
  margin: number,
): Uint32Array {
  const { projector, pixelRatio } = surface;
  const counts = new Uint32Array(width * height);
  const [left, top] = projector.unproject(-margin / pixelRatio, -margin / pixelRatio);
  const scale = projector.worldSize * pixelRatio;
  for (const shift of surface.shifts) {
    const [west, perDegree] = [(mercatorX(shift) - left) * scale, scale / 360];
    for (let at = 0; at < positions.length; at += 2) {
      const x = west + positions[at]! * perDegree;
      const y = (tabledMercatorY(positions[at + 1]!) - top) * scale;
      if (x >= 0 && x < width && y >= 0 && y < height) counts[(y | 0) * width + (x | 0)]!++;
    }
  }
  return counts;
}

/** `radius` is in device pixels. */
export function drawCrowd(surface: Surface, positions: Float64Array, color: Rgba, radius: number): void {
  const margin = Math.ceil(radius + 0.5);
  withPixels(surface, (pixels, width, height) => {
    const stride = width + 2 * margin;
    const counts = countsOf(surface, positions, stride, height + 2 * margin, margin);
    // Each disc lets a share of the ground show, so the logarithms of those shares add up.
    const depths = new Float32Array(width * height);
    for (let down = -margin; down <= margin; down++) {
      for (let across = -margin; across <= margin; across++) {
        const opacity = (Math.min(1, radius + 0.5 - Math.hypot(across, down)) * color[3]) / 255;
        if (opacity <= 0) continue;
        const depth = Math.log(Math.max(1 - opacity, 1e-6));
        for (let line = 0; line < height; line++) {
          const first = (line + margin + down) * stride + margin + across;
          for (let column = 0; column < width; column++)
            depths[line * width + column]! += depth * counts[first + column]!;
        }
      }
    }
    for (let at = 0; at < depths.length; at++)
      if (depths[at]! < 0) blend(pixels, 4 * at, color[0], color[1], color[2], 1 - Math.exp(depths[at]!));
  });
}
