// Grids of hexagons, squares and H3 cells, and the gathering of points into them.
import { boxOf, clamp, latitudeOf, longitudeOf, mercatorX, mercatorY, worldMetres } from "../../spec/camera.js";
import { partCount, rowOf } from "../../spec/shapes.js";
import type { Bounds, Points, Shapes } from "../../spec/types.js";
import { ShapeBuilder } from "./builder.js";

interface Grid {
  cellAt(longitude: number, latitude: number): string;
  /** Longitude, latitude pairs. */
  outline(cell: string): number[];
}

type H3 = typeof import("h3-js");

/** A cell's radius that puts about 45 of them across the data. */
export function suitedMetres(frame: Bounds): number {
  const box = boxOf(frame);
  return Math.max(
    10,
    (Math.max(box.right - box.left, 1.5 * (box.bottom - box.top)) * worldMetres((frame[1] + frame[3]) / 2)) / 80,
  );
}

/** Hexagons that are regular on the map. Their radius is true at the middle latitude of the data. */
export function hexagonGrid(metres: number, frame: Bounds): Grid {
  const radius = metres / worldMetres((frame[1] + frame[3]) / 2);
  const [across, down] = [radius * Math.sqrt(3), radius * 1.5];
  const centre = (column: number, line: number): [number, number] => [(column + (line & 1) / 2) * across, line * down];
  return {
    cellAt(longitude, latitude): string {
      const [x, y] = [mercatorX(longitude < frame[0] ? longitude + 360 : longitude), mercatorY(latitude)];
      const nearestOn = (line: number): { cell: string; distance: number } => {
        const column = Math.round(x / across - (line & 1) / 2);
        const [centreX, centreY] = centre(column, line);
        return { cell: `${column},${line}`, distance: Math.hypot(x - centreX, y - centreY) };
      };
      const [above, below] = [nearestOn(Math.floor(y / down)), nearestOn(Math.floor(y / down) + 1)];
      return (above.distance <= below.distance ? above : below).cell;
    },
    outline(cell): number[] {
      const [x, y] = centre(...(cell.split(",").map(Number) as [number, number]));
      const corner = (i: number): number[] => [
        longitudeOf(x + radius * Math.sin((i * Math.PI) / 3)),
        latitudeOf(y + radius * Math.cos((i * Math.PI) / 3)),
      ];
      return [0, 1, 2, 3, 4, 5].flatMap(corner);
    },
  };
}

export function h3Outline(h3: H3, cell: string): number[] {
  const [, middle] = h3.cellToLatLng(cell);
  return h3
    .cellToBoundary(cell)
    .flatMap(([latitude, longitude]) => [longitude + 360 * Math.round((middle - longitude) / 360), latitude]);
}

export function h3Grid(h3: H3, resolution: number | undefined, frame: Bounds): Grid {
  // Each resolution has a seventh of the area of the one before.
  const suited = Math.round(
    Math.log(h3.getHexagonEdgeLengthAvg(0, "m") / suitedMetres(frame)) / Math.log(Math.sqrt(7)),
  );
  return {
    cellAt: (longitude, latitude) => h3.latLngToCell(latitude, longitude, resolution ?? clamp(suited, 0, 15)),
    outline: (cell) => h3Outline(h3, cell),
  };
}

export function squareGrid(metres: number, frame: Bounds): Grid {
  const side = metres / worldMetres((frame[1] + frame[3]) / 2);
  return {
    cellAt: (longitude, latitude) =>
      `${Math.floor(mercatorX(longitude) / side)},${Math.floor(mercatorY(latitude) / side)}`,
    outline(cell): number[] {
      const [column, line] = cell.split(",").map(Number) as [number, number];
      return [0, 1, 2, 3].flatMap((corner) => [
        longitudeOf((column + (corner >> 1)) * side),
        latitudeOf((line + (((corner + 1) >> 1) & 1)) * side),
      ]);
    },
  };
}

/** The cells that hold any of the points: the id, the input rows and the polygon of each. */
export function binPoints(
  points: Points,
  grid: Grid,
  counts: (row: number) => boolean = () => true,
): { ids: string[]; members: number[][]; shapes: Shapes } {
  const cells = new Map<string, number[]>();
  for (let part = 0; part < partCount(points); part++) {
    const row = rowOf(points, part);
    if (!counts(row)) continue;
    const id = grid.cellAt(points.positions[2 * part]!, points.positions[2 * part + 1]!);
    if (!cells.has(id)) cells.set(id, []);
    cells.get(id)!.push(row);
  }
  const ids = [...cells.keys()];
  const builder = new ShapeBuilder();
  for (const [cell, id] of ids.entries()) builder.ring(cell, grid.outline(id), true);
  return { ids, members: [...cells.values()], shapes: builder.finish() };
}
