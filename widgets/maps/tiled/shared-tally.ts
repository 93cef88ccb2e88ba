// Shares a tally's work with a second thread. That one takes rows whenever it has room, and this one tallies the rest,
// so nothing ever waits.
import { once } from "node:events";
import { Worker } from "node:worker_threads";
import type { Findings } from "./survey.js";
import { type Rows, Tally, type TallyKind } from "./tally.js";

/** Fewer rows take less time than a thread does to start. */
const ROWS_ALONE = 1_000_000;
const BLOCKS = 8;
const BLOCK_ROWS = 32_768;

export interface Shared {
  readonly kind: TallyKind;
  readonly blocks: readonly Rows[];
  /** 1 for each block that is being filled, or that the second thread has yet to finish. */
  readonly busy: Int32Array;
}

/** A block's first rows are ready; or, for null, no more will come. */
export type Order = { readonly block: number; readonly length: number } | null;

class SecondThread {
  readonly #shared: Shared;
  readonly #worker: Worker;
  readonly #answer: Promise<Findings[]>;
  #block = -1;
  #length = 0;

  constructor(kind: TallyKind, columns: number) {
    const column = (): Float64Array => new Float64Array(new SharedArrayBuffer(8 * BLOCK_ROWS));
    const blocks = Array.from({ length: BLOCKS }, () => Array.from({ length: columns }, column));
    this.#shared = { kind, blocks, busy: new Int32Array(new SharedArrayBuffer(4 * BLOCKS)) };
    this.#worker = new Worker(new URL("./tally-worker.js", import.meta.url), {
      workerData: this.#shared,
      execArgv: [],
    });
    this.#answer = once(this.#worker, "message");
    // A failure is reported by `findings`.
    this.#answer.catch(() => {});
  }

  /** False if it has no room. */
  take(rows: Rows): boolean {
    const { blocks, busy } = this.#shared;
    const { length } = rows[0]!;
    if (length > BLOCK_ROWS) return false;
    if (this.#length + length > BLOCK_ROWS) this.#send();
    if (this.#block < 0) this.#block = blocks.findIndex((_, block) => Atomics.compareExchange(busy, block, 0, 1) === 0);
    if (this.#block < 0) return false;
    for (const [i, column] of rows.entries()) blocks[this.#block]![i]!.set(column, this.#length);
    this.#length += length;
    return true;
  }

  async findings(): Promise<Findings> {
    if (this.#block >= 0) this.#send();
    this.#worker.postMessage(null satisfies Order);
    return (await this.#answer)[0]!;
  }

  async close(): Promise<void> {
    await this.#worker.terminate();
  }

  #send(): void {
    this.#worker.postMessage({ block: this.#block, length: this.#length } satisfies Order);
    [this.#block, this.#length] = [-1, 0];
  }
}

/** Tallies all the rows that `feed` adds. */
export async function tallyAll(kind: TallyKind, feed: (add: (rows: Rows) => void) => Promise<void>): Promise<Findings> {
  const tally = new Tally(kind);
  let second: SecondThread | undefined;
  let seen = 0;
  try {
    await feed((rows) => {
      seen += rows[0]!.length;
      if (seen > ROWS_ALONE) second ??= new SecondThread(kind, rows.length);
      if (!second?.take(rows)) tally.add(rows);
    });
    if (second) tally.merge(await second.findings());
    return tally.findings();
  } finally {
    await second?.close();
  }
}
