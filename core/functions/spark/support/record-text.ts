// What the JSON and CSV functions share: their schema argument, and the text of one field.

import type { Geometry } from "../../../geometry/types.js";
import { toWKT } from "../../../geometry/wkt.js";
import type { SqlContext } from "../../../sql/function.js";
import { parseSchema, parseType } from "../../../sql/parser/index.js";
import { constantOf, type Expr } from "../../../sql/plan.js";
import { startOfDay } from "../../../sql/time/calendar.js";
import { type DataType, isDatetime, isSpatial, structOf } from "../../../sql/types.js";
import { structValue } from "../../../sql/values.js";
import { formatValue } from "../../format.js";
import { parseValue } from "./cast-text.js";
import { parseWithPattern } from "./date-parsing.js";
import { formatWithPattern } from "./date-patterns.js";
import { constantOptions, requireText } from "./define.js";

/** A function's options, by their names in lower case. */
export type Options = ReadonlyMap<string, string>;

const DATE_OPTIONS: Record<string, readonly [option: string, pattern: string]> = {
  date: ["dateformat", "yyyy-MM-dd"],
  timestamp: ["timestampformat", "yyyy-MM-dd'T'HH:mm:ss.SSSXXX"],
  timestamp_ntz: ["timestampntzformat", "yyyy-MM-dd'T'HH:mm:ss.SSS"],
};

/** Spark's options that would change an answer and are not built here, each with the values that change nothing. */
const UNSUPPORTED_OPTIONS: readonly (readonly [names: RegExp, harmless: RegExp])[] = [
  [/^timezone$/, /^(UTC|GMT|Z|Etc\/UTC|\+00:?00)$/i],
  [/^locale$/, /^en\b/i],
  [/^allow(singlequotes|nonnumericnumbers)$/, /^true$/i],
  [/^allow(comments|unquotedfieldnames|numericleadingzeros|backslashescapinganycharacter)$/, /^false$/i],
  [/^(pretty|prefersdecimal|infertimestamp|dropfieldifallnull)$/, /^false$/i],
];

export function checkedOptions(given: Expr | undefined): Options {
  const options = constantOptions(given);
  for (const [name, value] of options) {
    if (!UNSUPPORTED_OPTIONS.some(([names, harmless]) => names.test(name) && !harmless.test(value))) continue;
    const advice = name === "timezone" ? "Convert with to_utc_timestamp or from_utc_timestamp" : "Use a UDF";
    throw new Error(`The option ${name} cannot be "${value}" here. ${advice}`);
  }
  return options;
}

/** Undefined where the text is no value of the type. */
export function readField(text: string, type: DataType, options: Options): unknown {
  const pattern = isDatetime(type) ? options.get(DATE_OPTIONS[type.kind]![0]) : undefined;
  if (pattern === undefined) return parseValue(type.kind === "decimal" ? text.replaceAll(",", "") : text, type, true);
  const time = parseWithPattern(text, pattern, { keepClock: type.kind !== "timestamp" });
  return time && type.kind === "date" ? startOfDay(time) : time;
}

export function writeField(value: unknown, type: DataType, options: Options): string {
  if (isSpatial(type)) return toWKT(value as Geometry);
  if (!isDatetime(type)) return formatValue(value, type, "cast");
  const [option, pattern] = DATE_OPTIONS[type.kind]!;
  return formatWithPattern(value as Date, options.get(option) ?? pattern);
}

/** Reads a schema given as a literal, or as `schema_of_json` or `schema_of_csv` of one. */
export function schemaArgument(schema: Expr): DataType {
  const inferred = schema.kind === "call" && schema.name.startsWith("schema_of_");
  const text = inferred
    ? (schema.signature.js as (sample: unknown, options: Options) => string)(
        constantOf(schema.args[0]),
        checkedOptions(schema.args[1]),
      )
    : requireText(schema, "The schema");
  if (/^\s*\{/.test(text)) throw new Error("Give the schema as DDL, such as 'id INT, name STRING', and not as JSON");
  return /^\s*(array|map|struct)\s*</i.test(text) ? parseType(text) : structOf(parseSchema(text));
}

/** SQL that passes the first argument to `convert`, with the constant options that are argument `optionsAt`. */
export function convertingSql<T>(
  value: string,
  context: SqlContext,
  optionsAt: number,
  convert: (value: T, options: Options) => unknown,
): string {
  const options = checkedOptions(context.args[optionsAt]);
  const key = `${context.call!.entry.name} ${JSON.stringify([...options])}`;
  return context.js(
    key,
    (input: T | null) => (input === null ? undefined : convert(input, options)),
    [[value, context.args[0]!.type]],
    context.type,
  );
}

/** What a record that cannot be read becomes: a struct of NULLs, NULL, or with the mode FAILFAST an error. */
export function malformedRecord(text: string, type: DataType, options: Options): unknown {
  if (options.get("mode")?.toUpperCase() === "FAILFAST")
    throw new Error(`This record does not fit its schema: ${text.slice(0, 200)}`);
  const corruptColumn = options.get("columnnameofcorruptrecord") ?? "_corrupt_record";
  return type.kind === "struct"
    ? structValue(
        type.fields.map(({ name }) => (name === corruptColumn ? text : null)),
        type.fields,
      )
    : undefined;
}
