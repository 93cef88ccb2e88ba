import { executionAsyncId } from "node:async_hooks";
import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { INTERRUPTS_GLOBAL, isRaised, lower, type Obstacle, raise } from "../protocol/interrupt-flag.js";

/** Long enough for the calls that a query's other threads have already queued to meet the raised flag. */
const RAISED_MS = 100;

export class Interrupted extends Error {
  override readonly name = "Interrupted";

  constructor() {
    super("Stopped by an interrupt. Variables are kept.");
  }
}

export function newController(): AbortController {
  const controller = new AbortController();
  setMaxListeners(0, controller.signal);
  return controller;
}

function synchronousFrames(): string[] {
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = Number.POSITIVE_INFINITY;
  const lines = String(new Error().stack).split("\n");
  Error.stackTraceLimit = limit;
  return lines.filter((line) => /^\s+at (?!async )/.test(line));
}

/** The main thread's side of an interrupt. Compiled cells call `flag`, `stop` and `stopIfSince`. */
export class Interrupts {
  #controller = newController();
  #lowering: NodeJS.Timeout | undefined;

  constructor(readonly flag: Int32Array) {
    Object.defineProperty(globalThis, INTERRUPTS_GLOBAL, { value: this });
  }

  /** Aborts at the next interrupt. */
  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  get active(): boolean {
    return isRaised(this.flag);
  }

  /** A mark for `stopIfSince`. */
  get now(): number {
    return Atomics.load(this.flag, 0) & ~1;
  }

  stop(): never {
    throw new Interrupted();
  }

  stopIfSince(mark: number = this.now): number {
    return Atomics.load(this.flag, 0) === mark ? mark : this.stop();
  }

  interrupt(): void {
    raise(this.flag);
    clearTimeout(this.#lowering);
    this.#lowering = setTimeout(() => {
      lower(this.flag);
      this.#controller = newController();
    }, RAISED_MS);
    this.#controller.abort(new Interrupted());
  }

  async over(): Promise<void> {
    while (this.active) await sleep(10);
  }

  /** The socket thread runs this on top of whatever blocks the main thread, before it terminates that. */
  prepareTermination(evenLoading: boolean): Obstacle {
    const OWN_FRAMES = 3;
    const frames = synchronousFrames().slice(OWN_FRAMES);
    if (frames.length === 0) return "answered";
    // Native code that called into JavaScript would wait for ever for an answer.
    if (executionAsyncId() !== 0 && !frames.at(-1)!.includes("node:")) return "native callback";
    if (!evenLoading && frames.some((frame) => frame.includes("node:internal/modules/"))) return "loading";
    // Node aborts unless a callback that ends abruptly is cleaned up after, as it does for an uncaught exception.
    (process as unknown as { _fatalException(error: Error): void })._fatalException(new Interrupted());
    return "none";
  }
}
