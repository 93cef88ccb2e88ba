// Spark's options for records that do not parse, shared by CSV and JSON.
import type { Options } from "../options.js";

type ParseMode = "PERMISSIVE" | "DROPMALFORMED" | "FAILFAST";

/** Undefined unless the user chose one. */
export function modeOf(options: Options): ParseMode | undefined {
  if (options.text("mode") === undefined) return undefined;
  return options.choice<ParseMode>("mode", ["PERMISSIVE", "DROPMALFORMED", "FAILFAST"], "PERMISSIVE");
}

export function corruptColumnOf(options: Options): string {
  return options.text("columnNameOfCorruptRecord") ?? "_corrupt_record";
}
