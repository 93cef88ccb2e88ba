// Turns the records of a .shp file into WKB, copying coordinates without building geometry values.

const [POINT, LINE, POLYGON, MULTIPOINT] = [1, 3, 5, 8];
const MULTIPATCH = 31;
/** The format's mark for a missing measure is any value below this. */
const NO_MEASURE = -1e38;
const WKB = { point: 1, line: 2, polygon: 3, multi: 3 };

/** Vertices from `start` up to `end`. */
type Part = readonly [start: number, end: number];

/** A record's vertices. `xy`, `z` and `m` are where each array starts in `bytes`; 0 stands for none. */
interface Vertices {
  readonly bytes: Buffer;
  readonly count: number;
  readonly xy: number;
  readonly z: number;
  readonly m: number;
}

function locateVertices(bytes: Buffer, type: number, xy: number, count: number, zeroIsMeasure: boolean): Vertices {
  const range = type % 10 === POINT ? 0 : 16;
  const hasZ = type > 10 && type < 20;
  const z = hasZ ? xy + count * 16 + range : 0;
  const end = hasZ ? z + count * 8 : xy + count * 16;
  if (count < 0 || end > bytes.length) throw new Error(`it claims ${count} points, more than it has room for.`);
  const m = type > 10 && end + range + count * 8 <= bytes.length ? end + range : 0;
  let measured = false;
  for (let i = 0; m > 0 && i < count && !measured; i++) {
    const measure = bytes.readDoubleLE(m + i * 8);
    measured = measure > NO_MEASURE && (measure !== 0 || zeroIsMeasure || !hasZ);
  }
  return { bytes, count, xy, z, m: measured ? m : 0 };
}

const xOf = ({ bytes, xy }: Vertices, i: number): number => bytes.readDoubleLE(xy + i * 16);
const yOf = ({ bytes, xy }: Vertices, i: number): number => bytes.readDoubleLE(xy + i * 16 + 8);

class WkbBuilder {
  readonly #out: Buffer;
  #at = 0;

  constructor(
    readonly vertices: Vertices,
    parts: number,
  ) {
    this.#out = Buffer.allocUnsafe(9 + parts * 45 + vertices.count * 32);
  }

  get bytes(): Uint8Array {
    return this.#out.subarray(0, this.#at);
  }

  header(type: number): void {
    this.#out[this.#at++] = 1;
    this.count(type + (this.vertices.z ? 1000 : 0) + (this.vertices.m ? 2000 : 0));
  }

  count(count: number): void {
    this.#at = this.#out.writeUInt32LE(count, this.#at);
  }

  copy(start: number, end: number): void {
    const { bytes, xy, z, m } = this.vertices;
    const out = this.#out;
    if (!z && !m) {
      this.#at += bytes.copy(out, this.#at, xy + start * 16, xy + end * 16);
      return;
    }
    for (let i = start; i < end; i++) {
      this.#at = out.writeDoubleLE(yOf(this.vertices, i), out.writeDoubleLE(xOf(this.vertices, i), this.#at));
      if (z) this.#at = out.writeDoubleLE(bytes.readDoubleLE(z + i * 8), this.#at);
      const measure = m && bytes.readDoubleLE(m + i * 8);
      if (m) this.#at = out.writeDoubleLE(measure > NO_MEASURE ? measure : Number.NaN, this.#at);
    }
  }

  /** With `repeatFirst`, the first vertex is written again at the end. */
  path([start, end]: Part, repeatFirst: boolean): void {
    this.count(end - start + Number(repeatFirst));
    this.copy(start, end);
    if (repeatFirst) this.copy(start, start + 1);
  }

  /** One member stands alone; more make the multi type. */
  members<T>(type: number, members: readonly T[], write: (member: T) => void, alwaysMulti = false): Uint8Array {
    const multi = alwaysMulti || members.length > 1;
    if (multi || members.length === 0) {
      this.header(multi ? type + WKB.multi : type);
      this.count(members.length);
    }
    for (const member of members) {
      this.header(type);
      write(member);
    }
    return this.bytes;
  }
}

function signedArea(vertices: Vertices, [start, end]: Part): number {
  const [x0, y0] = [xOf(vertices, start), yOf(vertices, start)];
  let sum = 0;
  for (let i = start + 1; i < end - 1; i++) {
    sum +=
      (xOf(vertices, i) - x0) * (yOf(vertices, i + 1) - y0) - (xOf(vertices, i + 1) - x0) * (yOf(vertices, i) - y0);
  }
  return sum;
}

/** Whether most of three of the hole's vertices lie within the shell. One may lie on it. */
function encloses(vertices: Vertices, [start, end]: Part, hole: Part): boolean {
  const inside = [0, 1, 2].filter((third) => {
    const vertex = hole[0] + Math.floor(((hole[1] - hole[0] - 1) * third) / 3);
    const [x, y] = [xOf(vertices, vertex), yOf(vertices, vertex)];
    let crossings = 0;
    for (let i = start, j = end - 1; i < end; j = i++) {
      const [yi, yj] = [yOf(vertices, i), yOf(vertices, j)];
      if (yi > y !== yj > y && x < ((xOf(vertices, j) - xOf(vertices, i)) * (y - yi)) / (yj - yi) + xOf(vertices, i))
        crossings++;
    }
    return crossings % 2 === 1;
  });
  return inside.length > 1;
}

/** Sorts rings into polygons. Rings wound like the largest are shells, and a hole joins the smallest shell around it. */
function polygonsOf(vertices: Vertices, rings: readonly Part[]): Part[][] {
  if (rings.length < 2) return rings.map((ring) => [ring]);
  const measured = rings.map((ring) => ({ ring, area: signedArea(vertices, ring), holes: [] as Part[] }));
  const bySize = measured.toSorted((a, b) => Math.abs(a.area) - Math.abs(b.area));
  const isShell = ({ area }: { area: number }): boolean => area > 0 === bySize.at(-1)!.area > 0;
  const shells = bySize.filter(isShell);
  const standing = measured.filter((candidate) => {
    if (isShell(candidate)) return true;
    const around = shells.find(
      ({ ring, area }) => Math.abs(area) >= Math.abs(candidate.area) && encloses(vertices, ring, candidate.ring),
    );
    around?.holes.push(candidate.ring);
    return around === undefined;
  });
  return standing.map(({ ring, holes }) => [ring, ...holes]);
}

function partsOf(bytes: Buffer, partCount: number, pointCount: number): Part[] {
  return Array.from({ length: partCount }, (_, i): Part => {
    const [start, end] = [
      bytes.readInt32LE(44 + i * 4),
      i + 1 < partCount ? bytes.readInt32LE(48 + i * 4) : pointCount,
    ];
    if (start < 0 || start > end || end > pointCount) throw new Error(`its part ${i + 1} lies outside its points.`);
    return [start, end];
  });
}

/**
 * The geometry of one record's content, as little-endian ISO WKB. Programs pad Z shapes with measures of zero, so
 * those count only where `hasMeasures` says that the file has others.
 */
export function shapeToWkb(bytes: Buffer, hasMeasures: boolean): Uint8Array | null {
  const type = bytes.length < 4 ? 0 : bytes.readInt32LE(0);
  const base = type % 10;
  if (type === 0) return null;
  if (type === MULTIPATCH) throw new Error("MultiPatch shapes are not supported. Convert them to polygons first.");
  if (type > 28 || ![POINT, LINE, POLYGON, MULTIPOINT].includes(base)) throw new Error(`${type} is not a shape type.`);
  if (bytes.length < (base === POINT ? 20 : base === MULTIPOINT ? 40 : 44))
    throw new Error("it is too short for its shape type.");

  if (base === POINT || base === MULTIPOINT) {
    const [start, count] = base === POINT ? [4, 1] : [40, bytes.readInt32LE(36)];
    const vertices = locateVertices(bytes, type, start, count, hasMeasures);
    const builder = new WkbBuilder(vertices, vertices.count);
    const points = Array.from({ length: vertices.count }, (_, i) => i);
    return builder.members(WKB.point, points, (i) => builder.copy(i, i + 1), base === MULTIPOINT);
  }
  const partCount = bytes.readInt32LE(36);
  if (partCount < 0) throw new Error(`it claims ${partCount} parts.`);
  const vertices = locateVertices(bytes, type, 44 + partCount * 4, bytes.readInt32LE(40), hasMeasures);
  const parts = partsOf(bytes, partCount, vertices.count);
  const builder = new WkbBuilder(vertices, partCount);
  if (base === LINE) return builder.members(WKB.line, parts, (part) => builder.path(part, part[1] - part[0] === 1));

  const isOpen = ([start, end]: Part): boolean =>
    xOf(vertices, start) !== xOf(vertices, end - 1) || yOf(vertices, start) !== yOf(vertices, end - 1);
  const rings = parts.filter((part) => part[1] - part[0] >= 4 || (part[1] - part[0] === 3 && isOpen(part)));
  return builder.members(WKB.polygon, polygonsOf(vertices, rings), (polygon) => {
    builder.count(polygon.length);
    for (const ring of polygon) builder.path(ring, isOpen(ring));
  });
}
