// A geometry as the content of a .shp record.
import { leavesOf, ringsOf } from "../../geometry/parts.js";
import { type Coordinate, type Geometry, isPolygon } from "../../geometry/types.js";

const NO_MEASURE = -1e39;

export interface ShapeType {
  /** 1 point, 3 line, 5 polygon or 8 multipoint. */
  readonly base: number;
  readonly z: boolean;
  readonly m: boolean;
}

export const shapeCode = ({ base, z, m }: ShapeType): number => base + (z ? 10 : m ? 20 : 0);

/** The least and greatest of x, y, z and m. */
export class Bounds {
  readonly least = [Infinity, Infinity, Infinity, Infinity];
  readonly greatest = [-Infinity, -Infinity, -Infinity, -Infinity];

  add(vertex: Coordinate): void {
    for (const [axis, value] of [vertex.x, vertex.y, vertex.z, vertex.getM()].entries()) {
      if (value < this.least[axis]!) this.least[axis] = value;
      if (value > this.greatest[axis]!) this.greatest[axis] = value;
    }
  }

  range(axis: number): number[] {
    return this.least[axis]! > this.greatest[axis]! ? [0, 0] : [this.least[axis]!, this.greatest[axis]!];
  }

  get box(): number[] {
    const [x, y] = [this.range(0), this.range(1)];
    return [x[0]!, y[0]!, x[1]!, y[1]!];
  }
}

/** A shapefile's shells run clockwise, and its holes the other way. */
function wound(ring: Coordinate[], clockwise: boolean): Coordinate[] {
  const [origin] = ring;
  let area = 0;
  for (let i = 2; i < ring.length; i++) {
    const [a, b] = [ring[i - 1]!, ring[i]!];
    area += (a.x - origin!.x) * (b.y - origin!.y) - (b.x - origin!.x) * (a.y - origin!.y);
  }
  return area < 0 === clockwise ? ring : ring.toReversed();
}

/** An empty geometry becomes a null shape, since the format has no other way to hold one. */
export function encodeShape(shape: Geometry | null, type: ShapeType, total: Bounds): Buffer {
  const paths = (shape ? leavesOf(shape) : [])
    .flatMap((leaf) =>
      isPolygon(leaf) ? ringsOf(leaf).map((ring, i) => wound(ring.getCoordinates(), i === 0)) : [leaf.getCoordinates()],
    )
    .filter((path) => path.length > 0);
  const vertices = paths.flat();
  if (vertices.length === 0) return Buffer.alloc(4);
  const out = Buffer.allocUnsafe(80 + paths.length * 4 + vertices.length * 32);
  const bounds = new Bounds();
  let at = out.writeInt32LE(shapeCode(type));
  const int = (value: number): void => {
    at = out.writeInt32LE(value, at);
  };
  const doubles = (values: readonly number[]): void => {
    for (const value of values) at = out.writeDoubleLE(value, at);
  };
  for (const vertex of vertices) for (const box of [bounds, total]) box.add(vertex);
  const isPoint = type.base === 1;
  if (!isPoint) {
    const hasParts = type.base !== 8;
    doubles(bounds.box);
    if (hasParts) int(paths.length);
    int(vertices.length);
    for (let i = 0, start = 0; hasParts && i < paths.length; start += paths[i++]!.length) int(start);
  }
  for (const { x, y } of vertices) doubles([x, y]);
  if (type.z) doubles([...(isPoint ? [] : bounds.range(2)), ...vertices.map(({ z }) => z || 0)]);
  if (type.m)
    doubles([
      ...(isPoint ? [] : bounds.range(3)),
      ...vertices.map((vertex) => (Number.isNaN(vertex.getM()) ? NO_MEASURE : vertex.getM())),
    ]);
  return out.subarray(0, at);
}
