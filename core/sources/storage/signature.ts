// biome-ignore-all lint/suspicious/noControlCharactersInRegex: these patterns match the bytes of binary files
import { type SourceError, unreadable } from "../errors.js";
import type { InputFile } from "./input-file.js";

const SIGNATURES: readonly (readonly [format: string, pattern: RegExp, description: string])[] = [
  ["parquet", /^PAR1\x15/, "a Parquet file"],
  ["zip", /^PK(\x03\x04|\x05\x06)/, "a zip archive or an Excel workbook"],
  ["shapefile", /^\0\0\x27\x0a/, "a shapefile"],
  ["geopackage", /^SQLite format 3\0/, "a GeoPackage or SQLite database"],
  ["flatgeobuf", /^fgb\x03fgb/, "a FlatGeobuf file"],
  ["osmpbf", /^\0\0..\n(\tOSMHeader|\x07OSMData)/s, "an OSM PBF file"],
  ["gzip", /^\x1f\x8b/, "a gzip file"],
  ["xls", /^\xd0\xcf\x11\xe0/, "an old or encrypted Excel workbook; save it as .xlsx"],
  [
    "compressed",
    /^(BZh\d1AY|\x28\xb5\x2f\xfd|\xfd7zXZ|7z\xbc\xaf|Rar!\x1a)/,
    "compressed, but not as gzip or zip; unpack it first",
  ],
  ["image", /^(\x89PNG|\xff\xd8\xff|II\*\0|MM\0\*|%PDF-)/, "an image or a document"],
  ["html", /^(\xef\xbb\xbf)?\s*<(!doctype html|html)/i, "a web page, perhaps from a failed download"],
];

/** The format that a file's first bytes prove, if they prove one. */
export function signatureOf(head: Buffer): { format: string; description: string } | undefined {
  const text = head.toString("latin1", 0, 256);
  const found = SIGNATURES.find(([, pattern]) => pattern.test(text));
  return found && { format: found[0], description: found[2] };
}

/** The error for a file that is not what its reader `expected`, such as "a shapefile". */
export async function wrongFormat(file: InputFile, expected: string): Promise<SourceError> {
  const head = await file.head(256);
  if (head.length === 0) return unreadable(file.path, `it is empty, so it is not ${expected}.`);
  const actual = signatureOf(head)?.description;
  const hint = "sedona.open(path) finds a file's format.";
  return unreadable(file.path, `it is not ${expected}${actual ? `. It is ${actual}` : ""}. ${hint}`, "byte 0");
}
