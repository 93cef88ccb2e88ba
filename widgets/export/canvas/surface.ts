import type { SKRSContext2D } from "@napi-rs/canvas";
import type { Projector } from "../../spec/camera.js";

/** Where a picture is drawn. The context is scaled so that its units are CSS pixels. */
export interface Surface {
  readonly context: SKRSContext2D;
  readonly projector: Projector;
  readonly pixelRatio: number;
  /** Degrees to add to longitudes, once for each copy of the world that is drawn. */
  readonly shifts: readonly number[];
}

/** Lets `paint` change the picture's pixels directly. They are opaque, and stay so. */
export function withPixels(
  { context }: Surface,
  paint: (pixels: Uint8ClampedArray, width: number, height: number) => void,
): void {
  const { width, height } = context.canvas;
  const image = context.getImageData(0, 0, width, height);
  paint(image.data, width, height);
  context.putImageData(image, 0, 0);
}

/** Lays a colour over the pixel that starts at byte `at`. `alpha` runs from 0 to 1. */
export function blend(
  pixels: Uint8ClampedArray,
  at: number,
  red: number,
  green: number,
  blue: number,
  alpha: number,
): void {
  pixels[at]! += (red - pixels[at]!) * alpha;
  pixels[at + 1]! += (green - pixels[at + 1]!) * alpha;
  pixels[at + 2]! += (blue - pixels[at + 2]!) * alpha;
}
