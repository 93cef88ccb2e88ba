// Reads what a join needs of a geometry straight from its WKB, without building a JSTS value.
import { eachPath, type PathVisitor } from "../../../geometry/wkb-paths.js";

function include(box: Float64Array, x: number, y: number): void {
  if (x < box[0]!) box[0] = x;
  if (y < box[1]!) box[1] = y;
  if (x > box[2]!) box[2] = x;
  if (y > box[3]!) box[3] = y;
}

const measured = new Float64Array(4);
const measure: PathVisitor = (_kind, _ring, view, start, count, stride) => {
  let minX = measured[0]!;
  let minY = measured[1]!;
  let maxX = measured[2]!;
  let maxY = measured[3]!;
  for (let at = start, end = start + count * stride; at < end; at += stride) {
    const x = view.getFloat64(at, true);
    const y = view.getFloat64(at + 8, true);
    if (x < minX) minX = x;
    if (y < minY) minY = y;
    if (x > maxX) maxX = x;
    if (y > maxY) maxY = y;
  }
  measured[0] = minX;
  measured[1] = minY;
  measured[2] = maxX;
  measured[3] = maxY;
};

/** Writes minX, minY, maxX and maxY. An empty geometry gives a box whose minimum exceeds its maximum. */
export function readBox(view: DataView, start: number, box: Float64Array): void {
  measured[0] = measured[1] = Infinity;
  measured[2] = measured[3] = -Infinity;
  eachPath(view, start, measure);
  for (let i = 0; i < 4; i++) box[i] = measured[i]!;
}

/** A point, a line or a polygon. Each path is x, y, x, y, …; a polygon's first is its shell. */
export interface Part {
  readonly kind: number;
  readonly paths: Float64Array[];
}

export function readParts(wkb: DataView, offset: number): Part[] {
  const parts: Part[] = [];
  eachPath(wkb, offset, (kind, ring, view, start, count, stride) => {
    if (count === 0) return;
    const path = new Float64Array(count * 2);
    for (let i = 0; i < count; i++) {
      path[2 * i] = view.getFloat64(start + i * stride, true);
      path[2 * i + 1] = view.getFloat64(start + i * stride + 8, true);
    }
    if (ring === 0) parts.push({ kind, paths: [path] });
    else parts.at(-1)?.paths.push(path);
  });
  return parts;
}

export function boxOfPath(path: Float64Array, box: Float64Array): void {
  box[0] = box[1] = Infinity;
  box[2] = box[3] = -Infinity;
  for (let at = 0; at < path.length; at += 2) include(box, path[at]!, path[at + 1]!);
}
