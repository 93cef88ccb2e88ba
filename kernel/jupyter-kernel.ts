import { setTimeout as sleep } from "node:timers/promises";
import { JupyterFrontend } from "./jupyter-frontend.js";
import { readConnection } from "./protocol/connection.js";
import { createInterruptFlag } from "./protocol/interrupt-flag.js";
import { log } from "./protocol/log.js";
import { type Incoming, isJsonObject, type Json, PROTOCOL_VERSION } from "./protocol/message.js";
import { type FromSockets, Transport } from "./protocol/transport.js";
import { bundleOf } from "./session/bundle.js";
import { complete, inspect, isComplete } from "./session/editor.js";
import { Session, type SessionSettings } from "./session/session.js";

interface KernelIdentity {
  readonly implementation: string;
  readonly implementation_version: string;
  readonly banner: string;
  readonly language_info: Json;
}

/** Cells sent together with one that fails arrive within this time, and are aborted with those already queued. */
const STRAGGLERS_MS = 25;
const WARM_UP_AFTER_MS = 1500;

function codeIn(content: Json): string {
  if (typeof content.code !== "string") throw new TypeError("The request has no code.");
  return content.code;
}

function cursorIn(content: Json): number {
  return Number.isInteger(content.cursor_pos) ? (content.cursor_pos as number) : codeIn(content).length;
}

/** Serves a session to Jupyter. Cells queue; every other request is answered at once, even while a cell waits. */
export class JupyterKernel {
  readonly #transport: Transport;
  readonly #frontend = new JupyterFrontend((event) => this.#transport.post(event));
  readonly #session: Session;
  readonly #cells: Incoming[] = [];
  #running = false;

  constructor(connectionFile: string, identity: KernelIdentity, settings: SessionSettings) {
    const interruptFlag = createInterruptFlag();
    const kernelInfo = { ...identity, protocol_version: PROTOCOL_VERSION, help_links: [], debugger: false };
    const connection = readConnection(connectionFile);
    this.#transport = new Transport({ connection, kernelInfo, interruptFlag }, (event) => this.#receive(event));
    this.#session = new Session(settings, this.#frontend, interruptFlag);
    process.on("SIGINT", () => this.#session.interrupt());
    // Exiting, unlike dying of the signal, lets libraries remove their temporary files.
    process.on("SIGTERM", () => process.exit(143));
  }

  #receive(event: FromSockets): void {
    if (event.kind === "closed") process.exit(0);
    else if (event.kind === "listening") void this.#warmUpWhenIdle();
    else if (event.kind === "interrupt") {
      this.#transport.post({ kind: "interrupt taken" });
      this.#session.interrupt();
    } else if (event.kind === "stdin") this.#frontend.receiveInput(event.message);
    else if (event.message.header.msg_type === "execute_request") this.#queue(event.message);
    else void this.#serve(event.message, () => this.#answer(event.message));
  }

  #queue(cell: Incoming): void {
    this.#cells.push(cell);
    if (!this.#running) void this.#runCells();
  }

  /** Sends what `work` gives as the reply, between the busy and idle that every request gets. */
  async #serve(request: Incoming, work: () => Promise<Json | undefined>): Promise<void> {
    const { header, identities } = request;
    const status = {
      kind: "status",
      parent: JSON.stringify(header),
      cell: header.msg_type === "execute_request",
    } as const;
    this.#transport.post({ ...status, busy: true });
    const content = await work().catch((error: unknown) => {
      const failure = this.#session.describe(error);
      log(`Could not act on ${JSON.stringify(header.msg_type.slice(0, 80))}: ${failure.evalue}`);
      return { status: "error", ...failure };
    });
    if (content && header.msg_type.endsWith("_request")) {
      const type = header.msg_type.replace(/request$/, "reply");
      const message = {
        type,
        identities,
        parent: status.parent,
        content: JSON.stringify({ status: "ok", ...content }),
      };
      this.#transport.post({ kind: "send", channel: "shell", message });
    }
    this.#transport.post({ ...status, busy: false });
  }

  async #answer(request: Incoming): Promise<Json | undefined> {
    const { content } = request;
    switch (request.header.msg_type) {
      case "complete_request":
        return complete(this.#session, codeIn(content), cursorIn(content));
      case "inspect_request":
        return inspect(this.#session, codeIn(content), cursorIn(content));
      case "is_complete_request":
        return isComplete(this.#session, codeIn(content));
      case "history_request":
        return { history: this.#session.history.find(content) };
      case "comm_info_request":
        return this.#frontend.comms.describe(content.target_name);
      case "comm_open":
      case "comm_msg":
      case "comm_close":
        return void this.#frontend.receiveComm(request);
      default:
        throw new TypeError("The kernel does not know this type of message.");
    }
  }

  async #runCells(): Promise<void> {
    this.#running = true;
    for (let request = this.#cells.shift(); request; request = this.#cells.shift()) {
      const { content } = request;
      let aborted: Incoming[] = [];
      await this.#serve(request, async () => {
        const reply = await this.#execute(request);
        if (reply.status === "error" && content.stop_on_error !== false && !content.silent) {
          await sleep(STRAGGLERS_MS);
          aborted = this.#cells.splice(0);
        }
        return reply;
      });
      const { executionCount } = this.#session;
      for (const cell of aborted)
        await this.#serve(cell, async () => ({ status: "aborted", execution_count: executionCount }));
    }
    this.#running = false;
  }

  async #execute(request: Incoming): Promise<Json> {
    const { content } = request;
    const code = codeIn(content);
    this.#frontend.beginCell(request);
    const { cellId } = request.metadata;
    const failure = await this.#session.execute(code, {
      silent: content.silent === true,
      storeHistory: content.store_history !== false,
      cellId: typeof cellId === "string" ? cellId : undefined,
    });
    const count = { execution_count: this.#session.executionCount };
    if (failure) return { status: "error", ...count, ...failure };
    const expressions = isJsonObject(content.user_expressions) ? Object.entries(content.user_expressions) : [];
    const values = await Promise.all(
      expressions.map(async ([name, text]) => [name, await this.#valueOf(String(text))]),
    );
    return { status: "ok", ...count, payload: [], user_expressions: Object.fromEntries(values) };
  }

  async #valueOf(expression: string): Promise<Json> {
    try {
      const [value] = await this.#session.context().evaluate(expression);
      return { status: "ok", data: await bundleOf(value, { update() {} }), metadata: {} };
    } catch (error) {
      return { status: "error", ...this.#session.describe(error) };
    }
  }

  /** Uses the user's first pauses to load what the first query and the first completion would wait for. */
  async #warmUpWhenIdle(): Promise<void> {
    const { compiler } = this.#session;
    const chores = [
      (): Promise<unknown> => Promise.all([this.#session.preload(), compiler.call("warmUp", "checking")]),
      (): Promise<unknown> => compiler.call("warmUp", "editing"),
    ];
    for (const chore of chores) {
      let count: number;
      do {
        count = this.#session.executionCount;
        await sleep(WARM_UP_AFTER_MS);
      } while (this.#running || count !== this.#session.executionCount);
      await chore().catch((error: Error) => log(`Could not warm up: ${error.message}`));
    }
  }
}
