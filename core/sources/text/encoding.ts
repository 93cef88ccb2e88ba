// The one place where bytes become text: compression, byte-order marks and character encodings.
import { isAscii, isUtf8 } from "node:buffer";
import { createReadStream } from "node:fs";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import iconv from "iconv-lite";
import { blame, notify, SourceError, unreadable } from "../errors.js";
import type { InputFile } from "../storage/input-file.js";
import { signatureOf, wrongFormat } from "../storage/signature.js";

export const UTF8 = "utf8";
const SAMPLE_BYTES = 2 ** 16;
const LATIN = /^(UTF|ASCII|ISO-8859-[129]$|windows-125[024])/;
/** Out of 100. */
const LEAST_CONFIDENCE = 20;
const LEAST_EVIDENCE_BYTES = 24;
const MARKS = { efbbbf: UTF8, fffe0000: "utf32le", "0000feff": "utf32be", fffe: "utf16le", feff: "utf16be" };

export interface TextFile {
  readonly file: InputFile;
  readonly encoding: string;
  readonly gzip: boolean;
}

/** The name by which iconv knows an encoding, or undefined. */
export function knownEncoding(name: string): string | undefined {
  const plain = name.toLowerCase().replace(/[^a-z0-9]/g, "");
  return plain === "utf8sig" ? UTF8 : iconv.encodingExists(plain) ? plain : undefined;
}

export function requireEncoding(name: string): string {
  const known = knownEncoding(name);
  if (known) return known;
  throw new SourceError(`"${name}" is not a known character encoding. Try UTF-8, UTF-16 or windows-1252.`);
}

export async function* bytesOf({ file, gzip }: Omit<TextFile, "encoding">): AsyncGenerator<Buffer> {
  const stored = createReadStream(await file.local(), { highWaterMark: 2 ** 18 });
  try {
    for await (const chunk of gzip ? pipeline(stored, createGunzip({ chunkSize: 2 ** 18 }), () => {}) : stored) {
      file.context.run.signal.throwIfAborted();
      yield chunk;
    }
  } catch (error) {
    if (!(error as NodeJS.ErrnoException).code?.startsWith?.("Z_")) throw blame(error, file.path);
    throw unreadable(file.path, `its gzip data is truncated or damaged (${(error as Error).message}).`);
  }
}

/** The text in pieces, without its byte-order mark. */
export async function* textOf(source: TextFile): AsyncGenerator<string> {
  const decoder = iconv.getDecoder(source.encoding as typeof UTF8);
  let length = 0;
  for await (const chunk of bytesOf(source)) {
    length += chunk.length;
    yield decoder.write(chunk);
  }
  if (source.encoding.startsWith("utf16") && length % 2 === 1) {
    throw unreadable(source.file.path, "the file ends within a character; it is truncated.", `byte ${length}`);
  }
  yield decoder.end() ?? "";
}

export async function firstText(source: TextFile, length: number): Promise<{ text: string; whole: boolean }> {
  let text = "";
  for await (const piece of textOf(source)) {
    text += piece;
    if (text.length > length) return { text, whole: false };
  }
  return { text, whole: true };
}

/** The encoding that the first bytes show: by a mark, or by the zero bytes of Latin letters in UTF-16. */
function markedEncoding(head: Buffer): string | undefined {
  const start = head.toString("hex", 0, 4);
  const marked = Object.entries(MARKS).find(([mark]) => start.startsWith(mark));
  if (marked) return marked[1];
  const zeros = (parity: number): number =>
    head.filter((byte, i) => byte === 0 && i % 2 === parity).length / head.length;
  if (zeros(1) > 0.25 && zeros(0) < 0.02) return "utf16le";
  return zeros(0) > 0.25 && zeros(1) < 0.02 ? "utf16be" : undefined;
}

/** How many bytes at the end begin a UTF-8 character without finishing it. */
function unfinished(bytes: Buffer): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back]!;
    if (byte >= 0xc0) return back < (byte >= 0xf0 ? 4 : byte >= 0xe0 ? 3 : 2) ? back : 0;
    if (byte < 0x80) break;
  }
  return 0;
}

/** The first stretch of the file that is not UTF-8, where it starts, and whether all before it was ASCII. */
async function firstInvalid(
  source: Omit<TextFile, "encoding">,
): Promise<{ bytes: Buffer; at: number; ascii: boolean } | undefined> {
  let last: Buffer = Buffer.alloc(0);
  let [held, at, ascii] = [0, 0, true];
  for await (const chunk of bytesOf(source)) {
    at += last.length - held;
    ascii &&= isAscii(last.subarray(0, last.length - held));
    last = held > 0 ? Buffer.concat([last.subarray(-held), chunk]) : chunk;
    held = unfinished(last);
    if (!isUtf8(last.subarray(0, last.length - held))) return { bytes: last, at, ascii };
  }
  return held > 0 ? { bytes: last, at, ascii } : undefined;
}

/** The likeliest legacy encoding of bytes that are not UTF-8. Where none is likely, the error names `option`. */
export async function guessLegacyEncoding(bytes: Buffer, path: string, option: string): Promise<string> {
  const text = bytes.toString("latin1");
  const count = (pattern: RegExp): number => (text.match(pattern) ?? []).join("").length;
  // Western words have an accent here and there. Other scripts have runs of high bytes.
  if (count(/[\x80-\xff]{3,}/g) * 2 <= count(/[\x80-\xff]/g)) return "windows-1252";
  const { analyse } = await import("chardet");
  const words = Buffer.from((text.match(/[\x80-\xff][\x40-\xff]*/g) ?? []).join(" ").slice(0, SAMPLE_BYTES), "latin1");
  const best = analyse(words).find(({ name }) => !LATIN.test(name) && knownEncoding(name));
  if (best && best.confidence >= LEAST_CONFIDENCE && words.length >= LEAST_EVIDENCE_BYTES) return best.name;
  throw unreadable(
    path,
    `its text is not UTF-8, and too little to show what it is. Set the option ${option}, such as GBK or windows-1251.`,
  );
}

async function detect(source: Omit<TextFile, "encoding">, declared: boolean): Promise<string> {
  const invalid = await firstInvalid(source);
  if (!invalid) return UTF8;
  const text = invalid.bytes.toString();
  const bad = text.split("\ufffd").length - 1;
  if (declared || !invalid.ascii || (text.match(/[^\p{ASCII}\ufffd]/gu) ?? []).length >= bad) {
    const at = invalid.at + Buffer.byteLength(text.slice(0, text.indexOf("\ufffd")));
    const cause =
      "this is not UTF-8. The file is truncated, damaged or in another encoding, which the option encoding names.";
    throw unreadable(source.file.path, cause, `byte ${at}`);
  }
  const guess = await guessLegacyEncoding(invalid.bytes, source.file.path, "encoding");
  notify(source.file.path, `not UTF-8, so read as ${guess}. If letters look wrong, set the option encoding.`);
  return requireEncoding(guess);
}

/** Some programs pad text with NULs, so those alone do not make a file binary. */
function looksBinary(head: Buffer): boolean {
  const start = head.subarray(0, 64);
  return start[0] === 0 || (start.includes(0) && head.subarray(0, 512).some((byte) => byte > 0 && byte < 9));
}

/** Finds how a text file is stored. A byte-order mark beats the option `encoding`, which beats detection. */
export async function openText(
  file: InputFile,
  declared = file.context.options.text("encoding", "charset"),
): Promise<TextFile> {
  const gzip = signatureOf(await file.head(8))?.format === "gzip";
  let head: Buffer = Buffer.alloc(0);
  for await (const chunk of bytesOf({ file, gzip })) {
    head = chunk.subarray(0, 4096);
    break;
  }
  const encoding = markedEncoding(head) ?? (declared === undefined ? undefined : requireEncoding(declared));
  const isBinary = (signatureOf(head)?.format ?? "html") !== "html" || (!encoding && looksBinary(head));
  if (isBinary) throw await wrongFormat(file, "a text file");
  if (encoding !== undefined && encoding !== UTF8) return { file, gzip, encoding };
  return { file, gzip, encoding: await detect({ file, gzip }, encoding !== undefined) };
}
