import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { promisify } from "node:util";
import type { Entry, Options, ZipFile } from "yauzl";
import { blame, unreadable } from "../errors.js";
import { InputFile, temporaryPath } from "./input-file.js";
import { localStore } from "./local.js";

const MOST_ENTRIES = 10_000;
const DEFAULT_LIMIT = 4 * 2 ** 30;

/** What an archive's file is called in messages, which also keeps the files of one folder together. */
const pathWithin = (archive: InputFile, entry: Entry): string => `${archive.path}!/${entry.fileName}`;
const isContent = ({ fileName }: Entry): boolean => !/\/$|(^|\/)(__MACOSX\/|\.)/.test(fileName);

function entriesOf(zip: ZipFile): Promise<Entry[]> {
  const entries: Entry[] = [];
  return new Promise((resolve, reject) => {
    zip.on("entry", (entry: Entry) => {
      entries.push(entry);
      zip.readEntry();
    });
    zip.on("end", () => resolve(entries)).on("error", reject);
    zip.readEntry();
  });
}

async function extract(archive: InputFile, zip: ZipFile, entry: Entry): Promise<InputFile> {
  const { context } = archive;
  const { crc32 } = await import("node:zlib");
  // The copy gets a name of ours, so no name in the archive can lead outside the temporary folder.
  const path = await temporaryPath(context);
  let checksum = 0;
  const content = await promisify<Entry, NodeJS.ReadableStream>(zip.openReadStream.bind(zip))(entry);
  const summed = async function* (chunks: AsyncIterable<string | Buffer>): AsyncGenerator<string | Buffer> {
    for await (const chunk of chunks) {
      // Node has crc32 from 20.15. Before that only the size is checked.
      checksum = crc32 ? crc32(chunk, checksum) : entry.crc32;
      yield chunk;
    }
  };
  await pipeline(content, summed, createWriteStream(path), { signal: context.run.signal });
  if (checksum !== entry.crc32)
    throw unreadable(pathWithin(archive, entry), "its checksum is wrong; the archive is damaged.");
  const name = entry.fileName.split("/").at(-1)!;
  const stored = { name, path, folder: false, size: entry.uncompressedSize };
  return new InputFile(stored, localStore, context, archive.partition, pathWithin(archive, entry));
}

const archives = new WeakMap<InputFile, readonly InputFile[]>();

/** All the files of the archive that `file` came from, if it came from one. */
export const archiveOf = (file: InputFile): readonly InputFile[] | undefined => archives.get(file);

/** Unpacks a zip archive into temporary files. The stated sizes are checked first, and enforced while unpacking. */
export async function unzip(archive: InputFile): Promise<InputFile[]> {
  const { default: yauzl } = await import("yauzl");
  const limit = archive.context.options.integer("maxArchiveBytes", DEFAULT_LIMIT);
  const open = promisify<string, Options, ZipFile>(yauzl.open);
  const zip = await open(await archive.local(), { lazyEntries: true, autoClose: false }).catch((error: Error) => {
    throw unreadable(archive.path, `it is truncated, or not a zip archive (${error.message.split(".")[0]}).`);
  });
  try {
    if (zip.entryCount > MOST_ENTRIES) throw unreadable(archive.path, `it holds more than ${MOST_ENTRIES} files.`);
    const entries = (await entriesOf(zip)).filter(isContent);
    const size = entries.reduce((sum, entry) => sum + entry.uncompressedSize, 0);
    if (size > limit) {
      throw unreadable(
        archive.path,
        `it unpacks to ${size} bytes, past the limit of ${limit}. Raise the option maxArchiveBytes.`,
      );
    }
    if (entries.some((entry) => entry.isEncrypted()))
      throw unreadable(archive.path, "it is encrypted. Unpack it first.");
    const files: InputFile[] = [];
    for (const entry of entries) files.push(await extract(archive, zip, entry));
    for (const file of files) archives.set(file, files);
    return files;
  } catch (error) {
    throw blame(error, archive.path);
  } finally {
    zip.close();
  }
}
