import { pngChunk } from "../../core/functions/viz/png.js";
import { PICTURE_MARK } from "../spec/link.js";

/** The signature and the IHDR chunk, which every PNG starts with. */
const HEADER_BYTES = 33;

/** Writes `mark` into a text chunk near the start of a PNG, where the page can read it cheaply. */
export function markPng(png: Uint8Array, mark: string): Uint8Array {
  const chunk = pngChunk("tEXt", Buffer.from(`${PICTURE_MARK}\0${mark}`, "latin1"));
  return Buffer.concat([png.subarray(0, HEADER_BYTES), chunk, png.subarray(HEADER_BYTES)]);
}
