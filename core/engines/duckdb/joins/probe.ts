// The SQL function through which a query asks a join's index for hits.
import { arrayOf, DOUBLE, geometry, INT } from "../../../sql/types.js";
import type { QueryPrinter } from "../print/relations.js";
import type { Kernel } from "../udfs.js";
import { copyInto, reserveLists } from "../vectors/write.js";
import { IntList } from "./boxes.js";
import type { Matcher } from "./matcher.js";

// DuckDB cannot drop a function, so one function serves every index, by number.
const matchers = new Map<number, Matcher>();
let lastNumber = 0;

const kernel: Kernel = (input, output) => {
  const matcher = matchers.get(input.numbers(0)[0]!);
  if (!matcher && input.length > 0) throw new Error("The join's query has ended.");
  const shapes = input.wkb(1);
  const distances = input.fields.length > 2 ? input.numbers(2) : undefined;
  const hits = new IntList();
  const lengths = new Uint32Array(input.length);
  for (let row = 0; row < input.length; row++) {
    const wkb = shapes[row];
    if (!wkb) continue;
    const before = hits.length;
    matcher!.probe(wkb, distances?.[row], hits);
    lengths[row] = hits.length - before;
  }
  copyInto(reserveLists(output, lengths), hits.items.subarray(0, hits.length));
};

/** SQL for the list of a row's hits. `args` are its geometry, and its distance if it has one. */
export function probeSql(matcher: Matcher, args: readonly string[], printer: QueryPrinter): string {
  const number = ++lastNumber;
  matchers.set(number, matcher);
  printer.onRelease(() => matchers.delete(number));
  const name = printer.runtime.udfs.define("join probe", [INT, geometry(), DOUBLE].slice(0, args.length + 1), arrayOf(INT), kernel);
  return `${name}(${number}, ${args.join(", ")})`;
}
