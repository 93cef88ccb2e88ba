// A heatmap is a kernel density estimate of the view, made by this code for the picture and the live map alike.
import { type Box, clamp, mercatorX, mercatorY, type Projector } from "./camera.js";
import { formatterFor } from "./format.js";
import { numberAt, rowOf } from "./shapes.js";
import { colorAlong, css, hex } from "./theme.js";
import type { HeatLayer, Legend } from "./types.js";

export interface GroundImage {
  readonly box: Box;
  readonly width: number;
  readonly height: number;
  /** Red, green, blue and alpha, from the north-west corner. */
  readonly pixels: Uint8ClampedArray<ArrayBuffer>;
}

const CELL_PIXELS = 2;
const MAX_CELLS = 1200;
const STEEP = 12;

/** A Gaussian blur with a peak of 1, so that a lone point reads as its own weight. */
export function blur(values: Float32Array, width: number, height: number, reach: number): Float32Array {
  const weights = Float32Array.from({ length: 2 * reach + 1 }, (_, i) => Math.exp(-4.5 * (i / reach - 1) ** 2));
  const spread = (from: Float32Array, stride: number, length: number): Float32Array => {
    const to = new Float32Array(from.length);
    for (let cell = 0; cell < from.length; cell++) {
      const value = from[cell]!;
      if (value === 0) continue;
      const along = Math.floor(cell / stride) % length;
      const last = Math.min(reach, length - 1 - along);
      for (let step = Math.max(-reach, -along); step <= last; step++)
        to[cell + step * stride]! += value * weights[step + reach]!;
    }
    return to;
  };
  return spread(spread(values, 1, width), width, height);
}

/** The ground in view with a margin, and never more than one world of it. */
function heatBox(projector: Projector, radius: number, repeat: boolean): Box {
  const ground = projector.groundBox();
  const margin = radius / projector.worldSize;
  const middle = repeat ? mercatorX(projector.camera.longitude) : 0.5;
  const half = repeat ? 0.5 : 0.5 + margin;
  return {
    left: Math.max(ground.left - margin, middle - half),
    right: Math.min(ground.right + margin, middle + half),
    top: Math.max(0, ground.top - margin),
    bottom: Math.min(1, ground.bottom + margin),
  };
}

export function heatImage(
  layer: HeatLayer,
  projector: Projector,
  repeat: boolean,
  shows: (row: number) => boolean = () => true,
): { image: GroundImage; legend: Legend } {
  const box = heatBox(projector, layer.radius, repeat);
  const cell = Math.max(
    CELL_PIXELS / projector.worldSize,
    Math.max(box.right - box.left, box.bottom - box.top) / MAX_CELLS,
  );
  const width = Math.max(1, Math.round((box.right - box.left) / cell));
  const height = Math.max(1, Math.round((box.bottom - box.top) / cell));
  const isMean = layer.aggregation === "MEAN";
  const [sums, counts] = [new Float32Array(width * height), new Float32Array(width * height)];
  const { positions } = layer.points;
  let [inView, totalWeight] = [0, 0];
  for (let point = 0; point < positions.length / 2; point++) {
    let x = mercatorX(positions[2 * point]!) - box.left;
    if (repeat) x -= Math.floor(x);
    const column = Math.floor((x / (box.right - box.left)) * width);
    const line = Math.floor(((mercatorY(positions[2 * point + 1]!) - box.top) / (box.bottom - box.top)) * height);
    const row = rowOf(layer.points, point);
    if (!(column >= 0 && column < width && line >= 0 && line < height) || !shows(row)) continue;
    sums[line * width + column]! += numberAt(layer.weights, row);
    counts[line * width + column]!++;
    inView++;
    totalWeight += Math.abs(numberAt(layer.weights, row));
  }
  const reach = Math.max(1, Math.round(layer.radius / (cell * projector.worldSize)));
  const values = blur(sums, width, height, reach);
  const support = isMean ? blur(counts, width, height, reach) : undefined;
  let [low, high] = isMean ? [Infinity, -Infinity] : [0, 0];
  for (let i = 0; i < values.length; i++) {
    if (support?.[i] === 0) continue;
    if (support) values[i]! /= support[i]!;
    [low, high] = [Math.min(low, values[i]!), Math.max(high, values[i]!)];
  }
  // Where one spot is far hotter than a lone point, sums go by their square root, or the rest would look cold.
  const power = !isMean && Math.max(-low, high) > (STEEP * totalWeight) / inView ? 0.5 : 1;
  const scale = heatScale(layer, power, Number.isFinite(low) ? low : 0, Number.isFinite(high) ? high : 0);
  const palette = Array.from({ length: 256 }, (_, i) => colorAlong(layer.colors, i / 255));
  const pixels = new Uint8ClampedArray(4 * values.length);
  for (let i = 0; i < values.length; i++) {
    const at = scale.place(values[i]!);
    const color = palette[Math.round(255 * clamp(at, 0, 1))]!;
    const strength = support
      ? support[i]! * 2
      : (power < 1 ? 2.6 : 6) * Math.abs(at - scale.place(0)) * (layer.diverging ? 2 : 1);
    // The rim fades in smoothly, so that no edge shows where the kernel is cut off.
    const fade = clamp(strength - 0.02, 0, 1);
    pixels.set(color, 4 * i);
    pixels[4 * i + 3] = color[3] * layer.opacity * fade * fade * (3 - 2 * fade);
  }
  const stops = scale.flat ? [scale.place(high)] : [0, 0.5, 1];
  const format = formatterFor(stops.map(scale.value));
  const ticks = stops.map((at) => ({ at, label: format(scale.value(at)), color: hex(colorAlong(layer.colors, at)) }));
  return {
    image: { box, width, height, pixels },
    legend: { kind: "ramp", title: layer.title, colors: layer.colors.map(css), ticks },
  };
}

interface HeatScale {
  readonly flat: boolean;
  place(value: number): number;
  value(at: number): number;
}

function heatScale({ diverging }: HeatLayer, power: number, low: number, high: number): HeatScale {
  const signed = (value: number, exponent: number): number => Math.sign(value) * Math.abs(value) ** exponent;
  const largest = Math.max(-low, high);
  const [from, to] = [signed(diverging ? -largest : low, power), signed(diverging ? largest : high, power)];
  if (to - from <= 1e-4 * Math.abs(to)) return { flat: true, place: () => 0.5, value: () => high };
  return {
    flat: false,
    place: (value) => (signed(value, power) - from) / (to - from),
    value: (at) => signed(from + at * (to - from), 1 / power),
  };
}
