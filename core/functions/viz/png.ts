// An `image` value is a PNG. This file makes one from pixels, and reads the little that needs no decoding.

import { deflateSync } from "node:zlib";
import { crc32 } from "../../crc32.js";

/** Four bytes a pixel (red, green, blue, alpha), from the top left. */
export interface Bitmap {
  readonly width: number;
  readonly height: number;
  readonly data: Uint8Array;
}

const SIGNATURE = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a]);
const MAX_PIXELS = 2 ** 26;

export function checkImageSize(width: number, height: number): void {
  if (![width, height].every((side) => Number.isInteger(side) && side > 0)) {
    throw new RangeError(`An image's width and height must be whole numbers above 0, not ${width} and ${height}.`);
  }
  if (width * height > MAX_PIXELS) {
    throw new RangeError(
      `An image may have ${MAX_PIXELS} pixels (8192 × 8192), not ${width} × ${height}. ` +
        "Render it as tiles, with ST_TileName and a zoom level.",
    );
  }
}

export function blankBitmap(width: number, height: number): Bitmap {
  checkImageSize(width, height);
  return { width, height, data: new Uint8Array(width * height * 4) };
}

/** Sets the pixel at `offset`, counted along the rows, to a colour packed as Java packs it. */
export function setArgb({ data }: Bitmap, offset: number, argb: number): void {
  data[offset * 4] = argb >> 16;
  data[offset * 4 + 1] = argb >> 8;
  data[offset * 4 + 2] = argb;
  data[offset * 4 + 3] = argb >> 24;
}

export function pngChunk(type: string, data: Uint8Array): Buffer {
  const chunk = Buffer.alloc(data.length + 12);
  chunk.writeUInt32BE(data.length);
  chunk.write(type, 4, "latin1");
  chunk.set(data, 8);
  chunk.writeUInt32BE(crc32(chunk.subarray(4, -4)), data.length + 8);
  return chunk;
}

/** Writes the bytes as they are: a canvas would premultiply them, which changes translucent colours. */
export function encodePng({ width, height, data }: Bitmap, title?: string): Uint8Array {
  const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 6, 0, 0, 0]);
  header.writeUInt32BE(width);
  header.writeUInt32BE(height, 4);
  const stride = width * 4;
  const rows = new Uint8Array((stride + 1) * height);
  for (let y = 0; y < height; y++) rows.set(data.subarray(y * stride, (y + 1) * stride), y * (stride + 1) + 1);
  return new Uint8Array(
    Buffer.concat([
      SIGNATURE,
      pngChunk("IHDR", header),
      ...(title === undefined ? [] : [pngChunk("tEXt", Buffer.from(`Title\0${title}`, "latin1"))]),
      pngChunk("IDAT", deflateSync(rows, { level: 4 })),
      pngChunk("IEND", new Uint8Array()),
    ]),
  );
}

export function isPng(value: unknown): value is Uint8Array {
  return value instanceof Uint8Array && value.length > 45 && SIGNATURE.equals(value.subarray(0, 8));
}

/** The title that `encodePng` was given. */
export function titleOf(png: Uint8Array): string | undefined {
  const chunk = Buffer.from(png.buffer, png.byteOffset, png.length).subarray(33);
  if (chunk.toString("latin1", 4, 14) !== "tEXtTitle\0") return undefined;
  return chunk.toString("latin1", 14, 8 + chunk.readUInt32BE());
}
