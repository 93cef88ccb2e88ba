// Functions of JSON text.

import type { FunctionEntry, SqlTemplate } from "../../sql/function.js";
import { memoize } from "../../sql/memoize.js";
import { arrayOf, type DataType, isNested, STRING, structOf, typeName } from "../../sql/types.js";
import { callWithNulls, constantText, define, namedAs, requireText, textSql } from "./support/define.js";
import { bareText, type Json, jsonText, parseJson } from "./support/json-tree.js";
import { fromJson, inferJsonType, MISFIT, schemaText, toJson } from "./support/json-values.js";
import { checkedOptions, convertingSql, malformedRecord, type Options, schemaArgument } from "./support/record-text.js";

const EVERY = Symbol("every element");
type Step = string | number | typeof EVERY;

const readPath = memoize((path): Step[] | undefined => {
  const matches = [...path.slice(1).matchAll(/\[(\d+|\*)\]|\.([^.[]+)|\['([^'?]+)'\]/gy)];
  if (!path.startsWith("$") || matches.map(([all]) => all).join("") !== path.slice(1)) return undefined;
  return matches.map(([, index, name, quoted]) =>
    index ? (index === "*" ? EVERY : Number(index)) : (name ?? quoted!),
  );
});

/** What a path leads to. Under `[*]` that is an array, except that at the top a lone match stands by itself. */
function follow(json: Json | undefined, [step, ...rest]: readonly Step[], outermost: boolean): Json | undefined {
  if (step === undefined || json === undefined) return json;
  if (typeof step === "string")
    return json instanceof Map ? follow(json.get(step) ?? undefined, rest, outermost) : undefined;
  if (!Array.isArray(json)) return undefined;
  if (step !== EVERY) return follow(json[step], rest, outermost && rest[0] !== EVERY);
  const flattens = rest[0] === EVERY;
  const found = json
    .map((item) => follow(item, flattens ? rest.slice(1) : rest, false))
    .filter((item) => item !== undefined);
  if (flattens) return found.flat(Infinity as 1) as Json[];
  if (found.length === 0) return undefined;
  return outermost && found.length === 1 ? found[0] : found;
}

function getJsonObject(text: string, path: string): string | undefined {
  const steps = readPath(path);
  const found = steps && follow(parseJson(text), steps, true);
  if (found === undefined) return undefined;
  return steps!.includes(EVERY) || found === null ? jsonText(found) : bareText(found);
}

/** DuckDB finds strings and plain integers; Spark rewrites other values in its own way. */
const getJsonObjectSql: SqlTemplate = ([text], context) => {
  const path = constantText(context.args[1]);
  if (!path || !/^\$(\.\w+|\[\d{1,9}\])+$/.test(path)) return undefined;
  const found = `json_extract(CASE WHEN json_valid(${text}) THEN ${text} END, ${textSql(context, path)})`;
  return context.bind(
    found,
    (json) =>
      `CASE WHEN json_type(${json}) IN ('VARCHAR', 'BOOLEAN', 'UBIGINT', 'BIGINT') THEN json_extract_string(${json}, '$') ELSE ${context.fallback()} END`,
  );
};

function readRecord(text: string, type: DataType, options: Options): unknown {
  if (text.trim() === "") return undefined;
  const json = parseJson(text);
  const wrapped = json instanceof Map && type.kind === "array" && type.element.kind === "struct" ? [json] : json;
  const value = json === undefined || json === null ? MISFIT : fromJson(wrapped, type, options);
  return value === MISFIT ? malformedRecord(text, type, options) : value;
}

function schemaOfJson(text: string): string {
  const json = parseJson(text);
  if (json === undefined) throw new Error(`This is not JSON: ${text.slice(0, 200)}`);
  return schemaText(inferJsonType(json));
}

function jsonTuple([text, ...names]: unknown[]): unknown[] {
  const json = text === null ? undefined : parseJson(text as string);
  const field = (name: unknown): string | null =>
    json instanceof Map ? (bareText(json.get(name as string)) ?? null) : null;
  return [Object.fromEntries(names.map((name, i) => [`c${i}`, field(name)]))];
}

export const jsonFunctions: readonly FunctionEntry[] = [
  define(
    "get_json_object",
    "The part of some JSON that a path such as $.a[0].b leads to.",
    `get_json_object('{"tags": ["bar", "pub"]}', '$.tags[1]')`,
    {
      params: "json string, path string",
      returns: "string",
      sql: getJsonObjectSql,
      js: getJsonObject,
    },
  ),
  define(
    "json_tuple",
    "A row of some top-level fields of a JSON object.",
    `json_tuple('{"a": 1, "b": "x"}', 'a', 'b')`,
    {
      params: "json string, field string, ...more string",
      returns: (args) => arrayOf(structOf(args.slice(1).map((_, i) => ({ name: `c${i}`, type: STRING })))),
      sql: (args, context) => callWithNulls("json_tuple", args, context, jsonTuple),
    },
    { kind: "generator" },
  ),
  define(
    "from_json",
    "Reads JSON as a struct, array or map with a schema.",
    `from_json('{"lat": 59.9}', 'lat DOUBLE')`,
    {
      params: "json string, schema string, options? map<string,string>",
      returns: ([, schema]) => schemaArgument(schema!),
      sql: ([text], context) =>
        convertingSql(text!, context, 2, (json: string, options) => readRecord(json, context.type, options)),
    },
    { columnName: (args, call) => (call.type.kind === "map" ? "entries" : `from_json(${args[0]})`) },
  ),
  define(
    "to_json",
    "A struct, array or map as JSON.",
    "to_json(named_struct('lat', 59.9))",
    {
      params: "value any, options? map<string,string>",
      returns: ([value]) => {
        if (!isNested(value!.type))
          throw new Error(`to_json takes a struct, array or map, not ${typeName(value!.type)}`);
        return STRING;
      },
      sql: ([value], context) =>
        convertingSql(value!, context, 1, (item, options) => toJson(item, context.args[0]!.type, options)),
    },
    { columnName: namedAs("to_json", 1) },
  ),
  define(
    "schema_of_json",
    "The schema of a sample of JSON.",
    `schema_of_json('{"lat": 59.9}')`,
    {
      params: "json string, options? map<string,string>",
      returns: ([json, options]) => {
        checkedOptions(options);
        requireText(json, "The sample");
        return STRING;
      },
      js: schemaOfJson,
    },
    { columnName: namedAs("schema_of_json", 1) },
  ),
  define("json_array_length", "The length of a JSON array, or NULL for other text.", "json_array_length('[7, 8]')", {
    params: "json string",
    returns: "int",
    js: (text: string) => {
      const json = parseJson(text);
      return Array.isArray(json) ? json.length : undefined;
    },
  }),
  define(
    "json_object_keys",
    "The keys of a JSON object, or NULL for other text.",
    `json_object_keys('{"lat": 59.9}')`,
    {
      params: "json string",
      returns: "array<string>",
      js: (text: string) => {
        const json = parseJson(text);
        return json instanceof Map ? [...json.keys()] : undefined;
      },
    },
  ),
];
