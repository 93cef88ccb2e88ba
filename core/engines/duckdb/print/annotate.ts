// Whole-frame functions, such as clustering: store the input, compute the new column here, and set the two side by side.
import type { FrameColumn } from "../../../sql/function.js";
import type { Relation } from "../../../sql/plan.js";
import { BOOLEAN } from "../../../sql/types.js";
import type { ColumnChunk } from "../../engine.js";
import { typeSql } from "../physical.js";
import { VECTOR_SIZE } from "../vectors/layout.js";
import { nameOf, selectList } from "./columns.js";
import type { QueryPrinter } from "./relations.js";

function* chunksOf(column: FrameColumn, rowCount: number): Iterable<ColumnChunk> {
  for (let start = 0; start < rowCount; start += VECTOR_SIZE) {
    const rows = Array.from({ length: Math.min(VECTOR_SIZE, rowCount - start) }, (_, i) => start + i);
    yield [rows.map((row) => column(row)), rows.map((row) => column.keeps?.(row) ?? true)];
  }
}

export async function printAnnotation(
  plan: Extract<Relation, { kind: "annotate" }>,
  printer: QueryPrinter,
): Promise<string> {
  const { runtime, options } = printer;
  const { call, attribute } = plan;
  const input = await printer.materialize(await printer.relation(plan.input));
  const counted = await runtime.use(options, (connection) => connection.runAndReadAll(`SELECT count(*) FROM ${input}`));
  const rowCount = Number(counted.value(0, 0));

  await printer.prepareSubqueries(call.args);
  const args = `SELECT ${selectList(call.args.map((arg) => `CAST(${printer.expressions.print(arg)} AS ${typeSql(arg.type)})`))} FROM ${input}`;
  const fields = call.args.map(({ type }, i) => ({ name: `_${i}`, type }));
  const rows = { [Symbol.asyncIterator]: () => runtime.streamSql(args, fields, options)[Symbol.asyncIterator]() };
  const column = await call.signature.overFrame!(rows, call, {
    rowCount,
    settings: options.settings,
    signal: options.signal,
  });

  const results = await runtime.tables.load(
    [attribute, { name: "kept", type: BOOLEAN }],
    chunksOf(column, rowCount),
    options,
  );
  printer.onRelease(() => runtime.tables.drop(results));
  return `SELECT ${[...plan.input.output.map(nameOf), `c0 AS ${nameOf(attribute)}`].join(", ")} FROM ${input} POSITIONAL JOIN ${results} WHERE c1`;
}
