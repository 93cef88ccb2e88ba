// The online basemap. Nothing waits for it: the bundled one shows until its tiles arrive, and again if they fail.
import type { Map as MapLibre, StyleSpecification } from "maplibre-gl";
import type { OnlineBasemap } from "../../spec/types.js";

export const BLANK_STYLE: StyleSpecification = { version: 8, sources: {}, layers: [] };

const TIMEOUT_MS = 8000;

async function fetchJson<T>(url: string, body?: object): Promise<T> {
  const post = body && { method: "POST", body: JSON.stringify(body), headers: { "Content-Type": "application/json" } };
  const response = await fetch(url, { ...post, signal: AbortSignal.timeout(TIMEOUT_MS) });
  if (!response.ok) throw new Error(`The basemap's server answered ${response.status}.`);
  return response.json();
}

async function styleOf(online: OnlineBasemap): Promise<StyleSpecification> {
  if (online.kind === "style") {
    const style =
      typeof online.style === "string"
        ? await fetchJson<StyleSpecification>(online.style)
        : (online.style as StyleSpecification);
    // The picture and the overlays are Mercator and flat, whatever the style would like.
    const { projection: _, terrain: __, ...flat } = style;
    return { ...flat, layers: style.layers.filter((layer) => online.labels || layer.type !== "symbol") };
  }
  const { session = "" } = online.session
    ? await fetchJson<{ session: string }>(online.session.url, online.session.body)
    : {};
  const tiles = [online.url.replace("{session}", encodeURIComponent(session))];
  return {
    version: 8,
    sources: { tiles: { type: "raster", tiles, tileSize: online.tileSize, attribution: online.credit } },
    layers: [{ id: "tiles", type: "raster", source: "tiles" }],
  };
}

export class OnlineLayer {
  /** Set while the online basemap is the one on show. */
  credit: string | undefined;
  /** The first of the style's place names, which are drawn above the data. */
  labelsId: string | undefined;
  private started = false;
  private stopped = false;

  constructor(
    private readonly map: MapLibre,
    readonly online: OnlineBasemap | undefined,
    private readonly changed: () => void,
  ) {}

  /** Starts fetching once the view is close enough to need it. */
  consider(): void {
    if (this.started || !this.online || this.map.getZoom() < this.online.fromZoom) return;
    this.started = true;
    styleOf(this.online).then(
      (style) => this.adopt(style),
      () => console.info("Redrock could not reach the online basemap, and is using the bundled one."),
    );
  }

  stop(): void {
    this.stopped = true;
  }

  /** Stops, and leaves the map without this basemap. */
  withdraw(): void {
    if (this.started && !this.stopped) this.map.setStyle(BLANK_STYLE, { diff: false });
    this.stop();
    this.credit = this.labelsId = undefined;
  }

  private adopt(style: StyleSpecification): void {
    if (this.stopped) return;
    const { map } = this;
    const arrive = (): void => {
      if (this.stopped || this.credit !== undefined) return;
      const credits = Object.keys(style.sources).map((id) => map.getSource(id)?.attribution ?? "");
      this.credit = new DOMParser()
        .parseFromString([...new Set(credits)].join(" "), "text/html")
        .body.textContent!.trim();
      this.labelsId = style.layers[style.layers.findLastIndex((layer) => layer.type !== "symbol") + 1]?.id;
      this.changed();
    };
    map.on("sourcedata", (event) => event.tile && arrive());
    map.once("style.load", () => Object.keys(style.sources).length === 0 && arrive());
    map.on("error", () => {
      if (this.stopped || this.credit !== undefined || !map.areTilesLoaded()) return;
      this.withdraw();
      this.changed();
    });
    map.setStyle(style, { diff: false });
  }
}
