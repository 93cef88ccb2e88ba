// Turns a geometry column into boxes that one tree can search, whether distances are planar or on the Earth.

import { createRequire } from "node:module";
import { coordinate, point } from "../../geometry/build.js";
import type { Geometry } from "../../geometry/types.js";
import { readWkb } from "../../geometry/wkb.js";
import { EARTH_RADIUS } from "../spatial/globe.js";

/** On the sphere and the spheroid, distances are metres between centroids. */
export type Surface = "plane" | "sphere" | "spheroid";

/** The rows that have a location, called sites, each as a box in three dimensions. */
export interface Space {
  readonly rows: Int32Array;
  /** x, y and z of each site's lowest corner. */
  readonly low: Float64Array;
  /** The same array as `low` where all sites are points. */
  readonly high: Float64Array;
  /** The distance between two sites, where it can exceed the gap between their boxes. */
  readonly measure?: (a: number, b: number) => number;
  /** A gap so small that `measure` cannot exceed `distance`. */
  readonly safeGap?: (distance: number) => number;
  /** Turns a gap into a distance, where one depends on the other alone. Searches by count may ignore it. */
  readonly arc?: (gap: number) => number;
}

const RADIANS = Math.PI / 180;
const ROUNDING_METRES = 1e-6;
const WKB_POINT = 1;

/** Collects a column's geometries. A NULL, an empty geometry or a coordinate that is not finite makes no site. */
export class SpaceBuilder {
  readonly #rows: Int32Array;
  readonly #low: Float64Array;
  readonly #shapes = new Map<number, Geometry>();
  readonly #coordinates = new Float64Array(2);
  readonly #coordinateBytes = new Uint8Array(this.#coordinates.buffer);
  #row = 0;
  #count = 0;

  constructor(
    rowCount: number,
    readonly surface: Surface,
  ) {
    this.#rows = new Int32Array(rowCount);
    this.#low = new Float64Array(3 * rowCount);
  }

  add(wkb: Uint8Array | null): void {
    if (wkb && (wkb[1]! | (wkb[2]! << 8)) % 1000 === WKB_POINT) {
      for (let i = 0; i < 16; i++) this.#coordinateBytes[i] = wkb[5 + i]!;
      this.#addSite(this.#coordinates[0]!, this.#coordinates[1]!);
    } else if (wkb) this.#addShape(readWkb(wkb));
    this.#row++;
  }

  finish(): Space {
    const rows = this.#rows.subarray(0, this.#count);
    const low = this.#low.subarray(0, 3 * this.#count);
    if (this.surface !== "plane") return this.surface === "sphere" ? onSphere(rows, low) : onSpheroid(rows, low);
    return this.#shapes.size === 0 ? { rows, low, high: low } : withShapes(rows, low, this.#shapes);
  }

  #addShape(shape: Geometry): void {
    if (shape.isEmpty()) return;
    if (this.surface !== "plane") {
      const centroid = shape.getCentroid().getCoordinate();
      if (centroid) this.#addSite(centroid.x, centroid.y);
    } else if (shape.getCoordinates().every(({ x, y }) => Number.isFinite(x + y))) {
      const box = shape.getEnvelopeInternal();
      this.#shapes.set(this.#count, shape);
      this.#addSite(box.getMinX(), box.getMinY());
    }
  }

  #addSite(x: number, y: number): void {
    if (!Number.isFinite(x + y)) return;
    if (this.surface !== "plane" && Math.abs(y) > 90) {
      throw new Error(
        `Distances on the ${this.surface} need longitude and latitude, but a row lies at (${x}, ${y}). ` +
          "Use ST_Transform for projected coordinates, or ST_FlipCoordinates if latitude comes first.",
      );
    }
    this.#low[3 * this.#count] = x;
    this.#low[3 * this.#count + 1] = y;
    this.#rows[this.#count++] = this.#row;
  }
}

function withShapes(rows: Int32Array, low: Float64Array, shapes: Map<number, Geometry>): Space {
  const high = low.slice();
  for (const [site, shape] of shapes) {
    const box = shape.getEnvelopeInternal();
    high.set([box.getMaxX(), box.getMaxY()], 3 * site);
  }
  const sites = Array.from(
    rows,
    (_, site) => shapes.get(site) ?? point(coordinate(low[3 * site]!, low[3 * site + 1]!)),
  );
  return { rows, low, high, measure: (a, b) => sites[a]!.distance(sites[b]!) };
}

/** Earth-centred coordinates, in which the straight line between two places is never longer than the way over land. */
function earthCentred(degrees: Float64Array, radius: number, flattening: number): Float64Array {
  const squaredEccentricity = flattening * (2 - flattening);
  const positions = new Float64Array(degrees.length);
  for (let i = 0; i < degrees.length; i += 3) {
    const [longitude, latitude] = [degrees[i]! * RADIANS, degrees[i + 1]! * RADIANS];
    const normal = radius / Math.sqrt(1 - squaredEccentricity * Math.sin(latitude) ** 2);
    positions[i] = normal * Math.cos(latitude) * Math.cos(longitude);
    positions[i + 1] = normal * Math.cos(latitude) * Math.sin(longitude);
    positions[i + 2] = normal * (1 - squaredEccentricity) * Math.sin(latitude);
  }
  return positions;
}

function onSphere(rows: Int32Array, degrees: Float64Array): Space {
  const low = earthCentred(degrees, EARTH_RADIUS, 0);
  const diameter = 2 * EARTH_RADIUS;
  return { rows, low, high: low, arc: (chord) => diameter * Math.asin(Math.min(1, chord / diameter)) };
}

function onSpheroid(rows: Int32Array, degrees: Float64Array): Space {
  const geodesic: typeof import("geographiclib-geodesic") = createRequire(import.meta.url)("geographiclib-geodesic");
  const { WGS84, DISTANCE } = geodesic.Geodesic;
  const { a: radius, f: flattening } = geodesic.Constants.WGS84;
  const low = earthCentred(degrees, radius, flattening);
  // No geodesic bends more sharply than a meridian at the equator, so that circle's chord is the shortest possible.
  const tightest = 2 * radius * (1 - flattening) ** 2;
  return {
    rows,
    low,
    high: low,
    measure: (a, b) =>
      WGS84.Inverse(degrees[3 * a + 1]!, degrees[3 * a]!, degrees[3 * b + 1]!, degrees[3 * b]!, DISTANCE).s12!,
    safeGap: (distance) => tightest * Math.sin(Math.min(distance / tightest, Math.PI / 2)) - ROUNDING_METRES,
  };
}
