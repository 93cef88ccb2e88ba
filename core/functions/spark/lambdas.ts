// Functions that take a lambda.

import { commonType } from "../../sql/coercion.js";
import type { FunctionEntry, Signature, SqlContext } from "../../sql/function.js";
import type { Expr } from "../../sql/plan.js";
import {
  arrayOf,
  type DataType,
  INT,
  isIntegral,
  type MapType,
  mapOf,
  sameType,
  typeName,
  withSrid,
} from "../../sql/types.js";
import { type ColumnName, define, firstType, requireOrderable } from "./support/define.js";
import {
  distinctSql,
  elementOf,
  fieldSql,
  filterSql,
  hasNullSql,
  positionsSql,
  transformSql,
  unlessNull,
} from "./support/lists.js";
import { sortSql } from "./support/ordering.js";

const mapType = (entries: Expr | undefined): MapType => entries!.type as MapType;
const elementAndIndex = ([items]: readonly Expr[]): DataType[] => [elementOf(items), INT];
const keyAndValue = ([entries]: readonly Expr[]): DataType[] => [mapType(entries).key, mapType(entries).value];

const onElement =
  (context: SqlContext) =>
  (item: string, position: string): string =>
    context.apply(1, item, `CAST(${position} - 1 AS INTEGER)`);
const onEntry =
  (context: SqlContext) =>
  (entry: string): string =>
    context.apply(1, fieldSql(entry, "key"), fieldSql(entry, "value"));

function checkCondition([collection, condition]: readonly Expr[]): DataType {
  if (condition!.type.kind === "boolean" || condition!.type.kind === "void") return collection!.type;
  throw new Error(`The lambda must give a boolean, but gives ${typeName(condition!.type)}`);
}

/** One `decisive` answer settles it; otherwise a NULL leaves it unknown. */
const quantifier = (decisive: boolean): Signature => ({
  params: "items array<T>, condition function",
  lambda: ([items]) => [elementOf(items)],
  returns: (args) => checkCondition(args) && { kind: "boolean" },
  sql: ([items], context) =>
    context.bind(
      transformSql(context, items!, (item) => `CAST(${context.apply(1, item)} AS BOOLEAN)`),
      (answers) =>
        `CASE WHEN list_contains(${answers}, ${decisive}) THEN ${decisive} WHEN NOT ${hasNullSql(answers)} THEN ${!decisive} END`,
    ),
});

/** Each step of a fold may give a geometry another SRID. */
const totalType = (total: Expr | undefined): DataType => withSrid(total!.type, "varies");

function foldedType([, initial, merge, finish]: readonly Expr[]): DataType {
  if (sameType(initial!.type, merge!.type)) return (finish ?? initial)!.type;
  throw new Error(
    `The initial value is ${typeName(initial!.type)}, but the lambda gives ${typeName(merge!.type)}. CAST one to the other's type`,
  );
}

/** DuckDB's accumulator must have the elements' type, so both travel in one struct. */
function foldSql([items, initial]: string[], context: SqlContext): string {
  const step = (total: string, item: string): string => `{'total': ${total}, 'item': ${item}}`;
  const first = step(initial!, context.literal(null, elementOf(context.args[0])));
  const rest = transformSql(context, items!, (item) => step(context.literal(null, context.args[1]!.type), item));
  const merge = context.lambda(2, (sofar, next) =>
    step(context.apply(2, fieldSql(sofar, "total"), fieldSql(next, "item")), fieldSql(next, "item")),
  );
  const total = fieldSql(`list_reduce(list_concat([${first}], ${rest}), ${merge})`, "total");
  return unlessNull([items!], context.args[3] ? context.bind(total, (value) => context.apply(3, value)) : total);
}

/** An element's place is the number of elements that the comparator puts before it. */
function sortBySql([items]: string[], context: SqlContext): string {
  const before = (item: string): string =>
    filterSql(
      context,
      items!,
      (other) => `coalesce(${context.apply(1, other, item)}, error('The comparator of array_sort gave NULL')) < 0`,
    );
  const places = transformSql(
    context,
    items!,
    (item, position) => `len(${before(item)}) * len(${items}) + ${position}`,
  );
  return `CASE WHEN len(${items}) < 2 THEN ${items} ELSE list_select(${items}, list_grade_up(${places})) END`;
}

function zippedKey([first, second]: readonly Expr[]): DataType {
  const key = commonType([mapType(first).key, mapType(second).key], false);
  if (!key) throw new Error("The keys of both maps must share a type");
  return key;
}

function zipMapsSql([first, second]: string[], context: SqlContext): string {
  const value = (key: string): string =>
    context.apply(2, key, `map_extract_value(${first}, ${key})`, `map_extract_value(${second}, ${key})`);
  const keys = distinctSql(context, `list_concat(map_keys(${first}), map_keys(${second}))`, mapType(context.call).key);
  return unlessNull(
    [first!, second!],
    context.bind(keys, (all) => `map(${all}, ${transformSql(context, all, value)})`),
  );
}

const VARIABLE = "namedlambdavariable()";
const foldName: ColumnName = (args, call) =>
  `${call.name}(${args.join(", ")}${args.length < 4 ? `, lambdafunction(${VARIABLE}, ${VARIABLE})` : ""})`;
const DEFAULT_COMPARATOR =
  "lambdafunction((IF(((@ IS NULL) AND (@ IS NULL)), 0, (IF((@ IS NULL), 1, (IF((@ IS NULL), -1, (IF((@ < @), -1, (IF((@ > @), 1, 0)))))))))), @, @)".replaceAll(
    "@",
    VARIABLE,
  );

export const lambdaFunctions: readonly FunctionEntry[] = [
  define(
    "transform",
    "An array of a lambda's result for each element and its index.",
    "transform(array(7, 8), (x, i) -> x * i)",
    {
      params: "items array<T>, change function",
      lambda: elementAndIndex,
      returns: ([, change]) => arrayOf(change!.type),
      sql: ([items], context) => transformSql(context, items!, onElement(context)),
    },
  ),
  define("filter", "The elements for which a lambda holds.", "filter(array(7, 8), x -> x > 7)", {
    params: "items array<T>, condition function",
    lambda: elementAndIndex,
    returns: checkCondition,
    sql: ([items], context) => filterSql(context, items!, onElement(context)),
  }),
  define("exists", "Whether a lambda holds for any element.", "exists(array(7, 8), x -> x > 7)", quantifier(true)),
  define("forall", "Whether a lambda holds for every element.", "forall(array(7, 8), x -> x > 7)", quantifier(false)),
  define(
    "aggregate reduce",
    "Folds an array into one value, starting from an initial one.",
    "aggregate(array(7, 8), 0, (sum, x) -> sum + x)",
    {
      params: "items array<T>, initial any, merge function, finish? function",
      lambda: ([items, initial], index) =>
        index === 2 ? [totalType(initial), elementOf(items)] : [totalType(initial)],
      coerce: ([items, initial, merge]) => [items!.type, totalType(initial), totalType(merge)],
      returns: foldedType,
      sql: foldSql,
    },
    { columnName: foldName },
  ),
  define(
    "zip_with",
    "An array of a lambda's result for each pair of elements. NULLs pad the shorter array.",
    "zip_with(array(7, 8), array(1, 2), (a, b) -> a + b)",
    {
      params: "first array<K>, second array<V>, merge function",
      lambda: ([first, second]) => [elementOf(first), elementOf(second)],
      returns: ([, , merge]) => arrayOf(merge!.type),
      sql: ([first, second], context) =>
        unlessNull(
          [first!, second!],
          transformSql(context, positionsSql([first!, second!]), (n) =>
            context.apply(2, `list_extract(${first}, ${n})`, `list_extract(${second}, ${n})`),
          ),
        ),
    },
  ),
  define(
    "array_sort",
    "A sorted array, with NULLs last, or in the order of a comparator.",
    "array_sort(array(8, NULL, 7))",
    [
      {
        params: "items array<T>",
        returns: ([items]) => requireOrderable(items!.type),
        sql: ([items], context) => sortSql(items!, elementOf(context.call), "ASC", "LAST", context),
      },
      {
        params: "items array<T>, comparator function",
        lambda: ([items]) => [elementOf(items), elementOf(items)],
        returns: (args) => {
          if (!isIntegral(args[1]!.type))
            throw new Error(`The comparator must give an integer, but gives ${typeName(args[1]!.type)}`);
          return firstType(args);
        },
        sql: sortBySql,
      },
    ],
    { columnName: ([items, comparator = DEFAULT_COMPARATOR]) => `array_sort(${items}, ${comparator})` },
  ),
  define("map_filter", "The entries for which a lambda holds.", "map_filter(map('a', 1, 'b', 2), (k, v) -> v > 1)", {
    params: "entries map<K,V>, condition function",
    lambda: keyAndValue,
    returns: checkCondition,
    sql: ([entries], context) => `map_from_entries(${filterSql(context, `map_entries(${entries})`, onEntry(context))})`,
  }),
  define(
    "transform_keys",
    "A map with a lambda's result as each key.",
    "transform_keys(map('a', 1), (k, v) -> upper(k))",
    {
      params: "entries map<K,V>, change function",
      lambda: keyAndValue,
      returns: ([entries, change]) => mapOf(change!.type, mapType(entries).value),
      sql: ([entries], context) =>
        `map(${transformSql(context, `map_entries(${entries})`, onEntry(context))}, map_values(${entries}))`,
    },
  ),
  define(
    "transform_values",
    "A map with a lambda's result as each value.",
    "transform_values(map('a', 1), (k, v) -> v + 1)",
    {
      params: "entries map<K,V>, change function",
      lambda: keyAndValue,
      returns: ([entries, change]) => mapOf(mapType(entries).key, change!.type),
      sql: ([entries], context) =>
        `map(map_keys(${entries}), ${transformSql(context, `map_entries(${entries})`, onEntry(context))})`,
    },
  ),
  define(
    "map_zip_with",
    "A map of a lambda's result for each key of either map and its two values.",
    "map_zip_with(map('a', 1), map('a', 2), (k, x, y) -> x + y)",
    {
      params: "first map<K,V>, second map<K,T>, merge function",
      lambda: (args) => [zippedKey(args), mapType(args[0]).value, mapType(args[1]).value],
      returns: (args) => mapOf(zippedKey(args), args[2]!.type),
      sql: zipMapsSql,
    },
  ),
];
