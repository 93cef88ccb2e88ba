import type { DataType, Field } from "../../sql/types.js";
import type { Address } from "./address.js";

/** A column of a result, and how to read the driver's form of a value that is not NULL. */
export interface ResultColumn extends Field {
  read(value: never): unknown;
}

export interface Connection {
  columns(query: string): Promise<ResultColumn[]>;
  rows(query: string): AsyncIterable<unknown[]>;
  execute(statement: string, parameters?: readonly unknown[]): Promise<void>;
  /** The names of a table's columns, or undefined where there is no such table. */
  tableColumns(table: string): Promise<string[] | undefined>;
  /** Ends it at once. Work that was not committed is undone. */
  close(): void;
}

/** A database server that is reached through a Node client. */
export interface Driver {
  /** Whether creating and dropping tables can be undone with a transaction. */
  readonly transactionalSchema: boolean;
  connect(address: Address): Promise<Connection>;
  quote(name: string): string;
  /** The marker of the parameter at `index`, from 0. */
  marker(index: number): string;
  /** The column type for a Spark type. Undefined where the value must become text. */
  typeName(type: DataType): string | undefined;
  /** A value that is not NULL, as a parameter. */
  parameter(value: unknown, type: DataType): unknown;
}
