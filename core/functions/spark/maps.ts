// Building and reading maps. A NULL or repeated key is an error, in Spark and in DuckDB.
import type { FunctionEntry } from "../../sql/function.js";
import type { Expr } from "../../sql/plan.js";
import { arrayOf, type DataType, type MapType, mapOf, STRING, structOf, VOID } from "../../sql/types.js";
import { splitText } from "./patterns.js";
import { define, native, requireOrderable, typed } from "./support/define.js";
import { elementOf, fieldSql, hasNullSql, transformSql, unlessNull } from "./support/lists.js";
import { asWritten, requireCommonType } from "./support/operands.js";

const everyOther = <T>(items: readonly T[], first: number): T[] => items.filter((_, i) => i % 2 === first);

function pairTypes(args: readonly Expr[]): DataType[] {
  if (args.length % 2) throw new Error("map takes pairs of a key and a value");
  const key = requireOrderable(requireCommonType(everyOther(args, 0), "A map's keys"));
  const value = requireCommonType(everyOther(args, 1), "A map's values");
  return args.map((_, i) => (i % 2 ? value : key));
}

function mapOfEntries([entries]: readonly Expr[]): DataType {
  const entry = elementOf(entries);
  if (entry.kind !== "struct" || entry.fields.length !== 2)
    throw new Error("map_from_entries takes an array of structs with two fields");
  return mapOf(entry.fields[0]!.type, entry.fields[1]!.type);
}

function textToMap(text: string, pairDelimiter: string, keyDelimiter: string): Map<string, string | null> {
  const entries = new Map<string, string | null>();
  for (const pair of splitText(text, pairDelimiter, -1)) {
    const [key = "", value = null] = splitText(pair, keyDelimiter, 2);
    if (entries.has(key)) throw new Error(`Map keys must be unique, but "${key}" is repeated`);
    entries.set(key, value);
  }
  return entries;
}

export const mapFunctions: readonly FunctionEntry[] = [
  define("map", "A map of keys and values, given in turn.", "map('lat', 59.9, 'lon', 10.7)", {
    params: "...keysAndValues any",
    coerce: pairTypes,
    returns: ([key, value]) => mapOf(key?.type ?? VOID, value?.type ?? VOID),
    sql: typed((args) => `map([${everyOther(args, 0).join(", ")}], [${everyOther(args, 1).join(", ")}])`),
  }),
  define(
    "map_from_arrays",
    "A map of an array of keys and an array of values.",
    "map_from_arrays(array('a'), array(1))",
    {
      params: "keys array<K>, values array<V>",
      returns: "map<K,V>",
      sql: native("map"),
    },
  ),
  define(
    "map_from_entries",
    "A map of an array of structs, each a key and a value.",
    "map_from_entries(array(struct('a', 1)))",
    {
      params: "entries array<T>",
      returns: mapOfEntries,
      sql: ([entries], context) => {
        const column = (index: number): string =>
          transformSql(context, entries!, (entry) => context.field(entry, elementOf(context.args[0]), index));
        return `CASE WHEN NOT ${hasNullSql(entries!)} THEN map(${column(0)}, ${column(1)}) END`;
      },
    },
  ),
  define("str_to_map", "A map read from text. The delimiters are regular expressions.", "str_to_map('a:1,b:2')", {
    params: "text string, pairDelimiter string = ',', keyDelimiter string = ':'",
    returns: "map<string,string>",
    js: textToMap,
  }),
  define("map_concat", "The entries of several maps in one.", "map_concat(map('a', 1), map('b', 2))", {
    params: "...maps map<K,V>",
    coerce: (args) =>
      asWritten(args).every(({ type }) => type.kind === "map")
        ? args.map(() => requireCommonType(args, "The maps"))
        : undefined,
    returns: (args) => args[0]?.type ?? mapOf(STRING, STRING),
    sql: typed((maps) => {
      const joined = (part: string): string => `list_concat(${maps.map((map) => `${part}(${map})`).join(", ")})`;
      return maps.length ? unlessNull(maps, `map(${joined("map_keys")}, ${joined("map_values")})`) : "map()";
    }),
  }),
  define("map_keys", "A map's keys.", "map_keys(map('a', 1))", {
    params: "entries map<K,V>",
    returns: "array<K>",
    sql: native("map_keys"),
  }),
  define("map_values", "A map's values.", "map_values(map('a', 1))", {
    params: "entries map<K,V>",
    returns: "array<V>",
    sql: native("map_values"),
  }),
  define("map_entries", "A map's entries, as structs of a key and a value.", "map_entries(map('a', 1))", {
    params: "entries map<K,V>",
    returns: ([entries]) => {
      const { key, value } = entries!.type as MapType;
      return arrayOf(
        structOf([
          { name: "key", type: key },
          { name: "value", type: value },
        ]),
      );
    },
    sql: ([entries], context) =>
      transformSql(context, `map_entries(${entries})`, (entry) =>
        context.struct([fieldSql(entry, "key"), fieldSql(entry, "value")], elementOf(context.call)),
      ),
  }),
  define("map_contains_key", "Whether a map has a key.", "map_contains_key(map('a', 1), 'a')", {
    params: "entries map<K,V>, key K",
    returns: "boolean",
    sql: native("map_contains"),
  }),
];
