import { type FileHandle, open } from "node:fs/promises";
import { blame, unreadable } from "../errors.js";
import type { InputFile } from "./input-file.js";

const WINDOW_BYTES = 2 ** 18;

/** Reads a binary file a record at a time, holding little more than that record. */
export class ByteReader {
  /** Where the next `take` starts. */
  position = 0;
  #window: Buffer = Buffer.alloc(0);
  #windowStart = 0;

  private constructor(
    readonly file: InputFile,
    readonly size: number,
    private readonly handle: FileHandle,
  ) {}

  static async open(file: InputFile): Promise<ByteReader> {
    const handle = await open(await file.local()).catch((error) => Promise.reject(blame(error, file.path)));
    return new ByteReader(file, (await handle.stat()).size, handle);
  }

  /** The next `length` bytes. `what` names them in the error for a file that ends first. */
  async take(length: number, what: string): Promise<Buffer> {
    if (length < 0 || this.position < 0 || this.position + length > this.size) {
      throw unreadable(
        this.file.path,
        `the file ends within ${what}; it is truncated or damaged.`,
        `byte ${this.position}`,
      );
    }
    if (this.position < this.#windowStart || this.position + length > this.#windowStart + this.#window.length) {
      this.file.context.run.signal.throwIfAborted();
      const window = Buffer.allocUnsafe(Math.min(Math.max(length, WINDOW_BYTES), this.size - this.position));
      const { bytesRead } = await this.handle.read(window, 0, window.length, this.position);
      if (bytesRead < window.length) throw unreadable(this.file.path, "the file changed while it was being read.");
      [this.#window, this.#windowStart] = [window, this.position];
    }
    const start = this.position - this.#windowStart;
    this.position += length;
    return this.#window.subarray(start, start + length);
  }

  close(): Promise<void> {
    return this.handle.close();
  }
}
