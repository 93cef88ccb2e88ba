import { pathsOf } from "../../geometry/parts.js";
import type { Envelope, Geometry } from "../../geometry/types.js";
import type { FunctionEntry, SqlTemplate } from "../../sql/function.js";
import { constantOf } from "../../sql/plan.js";
import type { Pixel } from "../../sql/values.js";

export type Cell = readonly [x: number, y: number];

export type Box = Pick<Envelope, "getMinX" | "getMinY" | "getWidth" | "getHeight">;

const MAX_PIXELS = 10_000_000;
const INT_MAX = 2 ** 31 - 1;

/** Nothing is clipped. The far edge belongs to the last pixel, and Sedona shifts everything beyond it likewise. */
function pixelAlong(value: number, from: number, length: number, resolution: number): number {
  const index = Math.min(Math.max(Math.trunc(((value - from) / length) * resolution) || 0, -INT_MAX - 1), INT_MAX);
  return index >= resolution ? index - 1 : index;
}

/** The pixel of each finite vertex, for each point, line and ring. */
export function pixelPaths(shape: Geometry, width: number, height: number, box: Box): Cell[][] {
  const [left, bottom, across, up] = [box.getMinX(), box.getMinY(), box.getWidth(), box.getHeight()];
  return pathsOf(shape).map((path) =>
    path
      .filter(({ x, y }) => Number.isFinite(x) && Number.isFinite(y))
      .map(({ x, y }): Cell => [pixelAlong(x, left, across, width), pixelAlong(y, bottom, up, height)]),
  );
}

const stepsBetween = (from: Cell, to: Cell): number => Math.max(Math.abs(to[0] - from[0]), Math.abs(to[1] - from[1]));

/** Bresenham's line without its last pixel, which the next segment starts on. */
function traceSegment(from: Cell, to: Cell, visit: (x: number, y: number) => void): void {
  const steps = stepsBetween(from, to);
  const along = (axis: 0 | 1, step: number): number => {
    const span = to[axis] - from[axis];
    return from[axis] + Math.sign(span) * Math.floor((2 * step * Math.abs(span) + steps) / (2 * steps));
  };
  for (let step = 0; step < steps; step++) visit(along(0, step), along(1, step));
}

/** Visits the pixels of points, lines and outlines, repeats included. */
export function tracePaths(paths: readonly Cell[][], visit: (x: number, y: number) => void): void {
  let total = 0;
  for (const path of paths) {
    total += path.length === 1 ? 1 : path.reduce((sum, cell, i) => sum + stepsBetween(path[i - 1] ?? cell, cell), 0);
  }
  if (total > MAX_PIXELS) {
    throw new RangeError(
      `One geometry would cover ${total} pixels, and the limit is ${MAX_PIXELS}. Check that the geometry and the ` +
        "boundary are in the same coordinate system, or clip the geometry with ST_Intersection.",
    );
  }
  for (const path of paths) {
    // A shape that is smaller than a pixel has no steps to walk, and must still show.
    if (path[0] && (path.length === 1 || total === 0)) visit(...path[0]);
    for (let i = 1; i < path.length; i++) traceSegment(path[i - 1]!, path[i]!, visit);
  }
}

function pixelize(shape: Geometry, resolutionX: number, resolutionY: number, boundary: Geometry): Pixel[] {
  if (resolutionX < 1 || resolutionY < 1) {
    throw new RangeError(`ST_Pixelize needs a resolution of at least 1 × 1, not ${resolutionX} × ${resolutionY}.`);
  }
  if (boundary.isEmpty()) throw new Error("ST_Pixelize needs a boundary that is not empty.");
  const pixels: Pixel[] = [];
  const paths = pixelPaths(shape, resolutionX, resolutionY, boundary.getEnvelopeInternal());
  tracePaths(paths, (x, y) => pixels.push({ x, y, resolutionX, resolutionY }));
  return pixels;
}

/** Points, which are most of what is drawn, never leave the engine. */
const pixelizePoints: SqlTemplate = ([shape, width, height, boundary], context) => {
  if (![1, 2].every((index) => Number(constantOf(context.args[index])) >= 1)) return undefined;
  const position = (axis: "X" | "Y", resolution = ""): string =>
    `trunc((ST_${axis}Min(${shape}) - ST_${axis}Min(${boundary})) / ` +
    `(ST_${axis}Max(${boundary}) - ST_${axis}Min(${boundary})) * ${resolution})`;
  const [x, y] = [position("X", width), position("Y", height)];
  const index = (value: string, resolution = ""): string =>
    `CAST(${value} AS INTEGER) - CAST(${value} >= ${resolution} AS INTEGER)`;
  return (
    `CASE WHEN ST_GeometryType(${shape}) = 'POINT' AND abs(${x}) < ${INT_MAX} AND abs(${y}) < ${INT_MAX} ` +
    `THEN [struct_pack(x := ${index(x, width)}, y := ${index(y, height)}, ` +
    `resolutionX := ${width}, resolutionY := ${height})] ELSE ${context.fallback()} END`
  );
};

export const pixelizeFunction: FunctionEntry = {
  name: "ST_Pixelize",
  help: "The pixels of a point, a line or a polygon's outline, on an image that spans the boundary's envelope.",
  example: "ST_Pixelize(ST_Point(3.7, 8.2), 10, 10, ST_PolygonFromEnvelope(0, 0, 10, 10))",
  signatures: [
    {
      params: "geom geometry, resolutionX int, resolutionY int, boundary geometry",
      returns: "array<pixel>",
      sql: pixelizePoints,
      js: pixelize,
    },
  ],
};
