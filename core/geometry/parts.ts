// Takes geometries apart. Nothing here loads JSTS.
import { type Coordinate, type Geometry, isCollection, isPolygon, type LineString, type Polygon } from "./types.js";

/** How deep collections may nest in WKB, WKT and GeoJSON. */
export const MAX_NESTING = 64;

export function checkNesting(depth: number): void {
  if (depth > MAX_NESTING) throw new Error(`Geometry collections may nest at most ${MAX_NESTING} deep.`);
}

/** The members of a collection, one level deep; any other geometry is its own one part. */
export function partsOf(shape: Geometry): Geometry[] {
  const parts: Geometry[] = [];
  for (let i = 0, count = shape.getNumGeometries(); i < count; i++) parts.push(shape.getGeometryN(i));
  return parts;
}

/** The points, lines and polygons within a geometry, at any depth. */
export function leavesOf(shape: Geometry): Geometry[] {
  return isCollection(shape) ? partsOf(shape).flatMap(leavesOf) : [shape];
}

export function holesOf(shape: Polygon): LineString[] {
  return Array.from({ length: shape.getNumInteriorRing() }, (_, i) => shape.getInteriorRingN(i));
}

/** The shell and then the holes; nothing for an empty polygon. */
export function ringsOf(shape: Polygon): LineString[] {
  return shape.isEmpty() ? [] : [shape.getExteriorRing(), ...holesOf(shape)];
}

/** The vertices of each point, line and ring. */
export function pathsOf(shape: Geometry): Coordinate[][] {
  return leavesOf(shape)
    .flatMap((leaf): Geometry[] => (isPolygon(leaf) ? ringsOf(leaf) : [leaf]))
    .map((path) => path.getCoordinates());
}

export interface Ordinates {
  readonly z: boolean;
  readonly m: boolean;
}

/** Which ordinates a geometry has beyond x and y. As in Sedona, the first vertex of a part speaks for that part. */
export function ordinatesOf(shape: Geometry): Ordinates {
  let [z, m] = [false, false];
  for (const leaf of leavesOf(shape)) {
    const first = leaf.isEmpty() ? null : leaf.getCoordinate();
    z ||= first !== null && !Number.isNaN(first.z);
    m ||= first !== null && !Number.isNaN(first.getM());
  }
  return { z, m };
}
