import type { Readable } from "node:stream";

export interface Entry {
  readonly name: string;
  readonly path: string;
  readonly folder: boolean;
  /** Undefined where a server does not say. */
  readonly size?: number | undefined;
  /** Changes whenever the content does. */
  readonly stamp?: string;
}

/** A place where files live: the disk, a web server or S3. */
export interface Store {
  stat(path: string): Promise<Entry | undefined>;
  /** A folder's own files and folders. */
  list(folder: string): Promise<Entry[]>;
  join(folder: string, ...names: string[]): string;
  parent(path: string): string;
  open(path: string): Promise<Readable>;
  /** Lets DuckDB read the file where it lies, and gives the name to use. Undefined if it must be copied first. */
  expose(entry: Entry): Promise<string | undefined>;
}

export interface WritableStore extends Store {
  /** Moves a local file to `path`, where it appears whole or not at all. */
  put(localFile: string, path: string): Promise<void>;
  remove(path: string): Promise<void>;
}

/** A remote file smaller than this is fetched in one request, which beats many ranged ones. */
export const SMALL_REMOTE_FILE = 8 * 2 ** 20;
