import bindings, { type Vector } from "@duckdb/node-bindings";
import type { BytesVisitor } from "../../../sql/batch.js";
import { isValid, memoryOf, type Validity, validityOf } from "./memory.js";

const INLINE_BYTES = 12;
// Blobs no further apart than this share a memory page with one of their neighbours, so the gap is safe to read.
const LARGEST_GAP = 16;

/**
 * Visits the bytes of each row that has any, in order. Runs of neighbours are copied in one call each, since the call
 * costs more than the copy. Without `given`, the vector's own validity applies.
 */
export function eachBlob(vector: Vector, count: number, given: Validity | undefined, visit: BytesVisitor): void {
  const validity = given === undefined ? validityOf(vector, count) : given;
  const memory = memoryOf(vector, count * 16);
  const inline = new DataView(memory);
  // Each row is a length, four bytes of prefix and an address, or a length and twelve bytes.
  const words = new Uint32Array(memory);
  const addressOf = (row: number): number => words[row * 4 + 2]! + words[row * 4 + 3]! * 4_294_967_296;
  let run: DataView = inline;
  let [runStart, runEnd] = [0, 0];
  for (let row = 0; row < count; row++) {
    if (!isValid(validity, row)) continue;
    const length = words[row * 4]!;
    if (length <= INLINE_BYTES) {
      visit(row, inline, row * 16 + 4, length);
      continue;
    }
    const start = addressOf(row);
    if (start < runStart || start + length > runEnd) {
      runStart = start;
      runEnd = start + length;
      for (let next = row + 1; next < count; next++) {
        if (!isValid(validity, next) || words[next * 4]! <= INLINE_BYTES) continue;
        const gap = addressOf(next) - runEnd;
        if (gap < 0 || gap > LARGEST_GAP) break;
        runEnd += gap + words[next * 4]!;
      }
      const bytes = bindings.get_data_from_pointer(memory, row * 16 + 8, runEnd - runStart);
      run = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    }
    visit(row, run, start - runStart, length);
  }
}
