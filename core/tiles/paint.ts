// Turns tiles into pictures, for PMTiles, the Bin Visualizer and maps alike.
import { inspect } from "node:util";
import { rgb } from "d3-color";
import { blankBitmap, encodePng } from "../functions/viz/png.js";
import { didYouMean } from "../sql/errors.js";
import type { Pyramid } from "./pyramid.js";
import type { Tile, TileIndex } from "./tile.js";

export interface PaintOptions {
  /** One of d3's ramps, such as `viridis` (the default), `inferno` or `YlOrRd`; or CSS colours from low to high. */
  colors?: string | readonly string[] | undefined;
  /** By default `log` where the values span more than a factor of 30, and otherwise `linear`. */
  scale?: "linear" | "log" | undefined;
}

/** How one level's values become colours. */
interface LevelScale {
  readonly kind: "linear" | "log";
  readonly min: number;
  readonly max: number;
}

const STEPS = 256;
const [MIN_SIDE, MAX_SIDE] = [256, 2048];
const SAMPLED_TILES = 64;
const LOG_FROM_RATIO = 30;

/** The one number that a bin is painted by: a list's sum, a mean, a record's first number, or else 1. */
export function weightOf(bin: unknown): number {
  if (typeof bin === "number" || typeof bin === "boolean") return Number(bin);
  if (bin === null || bin === undefined || bin === "") return 0;
  if (Array.isArray(bin)) return bin.reduce((sum: number, item) => sum + weightOf(item), 0);
  return (typeof bin === "object" ? Object.values(bin).find((field) => typeof field === "number") : undefined) ?? 1;
}

export const binText = (bin: unknown): string => inspect(bin, { depth: 4, breakLength: 60 });

// Defined at and below zero, unlike a plain logarithm.
const stretch = (kind: LevelScale["kind"], value: number): number =>
  kind === "log" ? Math.sign(value) * Math.log1p(Math.abs(value)) : value;

/** A value's place on the ramp, from 0 to 1. */
export function placeOn({ kind, min, max }: LevelScale): (value: number) => number {
  const [low, high] = [stretch(kind, min), stretch(kind, max)];
  return (value) => (high > low ? Math.min(Math.max((stretch(kind, value) - low) / (high - low), 0), 1) : 1);
}

async function rampOf(colors: PaintOptions["colors"] = "viridis"): Promise<(place: number) => string> {
  if (typeof colors !== "string") {
    const wrong = colors.length < 2 ? "fewer" : colors.find((color) => Number.isNaN(rgb(color).r));
    if (wrong !== undefined) throw new Error(`A ramp needs two or more CSS colours, not ${wrong}.`);
    const { scaleLinear } = await import("d3-scale");
    return scaleLinear(
      colors.map((_, i) => i / (colors.length - 1)),
      colors,
    );
  }
  const ramps = Object.entries(await import("d3-scale-chromatic"))
    .filter(([name]) => name.startsWith("interpolate"))
    .map(
      ([name, ramp]) => [name.slice("interpolate".length).toLowerCase(), ramp as (place: number) => string] as const,
    );
  const ramp = new Map(ramps).get(colors.toLowerCase());
  if (!ramp) throw new Error(`There is no colour ramp "${colors}".${didYouMean(colors, new Map(ramps).keys())}`);
  return ramp;
}

export async function checkPaintOptions({ colors, scale }: PaintOptions): Promise<void> {
  if (scale !== undefined && scale !== "linear" && scale !== "log")
    throw new Error(`The scale is "linear" or "log", not "${scale}".`);
  await rampOf(colors);
}

/** Paints each level between its own extremes, as Aperture's server does. Empty bins stay clear. */
export class Painter {
  readonly #scales = new Map<number, Promise<LevelScale>>();
  readonly #palette: Uint32Array;

  private constructor(
    readonly pyramid: Pyramid,
    /** `#rrggbb`, from low to high. */
    readonly colors: readonly string[],
    readonly kind: PaintOptions["scale"],
  ) {
    const bytes = colors.map((color) => rgb(color)).flatMap(({ r, g, b }) => [r, g, b, 255]);
    this.#palette = new Uint32Array(new Uint8Array(bytes).buffer);
  }

  static async of(pyramid: Pyramid, options: PaintOptions = {}): Promise<Painter> {
    await checkPaintOptions(options);
    const ramp = await rampOf(options.colors);
    const colors = Array.from({ length: STEPS }, (_, i) => rgb(ramp(i / (STEPS - 1))).formatHex());
    return new Painter(pyramid, colors, options.scale);
  }

  /** Enough of the colours for a legend's gradient. */
  get stops(): string[] {
    return this.colors.filter((_, i) => i % 15 === 0);
  }

  scale(level: number): Promise<LevelScale> {
    if (!this.#scales.has(level)) this.#scales.set(level, this.#measure(level));
    return this.#scales.get(level)!;
  }

  /** A square picture, with at least a pixel for each bin. `part` may be a tile of a deeper level within `tile`. */
  async png(tile: Tile, part: TileIndex = tile): Promise<Uint8Array> {
    const { xBinCount, yBinCount } = tile;
    const bins = await this.#paint(tile);
    const side = Math.min(Math.max(MIN_SIDE, xBinCount, yBinCount), MAX_SIDE);
    const parts = 2 ** (part.level - tile.level);
    const binsAlong = (start: number, count: number): number[] =>
      Array.from({ length: side }, (_, pixel) => Math.floor(((start + (pixel + 0.5) / side) * count) / parts));
    const columns = binsAlong(part.xIndex % parts, xBinCount);
    const bitmap = blankBitmap(side, side);
    const pixels = new Uint32Array(bitmap.data.buffer);
    for (const [y, row] of binsAlong(parts - 1 - (part.yIndex % parts), yBinCount).entries()) {
      for (let x = 0; x < side; x++) pixels[y * side + x] = bins[row * xBinCount + columns[x]!]!;
    }
    return encodePng(bitmap);
  }

  /** The level that stands in for one that the pyramid lacks: the nearest above it. */
  levelFor(level: number): number | undefined {
    return this.pyramid.metadata.zoomlevels.findLast((stored) => stored <= level);
  }

  /** The picture of a tile at any level, or undefined where there is nothing to draw. */
  async pictureOf(index: TileIndex): Promise<Uint8Array | undefined> {
    const level = this.levelFor(index.level);
    if (level === undefined) return undefined;
    const parts = 2 ** (index.level - level);
    const tile = await this.pyramid.tile(level, Math.floor(index.xIndex / parts), Math.floor(index.yIndex / parts));
    return tile && this.png(tile, index);
  }

  /** Four bytes for each bin, row by row from the top. */
  async #paint(tile: Tile): Promise<Uint32Array> {
    const place = placeOn(await this.scale(tile.level));
    const { xBinCount, yBinCount, positions, values } = tile;
    const empty = weightOf(tile.defaultValue);
    const pixels = new Uint32Array(xBinCount * yBinCount);
    for (let i = 0; i < positions.length; i++) {
      const weight = weightOf(values[i]);
      if (weight === empty || Number.isNaN(weight)) continue;
      const offset = Math.floor(positions[i]! / yBinCount) + (positions[i]! % yBinCount) * xBinCount;
      pixels[offset] = this.#palette[Math.round(place(weight) * (STEPS - 1))]!;
    }
    return pixels;
  }

  async #measure(level: number): Promise<LevelScale> {
    const { minimum, maximum } = this.pyramid.metadata.meta[level] ?? {};
    let [min, max] = [Number(minimum ?? 0), Number(maximum)];
    if (!Number.isFinite(min + max)) [min, max] = await this.#sample(level);
    const wide = min >= 0 && max > LOG_FROM_RATIO * Math.max(min, 1);
    return { kind: this.kind ?? (wide ? "log" : "linear"), min, max };
  }

  /** For bins that are not numbers, whose extremes the metadata does not hold. */
  async #sample(level: number): Promise<[min: number, max: number]> {
    let [min, max, tiles] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY, 0];
    for await (const { values } of this.pyramid.tiles(level)) {
      for (const weight of Array.from(values, weightOf).filter(Number.isFinite))
        [min, max] = [Math.min(min, weight), Math.max(max, weight)];
      if (++tiles === SAMPLED_TILES) break;
    }
    return min <= max ? [min, max] : [0, 1];
  }
}
