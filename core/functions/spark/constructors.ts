// Building arrays and structs, and reading one element.
import type { FunctionEntry } from "../../sql/function.js";
import { arrayOf, structOf, VOID } from "../../sql/types.js";
import { type ColumnName, constantNumber, define, requireText, typed } from "./support/define.js";

const structName: ColumnName = (args, call) =>
  `${call.name}(${args.filter((_, i) => call.name !== "struct" || i % 2 === 1).join(", ")})`;

export const constructors: readonly FunctionEntry[] = [
  define(
    "[]",
    "An array's element, counted from 0, or a map's value.",
    "array(7, 8)[1]",
    [
      {
        params: "items array<T>, index int",
        returns: "T",
        sql: ([items, index], { args }) => {
          const position = constantNumber(args[1]);
          if (position !== undefined) return `list_extract(${items}, ${Math.max(position + 1, 0)})`;
          return `list_extract(${items}, greatest(CAST(${index} AS BIGINT) + 1, 0))`;
        },
      },
      {
        params: "entries map<K,V>, key K",
        returns: "V",
        sql: ([entries, key]) => `map_extract_value(${entries}, ${key})`,
      },
    ],
    { hidden: true, columnName: ([child, key]) => `${child}[${key}]` },
  ),
  define("array", "An array of the arguments.", "array(1, 2, 3)", {
    params: "...items T",
    returns: (args) => arrayOf(args[0]?.type ?? VOID),
    sql: typed((args) => `[${args.join(", ")}]`),
  }),
  define(
    "named_struct struct",
    "A struct of names and values; struct takes the values alone.",
    "named_struct('x', 1, 'y', 2)",
    {
      params: "...namesAndValues any",
      returns: (args) => {
        if (args.length % 2) throw new Error("named_struct takes pairs of a name and a value");
        return structOf(
          args.flatMap(({ type }, i) => (i % 2 ? [{ name: requireText(args[i - 1], "A field's name"), type }] : [])),
        );
      },
      sql: (args, context) =>
        context.struct(
          args.filter((_, i) => i % 2 === 1),
          context.type,
        ),
    },
    { columnName: structName },
  ),
];
