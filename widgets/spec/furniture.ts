// What stands around the data: the scale bar, the credit line and the legend's entries.
import { BASEMAP_CREDIT } from "./basemap.js";
import type { Projector } from "./camera.js";
import type { Legend, LegendEntry, MapSpec } from "./types.js";

const LONGEST_BAR = 100;
const MAX_ENTRIES = 16;
export const RAMP_WIDTH = 168;

/** A round distance. Over a continent the scale varies enough that the label says where it is true. */
export function scaleBar(projector: Projector): { pixels: number; label: string } {
  const { latitude, zoom } = projector.camera;
  const { top, bottom } = projector.groundBox();
  const atEquator = zoom < 2 && top < 0.5 && bottom > 0.5;
  const place = atEquator ? "the equator" : `${Math.abs(Math.round(latitude))}° ${latitude < 0 ? "S" : "N"}`;
  const perMetre = projector.pixelsPerMetre(atEquator ? 0 : latitude);
  const power = 10 ** Math.floor(Math.log10(LONGEST_BAR / perMetre));
  const metres = power * ([5, 2].find((step) => step * power * perMetre <= LONGEST_BAR) ?? 1);
  const distance =
    metres >= 1000 ? `${(metres / 1000).toLocaleString("en-US")} km` : `${Number(metres.toPrecision(1))} m`;
  return { pixels: metres * perMetre, label: zoom < 3.5 ? `${distance} at ${place}` : distance };
}

export function creditLine({ attribution, basemap }: MapSpec, basemapCredit = BASEMAP_CREDIT): string {
  return [attribution, basemap && basemapCredit && `Basemap: ${basemapCredit}`].filter(Boolean).join(" · ");
}

/** The colours that a legend explains. */
export function legendEntries(legend: Legend): LegendEntry[] {
  if (legend.kind === "sizes") return [];
  const entries =
    legend.kind === "swatches" ? legend.entries : [...legend.ticks, ...(legend.noData ? [legend.noData] : [])];
  return entries.map(({ label, color }) => ({ label, color }));
}

/** The width and height of the column in which a legend of sizes draws its symbols. */
export function symbolRoom(legend: Extract<Legend, { kind: "sizes" }>): { width: number; heights: number[] } {
  const across = legend.entries.map(({ pixels }) => (legend.shape === "circle" ? 2 * pixels : pixels));
  return { width: Math.max(20, ...across), heights: across.map((size) => Math.max(17, Math.ceil(size) + 4)) };
}

/** The entries that fit in a panel, and a line to stand for the rest. */
export function shownEntries(entries: readonly LegendEntry[]): { shown: readonly LegendEntry[]; more?: string } {
  if (entries.length <= MAX_ENTRIES) return { shown: entries };
  return { shown: entries.slice(0, MAX_ENTRIES - 1), more: `and ${entries.length - MAX_ENTRIES + 1} more` };
}
