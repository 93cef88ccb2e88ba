// A small Jupyter client, written apart from the kernel's own protocol code so that it checks that code.
import { type ChildProcess, spawn } from "node:child_process";
import { createHmac, randomUUID } from "node:crypto";
import { EventEmitter, once } from "node:events";
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { type AddressInfo, createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { stripVTControlCharacters } from "node:util";
import { Dealer, Request, Subscriber } from "zeromq";

// biome-ignore lint/suspicious/noExplicitAny: messages are JSON of many shapes
type Content = Record<string, any>;
type Channel = "shell" | "control" | "stdin";

interface Message {
  readonly type: string;
  readonly parentId?: string;
  readonly metadata: Content;
  readonly content: Content;
  readonly buffers: Buffer[];
}

/** A request's reply, and all that was published about it before it was idle. */
interface Exchange {
  readonly reply: Content;
  readonly published: Message[];
  readonly stdout: string;
  readonly stderr: string;
  /** The result's plain text. */
  readonly result?: string;
  /** The traceback, without colours. */
  readonly error?: string;
}

export interface KernelOptions {
  /** Node's arguments, up to the connection file. */
  readonly args?: string[];
  readonly folder?: string;
  readonly env?: Record<string, string>;
}

export const REDROCK = fileURLToPath(new URL("../../dist/cli/main.js", import.meta.url));

async function freePorts(count: number): Promise<number[]> {
  const servers = Array.from({ length: count }, () => createServer().listen(0, "127.0.0.1"));
  await Promise.all(servers.map((server) => once(server, "listening")));
  const ports = servers.map((server) => (server.address() as AddressInfo).port);
  await Promise.all(servers.map((server) => once(server.close(), "close")));
  return ports;
}

export class KernelClient {
  readonly process: ChildProcess;
  readonly folder: string;
  readonly exited: Promise<unknown[]>;
  /** What the kernel wrote to Jupyter's log. */
  log = "";
  readonly #home = realpathSync(mkdtempSync(join(tmpdir(), "redrock-kernel-")));
  readonly #key = randomUUID();
  readonly #events = new EventEmitter().setMaxListeners(0);
  readonly #sockets: Record<Channel, Dealer> & { iopub: Subscriber; hb: Request };
  #sending: Promise<void> = Promise.resolve();

  private constructor(
    readonly ports: number[],
    { args = [REDROCK, "kernel"], folder, env }: KernelOptions,
  ) {
    const options = { linger: 0, reconnectInterval: 10, receiveHighWaterMark: 0 };
    const dealer = (): Dealer => new Dealer({ ...options, routingId: this.#key });
    this.#sockets = {
      shell: dealer(),
      control: dealer(),
      stdin: dealer(),
      iopub: new Subscriber(options),
      hb: new Request(options),
    };
    const names = Object.keys(this.#sockets);
    const file = join(this.#home, "connection.json");
    const portOf = Object.fromEntries(names.map((name, index) => [`${name}_port`, ports[index]]));
    writeFileSync(
      file,
      JSON.stringify({ ...portOf, ip: "127.0.0.1", transport: "tcp", key: this.#key, signature_scheme: "hmac-sha256" }),
    );
    this.folder = folder ?? this.#home;
    this.process = spawn(process.execPath, [...args, file], {
      cwd: this.folder,
      env: { ...process.env, ...env },
      stdio: ["ignore", "ignore", "pipe"],
    });
    this.process.stderr!.on("data", (text: Buffer) => {
      this.log += text;
    });
    this.exited = once(this.process, "exit");
    this.#sockets.iopub.subscribe();
    for (const [index, socket] of Object.values(this.#sockets).entries()) {
      socket.connect(`tcp://127.0.0.1:${ports[index]}`);
      if (socket !== this.#sockets.hb) void this.#read(socket);
    }
  }

  /** Starts the process, and does not wait for it. */
  static async launch(options: KernelOptions = {}): Promise<KernelClient> {
    return new KernelClient(await freePorts(5), options);
  }

  static async start(options: KernelOptions = {}): Promise<KernelClient> {
    return (await KernelClient.launch(options)).ready();
  }

  /** Waits until published messages arrive: a subscriber misses those sent before it has joined. */
  async ready(): Promise<this> {
    const heard = this.next(({ type }) => type === "status");
    heard.catch(() => {});
    do await this.reply(this.send("shell", "kernel_info_request"));
    while (!(await Promise.race([heard, sleep(20)])));
    return this;
  }

  /** The signed frames of a message. Parts that are text go as they are. */
  frames(header: Content | string, content: Content | string, metadata: Content = {}): string[] {
    const parts = [header, {}, metadata, content].map((part) =>
      typeof part === "string" ? part : JSON.stringify(part),
    );
    return ["<IDS|MSG>", createHmac("sha256", this.#key).update(parts.join("")).digest("hex"), ...parts];
  }

  sendFrames(channel: Channel, frames: (string | Uint8Array)[]): void {
    this.#sending = this.#sending.then(() => this.#sockets[channel].send(frames));
  }

  /** Returns the message's id. A `cellId` goes in the metadata, where JupyterLab puts it. */
  send(channel: Channel, type: string, { cellId, ...content }: Content = {}, buffers: Uint8Array[] = []): string {
    const header = { msg_id: randomUUID(), msg_type: type, session: "tests", username: "", version: "5.3" };
    this.sendFrames(channel, [...this.frames(header, content, { cellId }), ...buffers]);
    return header.msg_id;
  }

  /** The next message, on any channel, that `wanted` accepts. */
  next(wanted: (message: Message) => boolean): Promise<Message> {
    return new Promise((resolve, reject) => {
      const died = (): void => reject(new Error(`The kernel ended.\n${this.log}`));
      const listen = (message: Message): void => {
        if (!wanted(message)) return;
        this.#events.off("message", listen);
        this.process.off("close", died);
        resolve(message);
      };
      this.#events.on("message", listen);
      this.process.setMaxListeners(0).on("close", died);
    });
  }

  async reply(id: string): Promise<Content> {
    return (await this.next(({ type, parentId }) => parentId === id && type.endsWith("_reply"))).content;
  }

  async request(type: string, content: Content = {}, buffers: Uint8Array[] = []): Promise<Exchange> {
    const id = this.send(/^(interrupt|shutdown)/.test(type) ? "control" : "shell", type, content, buffers);
    const published: Message[] = [];
    const idle = this.next((message) => {
      if (message.parentId !== id) return false;
      if (!/^status$|_reply$|_request$/.test(message.type)) published.push(message);
      return message.content.execution_state === "idle";
    });
    const [reply] = await Promise.all([type.endsWith("_request") ? this.reply(id) : {}, idle]);
    const contents = (wanted: string): Content[] => published.filter((m) => m.type === wanted).map((m) => m.content);
    const stream = (name: string): string =>
      contents("stream").reduce((all, c) => (c.name === name ? all + c.text : all), "");
    const traceback: string | undefined = contents("error")[0]?.traceback.join("\n");
    const error = traceback && stripVTControlCharacters(traceback);
    const result = contents("execute_result")[0]?.data["text/plain"];
    return { reply, published, stdout: stream("stdout"), stderr: stream("stderr"), result, error };
  }

  execute(code: string, options: Content = {}): Promise<Exchange> {
    return this.request("execute_request", { code, silent: false, store_history: true, allow_stdin: true, ...options });
  }

  /** Runs cells that must succeed, and returns the last one's result. */
  async value(...cells: string[]): Promise<string | undefined> {
    let last: Exchange | undefined;
    for (const code of cells) {
      last = await this.execute(code);
      if (last.reply.status !== "ok") throw new Error(`The cell failed:\n${code}\n${last.error ?? last.stderr}`);
    }
    return last?.result;
  }

  /** Waits until a cell prints `text`. */
  printed(text: string): Promise<Message> {
    return this.next(({ type, content }) => type === "stream" && content.text.includes(text));
  }

  async heartbeat(text: string): Promise<string> {
    await this.#sockets.hb.send(text);
    return String(await this.#sockets.hb.receive());
  }

  async stop(): Promise<void> {
    this.send("control", "shutdown_request", { restart: false });
    const impatience = setTimeout(() => this.process.kill("SIGKILL"), 10_000);
    await this.exited;
    clearTimeout(impatience);
    this.#sending.catch(() => {});
    for (const socket of Object.values(this.#sockets)) socket.close();
    rmSync(this.#home, { recursive: true, force: true });
  }

  async #read(socket: AsyncIterable<Buffer[]>): Promise<void> {
    for await (const frames of socket) {
      const start = frames.findIndex((frame) => frame.length === 9 && String(frame) === "<IDS|MSG>") + 2;
      const [header, parent, metadata, content] = frames
        .slice(start, start + 4)
        .map((frame) => JSON.parse(String(frame)));
      const message: Message = {
        type: header.msg_type,
        parentId: parent.msg_id,
        metadata,
        content,
        buffers: frames.slice(start + 4),
      };
      this.#events.emit("message", message);
    }
  }
}
