// `format("osmpbf")`: a row for each node, way and relation. No geometry is assembled.
import { promisify } from "node:util";
import { inflate } from "node:zlib";
import { arrayOf, BIGINT, DOUBLE, type Field, mapOf, STRING, structOf } from "../../sql/types.js";
import { blame } from "../errors.js";
import { type FileFormat, uploadFiles } from "../file-source.js";
import { ByteReader } from "../storage/byte-reader.js";
import type { InputFile } from "../storage/input-file.js";
import { signatureOf, wrongFormat } from "../storage/signature.js";
import { elementsOf } from "./elements.js";
import { decode } from "./messages.js";

/** Both limits are the format's own. */
const LARGEST_HEADER = 2 ** 16;
const LARGEST_BLOCK = 2 ** 25;
const TOO_LARGE = "a block is past the format's limit of 32 MiB.";
const UNDERSTOOD = ["OsmSchema-V0.6", "DenseNodes"];

const FIELDS: readonly Field[] = [
  { name: "id", type: BIGINT },
  { name: "kind", type: STRING },
  { name: "location", type: structOf(["longitude", "latitude"].map((name) => ({ name, type: DOUBLE }))) },
  { name: "tags", type: mapOf(STRING, STRING) },
  { name: "refs", type: arrayOf(BIGINT) },
  { name: "ref_roles", type: arrayOf(STRING) },
  { name: "ref_types", type: arrayOf(STRING) },
];

async function nextBlock(reader: ByteReader): Promise<{ kind: string; content: Uint8Array }> {
  const headerSize = (await reader.take(4, "a block")).readUInt32BE();
  if (headerSize > LARGEST_HEADER) throw new Error("a block's header is past the format's limit of 64 KiB.");
  const { kind, size } = decode("BlobHeader", await reader.take(headerSize, "a block"));
  if (size > LARGEST_BLOCK) throw new Error(TOO_LARGE);
  const { plain, deflated } = decode("Blob", await reader.take(size, "a block"));
  if (deflated.length > 0) {
    const content = await promisify(inflate)(deflated, { maxOutputLength: LARGEST_BLOCK }).catch((error) => {
      throw error.code === "ERR_BUFFER_TOO_LARGE" ? new Error(TOO_LARGE) : error;
    });
    return { kind, content };
  }
  if (plain.length > 0) return { kind, content: plain };
  throw new Error("a block is empty, or compressed with something other than zlib.");
}

async function* rowsOf(file: InputFile): AsyncGenerator<unknown[]> {
  if (signatureOf(await file.head(32))?.format !== "osmpbf") throw await wrongFormat(file, "an OSM PBF file");
  const reader = await ByteReader.open(file);
  let start = 0;
  try {
    for (; start < reader.size; start = reader.position) {
      const { kind, content } = await nextBlock(reader);
      if (kind === "OSMData") yield* elementsOf(decode("Block", content));
      else if (kind !== "OSMHeader")
        throw new Error(`a block is of the unknown kind ${JSON.stringify(kind.slice(0, 40))}.`);
      else {
        const unknown = decode("Header", content).needs.find((feature) => !UNDERSTOOD.includes(feature));
        if (unknown)
          throw new Error(`it needs the feature ${JSON.stringify(unknown.slice(0, 40))}, which is not supported.`);
      }
    }
  } catch (error) {
    throw blame(error, file.path, `in the block at byte ${start}`);
  } finally {
    await reader.close();
  }
}

export const osmFormat: FileFormat = {
  name: "osmpbf",
  read: (files, reading) =>
    uploadFiles(
      reading,
      FIELDS,
      files.map((file) => () => rowsOf(file)),
    ),
};
