// The main thread's end of the socket thread, which keeps answering Jupyter while a cell blocks.
import { Worker } from "node:worker_threads";
import type { Connection } from "./connection.js";
import { log } from "./log.js";
import type { Incoming, Json, Outgoing } from "./message.js";
import type { StreamText } from "./stream-merger.js";

export interface TransportData {
  readonly connection: Connection;
  readonly kernelInfo: Json;
  readonly interruptFlag: Int32Array;
  /** How many writes the socket thread has yet to take. */
  readonly backlog: Int32Array;
}

export type ToSockets =
  | { readonly kind: "send"; readonly channel: "shell" | "stdin" | "iopub"; readonly message: Outgoing }
  | ({ readonly kind: "stream" } & StreamText)
  | { readonly kind: "status"; readonly parent: string; readonly busy: boolean; readonly cell: boolean }
  | { readonly kind: "interrupt taken" };

export type FromSockets =
  | { readonly kind: "shell" | "stdin"; readonly message: Incoming }
  | { readonly kind: "interrupt" }
  | { readonly kind: "listening" }
  | { readonly kind: "closed" };

const LONGEST_BACKLOG = 2000;

export class Transport {
  readonly #worker: Worker;
  readonly #backlog = new Int32Array(new SharedArrayBuffer(4));

  constructor(data: Omit<TransportData, "backlog">, receive: (event: FromSockets) => void) {
    const workerData: TransportData = { ...data, backlog: this.#backlog };
    this.#worker = new Worker(new URL("./socket-thread.js", import.meta.url), { workerData });
    this.#worker.on("message", receive).on("error", (error) => {
      log(`The sockets failed: ${error.message}`);
      process.exit(1);
    });
  }

  post(event: ToSockets): void {
    const buffers = event.kind === "send" ? event.message.buffers : undefined;
    // A cell that prints in a tight loop waits here, so that the socket thread has time to hear an interrupt.
    if (Atomics.add(this.#backlog, 0, 1) > LONGEST_BACKLOG) Atomics.wait(this.#backlog, 0, this.#backlog[0]!, 5);
    this.#worker.postMessage(event, buffers?.map((view) => view.buffer as ArrayBuffer) ?? []);
  }
}
