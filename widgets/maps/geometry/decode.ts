// From WKB straight to typed arrays, with no geometry objects in between.
import { eachPath, LINE, type PathVisitor, POINT } from "../../../core/geometry/wkb-paths.js";
import { countOf } from "../../spec/format.js";
import type { Bounds, Shapes } from "../../spec/types.js";
import type { Table } from "../table.js";
import { ShapeBuilder } from "./builder.js";
import { extentOf } from "./extent.js";
import { Growing } from "./growing.js";

export interface Decoded {
  readonly shapes: Shapes;
  /** Counts of input rows. */
  readonly drawn: number;
  readonly skipped: number;
  /** Why rows were skipped, for the reader of the map. */
  readonly notes: string[];
  /** Both are undefined when nothing is drawn. */
  readonly bounds: Bounds | undefined;
  readonly frame: Bounds | undefined;
}

interface DecodeOptions {
  /** Gives a reason to skip a row whatever its geometry, worded to follow a count, such as "with no weight". */
  readonly reject?: (row: number) => string | undefined;
}

const NOT_FINITE = "with a NaN or infinite coordinate";
const OUT_OF_RANGE = "beyond the range of longitude and latitude";
/** Rounding in a reprojection or a file leaves coordinates a hair past the pole. */
const POLE = 90.001;

/** Reads little-endian ISO WKB into a builder, and notes what is wrong with its coordinates. */
class WkbReader {
  problem: string | undefined;
  /** The first coordinate that was out of range. */
  stray: [number, number] | undefined;
  widestX = 0;
  widestY = 0;
  private row = 0;
  private hasShell = false;
  private readonly scratch = new Growing(Float64Array);

  constructor(private readonly builder: ShapeBuilder) {}

  read(row: number, view: DataView, start: number): void {
    this.row = row;
    this.problem = undefined;
    eachPath(view, start, this.visit);
  }

  /** Takes a plain point that lies within what was read before, which needs no walk and no check. */
  readUsual(row: number, view: DataView, start: number): boolean {
    if (view.getUint32(start + 1, true) !== POINT || this.stray) return false;
    const x = view.getFloat64(start + 5, true);
    const y = view.getFloat64(start + 13, true);
    if (!(Math.abs(x) <= this.widestX && Math.abs(y) <= this.widestY)) return false;
    this.builder.point(row, x, y);
    return true;
  }

  private readonly visit: PathVisitor = (kind, ring, view, start, count, stride) => {
    const { builder, row, scratch } = this;
    scratch.length = 0;
    for (let at = start; at < start + count * stride; at += stride) {
      const x = view.getFloat64(at, true);
      const y = view.getFloat64(at + 8, true);
      this.check(x, y);
      if (kind === POINT) return builder.point(row, x, y);
      scratch.push(x);
      scratch.push(y);
    }
    if (ring === 0) this.hasShell = count > 0;
    if (count === 0 || !this.hasShell) return;
    const path = scratch.values.subarray(0, scratch.length);
    if (kind === LINE) builder.line(row, path);
    else builder.ring(row, path, ring === 0);
  };

  private check(x: number, y: number): void {
    if (!Number.isFinite(x + y)) {
      this.problem = NOT_FINITE;
      return;
    }
    if (Math.abs(x) > this.widestX) this.widestX = Math.abs(x);
    if (Math.abs(y) > this.widestY) this.widestY = Math.abs(y);
    if (Math.abs(x) <= 360 && Math.abs(y) <= POLE) return;
    this.problem ??= OUT_OF_RANGE;
    this.stray ??= [x, y];
  }
}

/** A few strays are skipped. Many mean that the whole column is something other than longitude and latitude. */
export function checkRange(
  { stray, widestX, widestY }: Pick<WkbReader, "stray" | "widestX" | "widestY">,
  strays: number,
  drawn: number,
): void {
  if (!stray) return;
  const share = strays / (strays + drawn);
  if (widestX <= POLE && widestY <= 180 && share > 0.01) {
    throw new RangeError(
      `The point (${stray.join(", ")}) has a latitude past 90, so latitude and longitude look swapped. ` +
        "Maps take longitude first: wrap the geometry in ST_FlipCoordinates.",
    );
  }
  if (share >= 0.5) {
    throw new RangeError(
      `The point (${stray.join(", ")}) is not a longitude and latitude. If the coordinates are projected, ` +
        'name their system with the crs option, such as { crs: "EPSG:3857" }, or with ST_SetSRID.',
    );
  }
}

/** Sums up shapes that were built from `drawn` rows, with the counts of other rows by the reason for skipping them. */
export function decodedOf(shapes: Shapes, drawn: number, reasons: ReadonlyMap<string, number>): Decoded {
  const skipped = [...reasons.values()].reduce((sum, count) => sum + count, 0);
  const why = [...reasons].map(([reason, count]) => `${count.toLocaleString("en-US")} ${reason}`).join(", ");
  const notes = skipped > 0 ? [`${countOf(skipped, "row")} skipped: ${why}`] : [];
  const extent = extentOf(shapes);
  return { shapes, drawn, skipped, notes, bounds: extent?.bounds, frame: extent?.frame };
}

/** Decodes a column of longitude and latitude geometry. Rows that cannot be drawn are skipped and counted. */
export function shapesOfColumn(table: Table, column: number, { reject }: DecodeOptions = {}): Decoded {
  const builder = new ShapeBuilder(table.length);
  const reader = new WkbReader(builder);
  const reasons = new Map<string, number>();
  const skip = (reason: string, count: number): void => {
    if (count > 0) reasons.set(reason, (reasons.get(reason) ?? 0) + count);
  };
  let [next, drawn] = [0, 0];
  table.eachWkb(column, (row, view, start) => {
    if (row > next) skip("NULL", row - next);
    next = row + 1;
    if (!reject && reader.readUsual(row, view, start)) {
      drawn++;
      return;
    }
    const before = builder.vertices;
    reader.read(row, view, start);
    const reason = reader.problem ?? (builder.vertices === before ? "empty" : reject?.(row));
    if (reason) {
      builder.takeBack(row);
      skip(reason, 1);
    } else drawn++;
  });
  skip("NULL", table.length - next);
  checkRange(reader, reasons.get(OUT_OF_RANGE) ?? 0, drawn);
  return decodedOf(builder.finish(), drawn, reasons);
}
