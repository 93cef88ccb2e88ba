// A SQLite file, through DuckDB's extension. Queries run in SQLite itself and come back as text.
import { randomUUID } from "node:crypto";
import { quoteText } from "../../engines/duckdb/quote.js";
import { blame, unreadable } from "../errors.js";
import type { Context } from "../source.js";
import { ByteReader } from "../storage/byte-reader.js";
import type { InputFile } from "../storage/input-file.js";
import { signatureOf, wrongFormat } from "../storage/signature.js";

export interface Sqlite {
  /** Its name in DuckDB's SQL. */
  readonly alias: string;
  /** A table function of DuckDB that runs `query` in SQLite. It cannot be streamed or prepared: store its rows first. */
  from(query: string): string;
  rows(query: string): Promise<Record<string, string | null>[]>;
}

export async function withSqlite<T>(
  path: string,
  access: "READ_ONLY" | "READ_WRITE",
  { engine, run }: Context,
  use: (database: Sqlite) => Promise<T>,
): Promise<T> {
  const alias = `sqlite_${randomUUID().replaceAll("-", "")}`;
  const from = (query: string): string => `sqlite_query('${alias}', ${quoteText(query)})`;
  await engine.loadExtension("sqlite_scanner");
  await engine.run(`ATTACH ${quoteText(path)} AS ${alias} (TYPE sqlite, ${access})`, run);
  try {
    return await use({
      alias,
      from,
      rows: async (query) => (await engine.rows(`FROM ${from(query)}`, run)) as Record<string, string>[],
    });
  } finally {
    await engine.run(`DETACH ${alias}`);
  }
}

async function checkWhole(file: InputFile, expected: string): Promise<void> {
  if (signatureOf(await file.head(16))?.format !== "geopackage") throw await wrongFormat(file, expected);
  const reader = await ByteReader.open(file);
  try {
    const header = await reader.take(100, "its header");
    const pageBytes = header.readUInt16BE(16) === 1 ? 2 ** 16 : header.readUInt16BE(16);
    // The page count is to be trusted only where these two counters agree.
    const stated = header.readUInt32BE(24) === header.readUInt32BE(92) ? header.readUInt32BE(28) * pageBytes : 0;
    if (stated > reader.size)
      throw unreadable(file.path, `its header says it has ${stated} bytes; it is truncated.`, `byte ${reader.size}`);
  } finally {
    await reader.close();
  }
}

/** `expected` is what the file should be, such as "a GeoPackage". */
export async function readSqlite<T>(
  file: InputFile,
  expected: string,
  use: (database: Sqlite) => Promise<T>,
): Promise<T> {
  await checkWhole(file, expected);
  await file.context.engine.loadExtension("sqlite_scanner");
  try {
    return await withSqlite(await file.local(), "READ_ONLY", file.context, use);
  } catch (error) {
    // The extension quotes the whole query before SQLite's own words.
    throw blame(
      error instanceof Error && /^[\w ]+ Error: /.test(error.message) ? error.message.replace(/^.*": /s, "") : error,
      file.path,
    );
  }
}
