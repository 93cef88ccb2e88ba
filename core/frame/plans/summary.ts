// The table that `describe` and `summary` give.
import { didYouMean } from "../../sql/errors.js";
import { literalFor } from "../../sql/literal.js";
import type { Expression } from "../../sql/syntax.js";
import { DOUBLE, isNumeric, STRING } from "../../sql/types.js";
import { aliased, call, nameOf, refer } from "../columns/operands.js";
import { derive, sourceOf } from "./derive.js";

/** `number` is the value as a number, which for text means a cast. */
type Statistic = (value: Expression, number: Expression) => Expression;

const STATISTICS = new Map<string, Statistic>([
  ["count", (value) => call("count", value)],
  ["count_distinct", (value) => ({ kind: "call", name: "count", args: [value], distinct: true })],
  ["approx_count_distinct", (value) => call("approx_count_distinct", value)],
  ["mean", (_, number) => call("avg", number)],
  ["stddev", (_, number) => call("stddev_samp", number)],
  ["min", (value) => call("min", value)],
  ["max", (value) => call("max", value)],
]);

function statisticFor(name: string): Statistic {
  const percent = /^\d+(\.\d+)?%$/.test(name) ? Number.parseFloat(name) : Number.NaN;
  if (percent <= 100)
    return (_, number) => call("percentile_approx", number, { kind: "literal", value: percent / 100, type: DOUBLE });
  const statistic = STATISTICS.get(name.toLowerCase());
  if (statistic) return statistic;
  const hint =
    didYouMean(name, STATISTICS.keys()) || ` Use ${[...STATISTICS.keys()].join(", ")}, or a percentile such as 75%.`;
  throw new RangeError(`Unknown statistic "${name}".${hint}`);
}

/** Computes every cell in one pass, as one wide row, and then folds that into a row for each statistic. */
export function summarized<Frame extends object>(frame: Frame, names: readonly string[]): Frame {
  const statistics = names.map(statisticFor);
  const input = sourceOf(frame);
  return derive(frame, (existing) => {
    const columns = existing.filter(({ type }) => isNumeric(type) || type.kind === "string");
    const cells = statistics.flatMap((statistic, row) =>
      columns.map((column, i) => {
        const value = refer(column);
        const number: Expression = isNumeric(column.type) ? value : { kind: "cast", child: value, type: DOUBLE };
        return aliased({ kind: "cast", child: statistic(value, number), type: STRING }, `s${row}_${i}`);
      }),
    );
    const rows = names.flatMap((name, row) => [literalFor(name), ...columns.map((_, i) => nameOf(`s${row}_${i}`))]);
    const table = aliased(
      call("stack", literalFor(names.length), ...rows),
      "summary",
      ...columns.map(({ name }) => name),
    );
    return {
      kind: "select",
      from: cells.length > 0 ? { kind: "select", from: input, items: cells } : undefined,
      items: [table],
    };
  });
}
