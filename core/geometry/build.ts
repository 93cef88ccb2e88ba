// Makes geometries. Each gets the factory of its SRID, so that what JSTS derives from it has that SRID too.
import { jsts } from "./jsts.js";
import type { Sequence } from "./jsts-api.js";
import { holesOf, partsOf } from "./parts.js";
import {
  type Coordinate,
  type Geometry,
  type GeometryFactory,
  type GeometryType,
  isLine,
  isPoint,
  isPolygon,
  type LineString,
  type Point,
  type Polygon,
} from "./types.js";

export type CollectionType = Extract<GeometryType, `Multi${string}` | "GeometryCollection">;

const factories = new Map<number, GeometryFactory>();
let SequenceClass: Sequence["constructor"] | undefined;

export function factoryOf(srid: number): GeometryFactory {
  let factory = factories.get(srid);
  if (!factory) {
    const { geom } = jsts();
    const made = new geom.GeometryFactory(new geom.PrecisionModel(), srid);
    SequenceClass ??= made.getCoordinateSequenceFactory().create([]).constructor;
    factory = made;
    factories.set(srid, factory);
  }
  return factory;
}

export function coordinate(x: number, y: number, z = Number.NaN, m = Number.NaN): Coordinate {
  const { geom } = jsts();
  if (Number.isNaN(m)) return new geom.Coordinate(x, y, z);
  return Number.isNaN(z) ? new geom.CoordinateXYM(x, y, m) : new geom.CoordinateXYZM(x, y, z, m);
}

function sequence(vertices: Coordinate[]): Sequence {
  if (!SequenceClass) factoryOf(0);
  const first = vertices[0];
  const measured = first !== undefined && !Number.isNaN(first.getM());
  return new SequenceClass!(vertices, measured && !Number.isNaN(first.z) ? 4 : 3, measured ? 1 : 0);
}

/** Without a vertex, the point is empty. */
export function point(vertex?: Coordinate | null, srid = 0): Point {
  return new (jsts().geom.Point)(sequence(vertex ? [vertex] : []), factoryOf(srid));
}

export function lineString(vertices: Coordinate[], srid = 0): LineString {
  if (vertices.length === 1) throw new Error("A line needs at least 2 points, but this one has 1.");
  return new (jsts().geom.LineString)(sequence(vertices), factoryOf(srid));
}

function linearRing(vertices: Coordinate[], srid = 0): LineString {
  const [first, last] = [vertices[0], vertices.at(-1)];
  if (first && last && !first.equals2D(last)) {
    throw new Error(
      `A ring must end where it starts, but this one runs from (${first.x} ${first.y}) to (${last.x} ${last.y}).`,
    );
  }
  if (first && vertices.length < 3)
    throw new Error(`A ring needs at least 3 points, but this one has ${vertices.length}.`);
  return new (jsts().geom.LinearRing)(sequence(vertices), factoryOf(srid));
}

/** The first ring is the shell. Without rings, the polygon is empty. */
export function polygon(rings: Coordinate[][], srid = 0): Polygon {
  const [shell = linearRing([], srid), ...holes] = rings.map((ring) => linearRing(ring, srid));
  if (shell.isEmpty() && holes.some((hole) => !hole.isEmpty())) throw new Error("A polygon with holes needs a shell.");
  return factoryOf(srid).createPolygon(shell, holes);
}

export function collection(type: CollectionType, parts: Geometry[], srid = 0): Geometry {
  const factory = factoryOf(srid);
  if (type === "MultiPoint") return factory.createMultiPoint(parts as Point[]);
  if (type === "MultiLineString") return factory.createMultiLineString(parts as LineString[]);
  if (type === "MultiPolygon") return factory.createMultiPolygon(parts as Polygon[]);
  return factory.createGeometryCollection(parts);
}

/** The multi type that holds all of `parts`, or else a collection. */
export function collect(parts: Geometry[], srid = 0): Geometry {
  const all = (test: (part: Geometry) => boolean): boolean => parts.length > 0 && parts.every(test);
  if (all(isPoint)) return collection("MultiPoint", parts, srid);
  if (all(isLine)) return collection("MultiLineString", parts, srid);
  return collection(all(isPolygon) ? "MultiPolygon" : "GeometryCollection", parts, srid);
}

export type PathRole = "point" | "line" | "shell" | "hole";

/** A geometry of the same structure, with the vertices of each point, line and ring replaced. */
export function mapPaths(
  shape: Geometry,
  change: (vertices: Coordinate[], role: PathRole) => Coordinate[],
  srid = shape.getSRID(),
): Geometry {
  const changed = (path: Geometry, role: PathRole): Coordinate[] =>
    path.isEmpty() ? [] : change(path.getCoordinates(), role);
  if (isPoint(shape)) return point(changed(shape, "point")[0], srid);
  if (isLine(shape)) return lineString(changed(shape, "line"), srid);
  if (isPolygon(shape)) {
    return polygon(
      [changed(shape.getExteriorRing(), "shell"), ...holesOf(shape).map((hole) => changed(hole, "hole"))],
      srid,
    );
  }
  const parts = partsOf(shape).map((part) => mapPaths(part, change, srid));
  return collection(shape.getGeometryType() as CollectionType, parts, srid);
}

export function mapVertices(
  shape: Geometry,
  change: (vertex: Coordinate) => Coordinate,
  srid = shape.getSRID(),
): Geometry {
  return mapPaths(shape, (vertices) => vertices.map((vertex) => change(vertex)), srid);
}

/** The same shape under another SRID. The two share their vertices. */
export function relabel(shape: Geometry, srid: number): Geometry {
  return shape.getSRID() === srid ? shape : mapPaths(shape, (vertices) => vertices, srid);
}
