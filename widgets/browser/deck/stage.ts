// One WebGL context: MapLibre holds the camera, and deck.gl draws into it.
import {
  AmbientLight,
  type Layer as DeckLayer,
  DirectionalLight,
  LightingEffect,
  type PickingInfo,
} from "@deck.gl/core";
import { MapLibreOverlay } from "@deck.gl/maplibre";
import { LngLat, Map as MapLibre, setWorkerUrl } from "maplibre-gl";
import { clamp, MAX_LATITUDE, MAX_PITCH, Projector } from "../../spec/camera.js";
import { LIGHT } from "../../spec/theme.js";
import type { Camera, Size, View } from "../../spec/types.js";
import { BLANK_STYLE } from "./online.js";

// A bundle that was imported from a blob has no folder to find the worker in.
setWorkerUrl(URL.createObjectURL(new Blob([MAPLIBRE_WORKER], { type: "text/javascript" })));

const PICKING_RADIUS = 4;

export class Stage {
  readonly map: MapLibre;
  /** Resolves when deck.gl can draw, and rejects if it cannot. */
  readonly ready: Promise<void>;
  private readonly overlay: MapLibreOverlay;
  private limits: Pick<View, "minZoom" | "maxZoom"> = {};

  constructor(
    readonly container: HTMLElement,
    events: { hover(info: PickingInfo): void; lost(): void },
  ) {
    this.map = new MapLibre({
      container,
      style: BLANK_STYLE,
      attributionControl: false,
      boxZoom: false,
      minZoom: -2,
      maxPitch: MAX_PITCH,
      canvasContextAttributes: { antialias: true },
      // By default MapLibre zooms in until the world fills the map, which would crop a map of the world.
      transformConstrain: ({ lng, lat }, zoom) => ({
        center: new LngLat(lng, clamp(lat, -MAX_LATITUDE, MAX_LATITUDE)),
        zoom: clamp(zoom, this.limits.minZoom ?? -2, this.limits.maxZoom ?? 22),
      }),
    });
    this.map.on("error", ({ error }) => console.info("Redrock's basemap:", error.message.replace(/\?\S*/g, "")));
    this.map.on("webglcontextlost", events.lost);
    const [east, north, up] = LIGHT.toSun;
    const sun = new DirectionalLight({ intensity: 1, direction: [-east, -north, -up] });
    this.overlay = new MapLibreOverlay({
      interleaved: true,
      effects: [new LightingEffect({ sky: new AmbientLight({ intensity: 1 }), sun })],
      pickingRadius: PICKING_RADIUS,
      onHover: events.hover,
      getCursor: () => "inherit",
    });
    this.ready = new Promise((resolve, reject) => {
      const onError = (error: Error): void => {
        console.warn("Redrock could not draw a layer.", error);
        reject(error);
        events.lost();
      };
      this.overlay.setProps({ onLoad: resolve, onError });
      this.map.once("load", () => this.map.addControl(this.overlay));
    });
  }

  get size(): Size {
    return { width: this.container.clientWidth || 900, height: this.container.clientHeight || 500 };
  }

  get camera(): Camera {
    const { map } = this;
    const { lng, lat } = map.getCenter();
    return { longitude: lng, latitude: lat, zoom: map.getZoom(), pitch: map.getPitch(), bearing: map.getBearing() };
  }

  get projector(): Projector {
    return new Projector(this.camera, this.size);
  }

  look({ longitude, latitude, ...rest }: Camera, limits: View, repeat: boolean): void {
    this.limits = limits;
    this.map.setRenderWorldCopies(repeat);
    this.map.jumpTo({ center: [longitude, latitude], ...rest });
  }

  /** `beforeId` names the layer of the basemap's style to draw beneath. */
  show(layers: DeckLayer[], beforeId: string | undefined): void {
    this.overlay.setProps({ layers: beforeId ? layers.map((layer) => layer.clone({ beforeId } as object)) : layers });
  }

  pick(x: number, y: number): PickingInfo | null {
    return this.overlay.pickObject({ x, y, radius: PICKING_RADIUS });
  }

  /** Resolves once what has been shown is on the screen. deck.gl takes in new layers a frame after they are set. */
  async drawn(): Promise<void> {
    await new Promise(requestAnimationFrame);
    await new Promise(requestAnimationFrame);
    this.map.triggerRepaint();
    await this.map.once("render");
  }

  destroy(): void {
    this.map.remove();
  }
}
