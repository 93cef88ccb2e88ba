import * as zlib from "node:zlib";

/** Early releases of Node 20 lack zlib.crc32, but every gzip stream ends with the checksum and a length. */
export function crc32(bytes: Uint8Array): number {
  if (zlib.crc32) return zlib.crc32(bytes);
  const stream = zlib.gzipSync(bytes, { level: 0 });
  return stream.readUInt32LE(stream.length - 8);
}
