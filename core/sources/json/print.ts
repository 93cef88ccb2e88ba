// Values as Spark's JSON writer prints them.

import { formatValue } from "../../functions/format.js";
import { toGeoJSON } from "../../geometry/geojson.js";
import type { Geometry } from "../../geometry/types.js";
import { type DataType, type Field, isDatetime, isFloating, isNumeric, isSpatial } from "../../sql/types.js";
import { membersOf } from "../../sql/values.js";
import type { Options } from "../options.js";
import { datetimePrinter } from "../text/cast.js";

/** Takes a value that is not NULL. */
export type Printer = (value: unknown) => string;

export const orNull =
  (print: Printer): Printer =>
  (value) =>
    value === null ? "null" : print(value);

/** Prints `"name":value` for each of `fields`, whose values come in order. */
export function membersPrinter(fields: readonly Field[], options: Options): (values: readonly unknown[]) => string[] {
  const keepsNulls = !options.flag("ignoreNullFields", true);
  const members = fields.map(
    ({ name, type }) => [`${JSON.stringify(name)}:`, orNull(jsonPrinter(type, options))] as const,
  );
  return (values) =>
    members.flatMap(([key, print], i) => (values[i] === null && !keepsNulls ? [] : [key + print(values[i])]));
}

export function jsonPrinter(type: DataType, options: Options): Printer {
  if (isSpatial(type)) return (value) => JSON.stringify(toGeoJSON(value as Geometry));
  if (isFloating(type)) return (value) => (Number.isFinite(value) ? formatValue(value, type, "cast") : `"${value}"`);
  if (isNumeric(type) || type.kind === "boolean") return String;
  if (isDatetime(type)) {
    const print = datetimePrinter(type, options);
    return (value) => JSON.stringify(print(value as Date));
  }
  switch (type.kind) {
    case "binary":
    case "image":
      return (value) => `"${Buffer.from(value as Uint8Array).toString("base64")}"`;
    case "array": {
      const element = orNull(jsonPrinter(type.element, options));
      return (value) => `[${(value as unknown[]).map(element)}]`;
    }
    case "map": {
      const item = orNull(jsonPrinter(type.value, options));
      const key = (value: unknown): string => JSON.stringify(formatValue(value, type.key, "cast"));
      return (value) =>
        `{${[...(value as Map<unknown, unknown>)].map(([name, member]) => `${key(name)}:${item(member)}`)}}`;
    }
    case "struct": {
      const members = membersPrinter(type.fields, options);
      return (value) => `{${members(membersOf(value, type.fields))}}`;
    }
    case "interval":
      return (value) => JSON.stringify(formatValue(value, type, "cast"));
    default:
      return (value) => JSON.stringify(value);
  }
}
