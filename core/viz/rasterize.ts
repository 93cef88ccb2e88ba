// Turns geometries into a weight for each pixel. A pixel's position counts along the rows, from the top left.
import { type Box, type Cell, pixelPaths, tracePaths } from "../functions/viz/pixelize.js";
import { leavesOf } from "../geometry/parts.js";
import { type Geometry, isPolygon } from "../geometry/types.js";
import { BinGrid, type Bins, binCells, COUNT, MAX, SUM } from "../tiles/binning.js";
import { doubleSql, type Rows } from "../tiles/rows.js";

export interface Canvas {
  readonly width: number;
  readonly height: number;
  readonly box: Box;
}

const ONE = [[1]];
/** Sedona fixes the blur's deviation, in pixels, whatever its radius. */
const SIGMA = 0.5;
/** Beyond this, a weight is too small to change a colour. */
const BLUR_REACH = 6;

function positionOf({ width, height }: Canvas, x: number, y: number): number | undefined {
  return x >= 0 && x < width && y >= 0 && y < height ? (height - 1 - y) * width + x : undefined;
}

/** Counts the points, lines and outlines on each pixel, as ST_Pixelize places them. `rows` has the column `shape`. */
export async function countShapes(rows: Rows, canvas: Canvas): Promise<Bins> {
  const { width, height, box } = canvas;
  const grid = new BinGrid(width * height, [SUM]);
  const add = (x: number, y: number, weights: readonly ArrayLike<number>[] = ONE, row = 0): void => {
    const position = positionOf(canvas, x, y);
    if (position !== undefined) grid.add(position, weights, row);
  };
  const along = (ordinate: string, from: number, length: number, pixels: number): string =>
    `(${ordinate}(shape) - ${doubleSql(from)}) / ${doubleSql(length)} * ${pixels}`;
  const [u, v] = [
    along("ST_X", box.getMinX(), box.getWidth(), width),
    along("ST_Y", box.getMinY(), box.getHeight(), height),
  ];
  const points = await rows.query(
    `SELECT least(CAST(u AS INT), ${width - 1}) AS x, least(CAST(v AS INT), ${height - 1}) AS y ` +
      `FROM (SELECT ${u} AS u, ${v} AS v FROM input) WHERE u > -1 AND u < ${width + 1} AND v > -1 AND v < ${height + 1}`,
  );
  for await (const { x, y, measures } of binCells(points, { measures: [COUNT], crowded: true })) {
    for (let row = 0; row < x.length; row++) add(x[row]!, y[row]!, measures, row);
  }
  for await (const batch of (
    await rows.query("SELECT shape FROM input WHERE ST_GeometryType(shape) <> 'ST_Point'")
  ).stream()) {
    for (const shape of batch.values(0) as Geometry[]) tracePaths(pixelPaths(shape, width, height, box), add);
  }
  return grid.take();
}

/** Visits the pixels strictly inside rings whose vertices are pixels, within the canvas. */
function fillRings(rings: readonly Cell[][], { width, height }: Canvas, visit: (x: number, y: number) => void): void {
  const rows = new Map<number, { crossings: number[]; edges: [from: number, to: number][] }>();
  const rowAt = (y: number): NonNullable<ReturnType<typeof rows.get>> =>
    rows.get(y) ?? rows.set(y, { crossings: [], edges: [] }).get(y)!;
  for (const ring of rings) {
    for (let i = 1; i < ring.length; i++) {
      const [[x0, y0], [x1, y1]] = [ring[i - 1]!, ring[i]!];
      // A vertex or a level edge is on the outline without being a crossing.
      rowAt(y1).edges.push(y0 === y1 ? [Math.min(x0, x1), Math.max(x0, x1)] : [x1, x1]);
      for (let y = Math.max(Math.min(y0, y1), 0); y < Math.min(Math.max(y0, y1), height); y++) {
        rowAt(y).crossings.push(x0 + ((y - y0) * (x1 - x0)) / (y1 - y0));
      }
    }
  }
  for (const [y, { crossings, edges }] of rows) {
    crossings.sort((a, b) => a - b);
    for (let i = 1; i < crossings.length; i += 2) {
      for (let x = Math.max(Math.floor(crossings[i - 1]!) + 1, 0); x < Math.min(crossings[i]!, width); x++) {
        if (!edges.some(([from, to]) => x >= from && x <= to)) visit(x, y);
      }
    }
  }
}

/** Gives each pixel the greatest `weight` of the polygons over it. `rows` has the columns `shape` and `weight`. */
export async function fillShapes(rows: Rows, canvas: Canvas): Promise<Bins> {
  const grid = new BinGrid(canvas.width * canvas.height, [MAX]);
  for await (const batch of (
    await rows.query("SELECT shape, weight FROM input WHERE shape IS NOT NULL AND weight IS NOT NULL")
  ).stream()) {
    const weights = [batch.numbers(1)];
    for (const [row, shape] of (batch.values(0) as Geometry[]).entries()) {
      for (const part of leavesOf(shape)) {
        if (!isPolygon(part))
          throw new TypeError(`A ChoroplethMap fills polygons, but got a ${part.getGeometryType()}.`);
        fillRings(pixelPaths(part, canvas.width, canvas.height, canvas.box), canvas, (x, y) =>
          grid.add(positionOf(canvas, x, y)!, weights, row),
        );
      }
    }
  }
  return grid.take();
}

/** Spreads each weight over its neighbours, by a Gaussian that sums to 1. */
export function blur({ positions, measures: [weights] }: Bins, { width, height }: Canvas, radius: number): Bins {
  const reach = Math.min(radius, BLUR_REACH);
  const bell = Array.from({ length: 2 * reach + 1 }, (_, i) => Math.exp(-((i - reach) ** 2) / (2 * SIGMA ** 2)));
  const total = bell.reduce((sum, share) => sum + share) ** 2;
  const grid = new BinGrid(width * height, [SUM]);
  const share = [new Float64Array(1)];
  for (const [i, position] of positions.entries()) {
    const [x, y] = [position % width, Math.floor(position / width)];
    for (let row = Math.max(y - reach, 0); row <= Math.min(y + reach, height - 1); row++) {
      for (let column = Math.max(x - reach, 0); column <= Math.min(x + reach, width - 1); column++) {
        share[0]![0] = (weights![i]! * bell[row - y + reach]! * bell[column - x + reach]!) / total;
        grid.add(row * width + column, share, 0);
      }
    }
  }
  return grid.take();
}
