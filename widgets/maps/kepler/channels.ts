// kepler.gl's visual channels: how a layer's config turns a column into colours or sizes.
import { extent } from "d3-array";
import {
  scaleLinear,
  scaleLog,
  scaleOrdinal,
  scalePoint,
  scaleQuantile,
  scaleQuantize,
  scaleSqrt,
  scaleThreshold,
} from "d3-scale";
import { formatterFor } from "../../spec/format.js";
import type { ColorRange, KeplerColumn, KeplerLayer } from "../../spec/kepler.js";
import { hex, THEMES } from "../../spec/theme.js";
import type { Legend, LegendEntry, Rgba } from "../../spec/types.js";
import { parseColor } from "../style/palettes.js";
import { columnNamed, type Dataset } from "./dataset.js";
import { type Filtered, valueAt } from "./filters.js";

/** kepler.gl's default palette, Global Warming. */
const DEFAULT_COLORS = ["#4C0035", "#880030", "#B72F15", "#D6610A", "#EF9100", "#FFC300"];
const NO_DATA = THEMES.dark.noData;
const LEGEND_CATEGORIES = 12;

interface ColorScale {
  colorOf(value: unknown): string | undefined;
  readonly entries: LegendEntry[];
}

function categoryScale(values: unknown[], colors: string[], { colorMap }: ColorRange, custom: boolean): ColorScale {
  const domain = [...new Set(values.map(String))].sort();
  const cycle = scaleOrdinal(domain, colors);
  const chosen =
    custom && colorMap
      ? colorMap.flatMap(([keys, color]) => [keys].flat().map((key) => [String(key), color] as const))
      : undefined;
  const lookup = new Map(chosen ?? domain.map((key) => [key, cycle(key)]));
  return {
    colorOf: (value) => lookup.get(String(value)),
    entries: [...lookup].map(([label, color]) => ({ label, color })),
  };
}

function classScale(
  column: KeplerColumn,
  values: number[],
  kind: unknown,
  colors: string[],
  { colorMap }: ColorRange,
): ColorScale {
  const [low = 0, high = 1] = extent(values);
  const custom = kind === "custom" && colorMap ? colorMap : undefined;
  const palette = custom?.map(([, color]) => color) ?? colors;
  const breaks =
    custom?.slice(0, -1).map(([limit]) => Number(limit)) ??
    (kind === "quantize" ? scaleQuantize([low, high], colors).thresholds() : scaleQuantile(values, colors).quantiles());
  const edges = [Math.min(low, breaks[0] ?? low), ...breaks, Math.max(high, breaks.at(-1) ?? high)];
  const format = formatterFor(edges, column.type === "timestamp" ? "timestamp" : "number");
  const scale = scaleThreshold(breaks, palette);
  const entries = palette.flatMap((color, i) => {
    const [from, to] = [edges[i]!, edges[i + 1]!];
    if (from !== to) return [{ label: `${format(from)} – ${format(to)}`, color }];
    return i === palette.length - 1 ? [{ label: format(from), color }] : [];
  });
  return { colorOf: (value) => scale(value as number), entries };
}

/** Reads one layer's settings against its rows. */
export class Channels {
  readonly legends: Legend[] = [];

  constructor(
    private readonly layer: KeplerLayer,
    private readonly dataset: Pick<Dataset, "name" | "length" | "columns">,
    private readonly filtered: Filtered,
  ) {}

  /** A setting of `visConfig`, or kepler.gl's default where it is missing or of the wrong kind. */
  setting<Value>(name: string, fallback: Value): Value {
    const value = this.layer.config.visConfig?.[name];
    return value !== null && typeof value === typeof fallback && Array.isArray(value) === Array.isArray(fallback)
      ? (value as Value)
      : fallback;
  }

  column(channel: string): KeplerColumn | undefined {
    const field = this.layer.visualChannels?.[`${channel}Field`] as { name?: string } | null | undefined;
    return columnNamed(this.dataset, field?.name);
  }

  /** deck.gl corrects opacity for gamma. */
  alpha(setting = "opacity"): number {
    return Math.round(255 * Math.min(1, Math.max(0, this.setting(setting, 0.8))) ** (1 / 2.2));
  }

  palette(channel: string): ColorRange {
    const range = this.setting<ColorRange>(`${channel}Range`, { colors: DEFAULT_COLORS });
    return range.colors?.length ? range : { ...range, colors: DEFAULT_COLORS };
  }

  /** Four bytes for each row. A row that a filter hides is transparent. */
  colors(channel: "color" | "strokeColor", alpha: number): Uint8Array {
    const fixed =
      parseColor(channel === "strokeColor" && this.setting<unknown>("strokeColor", [])) ??
      parseColor(this.layer.config.color) ??
      NO_DATA;
    const column = alpha > 0 ? this.column(channel) : undefined;
    const colorAt = column ? this.#scaled(channel, column) : (): Rgba => fixed;
    const bytes = new Uint8Array(4 * this.dataset.length);
    for (let row = 0; row < this.dataset.length; row++) {
      if (!this.filtered.shown(row)) continue;
      bytes.set(colorAt(row), 4 * row);
      bytes[4 * row + 3] = alpha;
    }
    return bytes;
  }

  /** The channel's value for each row, or undefined where it has no column. With `unscaled`, the column's own. */
  sizes(channel: string, range: readonly number[], unscaled = false): Float32Array | undefined {
    const column = this.column(channel);
    if (!column) return undefined;
    const scale = unscaled ? Number : this.#sizeScale(column, this.layer.visualChannels?.[`${channel}Scale`], range);
    return Float32Array.from({ length: this.dataset.length }, (_, row) => {
      const value = valueAt(column, row);
      return value === null ? 0 : scale(value) || 0;
    });
  }

  #values(column: KeplerColumn, all: boolean): unknown[] {
    return Array.from({ length: this.dataset.length }, (_, row) =>
      all || this.filtered.fitted(row) ? valueAt(column, row) : null,
    ).filter((value) => value !== null);
  }

  #sizeScale(column: KeplerColumn, kind: unknown, range: readonly number[]): (value: unknown) => number | undefined {
    if (!column.numbers || column.type === "boolean") {
      const steps = scalePoint(new Set(this.#values(column, true).map(String).sort()), range);
      return (value) => steps(String(value));
    }
    const [low = 0, high = 1] = extent(this.#values(column, false) as number[]);
    const scale =
      kind === "log"
        ? scaleLog([low || 1e-5, high], range)
        : kind === "sqrt"
          ? scaleSqrt([low, high], range)
          : scaleLinear([low, high], range);
    return (value) => scale(value as number);
  }

  #scaled(channel: string, column: KeplerColumn): (row: number) => Rgba {
    const kind = this.layer.visualChannels?.[`${channel}Scale`];
    const range = this.palette(channel);
    const categorical = !column.numbers || column.type === "boolean" || kind === "ordinal" || kind === "customOrdinal";
    const values = this.#values(column, categorical);
    const scale = categorical
      ? categoryScale(values, range.colors, range, kind === "customOrdinal" || kind === "custom")
      : classScale(column, values as number[], kind, range.colors, range);
    const parsed = new Map<string | undefined, Rgba>([[undefined, NO_DATA]]);
    const rgba = (color: string | undefined): Rgba =>
      parsed.get(color) ?? parsed.set(color, parseColor(color) ?? NO_DATA).get(color)!;
    const colorOf = (row: number): string | undefined => {
      const value = valueAt(column, row);
      return value === null ? undefined : scale.colorOf(value);
    };
    const listed = values.length === 0 ? [] : categorical ? scale.entries.slice(0, LEGEND_CATEGORIES) : scale.entries;
    const entries = listed.map(({ label, color }) => ({ label, color: hex(rgba(color)) }));
    const lacksSome = Array.from({ length: this.dataset.length }, (_, row) => row).some(
      (row) => this.filtered.shown(row) && colorOf(row) === undefined,
    );
    if (lacksSome) entries.push({ label: "No data", color: hex(NO_DATA) });
    const more =
      values.length > 0 && listed.length < scale.entries.length ? ` (${listed.length} of ${scale.entries.length})` : "";
    this.legends.push({ kind: "swatches", title: column.name + more, entries });
    return (row) => rgba(colorOf(row));
  }
}
