import type { IntList } from "./boxes.js";

/** The index of one side of a join. A geometry is the `length` bytes of little-endian ISO WKB at `start`. */
export interface Matcher {
  /** `distance` is this row's reach, where the join has one and it belongs to this side. */
  add(row: number, view: DataView, start: number, length: number, distance: number | undefined): void;
  finish(rowCount: number): void;
  /** Appends a hit for each stored row that may match. */
  probe(view: DataView, start: number, length: number, distance: number | undefined, hits: IntList): void;
  probePoint(x: number, y: number, distance: number | undefined, hits: IntList): void;
}

/** A hit is a row number and one bit, set where the match is certain and need not be checked again. */
export const hitOf = (row: number, certain: boolean): number => row * 2 + (certain ? 1 : 0);
