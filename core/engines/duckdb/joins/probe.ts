// The SQL function through which a query asks a join's index for hits.
import { readWkb, writeWkb } from "../../../geometry/wkb.js";
import { isWalkable, kindOf, POINT } from "../../../geometry/wkb-paths.js";
import type { BytesVisitor } from "../../../sql/batch.js";
import { arrayOf, BINARY, DOUBLE, INT } from "../../../sql/types.js";
import { POINT_BYTES } from "../print/points.js";
import type { QueryPrinter } from "../print/relations.js";
import type { Kernel } from "../udfs.js";
import type { ChunkBatch } from "../vectors/batch.js";
import { eachBlob } from "../vectors/blobs.js";
import { copyInto, reserveLists } from "../vectors/write.js";
import { IntList } from "./boxes.js";
import type { Matcher } from "./matcher.js";

const hits = new IntList();

/** Visits a column of geometry, or of WKB in any flavour, as the WKB that a matcher reads. */
export function eachShape(batch: ChunkBatch, column: number, visit: BytesVisitor): void {
  eachBlob(batch.vector(column), batch.length, undefined, (row, view, start, length) => {
    if (isWalkable(view, start, length)) return visit(row, view, start, length);
    const wkb = writeWkb(readWkb(new Uint8Array(view.buffer, view.byteOffset + start, length)));
    visit(row, new DataView(wkb.buffer), wkb.byteOffset, wkb.length);
  });
}

const kernelOf =
  (filled: () => Matcher, hasDistance: boolean): Kernel =>
  (input, output) => {
    const matcher = filled();
    const distances = hasDistance ? input.numbers(1) : undefined;
    const lengths = new Uint32Array(input.length);
    hits.length = 0;
    eachShape(input, 0, (row, view, start, length) => {
      const before = hits.length;
      if (length === POINT_BYTES && kindOf(view, start) === POINT)
        matcher.probePoint(view.getFloat64(start + 5, true), view.getFloat64(start + 13, true), distances?.[row], hits);
      else matcher.probe(view, start, length, distances?.[row], hits);
      lengths[row] = hits.length - before;
    });
    copyInto(reserveLists(output, lengths), hits.items.subarray(0, hits.length));
  };

/** SQL for the list of a row's hits. */
export function probeSql(
  filled: () => Matcher,
  wkb: string,
  distance: string | undefined,
  printer: QueryPrinter,
): string {
  const args = distance ? [wkb, distance] : [wkb];
  const loan = printer.runtime.udfs.lend(
    [BINARY, DOUBLE].slice(0, args.length),
    arrayOf(INT),
    kernelOf(filled, !!distance),
  );
  printer.onRelease(loan.end);
  return loan.sql(args);
}
