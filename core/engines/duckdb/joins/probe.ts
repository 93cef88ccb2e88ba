// The SQL function through which a query asks a join's index for hits.
import { arrayOf, DOUBLE, geometry, INT } from "../../../sql/types.js";
import { isAbsent } from "../print/points.js";
import type { QueryPrinter } from "../print/relations.js";
import type { Kernel } from "../udfs.js";
import { copyInto, reserveLists } from "../vectors/write.js";
import { IntList } from "./boxes.js";
import type { Matcher } from "./matcher.js";

// DuckDB cannot drop a function, so one function serves every index, by number.
const matchers = new Map<number, Matcher>();
let lastNumber = 0;
const hits = new IntList();

const PARAMS = [INT, DOUBLE, DOUBLE, geometry(), DOUBLE];

const kernel: Kernel = (input, output) => {
  const matcher = matchers.get(input.numbers(0)[0]!);
  if (!matcher && input.length > 0) throw new Error("The join's query has ended.");
  const [xs, ys] = [input.numbers(1), input.numbers(2)];
  const distances = input.fields.length === PARAMS.length ? input.numbers(4) : undefined;
  const lengths = new Uint32Array(input.length);
  let shapes: (Uint8Array | null)[] | undefined;
  hits.length = 0;
  for (let row = 0; row < lengths.length; row++) {
    const before = hits.length;
    const y = ys[row]!;
    if (Number.isNaN(y)) {
      shapes ??= input.wkb(3);
      if (shapes[row]) matcher!.probe(shapes[row]!, distances?.[row], hits);
    } else {
      matcher!.probePoint(xs[row]!, y, distances?.[row], hits);
    }
    lengths[row] = hits.length - before;
  }
  copyInto(reserveLists(output, lengths), hits.items.subarray(0, hits.length));
};

/** SQL for the list of a row's hits. `point` is its POINT_2D where it has one, and `shape` is read where not. */
export function probeSql(matcher: Matcher, point: string, shape: string, distance: string | undefined, printer: QueryPrinter): string {
  const number = ++lastNumber;
  matchers.set(number, matcher);
  printer.onRelease(() => matchers.delete(number));
  const args = [number, `ST_X(${point})`, `ST_Y(${point})`, `CASE WHEN ${isAbsent(point)} THEN ${shape} END`, ...(distance ? [distance] : [])];
  return `${printer.runtime.udfs.define("join probe", PARAMS.slice(0, args.length), arrayOf(INT), kernel)}(${args.join(", ")})`;
}
