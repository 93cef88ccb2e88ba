import { type Ordinates, ordinatesOf, partsOf, ringsOf } from "./parts.js";
import { type Coordinate, type Geometry, type GeometryType, isLine, isPoint, isPolygon } from "./types.js";

const TYPE_CODES: Record<GeometryType, number> = {
  Point: 1,
  LineString: 2,
  LinearRing: 2,
  Polygon: 3,
  MultiPoint: 4,
  MultiLineString: 5,
  MultiPolygon: 6,
  GeometryCollection: 7,
};

export interface WkbOptions {
  /** Marks Z, M and the SRID with PostGIS's flag bits, where ISO adds to the type code. */
  readonly extended?: boolean;
  /** For extended WKB: the SRID to embed. */
  readonly srid?: number;
  readonly bigEndian?: boolean;
  /** By default, those that the geometry has. */
  readonly ordinates?: Ordinates;
}

function sizeOf(shape: Geometry, stride: number): number {
  if (isPoint(shape)) return 5 + stride;
  if (isLine(shape)) return 9 + stride * shape.getNumPoints();
  if (isPolygon(shape)) return ringsOf(shape).reduce((size, ring) => size + 4 + stride * ring.getNumPoints(), 9);
  return partsOf(shape).reduce((size, part) => size + sizeOf(part, stride), 9);
}

class WkbWriter {
  private offset = 0;
  private readonly little: boolean;
  private readonly flags: number;

  constructor(
    private readonly bytes: Buffer,
    private readonly ordinates: Ordinates,
    { extended, bigEndian }: WkbOptions,
  ) {
    const [z, m] = extended ? [0x80000000, 0x40000000] : [1000, 2000];
    this.little = !bigEndian;
    this.flags = (ordinates.z ? z : 0) + (ordinates.m ? m : 0);
  }

  geometry(shape: Geometry, srid?: number): void {
    this.bytes[this.offset++] = this.little ? 1 : 0;
    this.uint(TYPE_CODES[shape.getGeometryType()] + this.flags + (srid ? 0x20000000 : 0));
    if (srid) this.uint(srid >>> 0);
    if (isPoint(shape)) this.vertex(shape.getCoordinate());
    else if (isLine(shape)) this.path(shape);
    else if (isPolygon(shape)) this.each(ringsOf(shape), (ring) => this.path(ring));
    else this.each(partsOf(shape), (part) => this.geometry(part));
  }

  private each<T>(items: T[], write: (item: T) => void): void {
    this.uint(items.length);
    for (const item of items) write(item);
  }

  private path(line: Geometry): void {
    this.each(line.getCoordinates(), (vertex) => this.vertex(vertex));
  }

  private vertex(vertex: Coordinate | null): void {
    this.double(vertex?.x);
    this.double(vertex?.y);
    if (this.ordinates.z) this.double(vertex?.z);
    if (this.ordinates.m) this.double(vertex?.getM());
  }

  private double(value = Number.NaN): void {
    const { bytes, offset } = this;
    this.offset = this.little ? bytes.writeDoubleLE(value, offset) : bytes.writeDoubleBE(value, offset);
  }

  private uint(value: number): void {
    const { bytes, offset } = this;
    this.offset = this.little ? bytes.writeUInt32LE(value, offset) : bytes.writeUInt32BE(value, offset);
  }
}

/** Writes little-endian ISO WKB with Z and M, unless `options` ask for another flavour. */
export function writeWkb(shape: Geometry, options: WkbOptions = {}): Uint8Array {
  const ordinates = options.ordinates ?? ordinatesOf(shape);
  const stride = 16 + (ordinates.z ? 8 : 0) + (ordinates.m ? 8 : 0);
  // Small buffers come from Node's pool, which is several times quicker than an ArrayBuffer each.
  const bytes = Buffer.allocUnsafe(sizeOf(shape, stride) + (options.srid ? 4 : 0));
  new WkbWriter(bytes, ordinates, options).geometry(shape, options.srid);
  return new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}
