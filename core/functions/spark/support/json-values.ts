// Between JSON and typed values, for from_json, to_json and schema_of_json.

import { commonType } from "../../../sql/coercion.js";
import {
  arrayOf,
  BIGINT,
  BOOLEAN,
  type DataType,
  DOUBLE,
  decimal,
  isDatetime,
  isFloating,
  isIntegral,
  isNumeric,
  MAX_PRECISION,
  STRING,
  type StructType,
  structOf,
  typeName,
  VOID,
} from "../../../sql/types.js";
import { membersOf, structValue } from "../../../sql/values.js";
import { formatValue } from "../../format.js";
import { parseValue } from "./cast-text.js";
import { bareText, type Json, JsonNumber, quoteJson } from "./json-tree.js";
import { type Options, readField, writeField } from "./record-text.js";

/** Marks a value that does not fit its type. The nearest enclosing field becomes NULL. */
export const MISFIT = Symbol("misfit");

function leafOf(json: Json, type: DataType, options: Options): unknown {
  if (type.kind === "string") return bareText(json);
  if (typeof json === "boolean") return type.kind === "boolean" ? json : undefined;
  if (json instanceof JsonNumber) {
    if (type.kind === "timestamp" && json.isInteger) return new Date(Number(json.text) * 1000);
    return isNumeric(type) && (json.isInteger || !isIntegral(type)) ? parseValue(json.text, type) : undefined;
  }
  if (typeof json !== "string") return undefined;
  if (isFloating(type)) return /^(NaN|[+-]?(INF|Infinity))$/.test(json) ? parseValue(json, type) : undefined;
  if (type.kind === "binary") return Buffer.from(json, "base64");
  return isDatetime(type) || type.kind === "decimal" || type.kind === "interval"
    ? readField(json, type, options)
    : undefined;
}

export function fromJson(json: Json | undefined, type: DataType, options: Options): unknown {
  if (json === null || json === undefined) return null;
  if (type.kind === "array") {
    const items = Array.isArray(json) ? json.map((item) => fromJson(item, type.element, options)) : [MISFIT];
    return items.includes(MISFIT) ? MISFIT : items;
  }
  if (type.kind !== "map" && type.kind !== "struct") return leafOf(json, type, options) ?? MISFIT;
  if (!(json instanceof Map)) return MISFIT;
  if (type.kind === "map") {
    const entries = [...json].map(([key, item]) => [key, fromJson(item, type.value, options)] as const);
    return entries.some(([, item]) => item === MISFIT) ? MISFIT : new Map(entries);
  }
  const members = type.fields.map((field) => fromJson(json.get(field.name), field.type, options));
  if (options.get("mode")?.toUpperCase() === "FAILFAST" && members.includes(MISFIT)) return MISFIT;
  return structValue(
    members.map((item) => (item === MISFIT ? null : item)),
    type.fields,
  );
}

export function toJson(value: unknown, type: DataType, options: Options): string {
  if (value === null) return "null";
  const member = (name: string, item: unknown, itemType: DataType): string =>
    `${quoteJson(name)}:${toJson(item, itemType, options)}`;
  if (type.kind === "array")
    return `[${(value as unknown[]).map((item) => toJson(item, type.element, options)).join(",")}]`;
  if (type.kind === "map") {
    return `{${[...(value as Map<unknown, unknown>)].map(([key, item]) => member(formatValue(key, type.key, "cast"), item, type.value)).join(",")}}`;
  }
  if (type.kind === "struct") {
    const members = membersOf(value, type.fields).flatMap((item, i) =>
      item === null && options.get("ignorenullfields") !== "false"
        ? []
        : member(type.fields[i]!.name, item, type.fields[i]!.type),
    );
    return `{${members.join(",")}}`;
  }
  if (type.kind === "binary") return quoteJson(Buffer.from(value as Uint8Array).toString("base64"));
  const text = writeField(value, type, options);
  return type.kind === "boolean" || (isNumeric(type) && Number.isFinite(Number(value))) ? text : quoteJson(text);
}

const sortedStruct = (fields: StructType["fields"]): DataType =>
  structOf(fields.toSorted((a, b) => (a.name < b.name ? -1 : 1)));

function merge(a: DataType, b: DataType): DataType {
  if (a.kind === "array" && b.kind === "array") return arrayOf(merge(a.element, b.element));
  if (a.kind !== "struct" || b.kind !== "struct") return commonType([a, b], false) ?? STRING;
  const types = new Map(a.fields.map(({ name, type }) => [name, type]));
  for (const { name, type } of b.fields) types.set(name, merge(types.get(name) ?? VOID, type));
  return sortedStruct([...types].map(([name, type]) => ({ name, type })));
}

export function inferJsonType(json: Json): DataType {
  if (Array.isArray(json)) return arrayOf(json.map(inferJsonType).reduce(merge, VOID));
  if (json instanceof Map) {
    const fields = [...json].map(([name, item]) => ({ name, type: inferJsonType(item) }));
    return sortedStruct(fields.filter(({ type }) => type.kind !== "struct" || type.fields.length > 0));
  }
  if (!(json instanceof JsonNumber)) return json === null ? VOID : typeof json === "boolean" ? BOOLEAN : STRING;
  const digits = json.text.replace("-", "").length;
  if (!json.isInteger || digits > MAX_PRECISION) return DOUBLE;
  return parseValue(json.text, BIGINT) === undefined ? decimal(digits, 0) : BIGINT;
}

/** A type as a schema string spells it. What nothing is known of is a string. */
export function schemaText(type: DataType): string {
  if (type.kind === "array") return `ARRAY<${schemaText(type.element)}>`;
  if (type.kind !== "struct") return typeName(type.kind === "void" ? STRING : type).toUpperCase();
  const quoted = (name: string): string => (/^(?!\d+$)\w+$/.test(name) ? name : `\`${name.replaceAll("`", "``")}\``);
  return `STRUCT<${type.fields.map((field) => `${quoted(field.name)}: ${schemaText(field.type)}`).join(", ")}>`;
}
