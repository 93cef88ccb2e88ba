import { parseTimestamp } from "../../../core/sql/time/datetime-text.js";
import { hex } from "../../spec/theme.js";
import type { Rgba, ThemeName } from "../../spec/types.js";
import { type ColorScale, MAX_CLASSES, type ScaleOptions, type Setting } from "./color-scale.js";
import { toText } from "./expression.js";
import { spread, swatchesOf } from "./palettes.js";
import type { Series } from "./series.js";

/** Warm, where the no-data grey is neutral. */
const OTHER: Record<ThemeName, Rgba> = { light: [140, 128, 115, 255], dark: [168, 156, 142, 255] };

function nameInDomain(value: unknown, names: readonly string[]): string {
  if (typeof value === "number") return names.find((name) => name !== "" && Number(name) === value) ?? String(value);
  if (!(value instanceof Date)) return String(value);
  return names.find((name) => parseTimestamp(name)?.getTime() === value.getTime()) ?? toText(value);
}

/** The commonest categories get a colour each, or those of a fixed domain do. The rest share one. */
export function categoryScale(
  { name, names = [] }: Series,
  present: Float64Array,
  { domain, palette }: ScaleOptions,
  { theme }: Setting,
): ColorScale {
  if (domain !== undefined && !Array.isArray(domain)) throw new TypeError("domain must be a list of categories.");
  const swatches = swatchesOf(palette, "categories", theme);
  const counts = new Uint32Array(names.length);
  for (const rank of present) counts[rank - 1]!++;
  const used = [...names.keys()].filter((i) => counts[i]! > 0);
  const room = swatches.discrete ? swatches.colors.length : MAX_CLASSES;
  const commonest = used
    .toSorted((a, b) => counts[b]! - counts[a]!)
    .slice(0, room)
    .sort((a, b) => a - b);
  const shown = domain
    ? [...new Set(domain.map((value) => nameInDomain(value, names)))]
    : commonest.map((i) => names[i]!);
  const colors = swatches.discrete && shown.length <= room ? swatches.colors : spread(swatches.colors, shown.length);
  const byName = new Map(shown.map((label, i) => [label, colors[i]!]));
  const entries = [...byName].map(([label, color]) => ({ label: label === "" ? "(empty)" : label, color: hex(color) }));
  const others = used.filter((i) => !byName.has(names[i]!)).length;
  if (others > 0) entries.push({ label: `Other (${others.toLocaleString("en-US")})`, color: hex(OTHER[theme]) });
  const byRank = names.map((label) => byName.get(label) ?? OTHER[theme]);
  return { color: (rank) => byRank[rank - 1], legend: { kind: "swatches", title: name, entries } };
}
