// Halves a geometry along its longer side, over and over.
import { jsts } from "../../../geometry/jsts.js";
import { holesOf, partsOf } from "../../../geometry/parts.js";
import { type Geometry, isCollection, isPolygon, type Polygon } from "../../../geometry/types.js";
import { rectangle } from "../constructors.js";

const MAX_DEPTH = 50;

/** Cutting through a vertex adds the fewest new ones. Where holes hold most vertices, the largest hole is cut open. */
function vertexNearest(shape: Polygon, axis: "x" | "y", middle: number): number {
  const shell = shape.getExteriorRing();
  const area = (ring: Geometry): number => Math.abs(jsts().algorithm.Area.ofRingSigned(ring.getCoordinates()));
  const isMostlyHoles = shape.getNumPoints() >= 2 * shell.getNumPoints();
  const ring = isMostlyHoles ? holesOf(shape).reduce((best, hole) => (area(hole) >= area(best) ? hole : best)) : shell;
  const values = ring.getCoordinates().map((vertex) => vertex[axis]);
  return values.reduce((best, value) => (Math.abs(value - middle) < Math.abs(best - middle) ? value : best));
}

function halves(shape: Geometry): Geometry[] {
  const box = shape.getEnvelopeInternal();
  const axis = box.getWidth() > box.getHeight() ? "x" : "y";
  const [low, high] = axis === "x" ? [box.getMinX(), box.getMaxX()] : [box.getMinY(), box.getMaxY()];
  const middle = (low + high) / 2;
  const vertex = isPolygon(shape) ? vertexNearest(shape, axis, middle) : middle;
  const cut = vertex > low && vertex < high ? vertex : middle;
  if (box.getArea() === 0) box.expandBy(high - low);
  const [x1, y1, x2, y2] = [box.getMinX(), box.getMinY(), box.getMaxX(), box.getMaxY()];
  const sides =
    axis === "x"
      ? [rectangle(x1, y1, cut, y2), rectangle(cut, y1, x2, y2)]
      : [rectangle(x1, y1, x2, cut), rectangle(x1, cut, x2, y2)];
  return sides.map((side) => jsts().simplify.DouglasPeuckerSimplifier.simplify(shape.intersection(side), 0));
}

export function subdivide(whole: Geometry, maxVertices: number): Geometry[] {
  if (maxVertices < 5) throw new Error(`maxVertices must be 5 or more, not ${maxVertices}.`);
  const visit = (shape: Geometry, depth: number): Geometry[] => {
    if (isCollection(shape) && shape.getGeometryType() !== "MultiPoint")
      return partsOf(shape).flatMap((part) => visit(part, depth));
    if (shape.isEmpty() || shape.getDimension() < whole.getDimension()) return [];
    if (shape.getNumPoints() <= maxVertices || depth >= MAX_DEPTH || shape.getEnvelope().getDimension() === 0)
      return [shape];
    return halves(shape).flatMap((half) => visit(half, depth + 1));
  };
  return visit(whole, 0);
}
