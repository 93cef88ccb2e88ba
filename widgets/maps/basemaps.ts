// Which basemap a map's options ask for.
import { didYouMean } from "../../core/sql/errors.js";
import type { OnlineBasemap, ThemeName } from "../spec/types.js";
import type { MapOptions } from "./options.js";

export interface BasemapChoice {
  readonly theme: ThemeName;
  readonly basemap: boolean;
  /** The online basemap for a view that may hold keys, or for one that may not. */
  online(includeKeys: boolean): OnlineBasemap | undefined;
  readonly notes: readonly string[];
}

type Look = "light" | "dark" | "road" | "satellite";

const STYLES = ["light", "dark", "road", "satellite", "light_no_labels", "dark_no_labels", "none"];
const PROVIDERS = ["openfreemap", "bundled", "carto", "mapbox", "google_maps"];
const OPENFREEMAP = { light: "positron", dark: "dark", road: "liberty", satellite: "dark" };
const CARTO = { light: "positron", dark: "dark-matter", road: "voyager", satellite: "dark-matter" };
const MAPBOX = { light: "light-v11", dark: "dark-v11", road: "streets-v12", satellite: "satellite-v9" };
/** Farther out than this the bundled basemap has all the detail that shows, so nothing is fetched unasked. */
const DETAIL_ZOOM = 5;
/** A password before the host, or a parameter that is named like a credential. */
export const CREDENTIAL =
  /:\/\/[^/"\s]*@|[?&][\w-]*(key|token|secret|signature|sig|auth|password|appid|app_code)[\w-]*=/i;

const mapboxTiles = (style: string, key: string): OnlineBasemap => ({
  kind: "tiles",
  url: `https://api.mapbox.com/styles/v1/${style}/tiles/512/{z}/{x}/{y}@2x?access_token=${key}`,
  tileSize: 512,
  credit: "© Mapbox © OpenStreetMap",
  fromZoom: -2,
  labels: true,
});

function keyed(provider: string, look: Look, key: string, labels: boolean): OnlineBasemap {
  if (provider === "mapbox") return mapboxTiles(`mapbox/${MAPBOX[look]}`, key);
  if (provider === "carto") {
    return {
      kind: "style",
      style: `https://basemaps.cartocdn.com/gl/${CARTO[look]}-gl-style/style.json?key=${key}`,
      fromZoom: -2,
      labels,
    };
  }
  const body = { mapType: look === "satellite" ? "satellite" : "roadmap", language: "en-US", region: "US" };
  return {
    kind: "tiles",
    url: `https://tile.googleapis.com/v1/2dtiles/{z}/{x}/{y}?session={session}&key=${key}`,
    session: { url: `https://tile.googleapis.com/v1/createSession?key=${key}`, body },
    tileSize: 256,
    credit: "© Google Maps",
    fromZoom: -2,
    labels,
  };
}

function custom(style: string | object, { api_keys }: MapOptions): BasemapChoice {
  const text = typeof style === "string" ? style : JSON.stringify(style);
  const name = typeof style === "string" ? style : String((style as { name?: unknown }).name);
  const choice = { theme: /dark|night|satellite/i.test(name) ? "dark" : "light", basemap: true, notes: [] } as const;
  const mapbox = /^mapbox:\/\/styles\/(.+)/.exec(text)?.[1];
  if (mapbox) {
    const key = api_keys?.mapbox;
    if (!key) return { ...choice, online: () => undefined, notes: ["This basemap needs api_keys.mapbox"] };
    return {
      ...choice,
      online: (includeKeys) => (includeKeys ? mapboxTiles(mapbox, encodeURIComponent(key)) : undefined),
    };
  }
  const online: OnlineBasemap =
    typeof style === "string" && style.includes("{z}")
      ? {
          kind: "tiles",
          url: style,
          tileSize: 256,
          credit: /\/\/(?:[^/]*@)?([^/?]*)/.exec(style)?.[1] ?? "",
          fromZoom: -2,
          labels: true,
        }
      : { kind: "style", style, fromZoom: -2, labels: true };
  const holdsKey = CREDENTIAL.test(text) || Object.values(api_keys ?? {}).some((key) => key && text.includes(key));
  return { ...choice, online: (includeKeys) => (includeKeys || !holdsKey ? online : undefined) };
}

export function chooseBasemap(options: MapOptions): BasemapChoice {
  const { map_style: style = "light", map_provider, api_keys } = options;
  if (map_provider !== undefined && !PROVIDERS.includes(map_provider)) {
    throw new RangeError(`There is no map_provider "${map_provider}". The providers are: ${PROVIDERS.join(", ")}.`);
  }
  if (typeof style === "object" || /^(https?|mapbox):\/\//.test(style)) return custom(style, options);
  if (!STYLES.includes(style)) {
    throw new RangeError(
      `There is no map_style "${style}".${didYouMean(String(style), STYLES)} Give a URL or one of: ${STYLES.join(", ")}.`,
    );
  }
  if (style === "none") return { theme: "light", basemap: false, online: () => undefined, notes: [] };
  const look = style.replace("_no_labels", "") as Look;
  const labels = look === style;
  // As in Sedona, imagery comes from Mapbox unless Google is asked for, and a CARTO key needs no provider.
  const provider =
    look === "satellite" && map_provider !== "google_maps"
      ? "mapbox"
      : (map_provider ?? (api_keys?.carto ? "carto" : "openfreemap"));
  const key = provider === "openfreemap" || provider === "bundled" ? undefined : api_keys?.[provider];
  const isOffline = map_provider === "bundled" || process.env.REDROCK_OFFLINE === "1";
  const free: OnlineBasemap = {
    kind: "style",
    style: `https://tiles.openfreemap.org/styles/${OPENFREEMAP[look]}`,
    fromZoom: DETAIL_ZOOM,
    labels,
  };
  return {
    theme: look === "dark" || look === "satellite" ? "dark" : "light",
    basemap: true,
    online: (includeKeys) =>
      isOffline ? undefined : key && includeKeys ? keyed(provider, look, encodeURIComponent(key), labels) : free,
    notes:
      !key && (provider === "mapbox" || provider === "google_maps") ? [`This basemap needs api_keys.${provider}`] : [],
  };
}
