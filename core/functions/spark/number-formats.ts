// Numbers to and from formatted text.

import { asDecimal } from "../../sql/coercion.js";
import type { FunctionEntry, Signature } from "../../sql/function.js";
import { DOUBLE, INT, isNumeric, STRING } from "../../sql/types.js";
import type { Decimal } from "../../sql/values.js";
import { callWithNulls, define, namedAs, requireText, typesOf } from "./support/define.js";
import { decimalFormat, digitTemplate, readWithTemplate, writeWithTemplate } from "./support/number-patterns.js";
import { printf } from "./support/printf.js";

const toNumber = (lenient: boolean): Signature => ({
  params: "text string, format string",
  returns: ([, format]) => digitTemplate(requireText(format, "The format")).type,
  js: (text: string, format: string) => {
    const value = readWithTemplate(text, format);
    if (!value && !lenient)
      throw new Error(`"${text}" does not fit the format "${format}". try_to_number gives NULL instead`);
    return value;
  },
});

export const numberFormatFunctions: readonly FunctionEntry[] = [
  define(
    "format_string printf",
    "Fills a format in the manner of Java's String.format.",
    "format_string('%s: %.1f km', 'Oslo', 12.34D)",
    {
      params: "format string, ...values any",
      returns: "string",
      sql: (args, context) => {
        const [, ...types] = typesOf(context.args);
        return callWithNulls("format_string", args, context, ([format, ...values]) =>
          format === null ? undefined : printf(format as string, values, types),
        );
      },
    },
  ),
  define(
    "format_number",
    "A number with thousands separators and some decimals, or laid out by a pattern such as #,##0.0.",
    "format_number(12345.678, 1)",
    {
      params: "value numeric, format any",
      coerce: ([value, format]) => {
        const numeric = isNumeric(value!.type) ? value!.type : ["string", "void"].includes(value!.type.kind) && DOUBLE;
        return numeric ? [numeric, format!.type.kind === "string" ? STRING : INT] : undefined;
      },
      returns: "string",
      js: (value: number | bigint | Decimal, format: number | string) => {
        if (typeof format === "string") return decimalFormat(value, format);
        return format < 0
          ? undefined
          : decimalFormat(value, `#,##0${format ? "." : ""}${"0".repeat(Math.min(format, 340))}`);
      },
    },
  ),
  define(
    "to_number",
    "Reads a decimal laid out by a format such as $9,999.99.",
    "to_number('$1,234.50', '$9,999.99')",
    toNumber(false),
  ),
  define(
    "try_to_number",
    "Like to_number, giving NULL for text that does not fit.",
    "try_to_number('n/a', '999')",
    toNumber(true),
  ),
  define(
    "to_char to_varchar",
    "Lays a number out by a format such as $9,999.99.",
    "to_char(1234.5, '9,999.99')",
    {
      params: "value decimal, format string",
      coerce: ([value]) =>
        isNumeric(value!.type) || ["string", "void"].includes(value!.type.kind)
          ? [asDecimal(value!.type), STRING]
          : undefined,
      returns: "string",
      js: writeWithTemplate,
    },
    { columnName: namedAs("to_char") },
  ),
];
