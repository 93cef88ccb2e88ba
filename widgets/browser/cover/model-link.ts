import type { WidgetModel } from "@jupyter-widgets/base";
import type { Link, ToKernel, ToPage } from "../../spec/link.js";
import { pack, unpack } from "../../spec/wire.js";

interface Pending {
  resolve(answer: unknown): void;
  reject(reason: unknown): void;
}

/** Requests and events over a widget model's custom messages. */
export class ModelLink implements Link {
  // Every open tab hears every answer, so ids must differ between tabs.
  private readonly prefix = Math.random().toString(36).slice(2);
  private sent = 0;
  private readonly pending = new Map<string, Pending>();
  private readonly events = new EventTarget();

  constructor(readonly model: WidgetModel) {
    model.on("msg:custom", ({ json }: { json: string }, buffers: DataView[]) => this.receive(unpack(json, buffers)));
    model.on("comm_live_update comm:close", () => {
      if (this.live) return;
      for (const request of this.pending.values()) request.reject(new Error("The kernel has gone."));
      this.pending.clear();
      this.receive({ event: "closed", payload: undefined });
    });
  }

  get live(): boolean {
    return Boolean(this.model.comm) && this.model.comm_live;
  }

  request<T>(method: string, params?: unknown, signal?: AbortSignal): Promise<T> {
    return new Promise((resolve, reject) => {
      signal?.throwIfAborted();
      if (!this.live) throw new Error("The kernel has gone.");
      const id = `${this.prefix}-${this.sent++}`;
      this.pending.set(id, { resolve: resolve as Pending["resolve"], reject });
      signal?.addEventListener("abort", () => {
        if (this.pending.delete(id) && this.live) this.send({ cancel: id });
        reject(signal.reason);
      });
      this.send({ id, method, params });
    });
  }

  on<T>(event: string, listener: (payload: T) => void): () => void {
    const relay = (received: Event): void => listener((received as CustomEvent<T>).detail);
    this.events.addEventListener(event, relay);
    return () => this.events.removeEventListener(event, relay);
  }

  private send(message: ToKernel): void {
    const { json, buffers } = pack(message);
    // Jupyter sends a view's whole buffer, so each is cut to size.
    this.model.send(
      { json },
      undefined,
      buffers.map((bytes) => bytes.slice().buffer),
    );
  }

  private receive(message: ToPage): void {
    if ("event" in message) {
      this.events.dispatchEvent(new CustomEvent(message.event, { detail: message.payload }));
      return;
    }
    const request = this.pending.get(message.id);
    this.pending.delete(message.id);
    if ("error" in message) request?.reject(new Error(message.error));
    else request?.resolve(message.answer);
  }
}
