// Making arrays from other arrays and from ranges.

import { commonType, isYearMonth } from "../../sql/coercion.js";
import type { FunctionEntry, Signature, SqlContext } from "../../sql/function.js";
import { constantOf, type Expr } from "../../sql/plan.js";
import {
  type ArrayType,
  arrayOf,
  BINARY,
  type DataType,
  INT,
  isDatetime,
  isIntegral,
  isNested,
  STRING,
  structOf,
  VOID,
} from "../../sql/types.js";
import { arrayAndElement } from "./arrays.js";
import { define, firstType, requireOrderable, typed, typesOf } from "./support/define.js";
import { countSql, isCountedInterval } from "./support/intervals.js";
import { elementOf, hasNullSql, positionsSql, transformSql, unlessNull } from "./support/lists.js";
import { requireCommonType } from "./support/operands.js";
import { sortSql } from "./support/ordering.js";

const MAX_SEQUENCE_LENGTH = 100_000_000;

function concatTypes(args: readonly Expr[]): DataType[] | undefined {
  const all = (kind: string): boolean => args.length > 0 && args.every(({ type }) => type.kind === kind);
  if (!all("array") && args.some(({ type }) => isNested(type))) return undefined;
  const type = all("array") ? requireCommonType(args, "The arrays") : all("binary") ? BINARY : STRING;
  return args.map(() => type);
}

const adding = (print: (items: string, item: string) => string): Signature => ({
  params: "items array<T>, item T",
  coerce: arrayAndElement,
  returns: firstType,
  sql: ([items, item]) => unlessNull([items!], print(items!, item!)),
});

const nullsSql = (count: string, context: SqlContext): string =>
  `list_resize(CAST([] AS ${context.typeSql(context.type)}), greatest(${count}, 0))`;

function insertSql([items, position, item]: string[], context: SqlContext): string {
  const before = `(CASE WHEN ${position} > 0 THEN ${position} - 1 ELSE len(${items}) + ${position} + 1 END)`;
  const kept = `greatest(${before}, 0)`;
  const parts = [
    `list_resize(${items}, ${kept})`,
    `[${item}]`,
    nullsSql(`-${before}`, context),
    `list_slice(${items}, ${kept} + 1, len(${items}))`,
  ];
  const inserted = `CASE WHEN ${position} = 0 THEN error('The positions of array_insert count from 1, or from -1 at the end') ELSE list_concat(${parts.join(", ")}) END`;
  return unlessNull([items!, position!], inserted);
}

function zippedName(list: Expr, index: number): string {
  if (list.kind === "column") return list.attribute.name;
  return list.kind === "field" && list.child.type.kind === "struct"
    ? list.child.type.fields[list.index]!.name
    : String(index);
}

function sequenceTypes([start, stop, step]: readonly Expr[]): DataType[] | undefined {
  const numbers = commonType(typesOf(step ? [start!, stop!, step] : [start!, stop!]), false);
  if (numbers && isIntegral(numbers)) return [numbers, numbers, numbers];
  const times = commonType([start!.type, stop!.type], false);
  return times && isDatetime(times) && (!step || step.type.kind === "interval")
    ? [times, times, step?.type ?? VOID]
    : undefined;
}

/** `span` and `stride` are integers, and `at` gives the element that many strides from the start. */
function stepsSql(span: string, stride: string, context: SqlContext, at: (n: string) => string): string {
  const count = `CASE WHEN ${span} = 0 THEN 0
    WHEN sign(${span}) <> sign(${stride}) THEN error('The step of sequence must lead from its start towards its stop')
    WHEN ${span} // ${stride} >= ${MAX_SEQUENCE_LENGTH} THEN error('A sequence can have at most ${MAX_SEQUENCE_LENGTH} elements. Use range')
    ELSE CAST(${span} // ${stride} AS BIGINT) END`;
  return transformSql(context, `generate_series(0, ${count})`, at);
}

function sequenceSql(args: string[], context: SqlContext): string {
  const [start, stop, step] = args;
  const direction = `(CASE WHEN ${start} <= ${stop} THEN 1 ELSE -1 END)`;
  if (isIntegral(context.args[0]!.type)) {
    const stride = step ?? direction;
    return unlessNull(
      args,
      stepsSql(`(CAST(${stop} AS HUGEINT) - ${start})`, stride, context, (n) => `${start} + ${n} * ${stride}`),
    );
  }
  const stepType = context.args[2]?.type;
  const interval = step ?? `to_days(${direction})`;
  const span = `(epoch_us(${stop}) - epoch_us(${start}))`;
  if (!stepType || (isCountedInterval(stepType) && !isYearMonth(stepType))) {
    const stride = `epoch_us(${interval})`;
    return unlessNull(
      args,
      stepsSql(span, stride, context, (n) => `make_timestamp(epoch_us(${start}) + ${n} * ${stride})`),
    );
  }
  // Months vary in length, so step as if each had 28 days and drop what passes the stop.
  const months = countSql(interval, { kind: "interval", from: "month", to: "month" });
  const stride = `(epoch_us(${interval} - to_months(CAST(${months} AS INTEGER))) + ${months} * 2419200000000)`;
  const candidates = stepsSql(span, stride, context, (n) => `${start} + ${interval} * CAST(${n} AS INTEGER)`);
  return unlessNull(
    args,
    `list_filter(${candidates}, ${context.lambda(1, (time) => `${time} BETWEEN least(${start}, ${stop}) AND greatest(${start}, ${stop})`)})`,
  );
}

export const arrayBuilders: readonly FunctionEntry[] = [
  define("concat", "Joins texts, bytes or arrays end to end. Any NULL gives NULL.", "concat('quay ', 7)", {
    params: "...parts any",
    coerce: concatTypes,
    returns: (args) => args[0]?.type ?? STRING,
    sql: (args, { type }) =>
      type.kind === "array" ? unlessNull(args, `list_concat(${args.join(", ")})`) : args.join(" || ") || "''",
  }),
  define("reverse", "A text or an array backwards.", "reverse(array(7, 8))", [
    {
      params: "text string",
      returns: "string",
      // DuckDB keeps an accent with its letter, and CR with LF.
      sql: ([text], context) =>
        `CASE WHEN regexp_matches(${text}, '[^ -~]') THEN ${context.fallback()} ELSE reverse(${text}) END`,
      js: (text: string) => [...text].reverse().join(""),
    },
    { params: "items array<T>", returns: firstType, sql: ([items]) => `list_reverse(${items})` },
  ]),
  define(
    "array_append",
    "An array with a value added at its end.",
    "array_append(array(7), 8)",
    adding((items, item) => `list_concat(${items}, [${item}])`),
  ),
  define(
    "array_prepend",
    "An array with a value added at its start.",
    "array_prepend(array(8), 7)",
    adding((items, item) => `list_concat([${item}], ${items})`),
  ),
  define(
    "array_insert",
    "An array with a value put at a position, from 1 or from the end. NULLs fill any gap.",
    "array_insert(array(7, 9), 2, 8)",
    {
      params: "items array<T>, position int, item T",
      coerce: ([items, , item]) => arrayAndElement([items!, item!])?.toSpliced(1, 0, INT),
      returns: firstType,
      sql: insertSql,
    },
  ),
  define("array_repeat", "An array of one value, a number of times.", "array_repeat('x', 3)", {
    params: "item T, count int",
    returns: "array<T>",
    sql: ([item, count], context) => transformSql(context, `generate_series(1, ${count})`, () => item!),
  }),
  define("flatten", "The elements of an array's arrays, in one array.", "flatten(array(array(7), array(8, 9)))", {
    params: "arrays array<array<T>>",
    returns: "array<T>",
    sql: ([arrays]) => `CASE WHEN NOT ${hasNullSql(arrays!)} THEN flatten(${arrays}) END`,
  }),
  define(
    "arrays_zip",
    "An array of structs, the nth of which holds the nth element of each array.",
    "arrays_zip(array(7, 8), array('a', 'b'))",
    {
      params: "first array<any>, ...more array<any>",
      coerce: (args) =>
        args.every(({ type }) => ["array", "void"].includes(type.kind))
          ? typesOf(args).map((type) => (type.kind === "void" ? arrayOf(VOID) : type))
          : undefined,
      returns: (args) =>
        arrayOf(structOf(args.map((list, i) => ({ name: zippedName(list, i), type: elementOf(list) })))),
      sql: (lists, context) => {
        const row = (n: string): string =>
          context.struct(
            lists.map((list) => `list_extract(${list}, ${n})`),
            (context.type as ArrayType).element,
          );
        return unlessNull(lists, transformSql(context, positionsSql(lists), row));
      },
    },
  ),
  define(
    "sort_array",
    "A sorted array. NULLs come first when ascending, and last when descending.",
    "sort_array(array(8, NULL, 7), false)",
    {
      params: "items array<T>, ascending boolean = true",
      returns: ([items, ascending]) => {
        if (typeof constantOf(ascending) !== "boolean")
          throw new Error("The second argument of sort_array must be true or false");
        return requireOrderable(items!.type);
      },
      sql: ([items], context) => {
        const [direction, nulls] = constantOf(context.args[1])
          ? (["ASC", "FIRST"] as const)
          : (["DESC", "LAST"] as const);
        return sortSql(items!, elementOf(context.call), direction, nulls, context);
      },
    },
  ),
  define(
    "shuffle",
    "An array in random order.",
    "shuffle(array(7, 8, 9))",
    {
      params: "items array<T>",
      returns: firstType,
      sql: ([items], context) =>
        `list_select(${items}, list_grade_up(${transformSql(context, items!, () => "random()")}))`,
    },
    { volatile: true },
  ),
  define("sequence", "The integers, dates or times from a start to a stop, both included.", "sequence(1, 9, 2)", {
    params: "start any, stop any, step? any",
    coerce: sequenceTypes,
    returns: ([start]) => arrayOf(start!.type),
    sql: typed(sequenceSql),
  }),
];
