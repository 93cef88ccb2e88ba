// The part of the JSTS bundle that Redrock calls.
import type { Coordinate, Envelope, Geometry, GeometryFactory, LineString, Point, Polygon } from "./types.js";

type Class<Args extends unknown[], Instance> = { new (...args: Args): Instance; prototype: Instance };

/** What JSTS returns where JTS returns a `java.util.Collection`. */
interface JavaList<T> {
  toArray(): T[];
}

/** A JSTS `CoordinateSequence`; only its class is used. */
export type Sequence = { constructor: Class<[Coordinate[], dimension: number, measures: number], Sequence> };

interface BufferParameters {
  setQuadrantSegments(count: number): void;
  setEndCapStyle(style: number): void;
  setJoinStyle(style: number): void;
  setMitreLimit(limit: number): void;
  setSingleSided(single: boolean): void;
}

interface Segment {
  closestPoint(to: Coordinate): Coordinate;
  projectionFactor(of: Coordinate): number;
  distance(to: Coordinate): number;
}

export interface Jsts {
  geom: {
    Coordinate: Class<[x: number, y: number, z: number], Coordinate>;
    CoordinateXYM: Class<[x: number, y: number, m: number], Coordinate>;
    CoordinateXYZM: Class<[x: number, y: number, z: number, m: number], Coordinate>;
    Envelope: Class<[] | [x1: number, x2: number, y1: number, y2: number], Envelope>;
    Geometry: Class<[], Geometry>;
    GeometryFactory: Class<
      [precision: object, srid: number],
      GeometryFactory & { getCoordinateSequenceFactory(): { create(coordinates: Coordinate[]): Sequence } }
    >;
    IntersectionMatrix: { matches(matrix: string, pattern: string): boolean };
    LineSegment: Class<[Coordinate, Coordinate], Segment>;
    LinearRing: Class<[Sequence, GeometryFactory], LineString> & { MINIMUM_VALID_SIZE: number };
    LineString: Class<[Sequence, GeometryFactory], LineString>;
    Point: Class<[Sequence, GeometryFactory], Point>;
    PrecisionModel: Class<[scale?: number], object>;
  };
  algorithm: {
    Area: { ofRingSigned(ring: Coordinate[]): number };
    Distance: { pointToSegment(point: Coordinate, from: Coordinate, to: Coordinate): number };
    MinimumBoundingCircle: Class<[Geometry], { getCentre(): Coordinate | null; getRadius(): number }>;
    Orientation: {
      /** 1 where `c` is left of the line from `a` to `b`, -1 where it is right, and 0 where it is on it. */
      index(a: Coordinate, b: Coordinate, c: Coordinate): number;
      isCCW(ring: Coordinate[]): boolean;
    };
    RobustLineIntersector: Class<
      [],
      {
        computeIntersection(a: Coordinate, b: Coordinate, c: Coordinate, d: Coordinate): void;
        getIntersectionNum(): number;
        getIntersection(index: number): Coordinate;
        isProper(): boolean;
      }
    >;
    distance: {
      DiscreteHausdorffDistance: Class<
        [Geometry, Geometry],
        { setDensifyFraction(fraction: number): void; distance(): number }
      >;
    };
    /** `locate` gives 0 for the interior, 1 for the boundary and 2 for the exterior. */
    locate: { IndexedPointInAreaLocator: Class<[Geometry], { locate(point: Coordinate): number }> };
  };
  linearref: {
    LengthIndexedLine: Class<
      [Geometry],
      {
        extractPoint(length: number): Coordinate;
        extractLine(from: number, to: number): Geometry;
        indexOf(point: Coordinate): number;
      }
    >;
  };
  operation: {
    buffer: {
      BufferOp: { bufferOp(shape: Geometry, distance: number, style: BufferParameters): Geometry };
      BufferParameters: Class<[], BufferParameters>;
    };
    distance: { DistanceOp: { nearestPoints(a: Geometry, b: Geometry): [Coordinate, Coordinate] } };
    linemerge: { LineMerger: Class<[], { add(lines: Geometry): void; getMergedLineStrings(): JavaList<LineString> }> };
    overlay: {
      snap: { GeometrySnapper: Class<[Geometry], { snapTo(target: Geometry, tolerance: number): Geometry }> };
    };
    polygonize: { Polygonizer: Class<[], { add(lines: Geometry): void; getPolygons(): JavaList<Polygon> }> };
    valid: {
      IsValidOp: Class<
        [Geometry],
        {
          setSelfTouchingRingFormingHoleValid(valid: boolean): void;
          getValidationError(): { getMessage(): string; getCoordinate(): Coordinate | null } | null;
        }
      >;
    };
  };
  precision: { MinimumClearance: { getDistance(shape: Geometry): number; getLine(shape: Geometry): Geometry } };
  simplify: Record<
    "DouglasPeuckerSimplifier" | "TopologyPreservingSimplifier" | "VWSimplifier",
    { simplify(shape: Geometry, tolerance: number): Geometry }
  >;
  triangulate: {
    VoronoiDiagramBuilder: Class<
      [],
      {
        setSites(sites: Geometry): void;
        setTolerance(tolerance: number): void;
        setClipEnvelope(box: Envelope): void;
        getDiagram(factory: GeometryFactory): Geometry;
      }
    >;
  };
}
