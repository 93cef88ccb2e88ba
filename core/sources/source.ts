// What every format implements, and the plain requests that readers and writers make of an engine.
import type { DuckDbEngine } from "../engines/duckdb/engine.js";
import type { RunOptions } from "../engines/engine.js";
import type { Table } from "../sql/plan.js";
import type { Field } from "../sql/types.js";
import type { Options } from "./options.js";

export interface ReadRequest {
  readonly format: string;
  /** Absolute paths, globs or URLs. */
  readonly paths: readonly string[];
  readonly options: Readonly<Record<string, string>>;
  readonly schema?: readonly Field[];
}

export type SaveMode = "errorifexists" | "overwrite" | "append" | "ignore";

export interface WriteRequest {
  readonly format: string;
  /** An absolute path or URL. A database has none. */
  readonly path?: string;
  /** The name of a saved table, in place of a path. */
  readonly table?: string;
  readonly mode: SaveMode;
  readonly options: Readonly<Record<string, string>>;
  readonly partitionBy: readonly string[];
}

/** What a format has at hand while it reads or writes. */
export interface Context {
  readonly engine: DuckDbEngine;
  readonly run: RunOptions;
  readonly options: Options;
}

export interface Reading extends Context {
  readonly paths: readonly string[];
  readonly schema?: readonly Field[] | undefined;
}

/** A DuckDB query whose columns are named c0, c1, … and hold `fields`. */
export interface Rows {
  readonly fields: readonly Field[];
  readonly sql: string;
  /** A table that `sql` reads. The engine drops one that nothing refers to. */
  readonly from?: Table;
}

export interface RowsToSave extends Rows {
  /** Whether one more column follows the fields, each of whose values gets files of its own. */
  readonly split?: boolean;
}

export interface SourceTable extends Table {
  /** The last fields, which come from folder names and so are kept whatever schema the user gave. */
  readonly partitionBy?: readonly string[] | undefined;
}

export interface Source {
  read(reading: Reading): Promise<SourceTable>;
  /** Writes all of `rows` or none. */
  write?(rows: RowsToSave, request: WriteRequest, context: Context): Promise<void>;
}
