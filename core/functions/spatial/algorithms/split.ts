// Cuts lines and polygons.
import { collection, lineString, point } from "../../../geometry/build.js";
import { jsts } from "../../../geometry/jsts.js";
import { leavesOf, pathsOf } from "../../../geometry/parts.js";
import type { Coordinate, Geometry, Polygon } from "../../../geometry/types.js";

/** The polygons that noded lines enclose. */
export function facesOf(lines: Geometry): Polygon[] {
  const polygonizer = new (jsts().operation.polygonize.Polygonizer)();
  polygonizer.add(lines);
  return polygonizer.getPolygons().toArray();
}

/** Paths as lines that meet only at their ends. */
export function noded(paths: Coordinate[][]): Geometry {
  const lines = collection(
    "MultiLineString",
    paths.map((path) => lineString(path)),
  );
  return lines.isEmpty() ? lines : lines.union(point(lines.getCoordinates()[0]));
}

function cutAt(path: Coordinate[], cuts: Coordinate[]): Coordinate[][] {
  const { Distance } = jsts().algorithm;
  const pieces = [path.slice(0, 1)];
  const extend = (vertex: Coordinate): unknown =>
    pieces.at(-1)!.at(-1)!.equals2D(vertex) || pieces.at(-1)!.push(vertex);
  for (const [i, end] of path.slice(1).entries()) {
    const start = path[i]!;
    // A point that was computed to lie on a segment is off it by rounding.
    const slack = 1e-14 * Math.max(Math.abs(start.x), Math.abs(start.y), Math.abs(end.x), Math.abs(end.y));
    const hits = cuts.filter((cut) => Distance.pointToSegment(cut, start, end) <= slack);
    for (const cut of hits.sort((a, b) => a.distance(start) - b.distance(start))) {
      const vertex = [start, end].find((own) => own.equals2D(cut)) ?? cut;
      extend(vertex);
      pieces.push([vertex]);
    }
    extend(end);
  }
  return pieces.filter((piece) => piece.length > 1);
}

/** The dimension that all parts share. */
function soleDimension(shape: Geometry): number | undefined {
  const [first = shape.getDimension(), ...rest] = new Set(leavesOf(shape).map((leaf) => leaf.getDimension()));
  return rest.length === 0 ? first : undefined;
}

export function split(shape: Geometry, blade: Geometry): Geometry | undefined {
  const [dimension, bladeDimension = -1] = [soleDimension(shape), soleDimension(blade)];
  if (dimension === 1 && bladeDimension === 0) {
    const pieces = pathsOf(shape).flatMap((path) => cutAt(path, blade.getCoordinates()));
    return collection(
      "MultiLineString",
      pieces.map((piece) => lineString(piece)),
    );
  }
  if (!dimension || dimension < 0 || bladeDimension < 1) return undefined;
  if (dimension === 1) {
    const [lines, edge] = [shape, blade].map((one) =>
      collection(
        "MultiLineString",
        pathsOf(one).map((path) => lineString(path)),
      ),
    );
    return collection(
      "MultiLineString",
      leavesOf(lines!.difference(edge!)).filter((piece) => !piece.isEmpty()),
    );
  }
  const faces = facesOf(noded([...pathsOf(shape), ...pathsOf(blade)]));
  return collection(
    "MultiPolygon",
    faces.filter((face) => shape.intersects(face.getInteriorPoint())),
  );
}
