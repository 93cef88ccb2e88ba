// Searches for points that stand for a geometry.
import TinyQueue from "tinyqueue";
import { collect, coordinate, point } from "../../../geometry/build.js";
import { jsts } from "../../../geometry/jsts.js";
import { leavesOf, pathsOf } from "../../../geometry/parts.js";
import { type Coordinate, type Geometry, isPolygon } from "../../../geometry/types.js";
import { checkOutputSize, isPolygonal, isPuntal, refuse } from "../define.js";

const EXTERIOR = 2;

/** A quick test of whether polygons cover a position. */
export function coverTest(area: Geometry): (position: Coordinate) => boolean {
  const locator = new (jsts().algorithm.locate.IndexedPointInAreaLocator)(area);
  return (position) => locator.locate(position) !== EXTERIOR;
}

function distanceToPaths(position: Coordinate, paths: Coordinate[][]): number {
  const { Distance } = jsts().algorithm;
  let least = Number.POSITIVE_INFINITY;
  for (const path of paths) {
    for (const [i, end] of path.entries())
      least = Math.min(least, Distance.pointToSegment(position, path[i - 1] ?? end, end));
  }
  return least;
}

/** The position in `area` that is farthest from `paths`, by halving the cells that could still hold a better one. */
function farthestFrom(paths: Coordinate[][], area: Geometry, tolerance: number): Coordinate {
  const [covers, rim] = [coverTest(area), pathsOf(area)];
  const cellAt = (
    centre: Coordinate,
    half: number,
  ): { centre: Coordinate; half: number; score: number; bound: number } => {
    const [inside, reach, clearance] = [covers(centre), half * Math.SQRT2, distanceToPaths(centre, paths)];
    const isOut = !inside && distanceToPaths(centre, rim) > reach;
    return { centre, half, score: inside ? clearance : -1, bound: isOut ? -1 : clearance + reach };
  };
  const box = area.getEnvelopeInternal();
  const queue = new TinyQueue(
    [cellAt(box.centre()!, Math.max(box.getWidth(), box.getHeight()) / 2)],
    (a, b) => b.bound - a.bound,
  );
  let best = cellAt(area.getInteriorPoint().getCoordinate()!, 0);
  for (let cell = queue.pop(); cell && cell.bound > best.score + tolerance; cell = queue.pop()) {
    const [{ x, y }, half] = [cell.centre, cell.half / 2];
    if (half < tolerance / 8) continue;
    for (const child of [-half, half].flatMap((dx) =>
      [-half, half].map((dy) => cellAt(coordinate(x + dx, y + dy), half)),
    )) {
      if (child.score > best.score) best = child;
      queue.push(child);
    }
  }
  return best.centre;
}

export function inscribedCircle(shape: Geometry): { center: Geometry; nearest: Geometry; radius: number } {
  const box = shape.getEnvelopeInternal();
  const size = Math.max(box.getWidth(), box.getHeight());
  if (!(size > 0 && Number.isFinite(size))) refuse(shape, "a geometry with some width or height");
  const [area, obstacles] = isPolygonal(shape) ? [shape, shape.getBoundary()] : [shape.convexHull(), shape];
  const center =
    area.getArea() > 0 ? point(farthestFrom(pathsOf(obstacles), area, size / 1000)) : point(shape.getCoordinates()[0]);
  const outline = collect(leavesOf(obstacles).map((leaf) => (isPolygon(leaf) ? leaf.getBoundary() : leaf)));
  const nearest = point(jsts().operation.distance.DistanceOp.nearestPoints(outline, center)[0]);
  return { center, nearest, radius: center.distance(nearest) };
}

export function labelPoint(shape: Geometry, resolution = 16, threshold = 0.2): Geometry {
  if (!(shape.getArea() > 0)) refuse(shape, "a geometry with some area");
  checkOutputSize(resolution ** 2, "grid points to try", "Lower the resolution.");
  const largest = leavesOf(shape).reduce((best, leaf) => (leaf.getArea() > best.getArea() ? leaf : best));
  const [covers, vertices, box] = [coverTest(largest), largest.getCoordinates(), largest.getEnvelopeInternal()];
  const clearance = (position: Coordinate): number =>
    covers(position)
      ? vertices.reduce((least, vertex) => Math.min(least, vertex.distance(position)), Number.POSITIVE_INFINITY)
      : 0;

  let best = largest.getCentroid().getCoordinate()!;
  let bestClearance = clearance(best);
  if (bestClearance >= threshold * Math.sqrt(largest.getArea() / Math.PI)) return point(best);
  for (let column = 0; column < resolution; column++) {
    for (let row = 0; row < resolution; row++) {
      const position = coordinate(
        box.getMinX() + column * (box.getWidth() / resolution),
        box.getMinY() + row * (box.getHeight() / resolution),
      );
      const room = clearance(position);
      if (room > bestClearance) [best, bestClearance] = [position, room];
    }
  }
  return point(best);
}

/** One step of Weiszfeld's method, with Vardi and Zhang's rule for a guess that lands on an input point. */
function improveMedian(guess: number[], sites: number[][]): number[] {
  const pull = [0, 0, 0];
  let [weight, hits] = [0, 0];
  for (const site of sites) {
    const offset = site.map((value, axis) => value - guess[axis]!);
    const distance = Math.hypot(...offset);
    if (distance <= Number.EPSILON) hits++;
    else {
      weight += 1 / distance;
      for (const [axis, value] of offset.entries()) pull[axis]! += value / distance;
    }
  }
  const share = hits > 0 ? Math.max(0, 1 - hits / Math.hypot(...pull)) : 1;
  return weight > 0 ? guess.map((value, axis) => value + (share * pull[axis]!) / weight) : guess;
}

export function geometricMedian(
  shape: Geometry,
  tolerance: number,
  maxIterations: number,
  mustConverge: boolean,
): Geometry {
  if (!isPuntal(shape)) refuse(shape, "a Point or MultiPoint");
  const vertices = shape.getCoordinates();
  if (vertices.length === 0) return point();
  const sites = vertices.map(({ x, y, z }) => [x, y, z || 0]);
  let median = [0, 1, 2].map((axis) => sites.reduce((sum, site) => sum + site[axis]! / sites.length, 0));
  let moved = Number.POSITIVE_INFINITY;
  for (let i = 0; i < maxIterations && moved > tolerance; i++) {
    const previous = median;
    median = improveMedian(previous, sites);
    moved = Math.hypot(...median.map((value, axis) => value - previous[axis]!));
  }
  if (mustConverge && moved > tolerance)
    throw new Error(`The median did not settle to within ${tolerance} in ${maxIterations} iterations.`);
  return point(coordinate(median[0]!, median[1]!, Number.isNaN(vertices[0]!.z) ? Number.NaN : median[2]));
}
