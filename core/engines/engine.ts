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

/** Runs analysed plans. */
export interface Engine {
  readonly capabilities: Capabilities;
  /** Streams the rows. It throws on any failure or interrupt, and never just ends early. */
  stream(plan: Relation, options: RunOptions): AsyncIterable<Batch>;
  /** Gives all rows at once, which is faster than streaming them. */
  execute(plan: Relation, options: RunOptions): Promise<Batch[]>;
  explain(plan: Relation, options: RunOptions): Promise<string>;
  /** Runs the plan now and keeps its rows. */
  cache(plan: Relation, options: RunOptions): Promise<HeldTable>;
  upload(
    fields: readonly Field[],
    chunks: Iterable<ColumnChunk> | AsyncIterable<ColumnChunk>,
    options: RunOptions,
  ): Promise<HeldTable>;
  close(): Promise<void>;
}
