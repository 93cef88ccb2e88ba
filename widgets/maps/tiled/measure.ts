// What the bins of a tiled layer hold besides a count.
import { isDatetime, isNumeric } from "../../../core/sql/types.js";
import type { Rgba, ThemeName, Timeline } from "../../spec/types.js";
import { aggregationOf } from "../layers/heat.js";
import type { LayerStyle } from "../layers/types.js";
import { categoryScale } from "../style/category-scale.js";
import { type ColorScale, schemeOption } from "../style/color-scale.js";
import { compileAccessor } from "../style/expression.js";
import { parseColor, requireColor } from "../style/palettes.js";
import { findColumn, Table } from "../table.js";
import type { Boxed } from "./boxes.js";
import { double } from "./query.js";

export type Measure =
  | { readonly kind: "count"; readonly color?: Rgba }
  | { readonly kind: "sum" | "mean"; readonly sql: string; readonly name: string; readonly unit: Timeline["unit"] }
  /** `sql` gives a class from 1 to `classes`, and 0 for NULL. */
  | { readonly kind: "category"; readonly sql: string; readonly classes: number; readonly scale: ColorScale };

const MAX_CATEGORIES = 12;
const sqlText = (text: string): string => `'${text.replace(/[\\']/g, "\\$&")}'`;

async function categories(
  { boxes, drawable, fields }: Boxed,
  column: number,
  style: LayerStyle,
  theme: ThemeName,
  signal: AbortSignal,
): Promise<Measure> {
  const text = `CAST(c${column} AS STRING)`;
  const commonest = `SELECT ${text} AS v FROM t WHERE ${drawable} AND c${column} IS NOT NULL GROUP BY 1 ORDER BY count(*) DESC, v LIMIT ${MAX_CATEGORIES}`;
  const found = (await boxes.read(commonest, signal)).values(0) as string[];
  const domain = [...new Set(style.domain?.map(String) ?? found.slice(0, 10).sort())];
  const hasOthers = found.some((name) => !domain.includes(name)) || found.length === MAX_CATEGORIES;
  // The last class stands for all other values, under a name that is in no domain.
  const names = [...domain, `${domain.join()} and others`];
  const present = Float64Array.from(hasOthers ? [names.length] : []);
  const series = { name: fields[column]!.name, unit: "number", names, values: present } as const;
  const { color, legend } = categoryScale(series, present, { ...style, domain }, { theme, ramp: "marks" });
  const entries =
    legend.kind === "swatches"
      ? legend.entries.map((entry, i) => (i < domain.length ? entry : { ...entry, label: "Other" }))
      : [];
  const cases = domain.map((name, i) => `WHEN ${text} = ${sqlText(name)} THEN ${i + 1}`).join(" ");
  const sql = `CASE WHEN c${column} IS NULL THEN 0 ${cases} ELSE ${names.length} END`;
  return {
    kind: "category",
    sql,
    classes: names.length,
    scale: { color, legend: { kind: "swatches", title: legend.title, entries } },
  };
}

export async function measureOf(
  boxed: Boxed,
  style: LayerStyle,
  theme: ThemeName,
  signal: AbortSignal,
): Promise<Measure> {
  const isHeat = style.kind === "heat";
  const { value, option } = isHeat
    ? { value: style.weight ?? 1, option: "weight" }
    : (style.fill ?? { value: undefined, option: "color" });
  const kind = isHeat && aggregationOf(style, ["SUM", "MEAN"]) === "SUM" ? "sum" : "mean";
  if (value === undefined || (value === 1 && kind === "sum")) return { kind: "count" };
  if (typeof value === "number") return { kind, sql: double(value), name: "weights", unit: "number" };
  const column = typeof value === "string" ? findColumn(boxed.fields, value) : -1;
  if (column < 0) {
    const constant = isHeat ? undefined : parseColor(value);
    if (constant || typeof value !== "string") return { kind: "count", color: requireColor(value, option) };
    const accessor = compileAccessor(value, new Table(boxed.fields, []), option);
    if (!isHeat && accessor.columns.length === 0) return { kind: "count", color: requireColor(accessor.at(0), option) };
    throw new TypeError(
      `This frame is large enough to be drawn as tiles, where ${option} must be a column. Compute it with withColumn.`,
    );
  }
  const { name, type } = boxed.fields[column]!;
  const isQuantity = isNumeric(type) || isDatetime(type);
  if (!isHeat && (!isQuantity || schemeOption(style) === "categories"))
    return categories(boxed, column, style, theme, signal);
  if (isHeat && !isNumeric(type)) throw new TypeError(`weight needs numbers, but "${name}" holds ${type.kind}.`);
  if (isDatetime(type)) {
    return {
      kind,
      name,
      unit: type.kind === "date" ? "date" : "timestamp",
      sql: `CAST(CAST(c${column} AS TIMESTAMP) AS DOUBLE) * 1000`,
    };
  }
  const number = `CAST(c${column} AS DOUBLE)`;
  return { kind, name, unit: "number", sql: `IF(abs(${number}) < 1e300D, ${number}, NULL)` };
}
