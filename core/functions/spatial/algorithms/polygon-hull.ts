// Simplifies polygons by filling in their smallest concave corners first.
import Flatbush from "flatbush";
import TinyQueue from "tinyqueue";
import { mapPaths } from "../../../geometry/build.js";
import { jsts } from "../../../geometry/jsts.js";
import type { Coordinate, Geometry } from "../../../geometry/types.js";
import { isPolygonal, refuse } from "../define.js";
import { isAnticlockwise } from "../properties.js";

interface Node {
  readonly at: Coordinate;
  previous: Node;
  next: Node;
  removed: boolean;
}

interface Corner {
  readonly nodes: readonly [Node, Node, Node];
  readonly area: number;
}

function linked(ring: Coordinate[]): Node[] {
  const nodes = ring.slice(0, -1).map((at) => ({ at, removed: false }) as Node);
  for (const [i, node] of nodes.entries())
    Object.assign(node, { previous: nodes.at(i - 1), next: nodes[(i + 1) % nodes.length] });
  return nodes;
}

/** Makes a test of whether any other remaining vertex lies in a corner's triangle. */
function obstacleTest(nodes: Node[]): (corner: Corner) => boolean {
  const { Orientation } = jsts().algorithm;
  const index = new Flatbush(nodes.length);
  for (const { at } of nodes) index.add(at.x, at.y);
  index.finish();
  return (corner) => {
    const [a, b, c] = corner.nodes.map(({ at }) => at) as [Coordinate, Coordinate, Coordinate];
    const near = index.search(
      Math.min(a.x, b.x, c.x),
      Math.min(a.y, b.y, c.y),
      Math.max(a.x, b.x, c.x),
      Math.max(a.y, b.y, c.y),
    );
    return near.some((i) => {
      const { at, removed } = nodes[i]!;
      if (removed || corner.nodes.includes(nodes[i]!)) return false;
      return Math.min(Orientation.index(a, b, at), Orientation.index(b, c, at), Orientation.index(c, a, at)) >= 0;
    });
  };
}

/** Removes the corners that turn left, until fewer than `target` vertices remain. */
function fillCorners(ring: Node[], target: number, isBlocked: (corner: Corner) => boolean): Coordinate[] {
  const { Area, Orientation } = jsts().algorithm;
  const queue = new TinyQueue<Corner>([], (a, b) => a.area - b.area);
  const offer = (node: Node): void => {
    const [a, b, c] = [node.previous.at, node.at, node.next.at];
    if (Orientation.index(a, b, c) >= 0)
      queue.push({ nodes: [node.previous, node, node.next], area: Math.abs(Area.ofRingSigned([a, b, c, a])) });
  };
  ring.forEach(offer);
  for (let size = ring.length; queue.length > 0 && size > 3 && size >= target; ) {
    const corner = queue.pop()!;
    const [previous, node, next] = corner.nodes;
    if (node.removed || node.previous !== previous || node.next !== next || isBlocked(corner)) continue;
    [node.removed, previous.next, next.previous] = [true, next, previous];
    size--;
    offer(previous);
    offer(next);
  }
  const kept = ring.filter((node) => !node.removed).map((node) => node.at);
  return [...kept, kept[0]!];
}

export function polygonHull(shape: Geometry, vertexFraction: number, isOuter = true): Geometry {
  if (!isPolygonal(shape)) refuse(shape, "a Polygon or MultiPolygon");
  const fraction = Math.abs(vertexFraction);
  if (fraction >= 1 || shape.isEmpty()) return shape;
  const rings: Node[][] = [];
  // Each ring is wound so that the side on which it may grow is its left.
  const wound = mapPaths(shape, (ring, role) => {
    const path = isAnticlockwise(ring) === (isOuter === (role === "shell")) ? ring.toReversed() : ring;
    rings.push(linked(path));
    return path;
  });
  const isBlocked = obstacleTest(rings.flat());
  return mapPaths(wound, (ring) => fillCorners(rings.shift()!, Math.ceil(fraction * (ring.length - 1)), isBlocked));
}
