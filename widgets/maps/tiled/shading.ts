// Colours for bins. Shading is equalised: each stretch of the ramp colours about as many pixels as any other.
import { bisectLeft } from "d3-array";
import { boxOf } from "../../spec/camera.js";
import { formatterFor } from "../../spec/format.js";
import { colorAlong, css, hex, mix, THEMES } from "../../spec/theme.js";
import type { Bounds, Legend, Rgba, ThemeName } from "../../spec/types.js";
import type { LayerStyle } from "../layers/types.js";
import { type ColorScale, quantityScale, withNoData } from "../style/color-scale.js";
import { spread, swatchesOf } from "../style/palettes.js";
import { type Bins, gridOf, TILE_PIXELS } from "./bins.js";
import type { Measure } from "./measure.js";

export interface Shading {
  /** NaN is no data. */
  color(value: number): Rgba;
  readonly legend: Legend;
}

const STOPS = 64;
/** The scale is fitted to at most this many pixels, evenly spread. Every row is still drawn. */
const FITTED_PIXELS = 50_000;

/** The values of the pixels that hold rows, at a level no deeper than the bins'. */
function valuesAt(base: Bins, measure: Measure, bounds: Bounds, z: number): { sorted: Float64Array; hasGaps: boolean } {
  const box = boxOf(bounds);
  const [left, top, right, bottom] = [box.left, box.top, box.right, box.bottom].map((edge) =>
    Math.floor(edge * TILE_PIXELS * 2 ** z),
  ) as Bounds;
  const { counts, values } = gridOf(base, measure, z, left - 1, top - 1, right - left + 3, bottom - top + 3);
  const kept = new Float64Array(counts.length);
  let [length, hasGaps] = [0, false];
  for (let cell = 0; cell < counts.length; cell++) {
    if (counts[cell] === 0) continue;
    if (Number.isNaN(values[cell])) hasGaps = true;
    else kept[length++] = values[cell]!;
  }
  const all = kept.subarray(0, length);
  if (length <= FITTED_PIXELS) return { sorted: all.sort(), hasGaps };
  const sample = Float64Array.from({ length: FITTED_PIXELS }, (_, i) => all[Math.floor((i * length) / FITTED_PIXELS)]!);
  sample.set([all.reduce((a, b) => Math.min(a, b)), all.reduce((a, b) => Math.max(a, b))]);
  return { sorted: sample.sort(), hasGaps };
}

/** With `isOpen`, values may pass the last tick. With `isSigned`, `sorted` holds sizes and zero is in the middle. */
function equalised(
  sorted: Float64Array,
  colors: readonly Rgba[],
  title: string,
  unit: "number" | "date" | "timestamp",
  isOpen: boolean,
  isSigned: boolean,
): ColorScale {
  const quantile = (i: number): number => sorted[Math.round((i * (sorted.length - 1)) / STOPS)] ?? 0;
  const stops = [...new Set(Array.from({ length: STOPS + 1 }, (_, i) => quantile(i)))];
  const rank = (value: number): number => {
    const above = bisectLeft(stops, value);
    if (above === 0 || above === stops.length) return stops.length === 1 ? 1 : Math.min(1, above);
    return (above - (stops[above]! - value) / (stops[above]! - stops[above - 1]!)) / (stops.length - 1);
  };
  const place = (value: number): number =>
    isSigned ? 0.5 + 0.5 * Math.sign(value) * rank(Math.abs(value)) : rank(value);
  const [first, last] = [stops[0]!, stops.at(-1)!];
  const middle = stops.length > 2 && unit === "number" ? [stops[stops.length >> 1]!] : [];
  const values = [...new Set(isSigned ? [-last, 0, last] : [first, ...middle, last])];
  const format = formatterFor(values, unit);
  const ticks = values.map((value) => ({
    at: place(value),
    label: format(value) + (isOpen && value === last ? "+" : ""),
    color: hex(colorAlong(colors, place(value))),
  }));
  const shades = spread(colors, 257);
  return {
    color: (value) => shades[Math.round(256 * place(value))],
    legend: { kind: "ramp", title, colors: colors.map(css), ticks },
  };
}

/** Gives the shading of each level. Counts and sums shrink as pixels do; means and classes keep one scale. */
export function shadingOf(
  base: Bins,
  measure: Measure,
  bounds: Bounds,
  style: LayerStyle,
  theme: ThemeName,
): (z: number) => Shading {
  const isHeat = style.kind === "heat";
  const deepest = valuesAt(base, measure, bounds, base.z);
  const isSigned = isHeat && deepest.sorted[0]! < 0;
  const palette = isHeat
    ? (style.heatColors?.value ?? (isSigned ? undefined : style.defaultHeatColors))
    : style.palette;
  const own = measure.kind === "count" && !palette ? measure.color : undefined;
  const colors = own
    ? [mix(THEMES[theme].land, own, 0.4), own, mix(own, THEMES[theme].text, 0.7)]
    : swatchesOf(palette, isSigned ? "diverging" : isHeat ? "heat" : "marks", theme).colors;
  const scaleAt = (z: number): ColorScale => {
    if (measure.kind === "category") return measure.scale;
    const title =
      measure.kind === "count"
        ? "Rows per pixel"
        : `${measure.kind === "sum" ? "Sum" : "Mean"} of ${measure.name} per pixel`;
    const unit = measure.kind === "count" ? "number" : measure.unit;
    let { sorted } = z < base.z ? valuesAt(base, measure, bounds, z) : deepest;
    if (z > base.z) {
      // A pixel has a quarter of its parent's area, but rows cluster, so it keeps nearer a third of the rows.
      const share = 3 ** (base.z - z);
      sorted =
        measure.kind === "count"
          ? Float64Array.of(
              1,
              4,
              ...sorted
                .filter((_, i) => i % 50 === 0 || i === sorted.length - 1)
                .map((count) => Math.ceil(count * share)),
            ).sort()
          : sorted.map((sum) => sum * share);
    }
    if (!isHeat && (style.scheme ?? style.breaks ?? style.domain ?? style.k) !== undefined) {
      return quantityScale({ name: title, unit, values: sorted }, sorted, style, { theme, ramp: "marks" });
    }
    return equalised(isSigned ? sorted.map(Math.abs).sort() : sorted, colors, title, unit, z > base.z, isSigned);
  };
  const shadings = new Map<number, Shading>();
  return (level) => {
    const z = measure.kind === "count" || measure.kind === "sum" ? level : base.z;
    if (!shadings.has(z)) {
      const scale = scaleAt(z);
      const legend = { ...scale.legend, title: typeof style.legend === "string" ? style.legend : scale.legend.title };
      // A value past the last class takes that class's colour.
      const top = scale.color(deepest.sorted.at(-1) ?? 0) ?? THEMES[theme].noData;
      shadings.set(z, {
        color: (value) =>
          Number.isNaN(value) ? THEMES[theme].noData : (scale.color(value) ?? (value > 0 ? top : THEMES[theme].noData)),
        legend: deepest.hasGaps && !isHeat ? withNoData(legend, "No data", theme) : legend,
      });
    }
    return shadings.get(z)!;
  };
}
