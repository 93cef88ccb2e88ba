import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { newController } from "./interrupts.js";

/** How long an interrupted cell waits for the work it started to wind down. */
const WIND_DOWN_MS = 2000;

/** One execution of a cell: its signal, and the work that it started and may not have awaited. */
export class CellRun {
  readonly #controller = newController();
  readonly #work = new Set<Promise<void>>();
  /** Rejections of that work which nothing has handled so far. */
  readonly rejections = new Map<Promise<unknown>, unknown>();
  #justSettled = 0;

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  abort(reason: unknown): void {
    this.#controller.abort(reason);
  }

  track(work: Promise<void>): void {
    const kept = work.then(async () => {
      this.#justSettled++;
      // Node reports an unhandled rejection before the next turn of the event loop.
      await nextTurn();
      this.#justSettled--;
      this.#work.delete(kept);
    });
    this.#work.add(kept);
  }

  /** Takes an unhandled rejection as this cell's own, if it follows from tracked work. */
  claim(promise: Promise<unknown>, reason: unknown): boolean {
    if (this.#justSettled > 0) this.rejections.set(promise, reason);
    return this.#justSettled > 0;
  }

  /** Settles as `value` does, or rejects at an interrupt. */
  race<T>(value: T): Promise<Awaited<T>> {
    const { signal } = this;
    return new Promise((resolve, reject) => {
      const stop = (): void => reject(signal.reason);
      if (signal.aborted) stop();
      signal.addEventListener("abort", stop);
      // Two steps, each with one reaction, which is what lets V8 trace an error's stack back through them.
      Promise.resolve(value)
        .finally(() => signal.removeEventListener("abort", stop))
        .then(resolve, reject);
    });
  }

  /** Waits for all tracked work, including what that work goes on to start. */
  async finish(): Promise<void> {
    const all = async (): Promise<void> => {
      do await Promise.all([...this.#work, nextTurn()]);
      while (this.#work.size > 0);
    };
    const finished = all();
    await this.race(finished).catch(() => Promise.race([finished, sleep(WIND_DOWN_MS, undefined, { ref: false })]));
  }
}
