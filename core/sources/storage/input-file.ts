import { randomUUID } from "node:crypto";
import { createWriteStream } from "node:fs";
import { open } from "node:fs/promises";
import { join } from "node:path";
import { pipeline } from "node:stream/promises";
import { blame } from "../errors.js";
import type { Context } from "../source.js";
import { localStore } from "./local.js";
import type { Entry, Store } from "./store.js";

/** The `name=value` folders above a file, outermost first. */
export type PartitionValues = readonly (readonly [name: string, value: string | null])[];

export async function temporaryPath({ engine }: Context, extension = ""): Promise<string> {
  return join(await engine.tempFolder(), `${randomUUID()}${extension}`);
}

/** A file to read, wherever it lies. */
export class InputFile {
  #copy: Promise<string> | undefined;

  constructor(
    readonly entry: Entry,
    readonly store: Store,
    readonly context: Context,
    readonly partition: PartitionValues = [],
    /** What messages call the file. */
    readonly path: string = entry.path,
  ) {}

  get name(): string {
    return this.entry.name;
  }

  /** A path on this machine. A remote file is fetched once. */
  local(): Promise<string> {
    this.#copy ??= this.store === localStore ? Promise.resolve(this.entry.path) : this.#download();
    return this.#copy;
  }

  /** A name by which DuckDB can read parts of the file. */
  async scannable(): Promise<string> {
    return (await this.store.expose(this.entry)) ?? this.local();
  }

  async head(length: number): Promise<Buffer> {
    const file = await open(await this.local()).catch((error) => Promise.reject(blame(error, this.path)));
    try {
      const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, 0);
      return buffer.subarray(0, bytesRead);
    } finally {
      await file.close();
    }
  }

  async #download(): Promise<string> {
    const copy = await temporaryPath(this.context);
    try {
      await pipeline(await this.store.open(this.entry.path), createWriteStream(copy), {
        signal: this.context.run.signal,
      });
    } catch (error) {
      throw blame(error, this.path, "while downloading");
    }
    return copy;
  }
}
