import { excerpt, notify, unreadable } from "../errors.js";
import type { InputFile } from "../storage/input-file.js";
import { guessLegacyEncoding, knownEncoding, requireEncoding, UTF8 } from "../text/encoding.js";

/** Code pages by the language driver byte of a .dbf header. */
const DRIVERS: Record<number, number> = {
  1: 437,
  2: 850,
  3: 1252,
  8: 865,
  19: 932,
  31: 852,
  38: 866,
  77: 936,
  78: 949,
  79: 950,
  80: 874,
  88: 1252,
  89: 1252,
  100: 852,
  101: 866,
  102: 865,
  103: 861,
  106: 737,
  107: 857,
  120: 950,
  121: 949,
  122: 936,
  123: 932,
  124: 874,
  125: 1255,
  126: 1256,
  200: 1250,
  201: 1251,
  202: 1254,
  203: 1253,
  204: 1257,
};

/** The encoding that a .cpg file names, in any of the ways that GIS programs spell one. */
export async function declaredEncoding(cpg: InputFile): Promise<string | undefined> {
  const text = (await cpg.head(100))
    .toString()
    .replace(/[\0\ufeff\ufffd]/g, "")
    .trim();
  if (/^(|ANSI|OEM|System)$/i.test(text)) return undefined;
  const name = text
    .replace(/^(ANSI|OEM)\s*/i, "")
    .replace(/^8859/, "iso8859")
    .replace(/^(CP)?65001$/i, UTF8);
  const encoding = knownEncoding(/^\d+$/.test(name) ? `cp${name}` : name);
  if (encoding) return encoding;
  throw unreadable(cpg.path, `${excerpt(text)} is not a known character encoding. Set the option charset.`);
}

/** The encoding of a .dbf file without a .cpg, given a `sample` of its text that is not ASCII. */
export async function inferredEncoding(dbf: InputFile, driver: number, sample: Buffer): Promise<string> {
  const text = sample.toString();
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  // A field's width may cut its last character in two, so a few faults do not rule out UTF-8.
  if (count(/[^\p{ASCII}\ufffd]/gu) >= 2 * count(/\ufffd/g)) return UTF8;
  if (DRIVERS[driver]) return `cp${DRIVERS[driver]}`;
  const guess = await guessLegacyEncoding(sample, dbf.path, "charset");
  if (guess !== "windows-1252")
    notify(dbf.path, `has no .cpg file, so read as ${guess}. If letters look wrong, set the option charset.`);
  return requireEncoding(guess);
}
