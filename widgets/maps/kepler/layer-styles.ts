// How each type of kepler.gl layer looks, in the terms of the canvas renderer.
import { worldMetres } from "../../spec/camera.js";
import type { KeplerLayer } from "../../spec/kepler.js";
import { partCount, rowOf } from "../../spec/shapes.js";
import type { Camera, FeatureLayer, HeatLayer, Label, Numbers, Points, Radius, Shapes } from "../../spec/types.js";
import { parseColor } from "../style/palettes.js";
import type { Channels } from "./channels.js";
import { columnNamed, type Dataset } from "./dataset.js";
import type { RowTest } from "./filters.js";

export type Style = Omit<FeatureLayer, "kind" | "name" | "legends" | "shapes">;
type Styler = (channels: Channels, camera: Camera, shapes: Shapes) => Style;

const MAX_LABELS = 2000;
const NO_RADIUS: Radius = { values: 0, units: "pixels", minPixels: 0, maxPixels: 0 };

const times = (numbers: Numbers, factor: number): Numbers =>
  typeof numbers === "number" ? numbers * factor : numbers.map((value) => value * factor);
/** kepler.gl's sizes are metres that double with each zoom level out from 14, and so look about constant. */
const metresPerUnit = ({ zoom }: Camera): number => 2 ** Math.max(14 - zoom, 0);
const pixelsPerUnit = (camera: Camera): number =>
  (metresPerUnit(camera) * 512 * 2 ** camera.zoom) / worldMetres(camera.latitude);

function radiusOf(channels: Channels, channel: string, camera: Camera): Radius {
  const inMetres = channels.setting("fixedRadius", false) && channels.column(channel) !== undefined;
  const sizes =
    channels.sizes(channel, channels.setting("radiusRange", [0, 50]), inMetres) ?? channels.setting("radius", 10);
  return { values: times(sizes, inMetres ? 1 : metresPerUnit(camera)), units: "meters", minPixels: 0, maxPixels: 500 };
}

function elevationOf(channels: Channels, channel: string, camera: Camera): Numbers | undefined {
  if (!channels.setting("enable3d", false)) return undefined;
  const inMetres = channels.setting("fixedHeight", false);
  const zoomFactor =
    inMetres || !channels.setting("enableElevationZoomFactor", true) ? 1 : 2 ** Math.max(8 - camera.zoom, 0);
  const heights = channels.sizes(channel, channels.setting(`${channel}Range`, [0, 500]), inMetres) ?? 500;
  return times(heights, channels.setting("elevationScale", 5) * zoomFactor);
}

const geojson: Styler = (channels, camera, { lines }) => {
  const stroked = channels.setting("stroked", true);
  const elevation = elevationOf(channels, "height", camera);
  const fill = channels.colors("color", channels.setting("filled", false) || elevation ? channels.alpha() : 0);
  const stroke = channels.colors("strokeColor", stroked || partCount(lines) > 0 ? channels.alpha("strokeOpacity") : 0);
  const widths = channels.sizes("size", channels.setting("sizeRange", [0, 10])) ?? 1;
  return {
    fill,
    stroke,
    outline: stroked && !elevation ? stroke : undefined,
    width: times(widths, 8 * channels.setting("thickness", 0.5) * pixelsPerUnit(camera)),
    radius: radiusOf(channels, "radius", camera),
    elevation,
  };
};

const dots: Styler = (channels, camera) => {
  const fill = channels.colors(channels.setting("filled", true) ? "color" : "strokeColor", channels.alpha());
  return { fill, stroke: fill, width: 0, radius: radiusOf(channels, "size", camera) };
};

const links: Styler = (channels) => {
  const stroke = channels.colors("color", channels.alpha());
  const widths = channels.sizes("size", channels.setting("sizeRange", [0, 10])) ?? 1;
  return { fill: stroke, stroke, width: times(widths, (2 / 3) * channels.setting("thickness", 2)), radius: NO_RADIUS };
};

const cells: Styler = (channels, camera) => {
  const fill = channels.colors("color", channels.setting("filled", true) ? channels.alpha() : 0);
  const outline = channels.setting("outline", false)
    ? channels.colors("strokeColor", channels.alpha("strokeOpacity"))
    : undefined;
  return { fill, stroke: fill, outline, width: 0, radius: NO_RADIUS, elevation: elevationOf(channels, "size", camera) };
};

export const STYLERS = new Map<string, Styler>(
  Object.entries({
    geojson,
    point: dots,
    icon: dots,
    cluster: dots,
    arc: links,
    line: links,
    hexagonId: cells,
    hexagon: cells,
    grid: cells,
  }),
);

export function heatOf(channels: Channels, points: Points, length: number, shown: RowTest): Omit<HeatLayer, "name"> {
  const weights = channels.sizes("weight", [0, 1]) ?? new Float32Array(length).fill(1);
  return {
    kind: "heat",
    legends: [],
    hasLegend: true,
    points,
    weights: weights.map((weight, row) => (shown(row) ? weight : 0)),
    title: channels.column("weight")?.name ?? "Density",
    aggregation: "SUM",
    radius: channels.setting("radius", 20),
    colors: channels.palette("color").colors.flatMap((color) => (parseColor(color) ? [parseColor(color)!] : [])),
    diverging: false,
    opacity: channels.setting("opacity", 0.8),
  };
}

export function labelsOf(
  { config }: KeplerLayer,
  dataset: Dataset,
  points: Points,
  shown: RowTest,
): Label[] | undefined {
  const column = columnNamed(dataset, config.textLabel?.[0]?.field?.name);
  if (!column) return undefined;
  const labels: Label[] = [];
  for (let part = 0; part < partCount(points) && labels.length < MAX_LABELS; part++) {
    const row = rowOf(points, part);
    const text = (column.texts ?? column.numbers)?.[row];
    if (!shown(row) || text === null || Number.isNaN(text)) continue;
    labels.push({
      text: String(text),
      longitude: points.positions[2 * part]!,
      latitude: points.positions[2 * part + 1]!,
      clearance: 3,
      row,
    });
  }
  return labels;
}
