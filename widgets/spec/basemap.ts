// The bundled basemap: Natural Earth at 1:50 million.
import type { Geometry, Position } from "geojson";
import { feature, mesh } from "topojson-client";
import { clamp } from "./camera.js";
import { faded, mix, THEMES } from "./theme.js";
import type { Lines, MapSpec, Polygons, Rgba } from "./types.js";

type Topology = Parameters<typeof mesh>[0];

export interface Basemap {
  readonly land: Polygons;
  readonly lakes: Polygons;
  readonly borders: Lines;
  readonly provinces: Lines;
}

export interface BasemapColors extends Record<keyof Basemap, Rgba> {
  readonly background: Rgba;
  readonly visible: boolean;
}

export const BASEMAP_CREDIT = "Natural Earth";

function startsOf(lengths: readonly number[]): Uint32Array {
  const starts = new Uint32Array(lengths.length + 1);
  for (const [i, length] of lengths.entries()) starts[i + 1] = starts[i]! + length;
  return starts;
}

const linesOf = (paths: Position[][]): Lines => ({
  positions: new Float64Array(paths.flat(2)),
  starts: startsOf(paths.map((path) => path.length)),
});

function polygonsOf(polygons: Position[][][]): Polygons {
  const { positions, starts: rings } = linesOf(polygons.flat());
  return { positions, rings, starts: startsOf(polygons.map((polygon) => polygon.flat().length)) };
}

export function decodeBasemap(topology: Topology): Basemap {
  const { objects } = topology;
  const coordinates = <T>(name: string): T =>
    (feature(topology, objects[name]!) as unknown as { geometry: Geometry & { coordinates: T } }).geometry.coordinates;
  return {
    land: polygonsOf(coordinates("land")),
    lakes: polygonsOf(coordinates("lakes")),
    borders: linesOf(mesh(topology, objects.countries as Parameters<typeof mesh>[1], (a, b) => a !== b).coordinates),
    provinces: linesOf(coordinates("subunits")),
  };
}

/** Close up, a coast drawn for a world map would put streets in the sea, so the basemap fades to plain land. */
export function basemapColors({ theme, basemap }: MapSpec, zoom: number): BasemapColors {
  const { water, land, border } = THEMES[theme];
  const gone = basemap ? clamp((zoom - 9) / 2, 0, 1) : 1;
  const background = mix(water, land, gone);
  return {
    background,
    visible: gone < 1,
    land,
    lakes: background,
    borders: faded(border, 1 - gone),
    provinces: faded(border, 0.5 * clamp(zoom - 1.5, 0, 1) * (1 - gone)),
  };
}
