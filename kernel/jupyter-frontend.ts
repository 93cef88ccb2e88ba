import type { WidgetModel, WidgetState } from "../host.js";
import { type CommExtras, Comms } from "./comms/comms.js";
import { WidgetManager } from "./comms/widget-manager.js";
import type { Incoming, Json } from "./protocol/message.js";
import type { ToSockets } from "./protocol/transport.js";
import type { Frontend } from "./session/frontend.js";

function copyOf({ buffer, byteOffset, byteLength }: ArrayBufferView): Uint8Array {
  return new Uint8Array(buffer, byteOffset, byteLength).slice();
}

/** Addresses a session's output to the request that it answers. Late output goes to the latest cell. */
export class JupyterFrontend implements Frontend {
  readonly live = true;
  readonly comms = new Comms((type, content, extras) =>
    this.#publish(this.#commParent ?? this.#parent, type, content, extras),
  );
  readonly #widgets = new WidgetManager(this.comms);
  readonly #prompts: ((value: string) => void)[] = [];
  #cell: Incoming | undefined;
  #parent = "{}";
  #commParent: string | undefined;

  constructor(private readonly post: (event: ToSockets) => void) {}

  readonly openWidget = (state: WidgetState): WidgetModel => this.#widgets.open(state);

  beginCell(request: Incoming): void {
    this.#cell = request;
    this.#parent = JSON.stringify(request.header);
    this.#prompts.length = 0;
  }

  receiveComm(message: Incoming): void {
    this.#commParent = JSON.stringify(message.header);
    try {
      this.comms.receive(message);
    } finally {
      this.#commParent = undefined;
    }
  }

  receiveInput({ header, content }: Incoming): void {
    if (header.msg_type === "input_reply") this.#prompts.shift()?.(String(content.value ?? ""));
  }

  publish(type: string, content: Json): void {
    this.#publish(this.#parent, type, content);
  }

  stream(name: "stdout" | "stderr", text: string): void {
    this.post({ kind: "stream", name, text, parent: this.#parent });
  }

  async input(prompt: string, password: boolean, signal: AbortSignal): Promise<string> {
    if (!this.#cell || this.#cell.content.allow_stdin === false)
      throw new Error("This front end cannot ask for input.");
    const content = JSON.stringify({ prompt, password });
    const message = { type: "input_request", parent: this.#parent, identities: this.#cell.identities, content };
    this.post({ kind: "send", channel: "stdin", message });
    return new Promise((resolve, reject) => {
      this.#prompts.push(resolve);
      signal.addEventListener("abort", () => reject(signal.reason));
    });
  }

  #publish(parent: string, type: string, content: Json, { metadata, buffers = [] }: CommExtras = {}): void {
    const message = { type, parent, content: JSON.stringify(content), metadata, buffers: buffers.map(copyOf) };
    this.post({ kind: "send", channel: "iopub", message });
  }
}
