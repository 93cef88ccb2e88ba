import { quoteName, quoteText } from "../../engines/duckdb/quote.js";
import type { Field } from "../../sql/types.js";
import { MANIFEST_VERSION } from "../manifest.js";
import type { Options } from "../options.js";
import type { Context, Rows } from "../source.js";
import type { Sink } from "../write/sink.js";
import { SCHEMA_KEY, toStoredSql } from "./stored-form.js";

const CODECS = ["snappy", "zstd", "gzip", "brotli", "lz4", "uncompressed", "none"] as const;

function codecOf(options: Options): string {
  return options.choice("compression", CODECS, "snappy").replace("none", "uncompressed");
}

export const parquetExtension = (options: Options): string =>
  `.${codecOf(options)}.parquet`.replace(".uncompressed", "");

interface ParquetFile {
  /** SQL for each of the rows' fields, and then for each generated column. */
  readonly items: readonly string[];
  /** Columns that serve the file and not the frame, which reading leaves out. */
  readonly generated?: readonly string[];
  readonly metadata?: Readonly<Record<string, unknown>>;
  readonly rowGroupSize?: number;
}

export const storedItems = (fields: readonly Field[]): string[] =>
  fields.map(({ type }, i) => toStoredSql(`c${i}`, type));

export async function writeParquet(
  { fields, sql }: Rows,
  path: string,
  file: ParquetFile,
  { engine, run, options }: Context,
): Promise<void> {
  const { items, generated = [], rowGroupSize = 122_880 } = file;
  const names = [...fields.map(({ name }) => name), ...generated];
  const metadata = { ...file.metadata, [SCHEMA_KEY]: { version: MANIFEST_VERSION, fields, generated } };
  const pairs = Object.entries(metadata).map(
    ([key, value]) => `${quoteText(key)}: ${quoteText(JSON.stringify(value))}`,
  );
  const settings =
    `FORMAT parquet, COMPRESSION ${codecOf(options)}, ROW_GROUP_SIZE ${options.integer("rowGroupSize", rowGroupSize)}, ` +
    `GEOPARQUET_VERSION 'NONE', KV_METADATA {${pairs}}`;
  const list = items.map((item, i) => `${item} AS ${quoteName(names[i]!)}`);
  await engine.run(`COPY (SELECT ${list} FROM (${sql})) TO ${quoteText(path)} (${settings})`, run);
}

export const parquetSink: Sink = {
  name: "parquet",
  extension: parquetExtension,
  write: (rows, path, context) => writeParquet(rows, path, { items: storedItems(rows.fields) }, context),
};
