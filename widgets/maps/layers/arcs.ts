// Arcs from one place to another, which become ordinary lines.
import { latitudeOf, longitudeOf, mercatorX, mercatorY } from "../../spec/camera.js";
import { partCount, rowOf } from "../../spec/shapes.js";
import { anchorsOf } from "../geometry/anchors.js";
import { ShapeBuilder } from "../geometry/builder.js";
import { type Decoded, decodedOf, shapesOfColumn } from "../geometry/decode.js";
import type { Source } from "../source.js";

type Place = readonly [longitude: number, latitude: number];
type Curve = (from: Place, to: Place) => (at: number) => number[];

const RADIANS = Math.PI / 180;
/** Past this angle, about 5,000 km, the true route matters more than showing which way it runs. */
const LONG_HAUL = 45 * RADIANS;

function vectorOf([longitude, latitude]: Place): [number, number, number] {
  const across = Math.cos(latitude * RADIANS);
  return [across * Math.cos(longitude * RADIANS), across * Math.sin(longitude * RADIANS), Math.sin(latitude * RADIANS)];
}

function angleBetween(from: Place, to: Place): number {
  const [a, b] = [vectorOf(from), vectorOf(to)];
  return 2 * Math.asin(Math.min(1, Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]) / 2));
}

/** Bends to its left, so that the two directions between a pair of places lie apart. */
const bow: Curve = (from, to) => {
  const [x, y] = [mercatorX(from[0]), mercatorY(from[1])];
  const east = mercatorX(to[0]) - x - Math.round(mercatorX(to[0]) - x);
  const south = mercatorY(to[1]) - y;
  return (at) => {
    const aside = 0.5 * at * (1 - at);
    return [longitudeOf(x + at * east + aside * south), latitudeOf(y + at * south - aside * east)];
  };
};

const greatCircle: Curve = (from, to) => {
  const [a, b, angle] = [vectorOf(from), vectorOf(to), angleBetween(from, to)];
  // No one great circle joins a place to itself or to its antipode.
  if (Math.sin(angle) < 1e-6) return bow(from, to);
  return (at) => {
    const part = (axis: 0 | 1 | 2): number => a[axis] * Math.sin((1 - at) * angle) + b[axis] * Math.sin(at * angle);
    return [Math.atan2(part(1), part(0)) / RADIANS, Math.atan2(part(2), Math.hypot(part(0), part(1))) / RADIANS];
  };
};

/** Each row's two ends: its two geometries, or the ends of its line. */
function endsOf({ table, geometries }: Source): Map<number, [Place, Place]> {
  const [first, second] = geometries.map((column) => shapesOfColumn(table, column).shapes);
  const ends = new Map<number, [Place, Place]>();
  if (second) {
    const targets = anchorsOf(second);
    for (const [row, from] of anchorsOf(first!)) {
      const to = targets.get(row);
      if (to)
        ends.set(row, [
          [from.longitude, from.latitude],
          [to.longitude, to.latitude],
        ]);
    }
    return ends;
  }
  const { lines } = first!;
  const place = (vertex: number): Place => [lines.positions[2 * vertex]!, lines.positions[2 * vertex + 1]!];
  for (let part = 0; part < partCount(lines); part++) {
    const row = rowOf(lines, part);
    ends.set(row, [ends.get(row)?.[0] ?? place(lines.starts[part]!), place(lines.starts[part + 1]! - 1)]);
  }
  return ends;
}

export function arcsOf(source: Source): Decoded {
  const ends = endsOf(source);
  const curve = [...ends.values()].some(([from, to]) => angleBetween(from, to) > LONG_HAUL) ? greatCircle : bow;
  const steps = ends.size > 50_000 ? 4 : ends.size > 5000 ? 16 : 40;
  const builder = new ShapeBuilder();
  for (const [row, [from, to]] of ends) {
    const along = curve(from, to);
    builder.line(row, Array.from({ length: steps + 1 }, (_, step) => along(step / steps)).flat());
  }
  const skipped = source.table.length - ends.size;
  return decodedOf(builder.finish(), ends.size, new Map(skipped > 0 ? [["without two ends", skipped]] : []));
}
