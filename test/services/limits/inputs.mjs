// Input that is huge to read and cheap to make. Files go in the working folder.
import { mkdirSync, truncateSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { constants, deflateRawSync, gzipSync } from "node:zlib";
import { zipSync } from "fflate";
import protobuf from "protobufjs";

const MIB = 2 ** 20;

export const nested = (open, core, close, depth = 100_000) => open.repeat(depth) + core + close.repeat(depth);
export const times = (count, make) => Array.from({ length: count }, (_, i) => make(i));
export const folded = (count, first, next) => times(count, (i) => i).reduce(next, first);

export function file(path, content) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

/** `start`, and then a gibibyte of zeros that takes no room on disk. */
export function sparse(path, start) {
  truncateSync(file(path, start), 1024 * MIB);
  return path;
}

/** Unpacks to `start`, and then one letter. */
export function longGzip(path, start, mebibytes) {
  return file(path, Buffer.concat([gzipSync(start), ...Array(mebibytes).fill(gzipSync(Buffer.alloc(MIB, "a")))]));
}

/** A raw deflate stream of 4 GiB of zeros. */
export function endlessDeflate() {
  const piece = deflateRawSync(Buffer.alloc(MIB), { finishFlush: constants.Z_FULL_FLUSH });
  return Buffer.concat([...Array(4096).fill(piece), deflateRawSync("")]);
}

export const zipOf = (names, content = Buffer.from("a,b\n1,2\n")) =>
  Buffer.from(zipSync(Object.fromEntries(names.map((name) => [name, content])), { level: 0 }));

/** An archive whose directory gives each of its files 2 GiB. */
export function hugeZip(names) {
  const bytes = Buffer.from(zipSync(Object.fromEntries(names.map((name) => [name, Buffer.alloc(100)]))));
  const ENTRY = "PK\x01\x02";
  for (let at = bytes.indexOf(ENTRY); at >= 0; at = bytes.indexOf(ENTRY, at + 1)) bytes.writeUInt32LE(2 ** 31, at + 24);
  return bytes;
}

/** An OSM PBF file of one zlib block, whose header may state another size than the true one. */
export function osmBlock(deflated, statedSize) {
  const blob = protobuf.Writer.create()
    .uint32(0x1a)
    .bytes(Buffer.concat([Buffer.of(0x78, 0x9c), deflated]))
    .finish();
  const header = protobuf.Writer.create()
    .uint32(0x0a)
    .string("OSMHeader")
    .uint32(0x18)
    .int32(statedSize ?? blob.length)
    .finish();
  return Buffer.concat([Buffer.of(0, 0, 0, header.length), header, blob]);
}

/** Little-endian WKB of a point within 100,000 collections. */
export const deepWkb = () => Buffer.from(`${"010700000001000000".repeat(100_000)}0101000000${"0".repeat(32)}`, "hex");
