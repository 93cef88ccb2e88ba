// Avro's object container file, holding one record.

import { createHash } from "node:crypto";
import { createRequire } from "node:module";
import { promisify } from "node:util";
import { deflateRaw, inflateRawSync } from "node:zlib";
import type { Schema, Type } from "avsc";
import { crc32 } from "../../crc32.js";
import { ByteWriter } from "./bytes.js";
import { bunzip, bzip } from "./bzip2.js";

export const CODECS = ["deflate", "bzip2", "snappy", "null"] as const;
export type Codec = (typeof CODECS)[number];

interface Snappy {
  compress(bytes: Uint8Array): Uint8Array;
  uncompress(bytes: Uint8Array, maxLength: number): Uint8Array;
}

const require = createRequire(import.meta.url);
const MAGIC = Buffer.from("Obj\x01");
const MAX_RECORD_BYTES = 2 ** 28;

// Avro suggests a random marker. A fixed one makes a job's files the same on every run.
const SYNC_MARKER = createHash("sha256").update("tile").digest().subarray(0, 16);

export function avroType(schema: unknown): Type {
  return (require("avsc") as typeof import("avsc")).Type.forSchema(schema as Schema);
}

const snappy = (): Snappy => require("snappyjs");

const COMPRESS: Record<Codec, (record: Uint8Array) => Promise<Uint8Array> | Uint8Array> = {
  null: (record) => record,
  bzip2: bzip,
  // On the thread pool, and at the fastest level: higher ones take twice as long to save a few percent.
  deflate: (record) => promisify(deflateRaw)(record, { level: 1, chunkSize: Math.max(record.length >> 1, 1024) }),
  snappy(record) {
    const checksum = Buffer.alloc(4);
    checksum.writeUInt32BE(crc32(record));
    return Buffer.concat([snappy().compress(record), checksum]);
  },
};

function tooLarge(): never {
  throw new RangeError("it is larger than 256 MiB");
}

function inflate(block: Buffer): Buffer {
  try {
    return inflateRawSync(block, { maxOutputLength: MAX_RECORD_BYTES });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === "ERR_BUFFER_TOO_LARGE") tooLarge();
    throw error;
  }
}

function expand(codec: string, block: Buffer): Buffer {
  if (codec === "null") return block;
  if (codec === "deflate") return inflate(block);
  if (codec === "bzip2") return bunzip(block, MAX_RECORD_BYTES) ?? tooLarge();
  if (codec !== "snappy") throw new Error(`its codec is ${codec}, not deflate, bzip2, snappy or null`);
  const record = Buffer.from(snappy().uncompress(block.subarray(0, -4), MAX_RECORD_BYTES));
  if (crc32(record) !== block.readUInt32BE(block.length - 4)) throw new Error("its checksum is wrong");
  return record;
}

export async function writeContainer(schema: string, record: Uint8Array, codec: Codec): Promise<Uint8Array> {
  const block = await COMPRESS[codec](record);
  const file = new ByteWriter(block.length + schema.length + 128);
  file.raw(MAGIC);
  file.map({ "avro.schema": schema, "avro.codec": codec });
  file.raw(SYNC_MARKER);
  file.count(1);
  file.count(block.length);
  file.raw(block);
  file.raw(SYNC_MARKER);
  return file.finish();
}

let layout: Type | undefined;
let lastSchema: { text: string; type: Type } | undefined;

function typeOfSchema(text: string): Type {
  // Early Aperture gave its unions a default that Avro forbids. Reading needs no defaults.
  const parse = (): unknown => JSON.parse(text, (key, value) => (key === "default" ? undefined : value));
  if (lastSchema?.text !== text) lastSchema = { text, type: avroType(parse()) };
  return lastSchema.type;
}

/** Gives the first record, and the name of its type. */
export function readContainer(file: Uint8Array): { name: string | undefined; record: unknown } {
  const bytes = Buffer.from(file.buffer, file.byteOffset, file.length);
  if (!MAGIC.equals(bytes.subarray(0, 4))) throw new Error("it is not an Avro file");
  const marker = { type: "fixed", name: "Marker", size: 16 };
  const fields = {
    header: { type: "map", values: "bytes" },
    sync: marker,
    count: "long",
    block: "bytes",
    end: "Marker",
  };
  layout ??= avroType({ type: "record", fields: Object.entries(fields).map(([name, type]) => ({ name, type })) });
  const { value, offset } = layout.decode(bytes, MAGIC.length);
  if (offset < 0 || !value.sync.equals(value.end)) throw new Error("it is cut short");
  const type = typeOfSchema(String(value.header["avro.schema"]));
  const record = expand(String(value.header["avro.codec"] ?? "null"), value.block);
  return { name: type.name, record: type.fromBuffer(record) };
}
