// What CSV, JSON and text files share when written.
import { createWriteStream } from "node:fs";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import iconv from "iconv-lite";
import { SourceError } from "../errors.js";
import type { Options } from "../options.js";
import { requireEncoding, UTF8 } from "../text/encoding.js";

const isGzip = (options: Options): boolean =>
  options.choice("compression", ["none", "uncompressed", "gzip"], "none") === "gzip";

export const textExtension =
  (extension: string) =>
  (options: Options): string =>
    isGzip(options) ? `${extension}.gz` : extension;

/** Those of the options `names` that are set. */
export function optionsNamed(options: Options, names: readonly string[]): Record<string, string> {
  return Object.fromEntries(
    names.flatMap((name) => (options.text(name) === undefined ? [] : [[name, options.text(name)!]])),
  );
}

export async function writeText(pieces: AsyncIterable<string>, path: string, options: Options): Promise<void> {
  const name = options.text("encoding", "charset") ?? UTF8;
  const encoding = requireEncoding(name) as typeof UTF8;
  const bytes = async function* (): AsyncGenerator<Buffer> {
    const encoder = iconv.getEncoder(encoding);
    for await (const piece of pieces) {
      const encoded = encoding === UTF8 ? Buffer.from(piece) : encoder.write(piece);
      const fits = (text: string): boolean => iconv.decode(iconv.encode(text, encoding), encoding) === text;
      if (!encoding.startsWith("utf") && !fits(piece)) {
        throw new SourceError(
          `The encoding ${name} has no "${[...piece].find((char) => !fits(char))}". Save as UTF-8.`,
        );
      }
      yield encoded;
    }
  };
  await (isGzip(options)
    ? pipeline(bytes, createGzip(), createWriteStream(path))
    : pipeline(bytes, createWriteStream(path)));
}
