// metadata.json: written as version 1.0, and read in each form that Aperture has used.
import { AOITilePyramid, type Extent, type TilePyramid, WebMercatorTilePyramid } from "./projection.js";

export interface PyramidMetadata {
  readonly version: "1.0";
  readonly name: string;
  readonly description: string;
  /** Bins across a tile. */
  readonly tilesizex: number;
  /** Bins down a tile. */
  readonly tilesizey: number;
  readonly scheme: "TMS";
  /** `EPSG:900913` for Web Mercator, and `EPSG:4326` for any linear pyramid. */
  readonly projection: string;
  readonly zoomlevels: readonly number[];
  readonly bounds: Extent;
  /** The results of the analytics, such as `minimum` and `maximum`, for each level and for `global`. */
  readonly meta: Readonly<Record<string, Readonly<Record<string, string>>>>;
}

type Json = Record<string, unknown>;

const LEGACY_EXTREMES: Record<string, string> = {
  levelMinimums: "minimum",
  levelMinFreq: "minimum",
  levelMaximums: "maximum",
  levelMaxFreq: "maximum",
};

const isRecord = (value: unknown): value is Json => typeof value === "object" && value !== null;
const asText = (value: unknown): string => (typeof value === "string" ? value : JSON.stringify(value));

function readAnalytics(meta: unknown): PyramidMetadata["meta"] {
  const scopes = new Map<string, Record<string, string>>();
  const add = (scope: string, name: string, value: unknown): void => {
    scopes.set(scope, { ...scopes.get(scope), [name]: asText(value) });
  };
  for (const [key, values] of Object.entries(isRecord(meta) ? meta : {})) {
    if (!isRecord(values)) add("global", key, values);
    else if (Object.hasOwn(LEGACY_EXTREMES, key)) {
      for (const [level, value] of Object.entries(values)) add(level, LEGACY_EXTREMES[key]!, value);
    } else for (const [name, value] of Object.entries(values)) add(key, name, value);
  }
  return Object.fromEntries(scopes);
}

function readLevels({ zoomlevels, minzoom, maxzoom }: Json): number[] | undefined {
  if (Array.isArray(zoomlevels)) return zoomlevels.map(Number).sort((a, b) => a - b);
  const [first, last] = [Number(minzoom), Number(maxzoom)];
  return first >= 0 && last < 64 ? Array.from({ length: last - first + 1 }, (_, i) => first + i) : undefined;
}

export function parseMetadata(text: string, id: string): PyramidMetadata {
  const damaged = (cause: string): Error => new Error(`The metadata of pyramid "${id}" ${cause}. Run its job again.`);
  let json: unknown;
  try {
    json = JSON.parse(text.replace(/^\uFEFF/, ""));
  } catch {
    throw damaged("is not JSON");
  }
  if (!isRecord(json)) throw damaged("is not a JSON object");
  const bounds = Array.isArray(json.bounds) ? json.bounds.map(Number) : [];
  if (bounds.length !== 4 || !bounds.every(Number.isFinite)) throw damaged("has no bounds");
  const zoomlevels = readLevels(json);
  if (!zoomlevels?.every(Number.isInteger)) throw damaged("lists no levels");
  return {
    version: "1.0",
    name: asText(json.name ?? id),
    description: asText(json.description ?? ""),
    tilesizex: Number(json.tilesizex ?? json.tilesize ?? 256),
    tilesizey: Number(json.tilesizey ?? json.tilesize ?? 256),
    scheme: "TMS",
    projection: asText(json.projection ?? "EPSG:4326"),
    zoomlevels,
    bounds: bounds as [number, number, number, number],
    meta: readAnalytics(json.meta),
  };
}

export const printMetadata = (metadata: PyramidMetadata): string => `${JSON.stringify(metadata, null, 2)}\n`;

export function tilePyramidOf({ projection, bounds }: PyramidMetadata): TilePyramid {
  return /^epsg:(900913|3857)$/i.test(projection) ? new WebMercatorTilePyramid() : new AOITilePyramid(...bounds);
}

/** Whether the tiles of one pyramid can stand among those of the other. */
export function linesUp(a: PyramidMetadata, b: PyramidMetadata): boolean {
  const layout = ({ projection, bounds, tilesizex, tilesizey }: PyramidMetadata): string =>
    String([projection, bounds, tilesizex, tilesizey]);
  return layout(a) === layout(b);
}

/** Adds the `kept` levels of `earlier` to `fresh`. */
export function withLevels(fresh: PyramidMetadata, earlier: PyramidMetadata, kept: readonly number[]): PyramidMetadata {
  const meta = { ...fresh.meta };
  const global = { ...earlier.meta.global, ...fresh.meta.global };
  for (const level of kept) {
    const results = earlier.meta[level];
    if (!results) continue;
    meta[level] = results;
    if (Number(results.minimum) < Number(global.minimum)) global.minimum = results.minimum!;
    if (Number(results.maximum) > Number(global.maximum)) global.maximum = results.maximum!;
  }
  return { ...fresh, zoomlevels: [...fresh.zoomlevels, ...kept].sort((a, b) => a - b), meta: { ...meta, global } };
}
