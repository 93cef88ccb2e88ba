// Reads what a join needs of a geometry straight from its WKB, without building a JSTS value.

export const POINT = 1;
export const LINE = 2;
export const POLYGON = 3;
export const MULTIPOLYGON = 6;

/** Hears one run of vertices. `ring` counts within a polygon, from 0 for its shell. */
type PathVisitor = (kind: number, ring: number, view: DataView, start: number, count: number, stride: number) => void;

const views = new WeakMap<ArrayBufferLike, DataView>();
let lastView: DataView = new DataView(new ArrayBuffer(0));

/** A view of the whole buffer. The rows of a batch mostly share one. */
export function viewOf({ buffer }: Uint8Array): DataView {
  if (lastView.buffer === buffer) return lastView;
  lastView = views.get(buffer) ?? new DataView(buffer);
  views.set(buffer, lastView);
  return lastView;
}

export const kindOf = (wkb: Uint8Array): number => (wkb[1]! | (wkb[2]! << 8)) % 1000;

/** Returns the offset after the geometry. */
function walk(view: DataView, offset: number, visit: PathVisitor): number {
  const code = view.getUint32(offset + 1, true);
  const kind = code % 1000;
  const stride = code >= 3000 ? 32 : code >= 1000 ? 24 : 16;
  let at = offset + 5;
  if (kind === POINT) {
    if (!Number.isNaN(view.getFloat64(at, true))) visit(kind, 0, view, at, 1, stride);
    return at + stride;
  }
  const parts = kind === LINE ? 1 : view.getUint32(at, true);
  if (kind !== LINE) at += 4;
  for (let part = 0; part < parts; part++) {
    if (kind > POLYGON) {
      at = walk(view, at, visit);
      continue;
    }
    const count = view.getUint32(at, true);
    if (count > 0) visit(kind, part, view, at + 4, count, stride);
    at += 4 + count * stride;
  }
  return at;
}

function include(box: Float64Array, x: number, y: number): void {
  if (x < box[0]!) box[0] = x;
  if (y < box[1]!) box[1] = y;
  if (x > box[2]!) box[2] = x;
  if (y > box[3]!) box[3] = y;
}

/** Writes minX, minY, maxX and maxY. An empty geometry gives a box whose minimum exceeds its maximum. */
export function readBox(wkb: Uint8Array, box: Float64Array): void {
  box[0] = box[1] = Infinity;
  box[2] = box[3] = -Infinity;
  walk(viewOf(wkb), wkb.byteOffset, (_kind, _ring, view, start, count, stride) => {
    for (let at = start; at < start + count * stride; at += stride) {
      include(box, view.getFloat64(at, true), view.getFloat64(at + 8, true));
    }
  });
}

/** A point, a line or a polygon. Each path is x, y, x, y, …; a polygon's first is its shell. */
export interface Part {
  readonly kind: number;
  readonly paths: Float64Array[];
}

export function readParts(wkb: Uint8Array): Part[] {
  const parts: Part[] = [];
  walk(viewOf(wkb), wkb.byteOffset, (kind, ring, view, start, count, stride) => {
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
