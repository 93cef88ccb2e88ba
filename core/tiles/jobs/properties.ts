// Java's .properties syntax, which .bd files use.
import { isUtf8 } from "node:buffer";
import { readFile, stat } from "node:fs/promises";

export interface Property {
  readonly key: string;
  readonly value: string;
  /** Counts from 1. */
  readonly line?: number;
}

/** A tiling job's properties are missing, malformed or at odds. */
export class PropertyError extends Error {
  override readonly name = "PropertyError";
}

const MAX_BYTES = 2 ** 20;
const ESCAPES: Record<string, string> = { t: "\t", n: "\n", r: "\r", f: "\f" };
const ENTRY = /^((?:[^\\=: \t\f]|\\.)*)[ \t\f]*[=:]?[ \t\f]*(.*)$/s;

function unescaped(text: string, place: string): string {
  return text.replace(/\\(u[\da-fA-F]{4}|.?)/gs, (_, escaped: string) => {
    if (escaped === "u") {
      throw new PropertyError(`${place}: \\u must be followed by four hex digits. In a path, write / or \\\\ for \\.`);
    }
    return escaped.length === 5
      ? String.fromCharCode(Number.parseInt(escaped.slice(1), 16))
      : (ESCAPES[escaped] ?? escaped);
  });
}

function isContinued(line: string): boolean {
  let start = line.length;
  while (line[start - 1] === "\\") start--;
  return (line.length - start) % 2 === 1;
}

/** `source` names the text in errors. A key may come more than once; the last one counts. */
export function parseProperties(text: string, source: string): Property[] {
  const lines = text.split(/\r\n|\n|\r/).map((line) => line.replace(/^[ \t\f]+/, ""));
  const properties: Property[] = [];
  for (let i = 0; i < lines.length; i++) {
    if (/^([#!]|$)/.test(lines[i]!)) continue;
    const line = i + 1;
    let entry = "";
    for (; isContinued(lines[i] ?? ""); i++) entry += lines[i]!.slice(0, -1);
    const [, key, value] = ENTRY.exec(entry + (lines[i] ?? ""))!;
    const place = `${source}, line ${line}`;
    properties.push({ key: unescaped(key!, place), value: unescaped(value!, place), line });
  }
  return properties;
}

/** Java reads Latin-1, and editors save UTF-8 or, on Windows, UTF-16. Any of them may be meant. */
function decode(bytes: Buffer, path: string): string {
  const start = bytes.toString("hex", 0, 2);
  if (/^(fffe|..00)$/.test(start)) return new TextDecoder("utf-16le").decode(bytes);
  if (/^(feff|00..)$/.test(start)) return new TextDecoder("utf-16be").decode(bytes);
  if (isUtf8(bytes)) return new TextDecoder().decode(bytes);
  console.warn(`${path} is not UTF-8, so it was read as Latin-1. If a name looks wrong, save the file as UTF-8.`);
  return bytes.toString("latin1");
}

export async function readProperties(path: string): Promise<Property[]> {
  const file = await stat(path).catch(() => undefined);
  if (!file || file.isDirectory()) throw new PropertyError(`There is no properties file ${path}.`);
  if (file.size > MAX_BYTES) throw new PropertyError(`${path} is larger than 1 MiB, so it is not a properties file.`);
  const properties = parseProperties(decode(await readFile(path), path), path);
  const quoted = properties.find(({ key, value }) => /^"[^"]+"\s*$/.test(value) && !/description$/i.test(key));
  if (quoted) console.warn(`${path}, line ${quoted.line}: the quotes count as part of the value ${quoted.value}.`);
  return properties;
}
