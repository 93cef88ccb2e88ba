// Web Mercator with MapLibre's and deck.gl's perspective, so that a picture lines up with the live view.
import type { Bounds, Camera, MapSpec, Size, View } from "./types.js";

export const MAX_LATITUDE = 85.051129;
export const MAX_PITCH = 60;
const EQUATOR_METRES = 40_075_017;
const RADIANS = Math.PI / 180;
/** The camera's distance from the centre of the map, in map heights. */
const ALTITUDE = 1.5;
const CLOSEST_FIT = 18;
/** Close enough to place a lone point, and far enough for the bundled basemap to give it a setting. */
const LONE_POINT_ZOOM = 4.5;
const LEGEND_WIDTH = 150;

export const clamp = (value: number, low: number, high: number): number => Math.min(high, Math.max(low, value));

/** Mercator coordinates run from 0 to 1, eastward and southward. */
export const mercatorX = (longitude: number): number => (longitude + 180) / 360;
export function mercatorY(latitude: number): number {
  const sine = Math.sin(clamp(latitude, -MAX_LATITUDE, MAX_LATITUDE) * RADIANS);
  return 0.5 - Math.log((1 + sine) / (1 - sine)) / (4 * Math.PI);
}

export const longitudeOf = (x: number): number => x * 360 - 180;
export const latitudeOf = (y: number): number => Math.atan(Math.sinh((0.5 - y) * 2 * Math.PI)) / RADIANS;
/** How many metres on the ground the width of the Mercator square stands for. */
export const worldMetres = (latitude: number): number =>
  EQUATOR_METRES * Math.cos(clamp(latitude, -MAX_LATITUDE, MAX_LATITUDE) * RADIANS);

/** A box in Mercator coordinates. */
export interface Box {
  readonly left: number;
  readonly top: number;
  readonly right: number;
  readonly bottom: number;
}

export const boxOf = ([west, south, east, north]: Bounds): Box => ({
  left: mercatorX(west),
  top: mercatorY(north),
  right: mercatorX(east),
  bottom: mercatorY(south),
});

export const boundsOf = ({ left, top, right, bottom }: Box): Bounds => [
  longitudeOf(left),
  latitudeOf(bottom),
  longitudeOf(right),
  latitudeOf(top),
];

const spansGlobe = ({ bounds }: View): boolean => bounds[2] - bounds[0] >= 270;

/** A map of most of the globe shows it once, if its shapes allow. Any other map goes on past the antimeridian. */
export const repeatsWorld = (view: View): boolean =>
  !spansGlobe(view) || view.wraps === true || view.camera?.longitude !== undefined;

export class Projector {
  /** Where the last `project` landed, in CSS pixels. Kept here so that a million points allocate nothing. */
  x = 0;
  y = 0;
  /** How much perspective magnifies things there. It grows towards the viewer. */
  nearness = 1;
  readonly worldSize: number;
  readonly isFlat: boolean;
  private readonly centerX: number;
  private readonly centerY: number;
  private readonly distance: number;
  private readonly sinBearing: number;
  private readonly cosBearing: number;
  private readonly sinPitch: number;
  private readonly cosPitch: number;

  constructor(
    readonly camera: Camera,
    readonly size: Size,
  ) {
    this.worldSize = 512 * 2 ** camera.zoom;
    this.isFlat = camera.pitch === 0 && camera.bearing === 0;
    this.centerX = mercatorX(camera.longitude);
    this.centerY = mercatorY(camera.latitude);
    this.distance = ALTITUDE * size.height;
    this.sinBearing = Math.sin(camera.bearing * RADIANS);
    this.cosBearing = Math.cos(camera.bearing * RADIANS);
    this.sinPitch = Math.sin(camera.pitch * RADIANS);
    this.cosPitch = Math.cos(camera.pitch * RADIANS);
  }

  project(longitude: number, latitude: number, metres = 0): void {
    const east = (mercatorX(longitude) - this.centerX) * this.worldSize;
    const south = (mercatorY(latitude) - this.centerY) * this.worldSize;
    const up = metres === 0 ? 0 : metres * this.pixelsPerMetre(latitude);
    const across = east * this.cosBearing + south * this.sinBearing;
    const toward = south * this.cosBearing - east * this.sinBearing;
    // What lies behind the camera is held just in front of it, far off the screen.
    const depth = Math.max(this.distance - toward * this.sinPitch - up * this.cosPitch, this.distance / 50);
    this.nearness = this.distance / depth;
    this.x = this.size.width / 2 + across * this.nearness;
    this.y = this.size.height / 2 + (toward * this.cosPitch - up * this.sinPitch) * this.nearness;
  }

  /** The Mercator coordinates of the ground under a pixel. */
  unproject(x: number, y: number): [number, number] {
    const down = y - this.size.height / 2;
    const toward = (down * this.distance) / (this.distance * this.cosPitch + down * this.sinPitch);
    const across = (x - this.size.width / 2) * (1 - (toward * this.sinPitch) / this.distance);
    return [
      this.centerX + (across * this.cosBearing - toward * this.sinBearing) / this.worldSize,
      this.centerY + (across * this.sinBearing + toward * this.cosBearing) / this.worldSize,
    ];
  }

  pixelsPerMetre(latitude: number): number {
    return this.worldSize / worldMetres(latitude);
  }

  /** The box around the ground in view. */
  groundBox(): Box {
    const { width, height } = this.size;
    const corners = [0, width].flatMap((x) => [0, height].map((y) => this.unproject(x, y)));
    const [xs, ys] = [corners.map(([x]) => x), corners.map(([, y]) => y)];
    return { left: Math.min(...xs), top: Math.min(...ys), right: Math.max(...xs), bottom: Math.max(...ys) };
  }

  /** The shifts of longitude, in whole turns, that bring something lying within `bounds` into view. */
  worldShifts([west, , east]: Bounds): number[] {
    const { left, right } = this.groundBox();
    const first = Math.ceil(left - mercatorX(east));
    const count = clamp(Math.floor(right - mercatorX(west)) - first + 1, 0, 8);
    return Array.from({ length: count }, (_, turn) => (first + turn) * 360);
  }
}

/** The camera that shows all of a view, keeping `inset` pixels clear at the left and the top. */
export function fitCamera(view: View, size: Size, inset = { left: 0, top: 0 }): Camera {
  const [west, south, east, north] = view.bounds;
  const box = boxOf(view.bounds);
  const margin = Math.min(size.width, size.height) * (spansGlobe(view) ? 0.015 : 0.07);
  const room = { width: size.width - 2 * margin - inset.left, height: size.height - 2 * margin - inset.top };
  const zoomToFit = (width: number, height: number): number =>
    Math.log2(Math.min(room.width / width, room.height / height));
  const lone = west === east && south === north;
  const closest = lone ? LONE_POINT_ZOOM : CLOSEST_FIT;
  let camera: Camera = {
    longitude: (west + east) / 2,
    latitude: latitudeOf((box.top + box.bottom) / 2),
    zoom: Math.min(closest, zoomToFit((box.right - box.left) * 512, (box.bottom - box.top) * 512)),
    pitch: clamp(view.camera?.pitch ?? 0, 0, MAX_PITCH),
    bearing: view.camera?.bearing ?? 0,
  };
  // Perspective has no closed form, but a few rounds of measuring and correcting settle it.
  for (let round = 0; round < 12 && !lone; round++) {
    const projector = new Projector(camera, size);
    const [xs, ys]: [number[], number[]] = [[], []];
    const place = (longitude: number, latitude: number, metres: number): void => {
      projector.project(longitude, latitude, metres);
      xs.push(projector.x);
      ys.push(projector.y);
    };
    for (const longitude of [west, east]) for (const latitude of [south, north]) place(longitude, latitude, 0);
    place((west + east) / 2, (south + north) / 2, view.ceiling ?? 0);
    const [left, right, top, bottom] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
    const middle = clamp((top + bottom - inset.top) / 2, 0, size.height);
    const [x, y] = projector.unproject((left + right - inset.left) / 2, middle);
    const zoom = Math.min(closest, camera.zoom + 0.7 * zoomToFit(right - left, bottom - top));
    camera = { ...camera, longitude: longitudeOf(x), latitude: latitudeOf(clamp(y, 0, 1)), zoom };
  }
  const zoom = clamp(view.camera?.zoom ?? camera.zoom, view.minZoom ?? -2, view.maxZoom ?? 22);
  return { ...camera, ...view.camera, pitch: camera.pitch, zoom };
}

/** The camera that a map opens with. It keeps the data clear of the title and the legend where there is room. */
export function openingCamera({ view, layers, title }: MapSpec, size: Size): Camera {
  const hasLegend = layers.some((layer) => layer.kind === "heat" || layer.legends.length > 0);
  const roomy = !spansGlobe(view) && view.camera?.zoom === undefined && size.width > 600 && size.height > 300;
  return fitCamera(view, size, { left: roomy && hasLegend ? LEGEND_WIDTH : 0, top: roomy && title ? 20 : 0 });
}
