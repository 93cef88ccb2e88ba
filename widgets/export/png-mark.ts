import { PICTURE_MARK } from "../spec/link.js";

/** The signature and the IHDR chunk, which every PNG starts with. */
const HEADER_BYTES = 33;

// zlib.crc32 is missing from early releases of Node 20.
function crc32(bytes: Uint8Array): number {
  let crc = ~0;
  for (const byte of bytes) {
    crc ^= byte;
    for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  }
  return ~crc >>> 0;
}

/** Writes `mark` into a text chunk near the start of a PNG, where the page can read it cheaply. */
export function markPng(png: Uint8Array, mark: string): Uint8Array {
  const body = Buffer.from(`tEXt${PICTURE_MARK}\0${mark}`, "latin1");
  const chunk = Buffer.alloc(body.length + 8);
  chunk.writeUInt32BE(body.length - 4);
  body.copy(chunk, 4);
  chunk.writeUInt32BE(crc32(body), body.length + 4);
  return Buffer.concat([png.subarray(0, HEADER_BYTES), chunk, png.subarray(HEADER_BYTES)]);
}
