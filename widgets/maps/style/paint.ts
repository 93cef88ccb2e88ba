// A colour option, in any of its forms, as a colour for every row.
import { formatterFor } from "../../spec/format.js";
import { colorAt } from "../../spec/shapes.js";
import { faded, hex, mix, THEMES } from "../../spec/theme.js";
import type { Colors, Legend, Rgba } from "../../spec/types.js";
import { findColumn, type Table } from "../table.js";
import { categoryScale } from "./category-scale.js";
import {
  MAX_CLASSES,
  quantityScale,
  type ScaleOptions,
  type Setting,
  schemeOption,
  withNoData,
} from "./color-scale.js";
import { type Accessor, compileAccessor } from "./expression.js";
import { type Color, parseColor, requireColor } from "./palettes.js";
import { asQuantity, columnSeries, presentValues, seriesOf } from "./series.js";

/** The rows that are being styled. */
export interface Rows extends Setting {
  readonly table: Table;
  /** 1 for each row that is on the map. Only those shape a scale. */
  readonly drawn: Uint8Array;
}

export interface Paint {
  readonly colors: Colors;
  readonly legend?: Legend;
}

const SAMPLES = 5;

function fillRows(
  { table, drawn, theme }: Rows,
  colorOf: (row: number) => Rgba | undefined,
): { colors: Uint8Array; gaps: number } {
  const colors = new Uint8Array(4 * table.length);
  let gaps = 0;
  for (let row = 0; row < table.length; row++) {
    if (!drawn[row]) continue;
    const color = colorOf(row);
    if (!color) gaps++;
    const shown = color ?? THEMES[theme].noData;
    for (let part = 0; part < 4; part++) colors[4 * row + part] = shown[part]!;
  }
  return { colors, gaps };
}

function scaled(text: string, option: string, rows: Rows, options: ScaleOptions): Paint {
  const scheme = schemeOption(options);
  const listed = scheme === undefined && (options.domain?.length ?? 0) > 2;
  let series = seriesOf(text, rows.table, option, scheme === "categories" || listed);
  if (scheme !== "categories" && (scheme || options.breaks || options.k !== undefined)) {
    series = asQuantity(series);
    if (series.names)
      throw new TypeError(
        `"${series.name}" holds text, which has no ${scheme ?? "classes"}. Use scheme: "categories".`,
      );
  }
  const { present, missing } = presentValues(series, rows.drawn);
  const scale = (series.names ? categoryScale : quantityScale)(series, present, options, rows);
  const { values } = series;
  const { colors, gaps } = fillRows(rows, (row) =>
    Number.isFinite(values[row]) ? scale.color(values[row]!) : undefined,
  );
  const gap = gaps === missing ? "No data" : missing > 0 ? "No data, or ≤ 0" : "≤ 0";
  return { colors, legend: gaps > 0 ? withNoData(scale.legend, gap, rows.theme) : scale.legend };
}

/** A computed colour has no scale to show, so its legend gives real rows: their values and the colours they got. */
function computed({ at, columns }: Accessor, rows: Rows): Paint {
  const { table, drawn, theme } = rows;
  const valid = new Uint8Array(table.length);
  const { colors, gaps } = fillRows(rows, (row) => {
    const color = drawn[row] ? parseColor(at(row)) : undefined;
    valid[row] = color ? 1 : 0;
    return color;
  });
  const inputs = columns.map((column) => columnSeries(table, column));
  const lead = inputs[0]!;
  const rowByValue = new Map<number, number>();
  for (const [row, value] of lead.values.entries())
    if (valid[row] && Number.isFinite(value)) rowByValue.set(value, row);
  let values = [...Float64Array.from(rowByValue.keys()).sort()];
  if (values.length > (lead.names ? MAX_CLASSES : SAMPLES + 2)) {
    const all = values;
    values = Array.from({ length: SAMPLES }, (_, i) => all[Math.round((i * (all.length - 1)) / (SAMPLES - 1))]!);
  }
  const samples = values.map((value) => rowByValue.get(value)!);
  const labels = inputs.map(({ values, names, unit }) => {
    const format = formatterFor(samples.map((row) => values[row]!).filter(Number.isFinite), unit);
    return (row: number): string =>
      Number.isFinite(values[row]) ? (names?.[values[row]! - 1] ?? format(values[row]!)) : "NULL";
  });
  const entries = samples.map((row) => {
    const color = colorAt(colors, row);
    return {
      label: labels.map((label) => label(row)).join(", "),
      color: hex(mix(THEMES[theme].land, color, color[3] / 255)),
    };
  });
  const legend = { kind: "swatches", title: inputs.map((input) => input.name).join(", "), entries } as const;
  return { colors, legend: gaps > 0 ? withNoData(legend, "No data", theme) : legend };
}

/** `color` is a colour, a column, or an expression. Values that are colours are used as they are; others get a scale. */
export function paint(color: Color, option: string, rows: Rows, options: ScaleOptions): Paint {
  if (typeof color !== "string") return { colors: requireColor(color, option) };
  const { table } = rows;
  const column = findColumn(table.fields, color);
  const constant = column < 0 ? parseColor(color) : undefined;
  if (constant) return { colors: constant };
  const kind = table.fields[column]?.type.kind;
  if (kind !== undefined && kind !== "array" && kind !== "string") return scaled(color, option, rows, options);
  const accessor = compileAccessor(color, table, option);
  if (accessor.columns.length === 0) return { colors: requireColor(accessor.at(0), option) };
  let isColor = false;
  for (let row = 0; row < table.length && options.scheme === undefined; row++) {
    const value = accessor.at(row);
    if (value === null) continue;
    // In a column, "orange" may well be a fruit, so only hex codes count as colours.
    const looksRight = Array.isArray(value)
      ? value.length === 3 || value.length === 4
      : column < 0 || /^#/.test(String(value));
    isColor = looksRight && ((column < 0 && Array.isArray(value)) || parseColor(value) !== undefined);
    if (!isColor) break;
  }
  return isColor ? computed(accessor, rows) : scaled(color, option, rows, options);
}

export function withOpacity(colors: Colors, opacity: number): Colors {
  if (opacity === 1) return colors;
  if (!ArrayBuffer.isView(colors)) return faded(colors, opacity);
  const result = colors.slice();
  for (let at = 3; at < result.length; at += 4) result[at] = Math.round(result[at]! * opacity);
  return result;
}
