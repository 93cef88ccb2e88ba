import type { Options } from "../options.js";
import type { Context, Rows } from "../source.js";

/** Writes one local file of a format. Folders, partitions, save modes and S3 are not its concern. */
export interface Sink {
  readonly name: string;
  /** Whether it queries the rows more than once, so that they must be stored first. */
  readonly readsTwice?: boolean;
  /** Whether a path that ends in the extension names one file, rather than a folder of them. */
  readonly standsAlone?: boolean;
  /** The extensions of files beside the main one that belong to it. */
  readonly companions?: readonly string[];
  extension(options: Options): string;
  /** Changes the columns to what the format can hold. */
  prepare?(rows: Rows, context: Context): Promise<Rows>;
  /** For an existing file that stands alone: throws if it holds more than this write means to replace. */
  checkReplaceable?(path: string, context: Context): Promise<void>;
  /** For an existing file that stands alone: the column that numbers its rows, which an append may leave out. */
  keyIn?(path: string, context: Context): Promise<string | undefined>;
  /** The options that read the files back. */
  readOptions?(options: Options): Record<string, string>;
  /** `key` is that of the file which an append replaces. */
  write(rows: Rows, path: string, context: Context, key?: string): Promise<void>;
}
