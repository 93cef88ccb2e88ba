// Walks little-endian ISO WKB where it lies, for hot paths that cannot afford a JSTS value for each row.

export const POINT = 1;
export const LINE = 2;
export const POLYGON = 3;
export const MULTIPOLYGON = 6;
const COLLECTION = 7;

/** Hears one run of vertices, which may be empty. `ring` counts within a polygon, from 0 for its shell. */
export type PathVisitor = (
  kind: number,
  ring: number,
  view: DataView,
  start: number,
  count: number,
  stride: number,
) => void;

export const kindOf = (view: DataView, start: number): number => view.getUint32(start + 1, true) % 1000;
const strideOf = (code: number): number => (code > 3000 ? 32 : code > 1000 ? 24 : 16);

/** Visits each point, line and ring. An empty point, which WKB writes as two NaNs, is left out. */
export function eachPath(view: DataView, start: number, visit: PathVisitor): void {
  let at = start;
  // The members of a collection follow it directly, so counting them is enough at any depth.
  for (let remaining = 1; remaining > 0; remaining--) {
    const code = view.getUint32(at + 1, true);
    const kind = code % 1000;
    const stride = strideOf(code);
    at += 5;
    if (kind === POINT) {
      if (!Number.isNaN(view.getFloat64(at, true)) || !Number.isNaN(view.getFloat64(at + 8, true)))
        visit(kind, 0, view, at, 1, stride);
      at += stride;
      continue;
    }
    const parts = kind === LINE ? 1 : view.getUint32(at, true);
    if (kind !== LINE) at += 4;
    if (kind > POLYGON) remaining += parts;
    for (let ring = 0; kind <= POLYGON && ring < parts; ring++) {
      const count = view.getUint32(at, true);
      visit(kind, ring, view, at + 4, count, stride);
      at += 4 + count * stride;
    }
  }
}

/** Whether bytes of unknown origin are whole, and in the one flavour that `eachPath` reads. */
export function isWalkable(view: DataView, start: number, length: number): boolean {
  const end = start + length;
  let at = start;
  for (let remaining = 1; remaining > 0; remaining--) {
    if (at + 9 > end || view.getUint8(at) !== 1) return false;
    const code = view.getUint32(at + 1, true);
    const kind = code % 1000;
    if (code > 4000 || kind < POINT || kind > COLLECTION) return false;
    const parts = kind <= LINE ? 1 : view.getUint32(at + 5, true);
    at += kind === POINT ? 5 + strideOf(code) : kind === LINE ? 5 : 9;
    if (kind > POLYGON) remaining += parts;
    for (let ring = 0; (kind === LINE || kind === POLYGON) && ring < parts; ring++) {
      if (at + 4 > end) return false;
      at += 4 + view.getUint32(at, true) * strideOf(code);
    }
  }
  return at === end;
}
