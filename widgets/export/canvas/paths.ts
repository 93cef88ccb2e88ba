import { colorAt, eachPolygon, numberAt, partCount, rowOf } from "../../spec/shapes.js";
import { css } from "../../spec/theme.js";
import type { Colors, Lines, Numbers, Polygons } from "../../spec/types.js";
import type { Surface } from "./surface.js";

const MARGIN = 50;
/** In device pixels. */
const FINEST_STEP = 0.6;

/** Makes the runs of vertices that start at `edges` the current path. Returns false if it cannot be in view. */
function trace(
  { context, projector, pixelRatio }: Surface,
  positions: Float64Array,
  edges: Uint32Array,
  shift: number,
): boolean {
  const { width, height } = projector.size;
  const finest = FINEST_STEP / pixelRatio;
  let [left, right, top, bottom] = [Infinity, -Infinity, Infinity, -Infinity];
  // Each call into the canvas is slow, so steps too small to see and paths out of view never reach it.
  const runs: number[][] = [];
  for (let run = 1; run < edges.length; run++) {
    const [first, last] = [edges[run - 1]!, edges[run]! - 1];
    const kept: number[] = [];
    let [lastX, lastY] = [0, 0];
    for (let vertex = first; vertex <= last; vertex++) {
      projector.project(positions[2 * vertex]! + shift, positions[2 * vertex + 1]!);
      const { x, y } = projector;
      if (vertex > first && vertex < last && Math.abs(x - lastX) < finest && Math.abs(y - lastY) < finest) continue;
      kept.push(x, y);
      lastX = x;
      lastY = y;
      left = Math.min(left, x);
      right = Math.max(right, x);
      top = Math.min(top, y);
      bottom = Math.max(bottom, y);
    }
    runs.push(kept);
  }
  if (!(right > -MARGIN && left < width + MARGIN && bottom > -MARGIN && top < height + MARGIN)) return false;
  context.beginPath();
  for (const kept of runs) {
    context.moveTo(kept[0]!, kept[1]!);
    for (let at = 2; at < kept.length; at += 2) context.lineTo(kept[at]!, kept[at + 1]!);
  }
  return true;
}

export function fillPolygons(surface: Surface, polygons: Polygons, colors: Colors): void {
  const { context } = surface;
  for (const shift of surface.shifts) {
    eachPolygon(polygons, (part, edges) => {
      if (!trace(surface, polygons.positions, edges, shift)) return;
      context.fillStyle = css(colorAt(colors, rowOf(polygons, part)));
      context.fill("evenodd");
    });
  }
}

/** Strokes one device pixel wide, as the live view does. */
export function outlinePolygons(surface: Surface, polygons: Polygons, colors: Colors): void {
  const { context } = surface;
  context.lineWidth = 1 / surface.pixelRatio;
  for (const shift of surface.shifts) {
    eachPolygon(polygons, (part, edges) => {
      if (!trace(surface, polygons.positions, edges, shift)) return;
      context.strokeStyle = css(colorAt(colors, rowOf(polygons, part)));
      context.stroke();
    });
  }
}

export function strokeLines(surface: Surface, lines: Lines, colors: Colors, widths: Numbers): void {
  const { context } = surface;
  context.lineCap = "round";
  context.lineJoin = "round";
  for (const shift of surface.shifts) {
    for (let part = 0; part < partCount(lines); part++) {
      const row = rowOf(lines, part);
      if (numberAt(widths, row) <= 0 || !trace(surface, lines.positions, lines.starts.subarray(part, part + 2), shift))
        continue;
      context.strokeStyle = css(colorAt(colors, row));
      context.lineWidth = numberAt(widths, row);
      context.stroke();
    }
  }
}
