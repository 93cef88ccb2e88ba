// Which rows a box or a lasso touches. It goes by geometry, so a feature that is hidden or tiny is not missed.
import type { Projector } from "./camera.js";
import { eachPolygon, partCount, ringsContain, rowOf } from "./shapes.js";
import type { Shapes } from "./types.js";

function crosses(path: Float64Array, at: number, loop: readonly number[]): boolean {
  const [ax, ay, bx, by] = [path[at]!, path[at + 1]!, path[at + 2]!, path[at + 3]!];
  for (let i = 0; i < loop.length - 2; i += 2) {
    const [cx, cy, dx, dy] = [loop[i]!, loop[i + 1]!, loop[i + 2]!, loop[i + 3]!];
    if ((bx - ax) * (cy - ay) > (by - ay) * (cx - ax) === (bx - ax) * (dy - ay) > (by - ay) * (dx - ax)) continue;
    if ((dx - cx) * (ay - cy) > (dy - cy) * (ax - cx) !== (dx - cx) * (by - cy) > (dy - cy) * (bx - cx)) return true;
  }
  return false;
}

/** `outline` is x, y pairs in pixels. The rows come in ascending order. */
export function rowsTouching(
  { points, lines, polygons }: Shapes,
  outline: readonly number[],
  projector: Projector,
  shifts: readonly number[],
): Uint32Array {
  const loop = [...outline, outline[0]!, outline[1]!];
  const loopEdges = [0, loop.length / 2];
  const extent = (axis: number): [number, number] => {
    const values = outline.filter((_, i) => i % 2 === axis);
    return [Math.min(...values), Math.max(...values)];
  };
  const spans = [extent(0), extent(1)];
  const misses = (axis: number, a: number, b: number): boolean =>
    Math.max(a, b) < spans[axis]![0] || Math.min(a, b) > spans[axis]![1];
  const holds = (x: number, y: number): boolean =>
    !misses(0, x, x) && !misses(1, y, y) && ringsContain(loop, loopEdges, x, y);
  const touches = (screen: Float64Array, edges: Uint32Array): boolean => {
    for (let run = 1; run < edges.length; run++) {
      const first = 2 * edges[run - 1]!;
      if (holds(screen[first]!, screen[first + 1]!)) return true;
      for (let i = first; i < 2 * edges[run]! - 2; i += 2) {
        if (
          !misses(0, screen[i]!, screen[i + 2]!) &&
          !misses(1, screen[i + 1]!, screen[i + 3]!) &&
          crosses(screen, i, loop)
        )
          return true;
      }
    }
    return false;
  };
  const rows = new Set<number>();
  for (const shift of shifts) {
    const [dots, paths, areas] = [points, lines, polygons].map(({ positions }) => {
      const screen = new Float64Array(positions.length);
      for (let i = 0; i < positions.length; i += 2) {
        projector.project(positions[i]! + shift, positions[i + 1]!);
        screen[i] = projector.x;
        screen[i + 1] = projector.y;
      }
      return screen;
    }) as [Float64Array, Float64Array, Float64Array];
    for (let part = 0; part < partCount(points); part++)
      if (holds(dots[2 * part]!, dots[2 * part + 1]!)) rows.add(rowOf(points, part));
    for (let part = 0; part < partCount(lines); part++)
      if (touches(paths, lines.starts.subarray(part, part + 2))) rows.add(rowOf(lines, part));
    eachPolygon(polygons, (part, edges) => {
      if (touches(areas, edges) || ringsContain(areas, edges, loop[0]!, loop[1]!)) rows.add(rowOf(polygons, part));
    });
  }
  return Uint32Array.from(rows).sort();
}
