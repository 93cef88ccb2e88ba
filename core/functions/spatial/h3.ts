// Cells of the H3 grid. Their ids are bigints in SQL and hexadecimal text in the library.
import { createRequire } from "node:module";
import type * as H3 from "h3-js";
import { coordinate, polygon } from "../../geometry/build.js";
import { leavesOf, pathsOf } from "../../geometry/parts.js";
import { type Geometry, isLine, isPolygon } from "../../geometry/types.js";
import type { FunctionEntry } from "../../sql/function.js";
import { checkOutputSize, define } from "./define.js";
import { BERLIN, PARIS } from "./samples.js";

type Position = { readonly x: number; readonly y: number };

const MAX_LEVEL = 15;
const KM_PER_DEGREE = 111.2;

let library: typeof H3 | undefined;

function h3(): typeof H3 {
  library ??= createRequire(import.meta.url)("h3-js") as typeof H3;
  return library;
}

const idOf = (cell: string): bigint => BigInt(`0x${cell}`);
const cellAt = ({ x, y }: Position, level: number): string => h3().latLngToCell(y, x, level);
const withNeighbours = (cell: string): string[] => h3().gridDisk(cell, 1);
const edgeDegrees = (level: number): number => h3().getHexagonEdgeLengthAvg(level, "km") / KM_PER_DEGREE;

function cellOf(id: bigint): string {
  const cell = id.toString(16);
  if (!h3().isValidCell(cell)) throw new Error(`${id} is not the id of an H3 cell.`);
  return cell;
}

/** Neighbouring cells from one position to another. */
function pathBetween(from: Position, to: Position, level: number): string[] {
  try {
    return h3().gridPathCells(cellAt(from, level), cellAt(to, level));
  } catch {
    // H3 finds no path across a pentagon or between far faces, so follow the straight line, skipping needless cells.
    const steps = Math.ceil((4 * Math.hypot(to.x - from.x, to.y - from.y)) / edgeDegrees(level));
    checkOutputSize(steps, "cells to visit", "Use a lower level.");
    const path = [cellAt(from, level)];
    for (let i = 1; i <= steps; i++) {
      const cell = cellAt(
        { x: from.x + ((to.x - from.x) * i) / steps, y: from.y + ((to.y - from.y) * i) / steps },
        level,
      );
      while (path.length > 1 && withNeighbours(path.at(-2)!).includes(cell)) path.pop();
      if (cell !== path.at(-1)) path.push(cell);
    }
    return path;
  }
}

/** For a full cover, each step of a path brings the two cells that flank it. */
function lineCells(vertices: Position[], level: number, fullCover: boolean): string[] {
  return vertices.slice(1).flatMap((end, i) => {
    const path = pathBetween(vertices[i]!, end, level);
    if (!fullCover || path.length <= 2) return path;
    const disks = path.map(withNeighbours);
    return disks.slice(1).flatMap((disk, step) => disk.filter((cell) => disks[step]!.includes(cell)));
  });
}

function polygonCells(shape: Geometry, level: number, fullCover: boolean): string[] {
  const rings = pathsOf(shape);
  const centred = h3().polygonToCells(
    rings.map((ring) => ring.map(({ x, y }) => [y, x])),
    level,
  );
  const inside = centred.length > 0 ? centred : [cellAt(shape.getCentroid().getCoordinate()!, level)];
  return fullCover
    ? [...inside.flatMap(withNeighbours), ...rings.flatMap((ring) => lineCells(ring, level, true))]
    : inside;
}

function cover(shape: Geometry, level: number, fullCover: boolean): bigint[] {
  if (level < 0 || level > MAX_LEVEL) throw new Error(`The level must be from 0 to ${MAX_LEVEL}, not ${level}.`);
  const cells = leavesOf(shape).flatMap((leaf) => {
    if (leaf.isEmpty()) return [];
    if (!isLine(leaf) && !isPolygon(leaf)) return [cellAt(leaf.getCoordinate()!, level)];
    const edge = edgeDegrees(level);
    checkOutputSize(leaf.getArea() / (2.6 * edge ** 2) + leaf.getLength() / edge, "cells", "Use a lower level.");
    return isLine(leaf) ? lineCells(leaf.getCoordinates(), level, fullCover) : polygonCells(leaf, level, fullCover);
  });
  return [...new Set(cells)].map(idOf);
}

function cellDistance(a: bigint, b: bigint): bigint {
  const [from, to] = [cellOf(a), cellOf(b)];
  const [level, other] = [h3().getResolution(from), h3().getResolution(to)];
  if (level !== other) throw new Error(`The cells must be of one level, but are of ${level} and ${other}.`);
  try {
    return BigInt(h3().gridDistance(from, to));
  } catch {
    const [start, end] = [from, to].map((cell) => h3().cellToLatLng(cell)).map(([y, x]) => ({ x, y }));
    return BigInt(pathBetween(start!, end!, level).length - 1);
  }
}

function ring(id: bigint, k: number, exactRing: boolean): bigint[] {
  if (k < 0) throw new Error(`k must be 0 or more, not ${k}.`);
  checkOutputSize(3 * k * (k + 1), "cells", "Lower k.");
  const inner = new Set(exactRing && k > 0 ? h3().gridDisk(cellOf(id), k - 1) : []);
  return h3()
    .gridDisk(cellOf(id), k)
    .filter((cell) => !inner.has(cell))
    .map(idOf);
}

const outline = (id: bigint | null): Geometry | null =>
  id === null
    ? null
    : polygon([
        h3()
          .cellToBoundary(cellOf(id), true)
          .map(([x, y]) => coordinate(x, y)),
      ]);

const sampleCell = (place: string): string => `ST_H3CellIDs(${place}, 4, false)[0]`;

export const h3Functions: FunctionEntry[] = [
  define({
    name: "ST_H3CellIDs",
    help: "Gives the ids of the H3 cells of a level, from 0 to 15, along or within a geometry; with fullCover, enough to cover it.",
    example: `ST_H3CellIDs(${BERLIN}, 8, false)`,
    params: "geom geometry, level int, fullCover boolean",
    returns: "array<bigint>",
    js: cover,
  }),
  define({
    name: "ST_H3CellDistance",
    help: "Counts the steps between two H3 cells of one level.",
    example: `ST_H3CellDistance(${sampleCell(BERLIN)}, ${sampleCell(PARIS)})`,
    params: "a bigint, b bigint",
    returns: "bigint",
    js: cellDistance,
  }),
  define({
    name: "ST_H3KRing",
    help: "Gives the H3 cells within k steps of a cell, or with exactRing those at exactly k.",
    example: `ST_H3KRing(${sampleCell(BERLIN)}, 1, true)`,
    params: "cell bigint, k int, exactRing boolean",
    returns: "array<bigint>",
    js: ring,
  }),
  define({
    name: "ST_H3ToGeom",
    help: "Gives the polygon of each H3 cell.",
    example: `ST_H3ToGeom(ST_H3CellIDs(${BERLIN}, 8, false))`,
    params: "cells array<bigint>",
    returns: "array<geometry>",
    js: (cells: (bigint | null)[]) => cells.map(outline),
  }),
];
