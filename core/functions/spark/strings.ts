// Changing and cutting text. Positions count code points, from 1.
import type { FunctionEntry, Signature, SqlContext, SqlTemplate } from "../../sql/function.js";
import { arrayOf, STRING } from "../../sql/types.js";
import { type ColumnName, constantNumber, constantText, define, native } from "./support/define.js";

/** DuckDB maps one letter to one letter. `special` lists those that need more, as ß does. */
const changeCase = (name: string, special: string, js: (text: string) => string): Signature => ({
  params: "text string",
  returns: "string",
  sql: ([text], context) =>
    `CASE WHEN strlen(${text}) <> length(${text}) AND regexp_matches(${text}, '[${special}]') THEN ${context.fallback()} ELSE ${name}(${text}) END`,
  js,
});

function titleCase(letter: string): string {
  const upper = letter.toUpperCase();
  return upper.length === letter.length ? upper : letter;
}

const trimming = (name: string): Signature[] => [
  { params: "text string", returns: "string", sql: ([text]) => `${name}(${text}, ' ')` },
  {
    params: "characters string, text string",
    returns: "string",
    sql: ([characters, text]) => `${name}(${text}, ${characters})`,
  },
];

const trimName =
  (side: string): ColumnName =>
  (args, call) =>
    args.length === 1 ? `${call.name}(${args[0]})` : `TRIM(${side} ${args[0]} FROM ${args[1]})`;

function pad<T>(items: T[], length: number, filler: T[], side: string): T[] {
  if (length <= items.length || filler.length === 0) return items.slice(0, Math.max(length, 0));
  const padding = Array.from({ length: length - items.length }, (_, i): T => filler[i % filler.length]!);
  return side === "lpad" ? padding.concat(items) : items.concat(padding);
}

const padding = (name: string): Signature[] => [
  {
    params: "text string, length int, padding string = ' '",
    returns: "string",
    sql: ([text, length, filler]) =>
      `CASE WHEN ${filler} = '' THEN left(${text}, ${atLeastZero(length!)}) ELSE ${name}(${text}, ${length}, ${filler}) END`,
  },
  {
    params: "bytes binary, length int, padding binary = X'00'",
    returns: "binary",
    js: (bytes: Uint8Array, length: number, filler: Uint8Array) =>
      Uint8Array.from(pad([...bytes], length, [...filler], name)),
  },
];

/** Unlike `greatest`, this keeps NULL. */
export const atLeastZero = (sql: string): string => `CASE WHEN ${sql} < 0 THEN 0 ELSE ${sql} END`;

function substringSql(
  text: string,
  position: string,
  length: string,
  known: { position?: number; length?: number },
): string {
  if (known.position !== undefined && known.position >= 0) {
    return `substring(${text}, ${Math.max(known.position, 1)}, ${(known.length ?? -1) >= 0 ? length : atLeastZero(length)})`;
  }
  // A start before the text uses up some of the length.
  const before = `least(length(${text}) + ${position}, 0)`;
  return `CASE WHEN ${position} >= 0 THEN substring(${text}, greatest(${position}, 1), ${atLeastZero(length)})
    ELSE substring(${text}, length(${text}) + ${position} - ${before} + 1, ${atLeastZero(`(${length} + ${before})`)}) END`;
}

function subBytes(bytes: Uint8Array, position: number, length: number): Uint8Array {
  const start = position > 0 ? position - 1 : position < 0 ? bytes.length + position : 0;
  return bytes.slice(Math.max(start, 0), Math.max(start + length, 0));
}

function substringIndex(text: string, delimiter: string, count: number): string {
  if (delimiter === "" || count === 0) return "";
  let at = count > 0 ? -1 : text.length - delimiter.length + 1;
  for (let left = Math.abs(count); left > 0; left--) {
    at = count > 0 ? text.indexOf(delimiter, at + 1) : at > 0 ? text.lastIndexOf(delimiter, at - 1) : -1;
    if (at < 0) return text;
  }
  return count > 0 ? text.slice(0, at) : text.slice(at + delimiter.length);
}

function overlaySql([text, inserted, position, length]: string[]): string {
  const removed = `CASE WHEN ${length} < 0 THEN length(${inserted}) ELSE ${length} END`;
  const head = `left(${text}, ${atLeastZero(`(${position} - 1)`)})`;
  return `${head} || ${inserted} || ${substringSql(text!, `(${position} + ${removed})`, "2147483647", {})}`;
}

/** Joins the elements that are not NULL. Without any, it gives NULL. */
export function joinSql(list: string, separator: string, isConstant: boolean, context: SqlContext): string {
  if (isConstant) return `list_aggregate(${list}, 'string_agg', ${separator})`;
  const prefixed = `list_transform(${list}, ${context.lambda(1, (item) => `${separator} || ${item}`)})`;
  return `substring(list_aggregate(${prefixed}, 'string_agg', ''), length(${separator}) + 1)`;
}

const concatWithSeparator: SqlTemplate = ([separator, ...parts], context) => {
  const isConstant = constantText(context.args[0]) !== undefined;
  const texts = parts.map((part, i) =>
    context.args[i + 1]!.type.kind === "array" ? joinSql(part, separator!, isConstant, context) : part,
  );
  return `concat_ws(${separator}, ${texts.join(", ") || "NULL"})`;
};

function mask(
  text: string | null,
  upper: string | null,
  lower: string | null,
  digit: string | null,
  other: string | null,
): string | undefined {
  if ([upper, lower, digit, other].some((mark) => mark !== null && mark.length !== 1)) {
    throw new Error("Each replacement of mask must be one character, or NULL to keep the original");
  }
  return text?.replace(
    /(\p{Lu})|(\p{Ll})|(\p{Nd})|./gsu,
    (all, isUpper, isLower, isDigit) => (isUpper ? upper : isLower ? lower : isDigit ? digit : other) ?? all,
  );
}

export const stringFunctions: readonly FunctionEntry[] = [
  define(
    "upper ucase",
    "Text in upper case.",
    "upper('straße')",
    changeCase("upper", "ßŉǰΐΰև\\x{1E96}-\\x{1E9A}\\x{1F50}-\\x{1FFC}\\x{FB00}-\\x{FB17}", (text) =>
      text.toUpperCase(),
    ),
  ),
  define(
    "lower lcase",
    "Text in lower case.",
    "lower('OSLO')",
    changeCase("lower", "İΣ", (text) => text.toLowerCase()),
  ),
  define("initcap", "Text with a capital after each space, and the rest in lower case.", "initcap('new YORK')", {
    params: "text string",
    returns: "string",
    js: (text: string) => text.toLowerCase().replace(/(?<=^| )./gsu, titleCase),
  }),
  define("trim", "Text without spaces, or the given characters, at either end.", "trim('  quay ')", trimming("trim"), {
    columnName: trimName("BOTH"),
  }),
  define(
    "ltrim",
    "Text without spaces, or the given characters, at its start.",
    "ltrim('0', '007')",
    trimming("ltrim"),
    { columnName: trimName("LEADING") },
  ),
  define("rtrim", "Text without spaces, or the given characters, at its end.", "rtrim('quay  ')", trimming("rtrim"), {
    columnName: trimName("TRAILING"),
  }),
  define("btrim", "Like trim, with the text first.", "btrim('--quay-', '-')", {
    params: "text string, characters? string",
    returns: "string",
    sql: ([text, characters = "' '"]) => `trim(${text}, ${characters})`,
  }),
  define("lpad", "Text padded on the left, or cut, to a length.", "lpad('7', 3, '0')", padding("lpad")),
  define("rpad", "Text padded on the right, or cut, to a length.", "rpad('7', 3, '0')", padding("rpad")),
  define("substring substr", "Part of a text. A negative position counts from the end.", "substring('harbour', 2, 3)", [
    {
      params: "text string, position int, length int = 2147483647",
      returns: "string",
      sql: ([text, position, length], { args }) =>
        substringSql(text!, position!, length!, { position: constantNumber(args[1]), length: constantNumber(args[2]) }),
    },
    { params: "bytes binary, position int, length int = 2147483647", returns: "binary", js: subBytes },
  ]),
  define("left", "The first characters of a text.", "left('harbour', 3)", [
    {
      params: "text string, length int",
      returns: "string",
      sql: ([text, length]) => `left(${text}, ${atLeastZero(length!)})`,
    },
    {
      params: "bytes binary, length int",
      returns: "binary",
      js: (bytes: Uint8Array, length: number) => subBytes(bytes, 1, length),
    },
  ]),
  define("right", "The last characters of a text.", "right('harbour', 3)", {
    params: "text string, length int",
    returns: "string",
    sql: ([text, length]) => `right(${text}, ${atLeastZero(length!)})`,
  }),
  define(
    "substring_index",
    "The text before the nth delimiter, or after it when counting from the end.",
    "substring_index('a/b/c', '/', 2)",
    {
      params: "text string, delimiter string, count int",
      returns: "string",
      js: substringIndex,
    },
  ),
  define("split_part", "The nth piece between delimiters, from 1 or from the end.", "split_part('a/b/c', '/', -1)", {
    params: "text string, delimiter string, part int",
    returns: "string",
    sql: ([text, delimiter, part]) => `CASE WHEN ${text} IS NULL OR ${delimiter} IS NULL OR ${part} IS NULL THEN NULL
      WHEN ${part} = 0 THEN error('The parts of split_part count from 1, or from -1 at the end')
      WHEN ${delimiter} <> '' THEN split_part(${text}, ${delimiter}, ${part}) WHEN ${part} IN (1, -1) THEN ${text} ELSE '' END`,
  }),
  define("overlay", "Text with a part replaced, from a position on.", "overlay('harbour', 'X', 2, 3)", [
    { params: "text string, inserted string, position int, length int = -1", returns: "string", sql: overlaySql },
    {
      params: "bytes binary, inserted binary, position int, length int = -1",
      returns: "binary",
      js: (bytes: Uint8Array, inserted: Uint8Array, position: number, length: number) =>
        Buffer.concat([
          subBytes(bytes, 1, position - 1),
          inserted,
          subBytes(bytes, position + (length < 0 ? inserted.length : length), Infinity),
        ]),
    },
  ]),
  define("replace", "Text with every occurrence of a part replaced or removed.", "replace('a.b', '.', '/')", {
    params: "text string, search string, replacement string = ''",
    returns: "string",
    sql: native("replace"),
  }),
  define(
    "translate",
    "Text with each of some characters replaced by its counterpart.",
    "translate('a-b_c', '-_', '  ')",
    {
      params: "text string, from string, to string",
      returns: "string",
      sql: native("translate"),
    },
  ),
  define("repeat", "Text repeated a number of times.", "repeat('ab', 2)", {
    params: "text string, times int",
    returns: "string",
    sql: native("repeat"),
  }),
  define("space", "A number of spaces.", "space(3)", {
    params: "count int",
    returns: "string",
    sql: ([count]) => `repeat(' ', ${count})`,
  }),
  define(
    "concat_ws",
    "Joins texts and arrays of texts with a separator, skipping NULLs.",
    "concat_ws(', ', 'Oslo', NULL, 'Lima')",
    {
      params: "separator string, ...parts any",
      coerce: (args) => args.map(({ type }, i) => (i > 0 && type.kind === "array" ? arrayOf(STRING) : STRING)),
      returns: "string",
      sql: concatWithSeparator,
    },
  ),
  define("elt", "The nth of the other arguments, from 1.", "elt(2, 'north', 'south')", {
    params: "n int, first string, ...more string",
    returns: "string",
    sql: ([n, ...choices]) => `list_extract([${choices.join(", ")}], greatest(${n}, 0))`,
  }),
  define("mask", "Text with its letters and digits hidden.", "mask('Ab-12')", {
    params: "text string, upper string = 'X', lower string = 'x', digit string = 'n', other string = NULL",
    returns: "string",
    js: mask,
    takesNull: true,
  }),
];
