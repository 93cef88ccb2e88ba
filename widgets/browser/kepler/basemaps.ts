import { feature, mesh } from "topojson-client";
import { BASEMAP_CREDIT } from "../../spec/basemap.js";
import { KEPLER_BASEMAPS, type KeplerBasemap } from "../../spec/kepler.js";
import { css, THEMES } from "../../spec/theme.js";

declare const BASEMAP_TOPOLOGY: string;

export interface MapStyle {
  readonly id: string;
  readonly label: string;
  readonly icon: string;
  readonly style: object;
}

export const ONLINE_CREDIT = "OpenFreeMap © OpenMapTiles © OpenStreetMap";
const ONLINE_WAIT_MILLISECONDS = 10_000;
const topology: Parameters<typeof mesh>[0] = JSON.parse(BASEMAP_TOPOLOGY);
const { land, lakes, countries, subunits } = topology.objects;
// kepler.gl copies a style on every change, so the shapes go in as one string. A worker cannot read a file's blob URLs.
const sources = Object.fromEntries(
  Object.entries({
    land: feature(topology, land!),
    lakes: feature(topology, lakes!),
    borders: mesh(topology, countries as Parameters<typeof mesh>[1], (a, b) => a !== b),
    provinces: feature(topology, subunits!),
  }).map(([name, shapes]) => [
    name,
    { type: "geojson", attribution: BASEMAP_CREDIT, data: `data:application/json,${JSON.stringify(shapes)}` },
  ]),
);

const byZoom = (...stops: unknown[]): unknown[] => ["interpolate", ["linear"], ["zoom"], ...stops];

/** The same look as the picture's. The ids put the layers in the groups that kepler.gl's panel switches. */
function bundledStyle({ theme, online }: KeplerBasemap): object {
  const [water, ground, border] = [THEMES[theme].water, THEMES[theme].land, THEMES[theme].border].map(css);
  const sea = byZoom(9, water, 11, ground);
  const background = { id: "background", type: "background", paint: { "background-color": online ? sea : ground } };
  if (!online) return { version: 8, sources: {}, layers: [background] };
  const lines = (id: string, source: string, opacity: unknown): object => ({
    id,
    source,
    type: "line",
    paint: { "line-color": border, "line-width": 0.7, "line-opacity": opacity },
  });
  const layers = [
    background,
    { id: "continents", source: "land", type: "fill", paint: { "fill-color": ground } },
    { id: "water", source: "lakes", type: "fill", paint: { "fill-color": sea } },
    lines("border-provinces", "provinces", byZoom(1.5, 0, 2.5, 0.5, 9, 0.5, 11, 0)),
    lines("border-countries", "borders", byZoom(9, 1, 11, 0)),
  ];
  return { version: 8, sources, layers };
}

function iconOf({ theme, online }: KeplerBasemap): string {
  const { water, land: ground } = THEMES[theme];
  const coast = online ? `<path d="M0 0h26c-9 9 6 14-4 30H0z" fill="${css(ground)}"/>` : "";
  return `data:image/svg+xml,${encodeURIComponent(`<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 40 30"><path d="M0 0h40v30H0z" fill="${css(water)}"/>${coast}</svg>`)}`;
}

export function bundledStyles(): MapStyle[] {
  return Object.entries(KEPLER_BASEMAPS).map(([id, basemap]) => ({
    id,
    label: basemap.label,
    icon: iconOf(basemap),
    style: bundledStyle(basemap),
  }));
}

/** The detailed form of a bundled style, or undefined where it cannot be had. */
export async function onlineStyle(bundled: MapStyle): Promise<MapStyle | undefined> {
  const { online } = KEPLER_BASEMAPS[bundled.id]!;
  if (!online) return undefined;
  try {
    const response = await fetch(`https://tiles.openfreemap.org/styles/${online}`, {
      signal: AbortSignal.timeout(ONLINE_WAIT_MILLISECONDS),
    });
    const style = await response.json();
    return Array.isArray(style.layers) ? { ...bundled, style } : undefined;
  } catch {
    return undefined;
  }
}
