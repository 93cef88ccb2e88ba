// Attributes as a .dbf table in UTF-8. Each field is as wide as its widest value, so nothing is cut.
import { dateText } from "../../sql/time/datetime-text.js";
import { type Field, isFloating } from "../../sql/types.js";
import { SourceError } from "../errors.js";
import { freeName } from "../rows.js";
import type { Context } from "../source.js";
import { DOUBLE_FIELD } from "./dbf.js";

const NAME_BYTES = 10;
const WIDEST = 254;
const MOST_FIELDS = 255;

interface DbfColumn {
  readonly name: string;
  readonly letter: string;
  readonly width: number;
  readonly scale: number;
  print(value: unknown): string;
}

function cut(name: string, bytes: number): string {
  const chars = [...name];
  while (Buffer.byteLength(chars.join("")) > bytes) chars.pop();
  return chars.join("");
}

/** Names of at most ten bytes, all different. Those that fit already are kept. */
export function dbfNames(names: readonly string[]): string[] {
  const taken = ["geometry", ...names.filter((name) => cut(name, NAME_BYTES) === name)];
  return names.map((name) => {
    if (cut(name, NAME_BYTES) === name && name.toLowerCase() !== "geometry") return name;
    let short = cut(name, NAME_BYTES);
    for (let n = 1; freeName(short, taken) !== short; n++) short = `${cut(name, NAME_BYTES - `_${n}`.length)}_${n}`;
    taken.push(short);
    return short;
  });
}

function printDouble(value: unknown): string {
  if (!Number.isFinite(value))
    throw new SourceError(`A shapefile cannot hold the number ${value}. Replace it with NULL.`);
  return String(value);
}

/** `columns` pairs each field with the name of its column in the query `sql`. */
export async function dbfColumns(
  columns: readonly (readonly [Field, string])[],
  sql: string,
  { engine, run }: Context,
): Promise<DbfColumn[]> {
  if (columns.length > MOST_FIELDS)
    throw new SourceError(`A shapefile holds at most ${MOST_FIELDS} attributes, and this frame has ${columns.length}.`);
  const widths = columns.map(([, column]) => `max(strlen(CAST(${column} AS VARCHAR)))`);
  const [row] = await engine.rows(`SELECT [${[...widths, "count(*)"]}] AS widths FROM (${sql})`, run);
  return columns.map(([{ name, type }], i): DbfColumn => {
    const widest = Math.max(1, Number((row!.widths as unknown[])[i]));
    if (widest > WIDEST)
      throw new SourceError(
        `The column ${name} has a value of ${widest} bytes, and a shapefile holds at most ${WIDEST}. Shorten it, or save as geopackage.`,
      );
    if (isFloating(type)) return { name, ...DOUBLE_FIELD, print: printDouble };
    if (type.kind === "boolean")
      return { name, letter: "L", width: 1, scale: 0, print: (value) => (value ? "T" : "F") };
    if (type.kind === "date") {
      if (widest > 10)
        throw new SourceError(
          `The column ${name} has a date outside the years 1 to 9999, which a shapefile cannot hold.`,
        );
      return { name, letter: "D", width: 8, scale: 0, print: (value) => dateText(value as Date).replaceAll("-", "") };
    }
    const scale = type.kind === "decimal" ? type.scale : 0;
    return {
      name,
      letter: type.kind === "string" ? "C" : "N",
      width: Math.max(widest, scale + 2),
      scale,
      print: String,
    };
  });
}

const recordBytes = (columns: readonly DbfColumn[]): number => columns.reduce((sum, { width }) => sum + width, 1);

export function dbfHeader(columns: readonly DbfColumn[], count: number): Buffer {
  const header = Buffer.alloc(33 + columns.length * 32);
  const today = new Date();
  header.set([3, today.getUTCFullYear() - 1900, today.getUTCMonth() + 1, today.getUTCDate()]);
  header.writeUInt32LE(count, 4);
  header.writeUInt16LE(header.length, 8);
  header.writeUInt16LE(recordBytes(columns), 10);
  for (const [i, { name, letter, width, scale }] of columns.entries()) {
    const at = 32 + i * 32;
    header.write(name, at);
    header.write(letter, at + 11);
    header.set([width, scale], at + 16);
  }
  header[header.length - 1] = 0x0d;
  return header;
}

export function dbfRecord(columns: readonly DbfColumn[], values: readonly unknown[]): Buffer {
  const record = Buffer.alloc(recordBytes(columns), " ");
  let at = 1;
  for (const [i, { letter, width, print }] of columns.entries()) {
    const text = values[i] === null ? (letter === "L" ? "?" : "") : print(values[i]);
    record.write(letter === "C" ? text : text.padStart(width), at);
    at += width;
  }
  return record;
}
