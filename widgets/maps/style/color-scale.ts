// From values to colours, with the legend that explains them.
import { didYouMean } from "../../../core/sql/errors.js";
import { formatterFor } from "../../spec/format.js";
import { colorAlong, css, hex, THEMES } from "../../spec/theme.js";
import type { Legend, LegendEntry, Rgba, ThemeName } from "../../spec/types.js";
import { equalInterval, manual, naturalBreaks, quantiles, standardDeviation } from "./classify.js";
import { type Palette, spread, swatchesOf } from "./palettes.js";
import { rangeOf, type Series } from "./series.js";

const SCHEMES = [
  "natural_breaks",
  "quantiles",
  "equal_interval",
  "standard_deviation",
  "manual",
  "continuous",
  "log",
  "diverging",
  "categories",
] as const;
/** mapclassify's names, for those who come from GeoPandas. */
const MAPCLASSIFY = { fisher_jenks: "natural_breaks", std_mean: "standard_deviation", user_defined: "manual" } as const;
export type Scheme = (typeof SCHEMES)[number];

export interface ScaleOptions {
  /** How values become colours. The default suits the column: natural breaks for numbers, categories for text. */
  scheme?: Scheme | keyof typeof MAPCLASSIFY;
  /** The number of classes, from 1 to 12. The default is 5. */
  k?: number;
  /** The upper bound of each class, in ascending order. */
  breaks?: readonly (number | Date)[];
  /** Fixes the scale, so that maps can be compared: the categories in order, or the two ends of a ramp. */
  domain?: readonly (string | number | bigint | boolean | Date)[];
  /** The value in the middle of a diverging ramp. The default is 0. */
  center?: number;
  palette?: Palette;
}

export interface ColorScale {
  /** Gives undefined for a value that has no place on the scale. */
  color(value: number): Rgba | undefined;
  readonly legend: Exclude<Legend, { kind: "sizes" }>;
}

/** What the colours will be seen on, and whether they fill areas or only dots and lines. */
export interface Setting {
  readonly theme: ThemeName;
  readonly ramp: "sequential" | "marks";
}

export const MAX_CLASSES = 12;

export function schemeOption({ scheme }: ScaleOptions): Scheme | undefined {
  if (scheme === undefined) return undefined;
  const plain = (name: string): string => name.replace(/[_ -]/g, "").toLowerCase();
  const known = [...SCHEMES.map((name) => [name, name] as const), ...Object.entries(MAPCLASSIFY)];
  const found = known.find(([name]) => plain(name) === plain(String(scheme)));
  if (found) return found[1];
  throw new RangeError(
    `There is no scheme "${scheme}".${didYouMean(String(scheme), SCHEMES)} The schemes are: ${SCHEMES.join(", ")}.`,
  );
}

function ascending(values: unknown, option: string): number[] {
  const numbers = Array.isArray(values) ? values.map(Number) : [];
  if (numbers.length > 0 && numbers.every((value, i) => Number.isFinite(value) && !(value <= numbers[i - 1]!)))
    return numbers;
  throw new RangeError(`${option} must be a list of numbers in ascending order, such as [10, 100].`);
}

function upperBounds(scheme: Scheme, sorted: Float64Array, { k = 5, breaks, domain }: ScaleOptions): number[] {
  if (!Number.isInteger(k) || k < 1 || k > MAX_CLASSES)
    throw new RangeError(`k must be a whole number from 1 to ${MAX_CLASSES}, not ${k}.`);
  if (scheme === "manual") return manual(sorted, ascending(breaks, "breaks"));
  if (scheme === "equal_interval" && domain)
    return manual(sorted, equalInterval(Float64Array.from(ascending(domain, "domain")), k));
  if (domain)
    throw new RangeError(
      `The ${scheme} scheme takes its classes from the data, so it has no domain. Fix classes with breaks.`,
    );
  if (sorted.length === 0) return [];
  if (scheme === "standard_deviation") return standardDeviation(sorted);
  return (scheme === "quantiles" ? quantiles : scheme === "equal_interval" ? equalInterval : naturalBreaks)(sorted, k);
}

/** Classes of whole numbers are named by the numbers in them, so that no value seems to be in two. */
function classLabels(bounds: readonly number[], sorted: Float64Array, { unit }: Series): string[] {
  const least = sorted[0] ?? Infinity;
  const whole = unit === "number" && sorted.every(Number.isInteger) && Math.abs(bounds.at(-1)!) < 1e6;
  const format = formatterFor(whole ? [] : [...bounds, ...sorted.subarray(0, 1)], unit);
  return bounds.map((bound, i) => {
    const above = bounds[i - 1];
    if (above === undefined && least > bound) return `≤ ${format(bound)}`;
    const exact = whole && (above === undefined || Math.floor(bound) > above);
    const low = format(above === undefined ? least : exact ? Math.floor(above) + 1 : above);
    const high = format(exact ? Math.floor(bound) : bound);
    // A dash beside a minus sign, or between dates, is hard to read.
    return low === high ? low : `${low} ${/[−-]/.test(low) ? "to" : "–"} ${high}`;
  });
}

function classed(
  scheme: Scheme,
  series: Series,
  present: Float64Array,
  options: ScaleOptions,
  setting: Setting,
): ColorScale {
  const sorted = present.toSorted();
  const bounds = upperBounds(scheme, sorted, options);
  const ramp = swatchesOf(
    options.palette,
    scheme === "standard_deviation" ? "diverging" : setting.ramp,
    setting.theme,
  ).colors;
  // Fixed classes keep their colours whether or not this data reaches the open class above them.
  const fixed = scheme === "manual" ? options.breaks!.length + 1 : scheme === "standard_deviation" ? 5 : 0;
  const count = options.palette && ramp.length === bounds.length ? ramp.length : Math.max(fixed, bounds.length);
  const colors = spread(ramp, count);
  const entries = classLabels(bounds, sorted, series).map((label, i) => ({ label, color: hex(colors[i]!) }));
  return {
    color: (value) => colors[bounds.findIndex((bound) => value <= bound)],
    legend: { kind: "swatches", title: series.name, entries },
  };
}

function ramped(
  scheme: Scheme,
  series: Series,
  present: Float64Array,
  options: ScaleOptions,
  setting: Setting,
): ColorScale {
  const isLog = scheme === "log";
  const fixed = options.domain && ascending(options.domain, "domain");
  let [low, high] = fixed
    ? [fixed[0]!, fixed.at(-1)!]
    : rangeOf(isLog ? present.filter((value) => value > 0) : present);
  if (isLog && fixed && low <= 0) throw new RangeError("The domain of a log scale must lie above zero.");
  if (scheme === "diverging") {
    const { center = 0 } = options;
    if (!Number.isFinite(center)) throw new RangeError(`center must be a number, not ${center}.`);
    const reach = Math.max(Math.abs(low - center), Math.abs(high - center));
    [low, high] = [center - reach, center + reach];
  }
  const [from, to] = isLog ? [Math.log10(low), Math.log10(high)] : [low, high];
  const place = (value: number): number =>
    high === low ? 0.5 : ((isLog ? Math.log10(value) : value) - from) / (to - from);
  const stops = swatchesOf(options.palette, scheme === "diverging" ? "diverging" : setting.ramp, setting.theme).colors;
  const shades = spread(stops, 255);
  const middle = isLog ? Number((10 ** ((from + to) / 2)).toPrecision(1)) : (low + high) / 2;
  const roomy = high > low && series.unit === "number" && Math.abs(place(middle) - 0.5) < 0.2;
  const isEmpty = high === low && (present.length === 0 || (isLog && low === 0));
  const values = isEmpty ? [] : [...new Set(roomy ? [low, middle, high] : [low, high])];
  const format = formatterFor(values, series.unit);
  const ticks = values.map((value) => ({
    at: place(value),
    label: format(value),
    color: hex(colorAlong(stops, place(value))),
  }));
  return {
    color: (value) =>
      isLog && value <= 0 ? undefined : shades[Math.round(254 * Math.min(1, Math.max(0, place(value))))],
    legend: { kind: "ramp", title: series.name, colors: stops.map(css), ticks },
  };
}

/** A scale for quantities. `present` holds the finite values of the rows that are drawn. */
export function quantityScale(
  series: Series,
  present: Float64Array,
  options: ScaleOptions,
  setting: Setting,
): ColorScale {
  const [low, high] = rangeOf(present);
  const suited = (): Scheme => {
    if (options.breaks) return "manual";
    if (options.k !== undefined) return options.domain ? "equal_interval" : "natural_breaks";
    if (options.center !== undefined) return "diverging";
    if (options.domain || series.unit !== "number") return "continuous";
    // Values well to both sides of zero are gains and losses.
    return Math.min(-low, high) > 0.1 * (high - low) ? "diverging" : "natural_breaks";
  };
  const scheme = schemeOption(options) ?? suited();
  if (options.breaks && scheme !== "manual")
    throw new RangeError(`The ${scheme} scheme takes no breaks. Give a scheme or breaks, not both.`);
  const isRamp = scheme === "continuous" || scheme === "log" || scheme === "diverging";
  return (isRamp ? ramped : classed)(scheme, series, present, options, setting);
}

export function withNoData(legend: ColorScale["legend"], label: string, theme: ThemeName): Legend {
  const noData: LegendEntry = { label, color: hex(THEMES[theme].noData) };
  return legend.kind === "ramp" ? { ...legend, noData } : { ...legend, entries: [...legend.entries, noData] };
}
