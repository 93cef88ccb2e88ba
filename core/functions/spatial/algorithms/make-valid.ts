// Repairs geometries by their structure: a shell adds area, a hole takes it away, and overlapping parts merge.
import { collection, lineString, point, polygon } from "../../../geometry/build.js";
import { jsts } from "../../../geometry/jsts.js";
import { partsOf, pathsOf } from "../../../geometry/parts.js";
import { type Coordinate, type Geometry, isLine, isPoint, isPolygon } from "../../../geometry/types.js";
import { isAnticlockwise } from "../properties.js";
import { facesOf, noded } from "./split.js";

/** Without vertices that are not finite or that repeat the one before. */
const cleaned = (path: Coordinate[]): Coordinate[] =>
  path
    .filter(({ x, y }) => Number.isFinite(x + y))
    .filter((vertex, i, all) => i === 0 || !vertex.equals2D(all[i - 1]!));

const merged = (areas: Geometry[]): Geometry =>
  areas.length <= 1 ? (areas[0] ?? polygon([])) : collection("GeometryCollection", areas).union();

function windsAround(ring: Coordinate[], position: Coordinate): boolean {
  const { Orientation } = jsts().algorithm;
  let turns = 0;
  for (const [i, end] of ring.slice(1).entries()) {
    const start = ring[i]!;
    const direction = Number(end.y > position.y) - Number(start.y > position.y);
    if (direction !== 0 && Orientation.index(start, end, position) === direction) turns += direction;
  }
  return turns !== 0;
}

/** All that a ring goes round, in either direction. */
function areaWithin(path: Coordinate[]): Geometry {
  const ring = cleaned([...cleaned(path), ...cleaned(path).slice(0, 1)]);
  if (ring.length < 4) return polygon([]);
  const simple = polygon([isAnticlockwise(ring) ? ring.toReversed() : ring]);
  if (simple.isValid()) return simple;
  return merged(facesOf(noded([ring])).filter((face) => windsAround(ring, face.getInteriorPoint().getCoordinate()!)));
}

function validLine(path: Coordinate[], keepCollapsed: boolean): Geometry {
  const vertices = cleaned(path);
  if (vertices.length !== 1) return lineString(vertices);
  return keepCollapsed ? point(vertices[0]) : lineString([]);
}

function validPolygon([outer = [], ...inner]: Coordinate[][], keepCollapsed: boolean): Geometry {
  const shell = areaWithin(outer);
  if (shell.isEmpty()) return keepCollapsed ? validLine(outer, true) : shell;
  const rings = inner.map(areaWithin).filter((ring) => !ring.isEmpty());
  const holes = rings.filter((ring) => ring.intersects(shell));
  // A hole that lies outside its shell was meant as an island.
  const islands = rings.filter((ring) => !holes.includes(ring));
  return merged([holes.length > 0 ? shell.difference(merged(holes)) : shell, ...islands]);
}

export function makeValid(shape: Geometry, keepCollapsed: boolean): Geometry {
  if (isPoint(shape)) return point(cleaned(shape.getCoordinates())[0]);
  if (isLine(shape)) return validLine(shape.getCoordinates(), keepCollapsed);
  if (isPolygon(shape)) return validPolygon(pathsOf(shape), keepCollapsed);
  const type = shape.getGeometryType();
  const all = partsOf(shape).map((part) => makeValid(part, keepCollapsed));
  if (type === "GeometryCollection") return collection(type, all);
  const parts = all.filter((part) => !part.isEmpty());
  if (type === "MultiPoint") return collection(type, parts);
  if (type === "MultiPolygon") {
    const whole = merged(parts);
    return isPolygon(whole) ? collection(type, whole.isEmpty() ? [] : [whole]) : whole;
  }
  if (parts.every(isLine)) return collection("MultiLineString", parts);
  return parts.length === 1 ? parts[0]! : collection("GeometryCollection", parts);
}
