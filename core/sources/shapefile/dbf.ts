// The attribute table of a shapefile.
import { isAscii, isUtf8 } from "node:buffer";
import iconv from "iconv-lite";
import {
  BIGINT,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  decimal,
  type Field,
  MAX_PRECISION,
  STRING,
} from "../../sql/types.js";
import { parseDecimal, rescale } from "../../sql/values.js";
import { unreadable } from "../errors.js";
import { freeName } from "../rows.js";
import { ByteReader } from "../storage/byte-reader.js";
import type { InputFile } from "../storage/input-file.js";
import { UTF8 } from "../text/encoding.js";
import { inferredEncoding } from "./charset.js";

/** How Redrock declares a double: with room for every digit of any. */
export const DOUBLE_FIELD = { letter: "F", width: 25, scale: 15 };
const DELETED = 0x2a;
const END_OF_FIELDS = 0x0d;
const SAMPLE_RECORDS = 500;

interface Column {
  readonly name: Buffer;
  readonly start: number;
  readonly end: number;
  type: DataType;
}

interface Header {
  readonly count: number;
  readonly dataStart: number;
  readonly recordBytes: number;
  readonly driver: number;
  readonly columns: readonly Column[];
}

export interface Attributes {
  readonly fields: readonly Field[];
  readonly count: number;
  /** A deleted record is null. */
  rows(): AsyncGenerator<unknown[] | null>;
}

function typeOf(letter: string, length: number, scale: number): DataType | undefined {
  if (letter !== "N" && letter !== "F") return { C: STRING, L: BOOLEAN, D: DATE }[letter];
  if (letter === DOUBLE_FIELD.letter && length === DOUBLE_FIELD.width && scale === DOUBLE_FIELD.scale) return DOUBLE;
  return scale === 0 ? BIGINT : length > MAX_PRECISION || scale > length ? DOUBLE : decimal(length, scale);
}

async function readHeader(reader: ByteReader): Promise<Header> {
  const { path } = reader.file;
  const start = await reader.take(32, "its header");
  const [count, dataStart, recordBytes] = [start.readUInt32LE(4), start.readUInt16LE(8), start.readUInt16LE(10)];
  const descriptors = await reader.take(dataStart - 32, "its header");
  const columns: Column[] = [];
  for (let at = 0, end = 1; at + 32 <= descriptors.length && descriptors[at] !== END_OF_FIELDS; at += 32) {
    const padded = descriptors.subarray(at, at + 11);
    const name = padded.subarray(0, padded.includes(0) ? padded.indexOf(0) : 11);
    const [letter, length] = [String.fromCharCode(descriptors[at + 11]!), descriptors[at + 16]!];
    const type = typeOf(letter, length, descriptors[at + 17]!);
    if (!type)
      throw unreadable(
        path,
        `its type is ${JSON.stringify(letter)}, where a shapefile has C, N, F, L or D.`,
        `field ${name}`,
      );
    columns.push({ name, type, start: end, end: end + length });
    end += length;
  }
  if ((columns.at(-1)?.end ?? 1) > recordBytes)
    throw unreadable(path, "its fields are wider than its records; it is damaged.", "byte 10");
  if (dataStart + count * recordBytes > reader.size) {
    throw unreadable(path, `its header says it has ${count} records; it is truncated.`, `byte ${reader.size}`);
  }
  return { count, dataStart, recordBytes, driver: start[29]!, columns };
}

const numberText = (record: Buffer, { start, end }: Column): string =>
  record.toString("latin1", start, end).replaceAll("\0", "").trim().replace(",", ".");

/** Whether a number keeps every digit in the type that its field declares. Many programs overrun it with exponents. */
function fits(text: string, type: DataType): boolean {
  const [precision, scale] = type.kind === "decimal" ? [type.precision, type.scale] : [18, 0];
  const usual = scale === 0 ? text.length <= precision && !text.includes(".") : text.at(-scale - 1) === ".";
  const value = usual && !/e/i.test(text) ? undefined : parseDecimal(text);
  if (!value) return true;
  const { unscaled } = rescale(value, scale);
  const inRange =
    type.kind === "bigint"
      ? BigInt.asIntN(64, unscaled) === unscaled
      : String(unscaled).replace("-", "").length <= precision;
  return inRange && rescale(rescale(value, scale), value.scale).unscaled === value.unscaled;
}

/** Reads every record once, to widen types that are too narrow and to gather text that shows the encoding. */
async function survey(reader: ByteReader, header: Header): Promise<Buffer> {
  const sample = header.columns.map(({ name }) => name.toString("latin1"));
  const numeric = header.columns.filter(({ type }) => type.kind === "bigint" || type.kind === "decimal");
  reader.position = header.dataStart;
  for (let i = 0, sampled = 0; i < header.count; i++) {
    const record = await reader.take(header.recordBytes, "a record");
    for (const column of numeric)
      if (column.type !== DOUBLE && !fits(numberText(record, column), column.type)) column.type = DOUBLE;
    if (sampled < SAMPLE_RECORDS && !isAscii(record)) {
      sample.push(...header.columns.map(({ start, end }) => record.toString("latin1", start, end).trimEnd()));
      sampled++;
    }
  }
  return Buffer.from(sample.join(" "), "latin1");
}

function dateOf(text: string): Date | null {
  const iso = text.trim().replace(/^(\d{4})(\d\d)(\d\d)$/, "$1-$2-$3");
  return new Date(iso).toJSON()?.slice(0, 10) === iso ? new Date(iso) : null;
}

function decoderOf(column: Column, encoding: string): (record: Buffer) => unknown {
  const { type, start, end } = column;
  if (type.kind === "date") return (record) => dateOf(record.toString("latin1", start, end));
  if (type.kind === "boolean") {
    return (record) =>
      ({ t: true, y: true, f: false, n: false })[numberText(record, column).toLowerCase()[0] ?? ""] ?? null;
  }
  if (type.kind === "string") {
    return (record) => {
      let last = end;
      while (last > start && (record[last - 1] === 32 || record[last - 1] === 0)) last--;
      if (encoding !== UTF8) return iconv.decode(record.subarray(start, last), encoding as typeof UTF8);
      return record.toString(UTF8, start, last).replace(/\ufffd$/, "");
    };
  }
  return (record) => {
    const text = numberText(record, column);
    if (type.kind === "double") return text === "" || !Number.isFinite(Number(text)) ? null : Number(text);
    const value = parseDecimal(text);
    if (!value) return null;
    return type.kind === "decimal" ? rescale(value, type.scale) : rescale(value, 0).unscaled;
  };
}

export async function openAttributes(dbf: InputFile, declared: string | undefined): Promise<Attributes> {
  const reader = await ByteReader.open(dbf);
  try {
    const header = await readHeader(reader);
    const sample = await survey(reader, header);
    const encoding = declared ?? (await inferredEncoding(dbf, header.driver, sample));
    const names: string[] = [];
    for (const { name } of header.columns) {
      names.push(freeName(iconv.decode(name, (isUtf8(name) ? UTF8 : encoding) as typeof UTF8).trim(), names));
    }
    const decoders = header.columns.map((column) => decoderOf(column, encoding));
    return {
      fields: header.columns.map(({ type }, i) => ({ name: names[i]!, type })),
      count: header.count,
      async *rows() {
        const records = await ByteReader.open(dbf);
        records.position = header.dataStart;
        try {
          for (let i = 0; i < header.count; i++) {
            const record = await records.take(header.recordBytes, "a record");
            yield record[0] === DELETED ? null : decoders.map((decode) => decode(record));
          }
        } finally {
          await records.close();
        }
      },
    };
  } finally {
    await reader.close();
  }
}
