// Between text and values, in JavaScript, with the options that give dates a pattern.
import { parseValue } from "../../functions/spark/support/cast-text.js";
import { parseWithPattern } from "../../functions/spark/support/date-parsing.js";
import { formatWithPattern } from "../../functions/spark/support/date-patterns.js";
import { dateText, timestampText } from "../../sql/time/datetime-text.js";
import type { DataType } from "../../sql/types.js";
import type { Options } from "../options.js";

const PATTERN_OPTIONS: Partial<Record<DataType["kind"], string>> = {
  date: "dateFormat",
  timestamp: "timestampFormat",
  timestamp_ntz: "timestampNTZFormat",
};

export function patternFor({ kind }: DataType, options: Options): string | undefined {
  return PATTERN_OPTIONS[kind] && options.text(PATTERN_OPTIONS[kind]);
}

/** Reads text as a value of `type`. Undefined where it is not one. */
export function castText(type: DataType, options: Options): (text: string) => unknown {
  const pattern = patternFor(type, options);
  if (pattern) return (text) => parseWithPattern(text, pattern);
  return type.kind === "string" ? (text) => text : (text) => parseValue(text, type);
}

/** Prints a date or time as Spark's file writers do, except that microseconds are kept where there are any. */
export function datetimePrinter(type: DataType, options: Options): (value: Date) => string {
  const pattern = patternFor(type, options);
  if (pattern) return (value) => formatWithPattern(value, pattern);
  if (type.kind === "date") return dateText;
  const zone = type.kind === "timestamp" ? "Z" : "";
  return (value) => {
    const [clock, fraction = ""] = timestampText(value).replace(" ", "T").split(".");
    return `${clock}.${fraction.padEnd(fraction.length > 3 ? 6 : 3, "0")}${zone}`;
  };
}
