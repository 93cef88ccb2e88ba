import { linearizeArcs } from "./arcs.js";
import { type CollectionType, collection, coordinate, lineString, point, polygon } from "./build.js";
import { checkNesting } from "./parts.js";
import { type Coordinate, type Geometry, isLine, isPoint, isPolygon } from "./types.js";

/** The type codes that hold other geometries, what each is read as, and what it may hold. */
const CONTAINERS: Record<number, readonly [CollectionType | "line" | "polygon", (part: Geometry) => boolean]> = {
  4: ["MultiPoint", isPoint],
  5: ["MultiLineString", isLine],
  6: ["MultiPolygon", isPolygon],
  7: ["GeometryCollection", () => true],
  9: ["line", isLine], // CompoundCurve
  10: ["polygon", isLine], // CurvePolygon
  11: ["MultiLineString", isLine], // MultiCurve
  12: ["MultiPolygon", isPolygon], // MultiSurface
  15: ["MultiPolygon", isPolygon], // PolyhedralSurface
  16: ["MultiPolygon", isPolygon], // TIN
};
const SMALLEST_PART = 9;

/** Like JTS, this mends the short or open rings that files hold, rather than losing the row. */
function closed(ring: Coordinate[]): Coordinate[] {
  const first = ring[0];
  while (first && (ring.length < 3 || !first.equals2D(ring.at(-1)!))) {
    if (Number.isNaN(first.x) || Number.isNaN(first.y)) throw new Error("Invalid WKB: a ring starts at NaN.");
    ring.push(first.copy());
  }
  return ring;
}

function joined(pieces: Geometry[]): Coordinate[] {
  return pieces.flatMap((piece, i) => {
    const [vertices, end] = [piece.getCoordinates(), pieces[i - 1]?.getCoordinates().at(-1)];
    return end && vertices[0]?.equals2D(end) ? vertices.slice(1) : vertices;
  });
}

class WkbReader {
  private readonly view: DataView;
  private offset = 0;
  private little = true;
  private hasZ = false;
  private hasM = false;

  constructor(
    bytes: Uint8Array,
    private srid: number | undefined,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  }

  geometry(depth: number): Geometry {
    checkNesting(depth);
    const code = this.header();
    const srid = this.srid ?? 0;
    this.srid = srid;
    switch (code) {
      case 1: {
        const vertex = this.vertices(1)[0]!;
        return point(Number.isNaN(vertex.x) && Number.isNaN(vertex.y) ? null : vertex, srid);
      }
      case 2: {
        const vertices = this.vertices(this.uint());
        return lineString(vertices.length === 1 ? [vertices[0]!, vertices[0]!.copy()] : vertices, srid);
      }
      case 3:
      case 17:
        return polygon(
          this.repeat(4, () => closed(this.vertices(this.uint()))),
          srid,
        );
      case 8:
        return lineString(linearizeArcs(this.vertices(this.uint())), srid);
      default:
        return this.container(code, depth, srid);
    }
  }

  private container(code: number, depth: number, srid: number): Geometry {
    if (!CONTAINERS[code]) throw new Error(`Invalid WKB: ${code} is not a geometry type.`);
    const [type, accepts] = CONTAINERS[code];
    const parts = this.repeat(SMALLEST_PART, () => this.geometry(depth + 1));
    const stray = parts.find((part) => !accepts(part));
    if (stray) throw new Error(`Invalid WKB: a ${type} cannot hold a ${stray.getGeometryType()}.`);
    if (type === "line") return lineString(joined(parts), srid);
    if (type !== "polygon") return collection(type, parts, srid);
    return polygon(
      parts.map((ring) => closed(ring.getCoordinates())),
      srid,
    );
  }

  private header(): number {
    this.need(1);
    const order = this.view.getUint8(this.offset++);
    if (order > 1) throw new Error(`Invalid WKB: byte ${this.offset} is ${order}, but a byte order is 0 or 1.`);
    this.little = order === 1;
    const word = this.uint();
    const code = word & 0x0fffffff;
    const thousands = Math.floor(code / 1000);
    this.hasZ = (word & 0x80000000) !== 0 || thousands === 1 || thousands === 3;
    this.hasM = (word & 0x40000000) !== 0 || thousands === 2 || thousands === 3;
    if (word & 0x20000000) {
      const embedded = this.uint() | 0;
      this.srid ??= embedded;
    }
    return thousands > 3 ? code : code % 1000;
  }

  private repeat<T>(leastBytes: number, read: () => T): T[] {
    const count = this.uint();
    this.need(count * leastBytes);
    const items: T[] = [];
    for (let i = 0; i < count; i++) items.push(read());
    return items;
  }

  private vertices(count: number): Coordinate[] {
    const { view, little, hasZ, hasM } = this;
    const stride = 16 + (hasZ ? 8 : 0) + (hasM ? 8 : 0);
    this.need(count * stride);
    const vertices: Coordinate[] = [];
    for (let i = 0; i < count; i++, this.offset += stride) {
      const at = this.offset;
      const z = hasZ ? view.getFloat64(at + 16, little) : Number.NaN;
      const m = hasM ? view.getFloat64(at + stride - 8, little) : Number.NaN;
      vertices.push(coordinate(view.getFloat64(at, little), view.getFloat64(at + 8, little), z, m));
    }
    return vertices;
  }

  private uint(): number {
    this.need(4);
    this.offset += 4;
    return this.view.getUint32(this.offset - 4, this.little);
  }

  private need(bytes: number): void {
    const { byteLength } = this.view;
    if (this.offset + bytes <= byteLength) return;
    throw new Error(`Invalid WKB: it is cut short, with ${byteLength} bytes of at least ${this.offset + bytes}.`);
  }
}

/** Reads ISO or extended WKB in either byte order. Curves become lines. `srid` overrides one that the bytes hold. */
export function readWkb(bytes: Uint8Array, srid?: number): Geometry {
  return new WkbReader(bytes, srid).geometry(0);
}
