import { ticks } from "d3-array";
import { clamp } from "../../spec/camera.js";
import { formatterFor } from "../../spec/format.js";
import type { Legend } from "../../spec/types.js";
import type { Rows } from "./paint.js";
import { asQuantity, presentValues, rangeOf, seriesOf } from "./series.js";

export interface Sizes {
  readonly pixels: Float32Array;
  readonly legend: Legend;
}

const WIDEST_LINE = 7;
const LARGEST_CIRCLE = 20;
/** Circles shrink until together they cover no more pixels than this, a tenth of a map. */
const CIRCLE_INK = 45_000;

/** A value shows in a circle's area or a line's width. Where zero means nothing, sizes span the values instead. */
export function sizeScale(text: string, shape: "circle" | "line", rows: Rows): Sizes {
  const series = asQuantity(seriesOf(text, rows.table, "size"));
  const { present, missing } = presentValues(series, rows.drawn);
  const [low, high] = rangeOf(present);
  const proportional = low >= 0 && series.unit === "number";
  const shareOf = (value: number): number =>
    proportional ? value / high : 0.04 + 0.96 * (high === low ? 1 : (value - low) / (high - low));
  const fullCircles = present.reduce((sum, value) => sum + shareOf(value), 0) || 1;
  const largest =
    shape === "line" ? WIDEST_LINE : clamp(Math.sqrt(CIRCLE_INK / Math.PI / fullCircles), 2.5, LARGEST_CIRCLE);
  const smallest = shape === "circle" ? clamp(largest / 10, 0.75, 2) : 0.5;
  const pixelsOf = (value: number): number => {
    const share = shareOf(value);
    return Math.max(
      smallest,
      Number.isFinite(share) && share > 0 ? largest * (shape === "circle" ? Math.sqrt(share) : share) : 0,
    );
  };
  const top = ticks(0, high, 5).at(-1) ?? high;
  const round = [top, Number((top / 4).toPrecision(1)), Number((top / 20).toPrecision(1))].filter(
    (value) => value >= low,
  );
  const useRound = proportional && !series.names && round.length > 1;
  const middle = present.toSorted()[present.length >> 1]!;
  const values = present.length === 0 ? [] : [...new Set(useRound ? round : [high, middle, low])];
  const format = formatterFor(values, series.unit);
  const entries = values.map((value) => ({
    label: series.names?.[value - 1] ?? format(value),
    pixels: pixelsOf(value),
  }));
  if (missing > 0) entries.push({ label: "No data", pixels: smallest });
  return {
    pixels: Float32Array.from(series.values, pixelsOf),
    legend: { kind: "sizes", title: series.name, shape, entries },
  };
}
