// A column or an expression of any type, in the form that scales take.
import { isDatetime, isNumeric } from "../../../core/sql/types.js";
import { naturalOrder } from "../../spec/format.js";
import type { Timeline } from "../../spec/types.js";
import { findColumn, type Table, textOf } from "../table.js";
import { compileAccessor, isMissing, toNumber, toText } from "./expression.js";

export interface Series {
  readonly name: string;
  readonly unit: Timeline["unit"];
  /** NaN where there is no value. Categories are numbered from 1, in their order. */
  readonly values: Float64Array;
  /** The categories, if the values are not quantities. */
  readonly names?: readonly string[];
}

function categories(name: string, texts: readonly (string | null)[], compare = naturalOrder): Series {
  const names = [...new Set(texts)].filter((text) => text !== null).sort(compare);
  const ranks = new Map<string | null, number>(names.map((text, i) => [text, i + 1]));
  return { name, unit: "number", names, values: Float64Array.from(texts, (text) => ranks.get(text) ?? Number.NaN) };
}

/** With `asCategories`, numbers and times are names too, each printed exactly. */
export function columnSeries(table: Table, column: number, asCategories = false): Series {
  const { name, type } = table.fields[column]!;
  if (isNumeric(type) && !asCategories) return { name, unit: "number", values: table.numbers(column) };
  const values = table.values(column);
  if (isDatetime(type) && !asCategories) {
    return { name, unit: type.kind === "date" ? "date" : "timestamp", values: Float64Array.from(values, toNumber) };
  }
  const texts = values.map((value) => (isMissing(value) ? null : textOf(value, type)));
  return categories(name, texts, isNumeric(type) ? (a, b) => Number(a) - Number(b) || naturalOrder(a, b) : undefined);
}

export function seriesOf(text: string, table: Table, option: string, asCategories = false): Series {
  if (typeof text !== "string")
    throw new TypeError(`${option} must be a column's name or an expression, not ${typeof text}.`);
  const column = findColumn(table.fields, text);
  if (column >= 0) return columnSeries(table, column, asCategories);
  const { at } = compileAccessor(text, table, option);
  const values = Array.from({ length: table.length }, (_, row) => at(row));
  const present = values.filter((value) => !isMissing(value));
  const areNumbers = present.every((value) => typeof value === "number" || typeof value === "bigint");
  if (!asCategories && (areNumbers || present.every((value) => value instanceof Date))) {
    return { name: text, unit: areNumbers ? "number" : "timestamp", values: Float64Array.from(values, toNumber) };
  }
  return categories(
    text,
    values.map((value) => (isMissing(value) ? null : toText(value))),
  );
}

/** Text that is all numbers, as a CSV file gives, counts as those numbers, and false and true as 0 and 1. */
export function asQuantity(series: Series): Series {
  const parse = (name: string): number =>
    name === "true" ? 1 : name === "false" ? 0 : Number(name.trim() || Number.NaN);
  const numbers = series.names?.map(parse);
  if (!numbers || series.names!.some((name, i) => name.trim() !== "" && Number.isNaN(numbers[i]))) return series;
  return { name: series.name, unit: "number", values: series.values.map((rank) => numbers[rank - 1] ?? Number.NaN) };
}

/** For options that add values up or measure in metres, where a category's rank would mean nothing. */
export function quantityOf(text: string, table: Table, option: string): Series {
  const series = asQuantity(seriesOf(text, table, option));
  const word = series.names?.find((name) => Number.isNaN(Number(name)));
  if (!series.names) return series;
  throw new TypeError(`${option} needs numbers, but "${series.name}" holds ${JSON.stringify(word?.slice(0, 50))}.`);
}

/** The finite values of the rows that are drawn, and how many of those rows have none. */
export function presentValues({ values }: Series, drawn: Uint8Array): { present: Float64Array; missing: number } {
  const present = new Float64Array(values.length);
  let [count, missing] = [0, 0];
  for (let row = 0; row < values.length; row++) {
    if (!drawn[row]) continue;
    if (Number.isFinite(values[row])) present[count++] = values[row]!;
    else missing++;
  }
  return { present: present.subarray(0, count), missing };
}

/** The least and the greatest, or two zeros if there are none. */
export function rangeOf(values: Float64Array | Float32Array): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (const value of values) {
    if (value < low) low = value;
    if (value > high) high = value;
  }
  return low > high ? [0, 0] : [low, high];
}
