// Reading, searching and comparing arrays.

import type { FunctionEntry, Signature, SqlContext } from "../../sql/function.js";
import type { Expr } from "../../sql/plan.js";
import { arrayOf, type DataType } from "../../sql/types.js";
import { atLeastZero, joinSql } from "./strings.js";
import { constantText, define, firstType, requireOrderable, typed } from "./support/define.js";
import { distinctSql, elementOf, filterSql, hasNullSql, transformSql, unlessNull } from "./support/lists.js";
import { asWritten, requireCommonType } from "./support/operands.js";
import { extremeSql } from "./support/ordering.js";

/** Unlike `array`, these functions do not turn numbers into strings to match. */
export function arrayAndElement(args: readonly Expr[]): DataType[] | undefined {
  const [items, item] = asWritten(args);
  if (items!.type.kind !== "array") return undefined;
  const common = requireCommonType(
    [{ ...items!, type: elementOf(items) }, item!],
    "The value and the array's elements",
    false,
  );
  return [arrayOf(common), common];
}

const searching = (
  returns: Signature["returns"],
  print: (items: string, item: string, context: SqlContext) => string,
): Signature => ({
  params: "items array<T>, item T",
  coerce: (args) => {
    if (asWritten(args)[1]!.type.kind === "void")
      throw new Error("A search for NULL finds nothing. Use exists or array_compact");
    return arrayAndElement(args);
  },
  returns,
  sql: typed(([items, item], context) => unlessNull([items!, item!], print(items!, item!, context))),
});

const ofTwoArrays = (
  returns: Signature["returns"],
  print: (a: string, b: string, context: SqlContext) => string,
): Signature => ({
  params: "first array<T>, second array<T>",
  coerce: (args) => {
    if (asWritten(args).some(({ type }) => type.kind !== "array")) return undefined;
    const common = requireOrderable(requireCommonType(asWritten(args), "The arrays", false));
    return [common, common];
  },
  returns,
  sql: ([a, b], context) => unlessNull([a!, b!], print(a!, b!, context)),
});

const keeping = (test: "IS NULL" | "IS NOT NULL"): Signature =>
  ofTwoArrays(firstType, (a, b, context) =>
    distinctSql(
      context,
      filterSql(context, a, (item) => `list_position(${b}, ${item}) ${test}`),
      elementOf(context.call),
    ),
  );

const elementAt: Signature[] = [
  {
    params: "items array<T>, position int",
    returns: "T",
    sql: ([items, position]) =>
      `list_extract(${items}, CASE WHEN ${position} = 0 AND ${items} IS NOT NULL THEN error('The positions of element_at count from 1, or from -1 at the end') ELSE ${position} END)`,
  },
  { params: "entries map<K,V>, key K", returns: "V", sql: ([entries, key]) => `map_extract_value(${entries}, ${key})` },
];

function sliceSql([items, start, length]: string[]): string {
  const first = `CASE WHEN ${start} < 0 THEN len(${items}) + ${start} + 1 ELSE CAST(${start} AS BIGINT) END`;
  return `CASE WHEN ${items} IS NULL OR ${start} IS NULL OR ${length} IS NULL THEN NULL
    WHEN ${start} = 0 THEN error('The start of slice counts from 1, or from -1 at the end')
    WHEN ${length} < 0 THEN error('The length of slice cannot be negative')
    WHEN ${first} < 1 THEN [] ELSE list_slice(${items}, ${first}, ${atLeastZero(`(${first} + ${length} - 1)`)}) END`;
}

const extreme = (end: "min" | "max"): Signature => ({
  params: "items array<T>",
  returns: ([items]) => requireOrderable(elementOf(items)),
  sql: ([items], context) => extremeSql(items!, end, context),
});

export const arrayFunctions: readonly FunctionEntry[] = [
  define("size cardinality", "The number of elements or entries, or -1 for NULL.", "size(array(7, 8))", [
    { params: "items array<T>", returns: "int", sql: typed(([items]) => `coalesce(len(${items}), -1)`) },
    {
      params: "entries map<K,V>",
      returns: "int",
      sql: typed(([entries]) => `coalesce(CAST(cardinality(${entries}) AS INTEGER), -1)`),
    },
  ]),
  define("array_size", "The number of elements, or NULL for NULL.", "array_size(array(7, 8))", {
    params: "items array<T>",
    returns: "int",
    sql: typed(([items]) => `len(${items})`),
  }),
  define(
    "element_at try_element_at",
    "An array's element, from 1 or from the end, or a map's value.",
    "element_at(array(7, 8), -1)",
    elementAt,
  ),
  define("get", "An array's element, counted from 0.", "get(array(7, 8), 0)", {
    params: "items array<T>, index int",
    returns: "T",
    sql: ([items, index]) => `list_extract(${items}, greatest(CAST(${index} AS BIGINT) + 1, 0))`,
  }),
  define("slice", "Some elements from a position on, counted from 1 or from the end.", "slice(array(7, 8, 9), 2, 2)", {
    params: "items array<T>, start int, length int",
    returns: firstType,
    sql: typed(sliceSql),
  }),
  define(
    "array_contains",
    "Whether an array holds a value; NULL where it does not but holds a NULL.",
    "array_contains(array(7, 8), 8)",
    searching(
      "boolean",
      (items, item) =>
        `CASE WHEN list_contains(${items}, ${item}) THEN true WHEN NOT ${hasNullSql(items)} THEN false END`,
    ),
  ),
  define(
    "array_position",
    "Where a value first occurs, from 1, or 0.",
    "array_position(array(7, 8), 8)",
    searching("bigint", (items, item) => `coalesce(list_position(${items}, ${item}), 0)`),
  ),
  define(
    "array_remove",
    "An array without the elements that equal a value.",
    "array_remove(array(7, 8, 7), 7)",
    searching(firstType, (items, item, context) =>
      filterSql(context, items, (each) => `${each} IS DISTINCT FROM ${item}`),
    ),
  ),
  define("array_compact", "An array without its NULLs.", "array_compact(array(7, NULL))", {
    params: "items array<T>",
    returns: firstType,
    sql: ([items], context) => filterSql(context, items!, (item) => `${item} IS NOT NULL`),
  }),
  define("array_distinct", "An array with only the first of each value.", "array_distinct(array(8, 7, 8))", {
    params: "items array<T>",
    returns: ([items]) => requireOrderable(items!.type),
    sql: ([items], context) => distinctSql(context, items!, elementOf(context.call)),
  }),
  define(
    "array_union",
    "The distinct elements of two arrays.",
    "array_union(array(7, 8), array(8, 9))",
    ofTwoArrays(firstType, (a, b, context) => distinctSql(context, `list_concat(${a}, ${b})`, elementOf(context.call))),
  ),
  define(
    "array_intersect",
    "The distinct elements that two arrays share.",
    "array_intersect(array(7, 8), array(8, 9))",
    keeping("IS NOT NULL"),
  ),
  define(
    "array_except",
    "The distinct elements of one array that another lacks.",
    "array_except(array(7, 8), array(8, 9))",
    keeping("IS NULL"),
  ),
  define(
    "arrays_overlap",
    "Whether two arrays share a value; NULL where only a NULL might match.",
    "arrays_overlap(array(7, 8), array(8, 9))",
    ofTwoArrays(
      "boolean",
      (a, b) =>
        `CASE WHEN list_has_any(${a}, ${b}) THEN true WHEN len(${a}) = 0 OR len(${b}) = 0 OR NOT (${hasNullSql(a)} OR ${hasNullSql(b)}) THEN false END`,
    ),
  ),
  define("array_min", "The smallest element, ignoring NULLs.", "array_min(array(8, 7))", extreme("min")),
  define("array_max", "The largest element, ignoring NULLs.", "array_max(array(8, 7))", extreme("max")),
  define(
    "array_join",
    "Joins elements with a separator. NULLs are skipped unless given a stand-in.",
    "array_join(array('a', NULL, 'b'), '/')",
    {
      params: "items array<string>, separator string, nullText? string",
      returns: "string",
      sql: (args, context) => {
        const [items, separator, nullText] = args;
        const filled = nullText ? transformSql(context, items!, (item) => `coalesce(${item}, ${nullText})`) : items!;
        return unlessNull(
          args,
          `coalesce(${joinSql(filled, separator!, constantText(context.args[1]) !== undefined, context)}, '')`,
        );
      },
    },
  ),
];
