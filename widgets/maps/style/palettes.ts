import { rgb } from "d3-color";
import * as chromatic from "d3-scale-chromatic";
import { didYouMean } from "../../../core/sql/errors.js";
import { colorAlong } from "../../spec/theme.js";
import type { Rgba, ThemeName } from "../../spec/types.js";

/** A CSS colour, or red, green, blue and optionally alpha, each from 0 to 255. */
export type Color = string | readonly number[];
/** A d3 or ColorBrewer name such as `"viridis"` or `"YlOrRd"`, with `_r` to reverse it; or a list of colours. */
export type Palette = string | readonly Color[];

const RAMP_STOPS = 17;

export function parseColor(color: unknown): Rgba | undefined {
  if (Array.isArray(color)) {
    if (color.length < 3 || color.length > 4) return undefined;
    const parts = [...color, 255]
      .slice(0, 4)
      .map((part) => Math.round(Math.min(255, Math.max(0, Number(part ?? Number.NaN)))));
    return parts.some(Number.isNaN) ? undefined : (parts as unknown as Rgba);
  }
  if (typeof color !== "string") return undefined;
  const { r, g, b, opacity } = rgb(color);
  return opacity === 0 ? [0, 0, 0, 0] : parseColor([r, g, b, opacity * 255]);
}

export function requireColor(color: unknown, option: string): Rgba {
  const parsed = parseColor(color);
  if (parsed) return parsed;
  throw new TypeError(
    `${option} has ${JSON.stringify(color)}, which is not a colour. Write [255, 140, 0] or "#ff8c00".`,
  );
}

const listOf = (...colors: string[]): Rgba[] => colors.map((color) => parseColor(color)!);

function sample(interpolate: (at: number) => string, from = 0, to = 1): Rgba[] {
  return Array.from(
    { length: RAMP_STOPS },
    (_, i) => parseColor(interpolate(from + ((to - from) * i) / (RAMP_STOPS - 1)))!,
  );
}

// All are safe for colour-blind readers. Low values lie nearest the ground's own lightness, without merging into it.
const DEFAULTS = {
  sequential: {
    light: sample(chromatic.interpolateYlGnBu, 0.17, 0.94),
    dark: sample(chromatic.interpolateViridis, 0.2, 1),
  },
  // A dot or a line needs more contrast with the ground than an area does.
  marks: { light: sample(chromatic.interpolateYlGnBu, 0.34, 1), dark: sample(chromatic.interpolateViridis, 0.3, 1) },
  heat: { light: sample(chromatic.interpolateYlOrRd, 0.15, 1), dark: sample(chromatic.interpolateInferno, 0.25, 1) },
  diverging: {
    light: sample(chromatic.interpolateRdYlBu, 0.96, 0.04),
    dark: sample(chromatic.interpolateRdBu, 0.92, 0.08),
  },
  // Okabe and Ito's colours, then three of Paul Tol's.
  categories: {
    light: listOf(
      "#0072b2",
      "#e69f00",
      "#009e73",
      "#cc79a7",
      "#56b4e9",
      "#d55e00",
      "#e3d534",
      "#332288",
      "#882255",
      "#999933",
    ),
    dark: listOf(
      "#56b4e9",
      "#e69f00",
      "#009e73",
      "#cc79a7",
      "#f0e442",
      "#d55e00",
      "#0072b2",
      "#bbccee",
      "#aa4499",
      "#999933",
    ),
  },
} satisfies Record<string, Record<ThemeName, Rgba[]>>;

interface Swatches {
  readonly colors: readonly Rgba[];
  /** Whether the colours are separate ones, rather than stops along a ramp. */
  readonly discrete: boolean;
}

function named(palette: string, option: string): Swatches {
  const library: Record<string, unknown> = chromatic;
  const names = Object.keys(library).map((key) => key.replace(/^(interpolate|scheme)/, ""));
  const name = names.find((known) => known.toLowerCase() === palette.replace(/_r$/, "").toLowerCase());
  if (!name)
    throw new RangeError(
      `There is no ${option} "${palette}".${didYouMean(palette, names) || ' Try "viridis" or "YlOrRd".'}`,
    );
  const interpolate = library[`interpolate${name}`] as ((at: number) => string) | undefined;
  const colors = interpolate ? sample(interpolate) : listOf(...(library[`scheme${name}`] as string[]));
  return { colors: palette.endsWith("_r") ? colors.reverse() : colors, discrete: !interpolate };
}

export function swatchesOf(
  palette: Palette | undefined,
  use: keyof typeof DEFAULTS,
  theme: ThemeName,
  option = "palette",
): Swatches {
  if (palette === undefined) return { colors: DEFAULTS[use][theme], discrete: use === "categories" };
  if (typeof palette === "string") return named(palette, option);
  if (!Array.isArray(palette) || palette.length === 0)
    throw new TypeError(`${option} must be a name or a list of colours.`);
  return { colors: palette.map((color) => requireColor(color, option)), discrete: true };
}

/** `count` colours from one end of a ramp to the other. */
export function spread(colors: readonly Rgba[], count: number): Rgba[] {
  return Array.from({ length: count }, (_, i) => colorAlong(colors, count === 1 ? 0.5 : i / (count - 1)));
}

/** The colour of the `index`th layer that was given none. */
export const accent = (index: number, theme: ThemeName): Rgba => DEFAULTS.categories[theme][index % 10]!;
