import { isDeepStrictEqual } from "node:util";
import type { WidgetModel, WidgetState } from "../../host.js";
import { isJsonObject, type Json } from "../protocol/message.js";
import { joinBuffers, splitBuffers } from "./buffers.js";
import type { Comm } from "./comms.js";

type Listener<Args extends unknown[]> = (...args: Args) => void;

class Listeners<Args extends unknown[]> {
  readonly #all = new Set<Listener<Args>>();

  add(listener: Listener<Args>): () => void {
    this.#all.add(listener);
    return () => this.#all.delete(listener);
  }

  call(...args: Args): void {
    for (const listener of [...this.#all]) {
      try {
        listener(...args);
      } catch (error) {
        // It is the user's fault, not the message's: it is shown as any late error is, and the other listeners run.
        void Promise.reject(error);
      }
    }
  }
}

/** The state that a message from the page holds, with its buffers in place. */
export function stateIn(data: Json, buffers: Uint8Array[]): WidgetState {
  if (!isJsonObject(data.state)) throw new Error("it has no widget state");
  joinBuffers(data.state, data.buffer_paths, buffers);
  return data.state;
}

/** A widget model on version 2.1 of the Jupyter widget protocol. */
export class CommWidgetModel implements WidgetModel {
  readonly #changed = new Listeners<[WidgetState]>();
  readonly #messaged = new Listeners<[unknown, Uint8Array[]]>();
  readonly #closed = new Listeners<[]>();
  readonly #comm: Comm;
  #state: WidgetState;

  constructor(comm: Comm, state: WidgetState) {
    this.#comm = comm;
    this.#state = { ...state };
    comm.onMessage = (data, buffers) => this.#receive(data, buffers);
    comm.onClose = () => this.#closed.call();
  }

  get id(): string {
    return this.#comm.id;
  }

  get state(): WidgetState {
    return this.#state;
  }

  get(key: string): unknown {
    return this.#state[key];
  }

  set(changes: WidgetState): void {
    this.#sendState("update", changes);
    this.#state = { ...this.#state, ...changes };
  }

  onChange(listener: (changes: WidgetState) => void): () => void {
    return this.#changed.add(listener);
  }

  send(content: unknown, buffers: ArrayBufferView[] = []): void {
    this.#comm.send({ method: "custom", content }, buffers);
  }

  onMessage(listener: (content: unknown, buffers: Uint8Array[]) => void): () => void {
    return this.#messaged.add(listener);
  }

  onClose(listener: () => void): void {
    this.#closed.add(listener);
  }

  close(): void {
    this.#comm.close();
  }

  #sendState(method: "update" | "echo_update", values: WidgetState): void {
    const { state, paths, buffers } = splitBuffers(values);
    this.#comm.send({ method, state, buffer_paths: paths }, buffers);
  }

  #receive(data: Json, buffers: Uint8Array[]): void {
    if (data.method === "custom") this.#messaged.call(data.content, buffers);
    else if (data.method === "request_state") this.#sendState("update", this.#state);
    else if (data.method === "update") {
      const sent = stateIn(data, buffers);
      const changes = Object.entries(sent).filter(([key, value]) => !isDeepStrictEqual(value, this.#state[key]));
      this.#state = { ...this.#state, ...sent };
      // The echo keeps other pages on this kernel in step.
      this.#sendState("echo_update", sent);
      if (changes.length > 0) this.#changed.call(Object.fromEntries(changes));
    }
  }
}
