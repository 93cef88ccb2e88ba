// The memory layout of DuckDB's vectors, as its C API documents it.
import type { DataType, DecimalType } from "../../../sql/types.js";

export const VECTOR_SIZE = 2048;

export type NumberArrayType =
  | Int8ArrayConstructor
  | Int16ArrayConstructor
  | Int32ArrayConstructor
  | Float32ArrayConstructor
  | Float64ArrayConstructor;

/** The types whose values are plain numbers in memory. */
export const NUMBER_ARRAYS: Partial<Record<DataType["kind"], NumberArrayType>> = {
  tinyint: Int8Array,
  smallint: Int16Array,
  int: Int32Array,
  float: Float32Array,
  double: Float64Array,
};

export function decimalBytes({ precision }: DecimalType): 2 | 4 | 8 | 16 {
  return precision <= 4 ? 2 : precision <= 9 ? 4 : precision <= 18 ? 8 : 16;
}
