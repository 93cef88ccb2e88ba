import { blame, unreadable } from "../errors.js";
import { ByteReader } from "../storage/byte-reader.js";
import type { InputFile } from "../storage/input-file.js";
import { wrongFormat } from "../storage/signature.js";
import { shapeToWkb } from "./shapes.js";

export const FILE_CODE = 9994;
export const HEADER_BYTES = 100;

/** Reads past the header of a .shp or .shx file, which states its length and the range of its measures. */
async function readHeader(reader: ByteReader): Promise<{ length: number; hasMeasures: boolean }> {
  if (reader.size < 4 || (await reader.take(4, "its header")).readInt32BE(0) !== FILE_CODE) {
    throw await wrongFormat(reader.file, "a shapefile");
  }
  const header = await reader.take(HEADER_BYTES - 4, "its header");
  const length = header.readUInt32BE(20) * 2;
  if (length <= reader.size)
    return { length, hasMeasures: header.readDoubleLE(80) !== 0 || header.readDoubleLE(88) !== 0 };
  throw unreadable(reader.file.path, `its header says it has ${length} bytes; it is truncated.`, `byte ${reader.size}`);
}

/** Each record's number and geometry. The index, where there is one, finds records in a file that was edited in place. */
export async function* shapesOf(
  shp: InputFile,
  shx?: InputFile,
): AsyncGenerator<[key: number, wkb: Uint8Array | null]> {
  const shapes = await ByteReader.open(shp);
  let index: ByteReader | undefined;
  try {
    const { length: end, hasMeasures } = await readHeader(shapes);
    index = shx && (await ByteReader.open(shx));
    const indexEnd = index ? (await readHeader(index)).length : 0;
    for (let count = 1; index ? index.position < indexEnd : shapes.position < end; count++) {
      if (index) shapes.position = (await index.take(8, "an entry")).readUInt32BE(0) * 2;
      const header = await shapes.take(8, "a record");
      const content = await shapes.take(header.readUInt32BE(4) * 2, "a record");
      try {
        yield [header.readInt32BE(0), shapeToWkb(content, hasMeasures)];
      } catch (error) {
        throw blame(error, shp.path, `record ${count}`);
      }
    }
  } finally {
    await Promise.all([shapes.close(), index?.close()]);
  }
}
