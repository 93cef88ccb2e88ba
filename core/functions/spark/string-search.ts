// Measuring, searching and comparing text.
import type { FunctionEntry, Signature } from "../../sql/function.js";
import { define, native, typed } from "./support/define.js";

const byteCount = (factor: number): Signature[] => [
  { params: "text string", returns: "int", sql: typed(([text]) => `strlen(${text}) * ${factor}`) },
  { params: "bytes binary", returns: "int", sql: typed(([bytes]) => `octet_length(${bytes}) * ${factor}`) },
];

const finding = (name: string, js: (whole: Buffer, part: Uint8Array) => boolean): Signature[] => [
  { params: "text string, part string", returns: "boolean", sql: (args) => `${name}(${args.join(", ")})` },
  {
    params: "bytes binary, part binary",
    returns: "boolean",
    js: (whole: Uint8Array, part: Uint8Array) => js(Buffer.from(whole), part),
  },
];

function editDistance(first: string, second: string): number {
  const target = [...second];
  let row = Array.from({ length: target.length + 1 }, (_, i) => i);
  for (const character of first) {
    const next = [row[0]! + 1];
    for (const [i, other] of target.entries()) {
      next.push(Math.min(next[i]! + 1, row[i + 1]! + 1, row[i]! + (character === other ? 0 : 1)));
    }
    row = next;
  }
  return row.at(-1)!;
}

/** The Soundex digit of each letter. Vowels (0) separate equal digits; H and W (7) do not. */
const SOUNDEX_DIGITS = "01230127022455012623017202";

function soundex(text: string): string {
  if (!/^[a-z]/i.test(text)) return text;
  const digits = Array.from(text, (letter) =>
    /[a-z]/i.test(letter) ? SOUNDEX_DIGITS[letter.toUpperCase().charCodeAt(0) - 65] : "0",
  );
  const sounds = `${digits[0]}${digits.slice(1).join("").replaceAll("7", "")}`.replace(/(.)\1+/g, "$1");
  return `${text[0]!.toUpperCase()}${sounds.slice(1).replaceAll("0", "")}000`.slice(0, 4);
}

function passesLuhn(text: string): boolean {
  const weighted = [...text].reverse().map((digit, i) => Number(digit) * (i % 2 ? 2 : 1));
  return /^\d+$/.test(text) && weighted.reduce((sum, value) => sum + (value > 9 ? value - 9 : value), 0) % 10 === 0;
}

function sentences(text: string): string[][] {
  const segments = (whole: string, granularity: "sentence" | "word"): Intl.SegmentData[] => [
    ...new Intl.Segmenter("en", { granularity }).segment(whole),
  ];
  return segments(text, "sentence").map((sentence) =>
    segments(sentence.segment, "word").flatMap(({ segment, isWordLike }) => (isWordLike ? [segment] : [])),
  );
}

export const stringSearchFunctions: readonly FunctionEntry[] = [
  define(
    "length len char_length character_length",
    "The number of characters in text, or of bytes in binary.",
    "length('Tromsø')",
    [
      { params: "text string", returns: "int", sql: native("length") },
      { params: "bytes binary", returns: "int", sql: native("octet_length") },
    ],
  ),
  define("octet_length", "The number of bytes.", "octet_length('Tromsø')", byteCount(1)),
  define("bit_length", "The number of bits.", "bit_length('Tromsø')", byteCount(8)),
  define("instr", "Where a part first occurs in text, from 1, or 0.", "instr('harbour', 'r')", {
    params: "text string, part string",
    returns: "int",
    sql: native("instr"),
  }),
  define(
    "locate position",
    "Where a part first occurs at or after a position, from 1, or 0.",
    "locate('r', 'harbour', 4)",
    {
      params: "part string, text string, start int = 1",
      returns: "int",
      sql: typed(
        ([part, text, start]) => `CASE WHEN ${start} IS NULL THEN 0 WHEN ${part} IS NULL OR ${text} IS NULL THEN NULL
      WHEN ${start} < 1 THEN 0 WHEN ${part} = '' THEN 1
      ELSE coalesce(nullif(instr(substring(${text}, ${start}), ${part}), 0) + ${start} - 1, 0) END`,
      ),
    },
  ),
  define(
    "find_in_set",
    "The position of a text in a comma-separated list, from 1, or 0.",
    "find_in_set('b', 'a,b,c')",
    {
      params: "text string, list string",
      returns: "int",
      js: (text: string, list: string) => list.split(",").indexOf(text) + 1,
    },
  ),
  define(
    "contains",
    "Whether text holds a part.",
    "contains('harbour', 'bo')",
    finding("contains", (whole, part) => whole.includes(Buffer.from(part))),
  ),
  define(
    "startswith",
    "Whether text begins with a part.",
    "startswith('harbour', 'ha')",
    finding("starts_with", (whole, part) => whole.subarray(0, part.length).equals(part)),
  ),
  define(
    "endswith",
    "Whether text ends with a part.",
    "endswith('roads.shp', '.shp')",
    finding("ends_with", (whole, part) => whole.subarray(Math.max(whole.length - part.length, 0)).equals(part)),
  ),
  define(
    "levenshtein",
    "The number of edits between two texts, or -1 where that passes a limit.",
    "levenshtein('Lima', 'Lyon')",
    {
      params: "first string, second string, limit? int",
      returns: "int",
      sql: typed(([first, second, limit], context) => {
        // DuckDB counts bytes.
        const edits = `CASE WHEN strlen(${first}) + strlen(${second}) = length(${first}) + length(${second})
        THEN levenshtein(${first}, ${second}) ELSE ${context.fallback()} END`;
        return limit
          ? context.bind(
              edits,
              (count) => `CASE WHEN ${count} > ${limit} THEN -1 WHEN ${count} <= ${limit} THEN ${count} END`,
            )
          : edits;
      }),
      js: editDistance,
    },
  ),
  define("soundex", "The Soundex code of an English name.", "soundex('Robert')", {
    params: "text string",
    returns: "string",
    js: soundex,
  }),
  define("luhn_check", "Whether digits pass the Luhn checksum.", "luhn_check('059')", {
    params: "digits string",
    returns: "boolean",
    js: passesLuhn,
  }),
  define("sentences", "The words of each sentence.", "sentences('Go north. Then stop!')", {
    params: "text string, language string = '', country string = ''",
    returns: "array<array<string>>",
    js: sentences,
  }),
];
