// The SQL function through which a query asks a join's index for hits.
import { readWkb, writeWkb } from "../../../geometry/wkb.js";
import { arrayOf, BINARY, DOUBLE, INT } from "../../../sql/types.js";
import { POINT_BYTES } from "../print/points.js";
import type { QueryPrinter } from "../print/relations.js";
import type { Kernel } from "../udfs.js";
import { eachBlob } from "../vectors/blobs.js";
import { copyInto, reserveLists } from "../vectors/write.js";
import { IntList } from "./boxes.js";
import type { Matcher } from "./matcher.js";

const hits = new IntList();

const kernelOf =
  (matcher: Matcher, hasDistance: boolean): Kernel =>
  (input, output) => {
    const distances = hasDistance ? input.numbers(1) : undefined;
    const lengths = new Uint32Array(input.length);
    hits.length = 0;
    eachBlob(input.vector(0), input.length, undefined, (row, view, start, length) => {
      const before = hits.length;
      const distance = distances?.[row];
      if (length !== POINT_BYTES) {
        matcher.probe(new Uint8Array(view.buffer, view.byteOffset + start, length), distance, hits);
      } else if (view.getUint8(start) === 1 && view.getUint32(start + 1, true) === 1) {
        matcher.probePoint(view.getFloat64(start + 5, true), view.getFloat64(start + 13, true), distance, hits);
      } else {
        matcher.probe(writeWkb(readWkb(new Uint8Array(view.buffer, view.byteOffset + start, length))), distance, hits);
      }
      lengths[row] = hits.length - before;
    });
    copyInto(reserveLists(output, lengths), hits.items.subarray(0, hits.length));
  };

/** A binary column as the index reads it. Points, which are most of the rows, need no parsing by DuckDB. */
export function probeBytesSql(wkb: string): string {
  return `CASE WHEN octet_length(${wkb}) = ${POINT_BYTES} THEN ${wkb} ELSE ST_AsWKB(ST_GeomFromWKB(${wkb})) END`;
}

/** SQL for the list of a row's hits. */
export function probeSql(matcher: Matcher, wkb: string, distance: string | undefined, printer: QueryPrinter): string {
  const args = distance ? [wkb, distance] : [wkb];
  const loan = printer.runtime.udfs.lend(
    [BINARY, DOUBLE].slice(0, args.length),
    arrayOf(INT),
    kernelOf(matcher, !!distance),
  );
  printer.onRelease(loan.end);
  return loan.sql(args);
}
