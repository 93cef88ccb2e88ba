import { drawnRows } from "../../spec/shapes.js";
import type { HeatLayer } from "../../spec/types.js";
import { asPoints } from "../geometry/anchors.js";
import { shapesOfColumn } from "../geometry/decode.js";
import type { Source } from "../source.js";
import { swatchesOf } from "../style/palettes.js";
import { presentValues, quantityOf, rangeOf } from "../style/series.js";
import { timelineOf } from "./channels.js";
import type { Aggregation, BuiltLayer, LayerContext, LayerStyle } from "./types.js";

export function aggregationOf<T extends Aggregation>({ aggregation }: LayerStyle, allowed: readonly T[]): T {
  const found = allowed.find((name) => name === String(aggregation ?? allowed[0]).toUpperCase());
  if (found) return found;
  throw new RangeError(`aggregation must be one of ${allowed.join(", ")} here, not "${aggregation}".`);
}

export function heatLayer({ table, geometries }: Source, style: LayerStyle, context: LayerContext): BuiltLayer {
  const { weight = 1 } = style;
  const aggregation = aggregationOf(style, ["SUM", "MEAN"]);
  const series = typeof weight === "number" ? undefined : quantityOf(weight, table, "weight");
  const { shapes, ...decoded } = shapesOfColumn(table, geometries[0]!, {
    reject: series && ((row) => (Number.isFinite(series.values[row]) ? undefined : "with no weight")),
  });
  const [least] = series ? rangeOf(presentValues(series, drawnRows(shapes, table.length)).present) : [weight as number];
  const diverging = least < 0;
  const palette = style.heatColors?.value ?? (diverging ? undefined : style.defaultHeatColors);
  const measure = `${aggregation === "SUM" ? "Sum" : "Mean"} of ${series?.name ?? "weights"} nearby`;
  const layer: HeatLayer = {
    kind: "heat",
    name: style.name ?? "Heat",
    legends: [],
    points: asPoints(shapes).points,
    weights: series ? Float32Array.from(series.values) : (weight as number),
    title:
      typeof style.legend === "string"
        ? style.legend
        : weight === 1 && aggregation === "SUM"
          ? "Points nearby"
          : measure,
    hasLegend: style.legend !== false,
    aggregation,
    radius: style.radius ?? (decoded.drawn > 20_000 ? 10 : decoded.drawn > 2000 ? 15 : 24),
    colors: swatchesOf(palette, diverging ? "diverging" : "heat", context.theme, style.heatColors?.option).colors,
    diverging,
    opacity: style.opacity ?? 0.9,
    time: style.time === undefined ? undefined : timelineOf(style.time, table),
  };
  return { layer, ...decoded };
}
