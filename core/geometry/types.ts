// The types of geometry values. They are JSTS objects, whose own declarations are generated and mostly `any`.

export type GeometryType =
  | "Point"
  | "LineString"
  | "LinearRing"
  | "Polygon"
  | "MultiPoint"
  | "MultiLineString"
  | "MultiPolygon"
  | "GeometryCollection";

/** A vertex. A missing Z or M is NaN. */
export interface Coordinate {
  x: number;
  y: number;
  z: number;
  getX(): number;
  getY(): number;
  getZ(): number;
  getM(): number;
  /** The distance on the plane. */
  distance(other: Coordinate): number;
  equals2D(other: Coordinate): boolean;
  /** Orders by x and then y. */
  compareTo(other: Coordinate): number;
  copy(): Coordinate;
}

/** A bounding box. That of an empty geometry is null: see `isNull`. */
export interface Envelope {
  getMinX(): number;
  getMinY(): number;
  getMaxX(): number;
  getMaxY(): number;
  getWidth(): number;
  getHeight(): number;
  getArea(): number;
  isNull(): boolean;
  centre(): Coordinate | null;
  intersects(other: Envelope | Coordinate): boolean;
  covers(other: Envelope | Coordinate): boolean;
  contains(other: Envelope | Coordinate): boolean;
  distance(other: Envelope): number;
  expandBy(dx: number, dy?: number): void;
  expandToInclude(other: Envelope | Coordinate): void;
}

/** How two geometries' interiors, boundaries and exteriors meet. `toString` gives the nine DE-9IM characters. */
interface IntersectionMatrix {
  matches(pattern: string): boolean;
  toString(): string;
}

/** Makes geometries that share one SRID. */
export interface GeometryFactory {
  getSRID(): number;
  createPoint(): Point;
  createPoint(coordinate: Coordinate): Point;
  createLineString(coordinates: Coordinate[]): LineString;
  createLinearRing(coordinates: Coordinate[]): LineString;
  createPolygon(shell: Coordinate[] | LineString): Polygon;
  createPolygon(shell: LineString, holes: LineString[]): Polygon;
  createMultiPoint(points: Point[]): MultiPoint;
  createMultiLineString(lines: LineString[]): MultiLineString;
  createMultiPolygon(polygons: Polygon[]): MultiPolygon;
  createGeometryCollection(parts: Geometry[]): GeometryCollection;
  /** An empty geometry of this dimension: 0, 1 or 2, or -1 for a collection. */
  createEmpty(dimension: number): Geometry;
  toGeometry(envelope: Envelope): Geometry;
}

/**
 * A JSTS geometry, with its SRID, Z and M. Measures and operations are planar, in the units of the coordinates.
 *
 * @example
 * const disc = fromWKT("POINT (0 0)").buffer(10);
 * disc.contains(fromWKT("POINT (3 4)")); // true
 */
export interface Geometry {
  getGeometryType(): GeometryType;
  /** The EPSG code of the coordinate system, or 0 where it is not known. */
  getSRID(): number;
  setSRID(srid: number): void;
  getUserData(): unknown;
  setUserData(data: unknown): void;
  getFactory(): GeometryFactory;
  /** 0 for points, 1 for lines and 2 for polygons. */
  getDimension(): number;
  /** The first vertex, or null for an empty geometry. */
  getCoordinate(): Coordinate | null;
  getCoordinates(): Coordinate[];
  getNumPoints(): number;
  /** How many parts a collection has; 1 for anything else. */
  getNumGeometries(): number;
  /** The part at `index`, counting from 0. */
  getGeometryN(index: number): Geometry;
  isEmpty(): boolean;
  isValid(): boolean;
  isSimple(): boolean;
  isRectangle(): boolean;

  getArea(): number;
  /** The length of a line, or the perimeter of a polygon. */
  getLength(): number;
  distance(other: Geometry): number;
  isWithinDistance(other: Geometry, distance: number): boolean;

  contains(other: Geometry): boolean;
  coveredBy(other: Geometry): boolean;
  covers(other: Geometry): boolean;
  crosses(other: Geometry): boolean;
  disjoint(other: Geometry): boolean;
  intersects(other: Geometry): boolean;
  overlaps(other: Geometry): boolean;
  touches(other: Geometry): boolean;
  within(other: Geometry): boolean;
  /** Whether both cover the same points. */
  equals(other: Geometry): boolean;
  equalsTopo(other: Geometry): boolean;
  /** Whether both have the same vertices in the same order. */
  equalsExact(other: Geometry, tolerance?: number): boolean;
  equalsNorm(other: Geometry): boolean;
  relate(other: Geometry): IntersectionMatrix;
  relate(other: Geometry, pattern: string): boolean;
  compareTo(other: Geometry): number;

  /** The area within `distance`. A quarter circle has 8 segments by default; caps are 1 round, 2 flat or 3 square. */
  buffer(distance: number, quadrantSegments?: number, endCapStyle?: 1 | 2 | 3): Geometry;
  convexHull(): Geometry;
  getBoundary(): Geometry;
  getCentroid(): Point;
  /** A point that lies on the geometry, as the centroid may not. */
  getInteriorPoint(): Point;
  /** The bounding box, as a geometry. */
  getEnvelope(): Geometry;
  /** The bounding box, as numbers. */
  getEnvelopeInternal(): Envelope;
  intersection(other: Geometry): Geometry;
  difference(other: Geometry): Geometry;
  symDifference(other: Geometry): Geometry;
  /** The union with `other`, or that of this geometry's own parts. */
  union(other?: Geometry): Geometry;
  reverse(): this;
  copy(): this;
  /** A copy in canonical form: parts sorted, and rings given one start and direction. */
  norm(): this;
  /** Puts this geometry itself in canonical form. */
  normalize(): void;
  /** Call it after changing coordinates in place. */
  geometryChanged(): void;
  /** WKT, as `ST_AsText` prints it. */
  toText(): string;
  toString(): string;
}

export interface Point extends Geometry {
  getGeometryType(): "Point";
  getX(): number;
  getY(): number;
}

export interface LineString extends Geometry {
  getGeometryType(): "LineString" | "LinearRing";
  getCoordinateN(index: number): Coordinate;
  getPointN(index: number): Point;
  getStartPoint(): Point | null;
  getEndPoint(): Point | null;
  isClosed(): boolean;
  /** Whether the line is closed and does not cross itself. */
  isRing(): boolean;
}

export interface Polygon extends Geometry {
  getGeometryType(): "Polygon";
  getExteriorRing(): LineString;
  getNumInteriorRing(): number;
  getInteriorRingN(index: number): LineString;
}

export interface GeometryCollection<Part extends Geometry = Geometry> extends Geometry {
  getGeometryN(index: number): Part;
}

export type MultiPoint = GeometryCollection<Point>;
export type MultiLineString = GeometryCollection<LineString>;
export type MultiPolygon = GeometryCollection<Polygon>;

/**
 * Whether a value is a geometry.
 *
 * @example
 * isGeometry(fromWKT("POINT (1 2)")); // true
 */
export function isGeometry(value: unknown): value is Geometry {
  // By shape, not class: this must not load JSTS, and users may bring values from their own copy of it.
  const candidate = value as Partial<Geometry> | null | undefined;
  return typeof candidate?.getGeometryType === "function" && typeof candidate.getSRID === "function";
}

export const isPoint = (shape: Geometry): shape is Point => shape.getGeometryType() === "Point";
export const isPolygon = (shape: Geometry): shape is Polygon => shape.getGeometryType() === "Polygon";

export function isLine(shape: Geometry): shape is LineString {
  const type = shape.getGeometryType();
  return type === "LineString" || type === "LinearRing";
}

/** True for the three multi types too. */
export const isCollection = (shape: Geometry): boolean => !isPoint(shape) && !isPolygon(shape) && !isLine(shape);
