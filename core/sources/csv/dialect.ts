import { SourceError } from "../errors.js";
import type { Options } from "../options.js";

export interface Dialect {
  readonly separator: string;
  /** Each of these is one character, or empty for none. */
  readonly quote: string;
  readonly escape: string;
  readonly comment: string;
  /** A character that ends a record, besides LF and CR. */
  readonly lineEnd: string;
  readonly trimStart: boolean;
  readonly trimEnd: boolean;
}

const SPELLED: Record<string, string> = {
  "\\t": "\t",
  "\\r": "\r",
  "\\b": "\b",
  "\\f": "\f",
  "\\\\": "\\",
  "\\u0000": "\0",
};

const spelledOut = (text: string): string => text.replace(/\\(u0000|[trbf\\])/g, (found) => SPELLED[found]!);

function character(options: Options, name: string, fallback: string): string {
  const value = spelledOut(options.text(name) ?? fallback).replace("\0", "");
  if (value.length > 1) throw new SourceError(`The option ${name} must be one character, not "${value}".`);
  return value;
}

export function dialectOf(options: Options): Dialect {
  const separator = spelledOut(options.text("sep", "delimiter") ?? ",");
  const quote = character(options, "quote", '"');
  if (separator === "" || /[\r\n]/.test(separator) || (quote && separator.includes(quote))) {
    throw new SourceError("The option sep cannot be empty, nor hold a line end or the quote character.");
  }
  return {
    separator,
    quote,
    escape: character(options, "escape", "\\") || quote,
    comment: character(options, "comment", ""),
    lineEnd: /^[\r\n]*$/.test(options.text("lineSep") ?? "") ? "" : character(options, "lineSep", ""),
    trimStart: options.flag("ignoreLeadingWhiteSpace"),
    trimEnd: options.flag("ignoreTrailingWhiteSpace"),
  };
}
