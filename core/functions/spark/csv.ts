// Functions of one line of CSV.

import type { FunctionEntry } from "../../sql/function.js";
import {
  BIGINT,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  INT,
  isNested,
  STRING,
  type StructType,
  structOf,
  TIMESTAMP,
} from "../../sql/types.js";
import { keysOf, membersOf, structValue } from "../../sql/values.js";
import { define, namedAs, requireText } from "./support/define.js";
import { schemaText } from "./support/json-values.js";
import {
  convertingSql,
  malformedRecord,
  type Options,
  readField,
  schemaArgument,
  writeField,
} from "./support/record-text.js";

function dialectOf(options: Options): { separator: string; quote: string; escapeMark: string } {
  const separator = (options.get("sep") ?? options.get("delimiter") ?? ",").replace("\\t", "\t");
  if (separator === "") throw new Error("The separator cannot be empty");
  return { separator, quote: options.get("quote") ?? '"', escapeMark: options.get("escape") ?? "\\" };
}

/** An unquoted field that is empty, or is the option `nullValue`, is NULL. */
function splitLine(line: string, options: Options): (string | null)[] {
  const { separator, quote, escapeMark } = dialectOf(options);
  const fields: (string | null)[] = [];
  for (let at = 0; at <= line.length; at += separator.length) {
    let text = "";
    if (line[at] === quote) {
      for (at++; at < line.length; at++) {
        if (line[at] === escapeMark && line[at + 1] === quote) at++;
        else if (line[at] === quote && (at + 1 === line.length || line.startsWith(separator, at + 1))) break;
        text += line[at];
      }
      at = Math.min(at + 1, line.length);
    } else {
      const end = line.indexOf(separator, at);
      text = line.slice(at, end < 0 ? undefined : end);
      at += text.length;
    }
    if (options.get("ignoreleadingwhitespace") === "true") text = text.trimStart();
    if (options.get("ignoretrailingwhitespace") === "true") text = text.trimEnd();
    fields.push(text === "" || text === options.get("nullvalue") ? null : text);
  }
  return fields;
}

/** Stricter than CAST, which trims and has more words for true. */
function readCell(text: string, type: DataType, options: Options): unknown {
  if (type.kind === "boolean" && !/^(true|false)$/i.test(text)) return undefined;
  return text !== text.trim() && !["string", "double", "float"].includes(type.kind)
    ? undefined
    : readField(text, type, options);
}

function readLine(line: string, type: StructType, options: Options): unknown {
  const cells = splitLine(line, options);
  const values = type.fields.map((field, i) =>
    typeof cells[i] === "string" ? readCell(cells[i], field.type, options) : null,
  );
  const base =
    values.includes(undefined) || cells.length !== values.length
      ? (malformedRecord(line, type, options) as Record<string, unknown>)
      : {};
  return structValue(
    keysOf(type.fields).map((key, i) => base[key] ?? values[i] ?? null),
    type.fields,
  );
}

function writeLine(row: Record<string, unknown>, type: StructType, options: Options): string {
  const { separator, quote, escapeMark } = dialectOf(options);
  const cells = membersOf(row, type.fields).map((member, i) => {
    if (member === null) return options.get("nullvalue") ?? "";
    const text = writeField(member, type.fields[i]!.type, options).trim();
    const needsQuotes =
      text === "" ||
      options.get("quoteall") === "true" ||
      [separator, quote, "\n", "\r"].some((mark) => text.includes(mark));
    return needsQuotes ? quote + text.replaceAll(quote, () => escapeMark + quote) + quote : text;
  });
  return cells.join(separator);
}

function schemaOfCsv(line: string, options: Options = new Map()): string {
  const infer = (text: string): DataType | undefined =>
    [INT, BIGINT, DOUBLE, /[ T]\d/.test(text) ? TIMESTAMP : DATE, BOOLEAN].find(
      (type) => readCell(text, type, options) !== undefined,
    );
  return schemaText(
    structOf(splitLine(line, options).map((text, i) => ({ name: `_c${i}`, type: (text && infer(text)) || STRING }))),
  );
}

function requireFlatStruct(type: DataType): StructType {
  if (type.kind === "struct" && !type.fields.some((field) => isNested(field.type))) return type;
  throw new Error("A line of CSV is a struct without arrays, maps or structs in it");
}

export const csvFunctions: readonly FunctionEntry[] = [
  define(
    "from_csv",
    "Reads a line of CSV as a struct with a schema.",
    "from_csv('Oslo,59.9', 'city STRING, lat DOUBLE')",
    {
      params: "line string, schema string, options? map<string,string>",
      returns: ([, schema]) => requireFlatStruct(schemaArgument(schema!)),
      sql: ([text], context) =>
        convertingSql(text!, context, 2, (line: string, options) =>
          readLine(line, context.type as StructType, options),
        ),
    },
    { columnName: namedAs("from_csv", 1) },
  ),
  define(
    "to_csv",
    "A struct as a line of CSV.",
    "to_csv(struct('Oslo', 59.9))",
    {
      params: "row struct, options? map<string,string>",
      returns: ([row]) => requireFlatStruct(row!.type) && STRING,
      sql: ([value], context) =>
        convertingSql(value!, context, 1, (row: Record<string, unknown>, options) =>
          writeLine(row, context.args[0]!.type as StructType, options),
        ),
    },
    { columnName: namedAs("to_csv", 1) },
  ),
  define(
    "schema_of_csv",
    "The schema of a sample line of CSV.",
    "schema_of_csv('Oslo,59.9')",
    {
      params: "line string, options? map<string,string>",
      returns: ([line]) => {
        requireText(line, "The sample");
        return STRING;
      },
      sql: ([line], context) => convertingSql(line!, context, 1, schemaOfCsv),
      js: schemaOfCsv,
    },
    { columnName: namedAs("schema_of_csv", 1) },
  ),
];
