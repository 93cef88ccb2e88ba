// The periods that hold a time. They are spelt with other functions, so that a cluster needs no rule of its own.
import type { ExprBuilder, FunctionEntry } from "../../sql/function.js";
import { columnOf, type Expr, literalOf, newAttribute } from "../../sql/plan.js";
import { arrayOf, BIGINT, type DataType, STRING, structOf, TIMESTAMP, TIMESTAMP_NTZ } from "../../sql/types.js";
import { absolute } from "./support/decimals.js";
import { define, requireText } from "./support/define.js";
import { CALENDAR_INTERVAL, countOf, DAY_TIME, intervalOf, parseInterval } from "./support/intervals.js";

function durationMicros(text: string): bigint {
  const span = parseInterval(text, CALENDAR_INTERVAL);
  if (!span || span.months)
    throw new Error(`"${text}" is not a duration such as '10 minutes'. For months, use date_trunc`);
  return countOf(span, CALENDAR_INTERVAL);
}

function durationsOf([, ...texts]: readonly Expr[]): Record<"length" | "slide" | "offset", bigint> {
  const [length = 0n, slide = length, offset = 0n] = texts.map((text) =>
    durationMicros(requireText(text, "A window's duration")),
  );
  if (length <= 0n || slide <= 0n) throw new Error("A window's duration and slide must be positive");
  if (slide > length) throw new Error("A window's slide cannot be longer than its duration, which comes first");
  if (absolute(offset) >= slide) throw new Error("A window's offset must be shorter than its slide");
  return { length, slide, offset };
}

const periodType = (time: DataType): DataType => structOf(["start", "end"].map((name) => ({ name, type: time })));
const micros = (count: bigint): Expr => literalOf(count, BIGINT);
const span = (count: bigint): Expr => literalOf(intervalOf(count, DAY_TIME), DAY_TIME);

function periodsOf(args: readonly Expr[], { call, cast }: ExprBuilder): Expr {
  const { length, slide, offset } = durationsOf(args);
  const time = args[0]!;
  const elapsed = call("pmod", call("unix_micros", cast(call("-", time, span(offset)), TIMESTAMP)), micros(slide));
  const latest = call("-", time, call("*", span(1n), elapsed));
  const periodFrom = (start: Expr): Expr =>
    call("named_struct", literalOf("start", STRING), start, literalOf("end", STRING), call("+", start, span(length)));
  if (slide === length) return call("case", call("isnotnull", time), periodFrom(latest));

  const earlier = call("div", call("-", micros(length - 1n), elapsed), micros(slide));
  const starts = call("sequence", call("-", latest, call("*", span(slide), earlier)), latest, span(slide));
  const start = newAttribute("start", time.type);
  const body = periodFrom(columnOf(start));
  return call("transform", starts, { kind: "lambda", params: [start], body, type: body.type });
}

const TIME_TYPES = [TIMESTAMP, TIMESTAMP_NTZ];

export const timeWindowFunctions: readonly FunctionEntry[] = [
  define(
    "window",
    "The start and end of the period that holds a time. With a shorter slide, periods overlap, and each gives a row.",
    "window(TIMESTAMP '2025-06-01 14:37:00', '15 minutes')",
    TIME_TYPES.map((type) => ({
      params: `time ${type.kind}, duration string, slide? string, offset? string`,
      returns: (args) => {
        const { length, slide } = durationsOf(args);
        return slide === length ? periodType(type) : arrayOf(periodType(type));
      },
      expand: periodsOf,
    })),
    { columnName: () => "window" },
  ),
  define(
    "window_time",
    "The last microsecond of a period that window gave.",
    "window_time(window(TIMESTAMP '2025-06-01 14:37:00', '1 hour'))",
    TIME_TYPES.map((type) => ({
      params: `period struct<start:${type.kind},end:${type.kind}>`,
      returns: type.kind,
      expand: ([period], { call }) => call("-", { kind: "field", child: period!, index: 1, type }, span(1n)),
    })),
  ),
];
