// Reprojects geometry values.
import { createRequire } from "node:module";
import { coordinate, mapVertices } from "./build.js";
import { type Crs, statedSrid } from "./crs-names.js";
import { crsOfSrid } from "./epsg.js";
import type { Geometry } from "./types.js";

export { type Crs, sridOfCrs } from "./crs-names.js";
export { crsOfSrid } from "./epsg.js";

/** Reprojects one position. It throws where the position has no place in the target. */
type Projector = (x: number, y: number) => [x: number, y: number];

interface Projection {
  readonly projName?: string;
  readonly names?: readonly string[];
  readonly axis?: string;
}

interface Proj4 {
  (from: Projection, to: Projection): { forward(position: number[], enforceAxis: boolean): [number, number] };
  Proj: new (definition: string | object) => Projection;
}

const MAX_CACHED = 500;
const projectors = new Map<string, Projector>();

const proj4 = (): Proj4 => createRequire(import.meta.url)("proj4");
const textOf = (crs: Crs): string => (typeof crs === "object" ? JSON.stringify(crs) : String(crs).trim());

function labelOf(crs: Crs): string {
  const srid = statedSrid(crs);
  return srid ? `EPSG:${srid}` : JSON.stringify(textOf(crs).slice(0, 60));
}

/** As in Sedona, a Mercator of the whole world runs on past 180°, so that a shape across that line stays whole. */
export const runsPastDateLine = (definition = ""): boolean => /\+proj=merc .*\+lon_0=0(\.0)? /.test(definition);

function projectionOf(crs: Crs): Projection {
  const text = textOf(crs);
  const spelledOut = /[[{+]/.test(text);
  const definition = crsOfSrid(statedSrid(crs))?.proj ?? (spelledOut ? text : undefined);
  if (!definition) {
    throw new Error(`Unknown coordinate system ${labelOf(crs)}. Give an EPSG code such as "EPSG:4326", or WKT.`);
  }
  try {
    return new (proj4().Proj)(
      definition.startsWith("{") ? JSON.parse(definition) : definition + (runsPastDateLine(definition) ? " +over" : ""),
    );
  } catch (cause) {
    const reason = String(cause instanceof Error ? cause.message : cause).slice(0, 200);
    throw new Error(`Cannot use the coordinate system ${labelOf(crs)}: ${reason}`, { cause });
  }
}

function makeProjector(from: Crs, to: Crs): Projector {
  const [source, target] = [projectionOf(from), projectionOf(to)];
  if (textOf(from) === textOf(to) || (statedSrid(from) && statedSrid(from) === statedSrid(to))) return (x, y) => [x, y];
  const converter = proj4()(source, target);
  // Axes that point west or south are kept, but never an order that puts north first.
  const enforceAxis = [source, target].every(({ axis = "enu" }) => /^[ew]/.test(axis));
  const lastLatitude = target.names?.includes("merc") ? 90 - 1e-9 : 90;
  return (x, y) => {
    if (Number.isNaN(x) || Number.isNaN(y)) return [Number.NaN, Number.NaN];
    const inside = Number.isFinite(x + y) && (source.projName !== "longlat" || Math.abs(y) <= lastLatitude);
    const result = inside ? converter.forward([x, y], enforceAxis) : undefined;
    if (result && Number.isFinite(result[0] + result[1])) return result;
    const hint =
      source.projName === "longlat" && Math.abs(y) > 90 ? " Longitude comes first: see ST_FlipCoordinates." : "";
    throw new Error(`Cannot transform (${x} ${y}) from ${labelOf(from)} to ${labelOf(to)}: it is out of range.${hint}`);
  };
}

function projector(from: Crs, to: Crs): Projector {
  const key = `${textOf(from)}\0${textOf(to)}`;
  let found = projectors.get(key);
  if (!found) {
    if (projectors.size >= MAX_CACHED) projectors.clear();
    found = makeProjector(from, to);
    projectors.set(key, found);
  }
  return found;
}

/**
 * Reprojects a geometry. Longitude comes first, Z and M are kept, and the result has the target's SRID. Each system is
 * an EPSG code, WKT, a PROJ string or PROJJSON; no network is needed.
 *
 * @example
 * transform(fromWKT("POINT (13.4 52.5)"), "EPSG:4326", "EPSG:3857");
 */
export function transform<Shape extends Geometry>(geometry: Shape, from: Crs, to: Crs): Shape {
  const project = projector(from, to);
  const moved = mapVertices(
    geometry,
    (vertex) => coordinate(...project(vertex.x, vertex.y), vertex.z, vertex.getM()),
    statedSrid(to),
  );
  return moved as Shape;
}
