import bindings, { type Vector } from "@duckdb/node-bindings";

/** A bit for each row, set where it holds a value. Null where all do. */
export type Validity = Uint8Array | null;

export const validityOf = (vector: Vector, count: number): Validity =>
  count === 0 ? null : bindings.vector_get_validity(vector, Math.ceil(count / 64) * 8);
export const isValid = (validity: Validity, row: number): boolean =>
  !validity || (validity[row >> 3]! & (1 << (row & 7))) !== 0;

export function memoryOf(vector: Vector, bytes: number): ArrayBuffer {
  if (bytes === 0) return new ArrayBuffer(0);
  const data = bindings.vector_get_data(vector, bytes);
  return (
    data.byteOffset === 0 && data.buffer.byteLength === bytes ? data.buffer : new Uint8Array(data).buffer
  ) as ArrayBuffer;
}
