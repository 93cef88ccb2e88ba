import { Worker } from "node:worker_threads";
import type { Compiler } from "./compiler.js";
import type { CompilerSettings } from "./types.js";

type Method = keyof Compiler;

export interface CompilerCall {
  readonly id: number;
  readonly method: Method;
  readonly args: unknown[];
}

export type CompilerReply = { readonly id: number } & ({ readonly value: unknown } | { readonly error: unknown });

/** Calls the `Compiler` on its thread. Calls are answered in order. */
export class CompilerClient {
  readonly #worker: Worker;
  readonly #waiting = new Map<number, (reply: CompilerReply) => void>();
  #lastId = 0;
  #failure: Error | undefined;

  constructor(settings: CompilerSettings) {
    this.#worker = new Worker(new URL("./compiler-thread.js", import.meta.url), {
      workerData: settings,
      resourceLimits: {
        // The compiler's first run allocates much, and would spend its time collecting in a nursery of the usual size.
        maxYoungGenerationSizeMb: 96,
        // Each cell discards a type checker. Given 2 GiB or more, V8 lets a heap grow fourfold before it collects.
        maxOldGenerationSizeMb: 2000,
      },
    });
    this.#worker.on("message", (reply: CompilerReply) => this.#waiting.get(reply.id)?.(reply));
    this.#worker.on("error", (cause) => {
      this.#failure = new Error(`The compiler stopped (${cause.message}). Restart the kernel.`);
      for (const [id, settle] of this.#waiting) settle({ id, error: this.#failure });
    });
    this.#worker.unref();
  }

  call<M extends Method>(method: M, ...args: Parameters<Compiler[M]>): Promise<ReturnType<Compiler[M]>> {
    if (this.#failure) return Promise.reject(this.#failure);
    const id = ++this.#lastId;
    this.#worker.ref();
    this.#worker.postMessage({ id, method, args } satisfies CompilerCall);
    return new Promise((resolve, reject) => {
      this.#waiting.set(id, (reply) => {
        this.#waiting.delete(id);
        if (this.#waiting.size === 0) this.#worker.unref();
        if ("error" in reply) reject(reply.error);
        else resolve(reply.value as ReturnType<Compiler[M]>);
      });
    });
  }
}
