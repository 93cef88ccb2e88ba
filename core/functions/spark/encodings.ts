// Between text, bytes and character codes.

import type { FunctionEntry, Signature, SqlContext } from "../../sql/function.js";
import type { Expr } from "../../sql/plan.js";
import { BINARY, type DataType } from "../../sql/types.js";
import { parseHex } from "../../sql/values.js";
import { define, givenArguments, native, requireText, typed, typeOfArgument } from "./support/define.js";
import { comparisonOperands, requireCommonType } from "./support/operands.js";

interface Charset {
  encode(text: string): Buffer;
  decode(bytes: Buffer): string;
}

const bigEndian = (text: string): Buffer => Buffer.from(text, "utf16le").swap16();
const decodeAs =
  (label: string) =>
  (bytes: Buffer): string =>
    new TextDecoder(label).decode(bytes);
const UTF_8: Charset = { encode: (text) => Buffer.from(text), decode: (bytes) => bytes.toString() };
const LATIN_1: Charset = {
  encode: (text) => Buffer.from(text.replace(/[\u0100-\u{10ffff}]/gu, "?"), "latin1"),
  decode: (bytes) => bytes.toString("latin1"),
};
const ASCII: Charset = {
  encode: (text) => Buffer.from(text.replace(/\P{ASCII}/gu, "?")),
  decode: (bytes) => bytes.toString("latin1").replace(/\P{ASCII}/gu, "\ufffd"),
};
const CHARSETS = new Map<string, Charset>([
  ["UTF8", UTF_8],
  ["ISO88591", LATIN_1],
  ["LATIN1", LATIN_1],
  ["USASCII", ASCII],
  ["ASCII", ASCII],
  ["UTF16BE", { encode: bigEndian, decode: decodeAs("utf-16be") }],
  ["UTF16LE", { encode: (text) => Buffer.from(text, "utf16le"), decode: decodeAs("utf-16le") }],
  [
    "UTF16",
    {
      encode: (text) => bigEndian(text && `\ufeff${text}`),
      decode: (bytes) => decodeAs(bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-16be")(bytes),
    },
  ],
]);

function charset(name: string): Charset {
  const found = CHARSETS.get(name.toUpperCase().replace(/[-_]/g, ""));
  if (!found)
    throw new Error(`Unknown charset "${name}". Use UTF-8, ISO-8859-1, US-ASCII, UTF-16, UTF-16BE or UTF-16LE`);
  return found;
}

function fromBase64(text: string): Buffer {
  const digits = text.replace(/[^A-Za-z\d+/]/g, "");
  if (digits.length % 4 === 1) throw new Error("The text is not Base64: its last group has only one character");
  return Buffer.from(digits, "base64");
}

const isBase64 = (text: string): boolean =>
  /^(?:[A-Za-z\d+/]{4})*(?:[A-Za-z\d+/]{2}(?:==)?|[A-Za-z\d+/]{3}=?)?$/.test(text.replace(/\s/g, ""));

const BINARY_FORMATS = new Map<string, (text: string) => Uint8Array | undefined>([
  ["hex", parseHex],
  ["base64", (text) => (isBase64(text) ? fromBase64(text) : undefined)],
  ["utf-8", UTF_8.encode],
  ["utf8", UTF_8.encode],
]);

const toBinary = (lenient: boolean): Signature => ({
  params: "text string, format string = 'hex'",
  returns: ([, format]) => {
    if (!lenient && !BINARY_FORMATS.has(requireText(format, "The format").toLowerCase()))
      throw new Error("The format must be hex, base64 or utf-8");
    return BINARY;
  },
  js: (text: string, format: string) => {
    const bytes = BINARY_FORMATS.get(format.toLowerCase())?.(text);
    if (!bytes && !lenient) throw new Error(`"${text}" is not ${format}. try_to_binary gives NULL instead`);
    return bytes;
  },
});

const isResult = (index: number, count: number): boolean => index > 0 && (index % 2 === 0 || index === count - 1);

function lookupTypes(args: readonly Expr[]): DataType[] | undefined {
  const result = requireCommonType(
    args.filter((_, i) => isResult(i, args.length)),
    "The results of decode",
  );
  const comparable = args.every((arg, i) => isResult(i, args.length) || comparisonOperands([args[0]!, arg], true));
  return comparable ? args.map(({ type }, i) => (isResult(i, args.length) ? result : type)) : undefined;
}

function lookupSql(args: string[], context: SqlContext): string {
  const clauses = args.slice(1).map((sql, before) => {
    const i = before + 1;
    if (isResult(i, args.length)) return `${i % 2 ? "ELSE" : "THEN"} ${sql}`;
    const [type] = comparisonOperands([context.args[0]!, context.args[i]!], true)!;
    return `WHEN ${[0, i].map((at) => `(${context.cast(args[at]!, context.args[at]!.type, type!)})`).join(" IS NOT DISTINCT FROM ")}`;
  });
  return `CASE ${clauses.join(" ")} END`;
}

export const encodingFunctions: readonly FunctionEntry[] = [
  define("ascii", "The code point of the first character, or 0 for empty text.", "ascii('A')", {
    params: "text string",
    returns: "int",
    sql: native("ascii"),
  }),
  define("chr char", "The Latin-1 character with a code, taken modulo 256.", "chr(65)", {
    params: "code bigint",
    returns: "string",
    sql: ([code]) => `CASE WHEN ${code} < 0 THEN '' ELSE chr(CAST(${code} % 256 AS INTEGER)) END`,
  }),
  define("base64", "Bytes as Base64, in lines of 76 characters.", "base64('map')", {
    params: "bytes binary",
    returns: "string",
    sql: ([bytes]) =>
      `rtrim(regexp_replace(base64(${bytes}), '.{76}', '\\0' || chr(13) || chr(10), 'g'), chr(13) || chr(10))`,
  }),
  define("unbase64", "The bytes that Base64 text stands for.", "unbase64('bWFw')", {
    params: "text string",
    returns: "binary",
    js: fromBase64,
  }),
  define(
    "hex",
    "An integer, text or bytes in hexadecimal.",
    "hex(255)",
    ["bigint", "string", "binary"].map((type) => ({ params: `value ${type}`, returns: "string", sql: native("hex") })),
  ),
  define("unhex", "The bytes that hexadecimal text stands for, or NULL.", "unhex('6D6170')", {
    params: "text string",
    returns: "binary",
    sql: typed(([text]) => `CASE WHEN regexp_full_match(${text}, '[0-9a-fA-F]*') THEN unhex(${text}) END`),
  }),
  define("encode", "The bytes of text in a charset.", "encode('å', 'ISO-8859-1')", {
    params: "text string, charset string",
    returns: "binary",
    js: (text: string, name: string) => charset(name).encode(text),
  }),
  define(
    "decode",
    "The text of bytes in a charset; or, given pairs, the result whose key equals the first argument.",
    "decode(2, 1, 'low', 2, 'high', 'other')",
    [
      {
        params: "bytes binary, charset string",
        returns: "string",
        js: (bytes: Uint8Array, name: string) => charset(name).decode(Buffer.from(bytes)),
      },
      {
        params: "value any, key any, result any, ...more any",
        coerce: lookupTypes,
        returns: typeOfArgument(2),
        sql: lookupSql,
      },
    ],
  ),
  define(
    "to_binary",
    "The bytes that hex, base64 or utf-8 text stands for.",
    "to_binary('6D6170', 'hex')",
    toBinary(false),
    { columnName: givenArguments },
  ),
  define("try_to_binary", "Like to_binary, giving NULL for bad text.", "try_to_binary('zz')", toBinary(true), {
    columnName: givenArguments,
  }),
];
