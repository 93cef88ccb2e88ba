import type { Field } from "./types.js";

export type BytesVisitor = (row: number, view: DataView, start: number, length: number) => void;

/** Some rows of a result, read a column at a time. */
export interface Batch {
  readonly fields: readonly Field[];
  readonly length: number;
  /** A column's values, each in the form that a collected row has. */
  values(column: number): unknown[];
  /** A numeric column as doubles, with NaN for NULL. */
  numbers(column: number): Float64Array;
  /** A geometry column as little-endian ISO WKB, without building JSTS values. */
  wkb(column: number): (Uint8Array | null)[];
  /** Visits the same bytes in order, without an array for each row. It leaves out NULL. */
  eachWkb?(column: number, visit: BytesVisitor): void;
}
