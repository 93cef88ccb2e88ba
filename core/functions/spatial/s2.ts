// Cells of the S2 grid. Their ids are signed in SQL and unsigned in the library.
import { createRequire } from "node:module";
import type { s2 as S2 } from "s2js";
import { polygon } from "../../geometry/build.js";
import { leavesOf, pathsOf } from "../../geometry/parts.js";
import { type Coordinate, type Geometry, isLine, isPolygon } from "../../geometry/types.js";
import type { FunctionEntry } from "../../sql/function.js";
import { rectangle } from "./constructors.js";
import { checkOutputSize, define } from "./define.js";
import type { Box } from "./geohash.js";
import { BERLIN } from "./samples.js";

const MAX_LEVEL = 30;
const DEGREE = Math.PI / 180;

let library: typeof S2 | undefined;

function s2(): typeof S2 {
  library ??= createRequire(import.meta.url)("s2js").s2 as typeof S2;
  return library;
}

const pointOf = ({ x, y }: Coordinate): S2.Point => s2().Point.fromLatLng(s2().LatLng.fromDegrees(y, x));

export const polylineOf = (path: Coordinate[]): S2.Polyline => new (s2().Polyline)(path.map(pointOf));

/** The smaller of the two areas that a ring bounds. */
export function loopOf(ring: Coordinate[]): S2.Loop {
  const points = ring.filter((vertex, i) => i > 0 && !vertex.equals2D(ring[i - 1]!)).map(pointOf);
  const loop = new (s2().Loop)(points);
  return loop.turningAngle() < 0 ? new (s2().Loop)(points.toReversed()) : loop;
}

export const boxOfRect = ({ lat, lng }: S2.Rect): Box => [
  lng.lo / DEGREE,
  lat.lo / DEGREE,
  lng.hi / DEGREE,
  lat.hi / DEGREE,
];

export const anticlockwiseBox = (box: Box): Geometry =>
  polygon([
    rectangle(...box)
      .getCoordinates()
      .toReversed(),
  ]);

/** Makes a test of whether a cell meets a line or a polygon. */
function meetingTest(leaf: Geometry): (cell: S2.Cell) => boolean {
  if (isLine(leaf)) {
    const line = polylineOf(leaf.getCoordinates());
    return (cell) => line.intersectsCell(cell);
  }
  const [shell, ...holes] = pathsOf(leaf).map(loopOf);
  return (cell) => shell!.intersectsCell(cell) && !holes.some((hole) => hole.containsCell(cell));
}

function cover(shape: Geometry, level: number): bigint[] {
  if (level < 0 || level > MAX_LEVEL) throw new Error(`The level must be from 0 to ${MAX_LEVEL}, not ${level}.`);
  const { Cell, cellid } = s2();
  const found = new Set<bigint>();
  for (const leaf of leavesOf(shape).filter((part) => !part.isEmpty())) {
    if (!isLine(leaf) && !isPolygon(leaf)) {
      found.add(cellid.parent(cellid.fromPoint(pointOf(leaf.getCoordinate()!)), level));
      continue;
    }
    const side = 90 / 2 ** level;
    checkOutputSize(
      Math.min(leaf.getArea() / side ** 2, 6 * 4 ** level) + leaf.getLength() / side,
      "cells",
      "Use a lower level.",
    );
    const meets = meetingTest(leaf);
    const visit = (id: bigint): void => {
      if (!meets(Cell.fromCellID(id))) return;
      if (cellid.level(id) === level) found.add(id);
      else cellid.children(id).forEach(visit);
    };
    for (let face = 0; face < 6; face++) visit(cellid.fromFace(face));
  }
  return [...found].map((id) => BigInt.asIntN(64, id));
}

function cellBox(signed: bigint | null): Geometry | null {
  if (signed === null) return null;
  const id = BigInt.asUintN(64, signed);
  if (!s2().cellid.valid(id)) throw new Error(`${signed} is not the id of an S2 cell.`);
  return anticlockwiseBox(boxOfRect(s2().Cell.fromCellID(id).rectBound()));
}

export const s2Functions: FunctionEntry[] = [
  define({
    name: "ST_S2CellIDs",
    help: "Gives the ids of the S2 cells of a level, from 0 to 30, that a geometry meets.",
    example: `ST_S2CellIDs(${BERLIN}, 10)`,
    params: "geom geometry, level int",
    returns: "array<bigint>",
    js: cover,
  }),
  define({
    name: "ST_S2ToGeom",
    help: "Gives the bounding box of each S2 cell.",
    example: `ST_S2ToGeom(ST_S2CellIDs(${BERLIN}, 10))`,
    params: "cells array<bigint>",
    returns: "array<geometry>",
    js: (cells: (bigint | null)[]) => cells.map(cellBox),
  }),
];
