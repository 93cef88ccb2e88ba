// Styles shapes. What the user leaves open is chosen by how crowded the map is.
import { clamp } from "../../spec/camera.js";
import { drawnRows, partCount } from "../../spec/shapes.js";
import { faded, hex, THEMES } from "../../spec/theme.js";
import type { FeatureLayer, Legend, Radius } from "../../spec/types.js";
import type { Decoded } from "../geometry/decode.js";
import { type Paint, paint, type Rows, withOpacity } from "../style/paint.js";
import { accent } from "../style/palettes.js";
import { type Sizes, sizeScale } from "../style/size-scale.js";
import { tooltipOf } from "../style/tooltip.js";
import type { Table } from "../table.js";
import { elevationOf, labelsOf, largestFirst, measures, timelineOf } from "./channels.js";
import type { BuiltLayer, LayerContext, LayerStyle } from "./types.js";

/** Slides from `sparse` for a hundred things or fewer to `dense` for a million. */
const byCrowding = (count: number, sparse: number, dense: number): number =>
  sparse * (dense / sparse) ** clamp((Math.log10(count) - 2) / 4, 0, 1);

function radiusOf({ metres, size }: LayerStyle, sizes: Sizes | undefined, count: number, table: Table): Radius {
  const suited = byCrowding(count, 4.2, 0.55);
  if (!metres)
    return {
      values: sizes?.pixels ?? (typeof size === "number" ? size : suited),
      units: "pixels",
      minPixels: 0,
      maxPixels: 1000,
    };
  const { radius, scale, maxPixels } = metres;
  const minPixels = metres.minPixels ?? Math.min(maxPixels, radius === 1 ? suited : 1);
  return {
    values: measures({ value: radius, option: "radius_col" }, table, scale),
    units: "meters",
    minPixels,
    maxPixels,
  };
}

function titled(legends: readonly (Legend | undefined)[], { legend }: LayerStyle): Legend[] {
  const shown = legend === false ? [] : legends.filter((one) => one !== undefined);
  return shown.map((one, i) => (i === 0 && typeof legend === "string" ? { ...one, title: legend } : one));
}

const KIND_NAMES: Partial<Record<LayerStyle["kind"], string>> = { hexagon: "Hexagons", h3: "H3 cells", arc: "Arcs" };

export function featureLayer(decoded: Decoded, table: Table, style: LayerStyle, context: LayerContext): BuiltLayer {
  const { theme } = context;
  const { points, lines, polygons } = decoded.shapes;
  const [dots, paths, areas] = [partCount(points), partCount(lines), partCount(polygons)];
  const rows: Rows = {
    table,
    theme,
    ramp: areas > 0 ? "sequential" : "marks",
    drawn: drawnRows(decoded.shapes, table.length),
  };
  const fill: Paint = style.fill
    ? paint(style.fill.value, style.fill.option, rows, style)
    : { colors: accent(context.index, theme) };
  const stroke = style.stroke && paint(style.stroke.value, style.stroke.option, rows, fill.legend ? {} : style);
  const sized = typeof style.size === "string" ? style.size : undefined;
  const circles = sized && (dots > 0 || paths === 0) ? sizeScale(sized, "circle", rows) : undefined;
  const widths = sized && paths > 0 ? sizeScale(sized, "line", rows) : undefined;
  const radius = radiusOf(style, circles, dots, table);
  const raised =
    style.elevation && areas > 0 ? elevationOf(style.elevation, style.elevationScale, rows, decoded.frame!) : undefined;

  // Classes are solid, so that they match the legend. Shapes of one colour let overlaps and the ground show through.
  const isPlain = !ArrayBuffer.isView(fill.colors);
  const pointOpacity = circles ? 0.78 : byCrowding(dots, 0.95, isPlain ? 0.35 : 0.7);
  const opacity = style.opacity ?? (areas === 0 ? pointOpacity : isPlain && !raised ? 0.5 : 1);
  const edge = stroke?.colors ?? (isPlain ? fill.colors : faded(THEMES[theme].halo, byCrowding(areas, 0.8, 0.02)));
  const name = style.name ?? KIND_NAMES[style.kind] ?? (areas > 0 ? "Polygons" : paths > 0 ? "Lines" : "Points");
  const plain = (areas + dots === 0 && stroke ? stroke : fill).colors;
  const key: Legend | undefined =
    context.count > 1 && style.name !== undefined && !ArrayBuffer.isView(plain)
      ? { kind: "swatches", title: "", entries: [{ label: name, color: hex(plain) }] }
      : undefined;
  const tooltip = tooltipOf(style.tooltip ?? true, table, [
    style.label,
    style.fill?.value,
    style.size,
    style.elevation?.value,
  ]);
  const layer: FeatureLayer = {
    kind: "features",
    name,
    legends: titled([fill.legend, stroke?.legend, circles?.legend, widths?.legend, raised?.legend, key], style),
    shapes: {
      lines,
      polygons,
      points: typeof radius.values === "number" ? points : largestFirst(points, radius.values),
    },
    fill: areas + dots > 0 ? withOpacity(fill.colors, opacity) : THEMES[theme].noData,
    stroke:
      paths > 0
        ? withOpacity((stroke ?? fill).colors, style.opacity ?? byCrowding(paths, style.kind === "arc" ? 0.75 : 1, 0.2))
        : THEMES[theme].noData,
    outline: style.stroked === false || areas === 0 ? undefined : edge,
    rim:
      style.stroked !== false && (circles || (dots <= 2000 && radius.minPixels !== 1))
        ? THEMES[theme][isPlain ? "halo" : "rim"]
        : undefined,
    width: widths?.pixels ?? (typeof style.size === "number" ? style.size : byCrowding(paths, 2, 0.4)),
    radius,
    elevation: raised?.metres,
    elevationLatitude: raised && (decoded.frame![1] + decoded.frame![3]) / 2,
    labels: style.label === undefined ? undefined : labelsOf(style.label, decoded.shapes, radius, table),
    time: style.time === undefined ? undefined : timelineOf(style.time, table),
    tooltip: tooltip?.layout,
  };
  const { bounds, frame, drawn, skipped } = decoded;
  return { layer, bounds, frame, drawn, skipped, tooltip, notes: [...decoded.notes, ...(raised?.notes ?? [])] };
}
