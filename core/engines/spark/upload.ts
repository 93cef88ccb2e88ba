// Cuts local rows into messages that a server accepts.
import type { Field } from "../../sql/types.js";
import type { ColumnChunk } from "../engine.js";
import { ipcOf } from "./wire/write.js";

const ROWS_PER_PART = 100_000;
const BYTES_PER_PART = 16 << 20;
/** A server's default limit is 128 MiB, and past it the server only says that the call was cancelled. */
const LARGEST_ROW = 120 << 20;

function* encoded(fields: readonly Field[], columns: readonly unknown[][]): Iterable<Uint8Array> {
  const ipc = ipcOf(fields, columns);
  const rows = columns[0]!.length;
  if (ipc.length > LARGEST_ROW && rows === 1)
    throw new RangeError(
      `A row of more than ${LARGEST_ROW >> 20} MiB cannot be sent to a cluster. Save it to a file that the cluster can read.`,
    );
  if (ipc.length <= BYTES_PER_PART || rows === 1) {
    yield ipc;
    return;
  }
  const step = Math.ceil(rows / Math.ceil(ipc.length / BYTES_PER_PART));
  for (let start = 0; start < rows; start += step)
    yield* encoded(
      fields,
      columns.map((column) => column.slice(start, start + step)),
    );
}

/** The rows as Arrow streams, in order. There is always at least one. */
export async function* partsOf(
  fields: readonly Field[],
  chunks: Iterable<ColumnChunk> | AsyncIterable<ColumnChunk>,
): AsyncIterable<Uint8Array> {
  if (fields.length === 0) throw new Error("Rows without columns cannot be sent to a cluster.");
  let pending: unknown[][] = fields.map(() => []);
  let isFirst = true;
  for await (const chunk of chunks) {
    for (let row = 0; row < chunk[0]!.length; row++) {
      for (const [i, column] of pending.entries()) column.push(chunk[i]![row]);
      if (pending[0]!.length < ROWS_PER_PART) continue;
      yield* encoded(fields, pending);
      [pending, isFirst] = [fields.map(() => []), false];
    }
  }
  if (isFirst || pending[0]!.length > 0) yield* encoded(fields, pending);
}
