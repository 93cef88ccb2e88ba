import type { Batch } from "../sql/batch.js";
import type { Relation, Table } from "../sql/plan.js";
import type { Field } from "../sql/types.js";

/** What differs between engines. Code asks these, never which engine it has. */
export interface Capabilities {
  /** JavaScript functions can run inside a query. */
  readonly javascript: boolean;
}

export interface RunOptions {
  readonly signal: AbortSignal;
  /** The session's `conf`. */
  readonly settings: ReadonlyMap<string, string>;
  /** Hears how much of the work is done, from 0 to 1. */
  readonly onProgress?: (fraction: number | undefined) => void;
}

/** A table that an engine holds until it is dropped, or until nothing refers to it. */
export interface HeldTable extends Table {
  drop(): Promise<void>;
}

/** Rows to load, a column at a time. Values have the form that a collected row has. */
export type ColumnChunk = readonly ArrayLike<unknown>[];

export interface RemoteRead {
  readonly format: string;
  readonly paths: readonly string[];
  readonly options: Readonly<Record<string, string>>;
  readonly schema?: readonly Field[] | undefined;
}

export interface RemoteWrite {
  readonly format: string;
  readonly mode: "errorifexists" | "overwrite" | "append" | "ignore";
  readonly options: Readonly<Record<string, string>>;
  readonly partitionBy: readonly string[];
  readonly path?: string | undefined;
  /** A saved table's name, in place of `path`. */
  readonly table?: string | undefined;
}

/** The files and tables of an engine that runs elsewhere. Paths are its own, and may be `hdfs://`. */
export interface RemoteStorage {
  /** Undefined where it does not know the format. */
  read(request: RemoteRead, options: RunOptions): Promise<Relation | undefined>;
  write(plan: Relation, request: RemoteWrite, options: RunOptions): Promise<void>;
  /** Undefined where there is no such table. */
  table(parts: readonly string[], options: RunOptions): Promise<Relation | undefined>;
  listTables(options: RunOptions): Promise<string[]>;
  /** False where there was no such table. */
  dropTable(parts: readonly string[], options: RunOptions): Promise<boolean>;
}

/** Runs analysed plans. */
export interface Engine {
  readonly capabilities: Capabilities;
  /** Absent where reads and writes happen in this process, through core/sources. */
  readonly storage?: RemoteStorage;
  /** Streams the rows. It throws on any failure or interrupt, and never just ends early. */
  stream(plan: Relation, options: RunOptions): AsyncIterable<Batch>;
  /** Gives all rows at once, which is faster than streaming them. */
  execute(plan: Relation, options: RunOptions): Promise<Batch[]>;
  /**
   * Shows every row to `visitor`, in no order, which is the quickest way past JavaScript. A batch is valid only during
   * the call. Absent where the rows are far away, and had better be reduced there.
   */
  visit?(plan: Relation, visitor: (batch: Batch) => void, options: RunOptions): Promise<void>;
  explain(plan: Relation, options: RunOptions): Promise<string>;
  /** Runs the plan now and keeps its rows. */
  cache(plan: Relation, options: RunOptions): Promise<HeldTable>;
  /** Keeps rows of any number outside memory, so arranged that a filter on a range of the first column skips most. */
  index(plan: Relation, options: RunOptions): Promise<HeldTable>;
  upload(
    fields: readonly Field[],
    chunks: Iterable<ColumnChunk> | AsyncIterable<ColumnChunk>,
    options: RunOptions,
  ): Promise<HeldTable>;
  close(): Promise<void>;
}
