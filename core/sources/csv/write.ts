import { formatValue } from "../../functions/format.js";
import type { Geometry } from "../../geometry/types.js";
import { toWKT } from "../../geometry/wkt.js";
import { type DataType, isDatetime, isNested, isSpatial } from "../../sql/types.js";
import { excerpt, SourceError } from "../errors.js";
import { jsonPrinter, type Printer } from "../json/print.js";
import type { Options } from "../options.js";
import { streamRows } from "../rows.js";
import { datetimePrinter } from "../text/cast.js";
import type { Sink } from "../write/sink.js";
import { optionsNamed, textExtension, writeText } from "../write/text-file.js";
import { dialectOf } from "./dialect.js";

/** What makes a spreadsheet take a cell for a formula, also in the full-width forms that some locales accept. */
const FORMULA = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/;
const READ_OPTIONS = [
  "quote",
  "escape",
  "encoding",
  "lineSep",
  "nullValue",
  "dateFormat",
  "timestampFormat",
  "timestampNTZFormat",
];

/** Spreadsheets know only doubled quotes. With backslashes a value could break out of its cell. */
const forDialect = (options: Options): Options =>
  options.flag("escapeFormulas") ? options.with({ escape: options.text("quote") ?? '"' }) : options;

function textPrinter(type: DataType, options: Options): Printer {
  if (isSpatial(type)) return (value) => toWKT(value as Geometry);
  if (isDatetime(type)) return datetimePrinter(type, options) as Printer;
  if (isNested(type) || type.kind === "pixel") return jsonPrinter(type, options);
  if (type.kind === "binary" || type.kind === "image")
    return (value) =>
      Buffer.from(value as Uint8Array)
        .toString("hex")
        .toUpperCase();
  return type.kind === "string" || type.kind === "decimal" ? String : (value) => formatValue(value, type, "cast");
}

function cellPrinter(options: Options): (text: string, isUsersText: boolean) => string {
  const { separator, quote, escape: escaper, comment, lineEnd, trimStart, trimEnd } = dialectOf(options);
  const [guards, quotesAll, empty] = [
    options.flag("escapeFormulas"),
    options.flag("quoteAll"),
    options.text("emptyValue"),
  ];
  const special = [separator, quote, comment, lineEnd, "\n", "\r", ...(guards ? [",", ";", "\t"] : [])].filter(Boolean);
  return (value, isUsersText) => {
    let text = trimStart ? value.trimStart() : value;
    if (trimEnd) text = text.trimEnd();
    if (text === "") return empty ?? quote + quote;
    if (guards && isUsersText && FORMULA.test(text)) text = `'${text}`;
    if (!quotesAll && text.trim() !== "" && !special.some((mark) => text.includes(mark))) return text;
    if (!quote) throw new SourceError(`The value ${excerpt(text)} needs quotes, but the option quote is empty.`);
    const escaped = escaper === quote ? text : text.replaceAll(escaper, () => escaper + escaper);
    return quote + escaped.replaceAll(quote, () => escaper + quote) + quote;
  };
}

export const csvSink: Sink = {
  name: "csv",
  extension: textExtension(".csv"),
  readOptions: (options) => ({
    sep: options.text("sep", "delimiter") ?? ",",
    escape: "\\",
    header: String(options.flag("header")),
    ...optionsNamed(forDialect(options), READ_OPTIONS),
  }),
  write(rows, path, context) {
    const options = forDialect(context.options);
    const [cell, { separator, quote }] = [cellPrinter(options), dialectOf(options)];
    const [missing, lineEnd] = [options.text("nullValue") ?? "", options.text("lineSep") || "\n"];
    const printers = rows.fields.map(({ type }): Printer => {
      const print = textPrinter(type, options);
      return (value) => (value === null ? missing : cell(print(value), type.kind === "string"));
    });
    // A blank line would not be read back as a row.
    const lineOf = (cells: string[]): string => (cells.join(separator) || quote + quote) + lineEnd;
    const pieces = async function* (): AsyncGenerator<string> {
      if (options.flag("header")) yield lineOf(rows.fields.map(({ name }) => cell(name, true)));
      for await (const some of streamRows(rows, context))
        yield some.map((row) => lineOf(printers.map((print, i) => print(row[i])))).join("");
    };
    return writeText(pieces(), path, options);
  },
};
