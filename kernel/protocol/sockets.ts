import { createRequire } from "node:module";
import type * as ZeroMq from "zeromq";
import { CHANNELS, type Channel, type Connection } from "./connection.js";
import { log } from "./log.js";
import { Codec, type Incoming, type Outgoing } from "./message.js";

// `require` skips the scan for named exports that `import` makes of CommonJS, which start-up would wait for.
const { Publisher, Reply, Router } = createRequire(import.meta.url)("zeromq") as typeof ZeroMq;

export type RequestChannel = "shell" | "control" | "stdin";

/** The kernel's five sockets. */
export class Sockets {
  readonly #codec: Codec;
  readonly #sockets;
  /** A socket takes one send at a time. */
  #sending: Promise<void> = Promise.resolve();

  constructor(private readonly connection: Connection) {
    this.#codec = new Codec(connection.key, connection.algorithm);
    // ZeroMQ drops what passes the high-water mark, so there is none.
    const options = { linger: 500, sendHighWaterMark: 0, ipv6: connection.addresses.shell.includes("[") };
    const router = (): ZeroMq.Router => new Router({ ...options, handover: true });
    this.#sockets = {
      shell: router(),
      control: router(),
      stdin: router(),
      iopub: new Publisher(options),
      hb: new Reply(options),
    };
  }

  async listen(receive: (channel: RequestChannel, message: Incoming) => void): Promise<void> {
    await Promise.all(CHANNELS.map((channel) => this.#sockets[channel].bind(this.connection.addresses[channel])));
    for (const channel of ["shell", "control", "stdin"] as const) void this.#read(channel, receive);
    void this.#echoHeartbeats();
  }

  send(channel: Exclude<Channel, "hb">, message: Outgoing): void {
    const frames = this.#codec.encode(
      channel === "iopub" ? { ...message, identities: [Buffer.from(message.type)] } : message,
    );
    const socket = this.#sockets[channel];
    this.#sending = this.#sending
      .then(() => (socket.closed ? undefined : socket.send(frames)))
      .catch((error: Error) => log(`Could not send ${message.type}: ${error.message}`));
  }

  async close(): Promise<void> {
    await this.#sending;
    for (const channel of CHANNELS) this.#sockets[channel].close();
  }

  async #read(channel: RequestChannel, receive: (channel: RequestChannel, message: Incoming) => void): Promise<void> {
    for await (const frames of this.#sockets[channel]) {
      try {
        receive(channel, this.#codec.decode(frames));
      } catch (error) {
        log(`Dropped a message on ${channel}: ${(error as Error).message}`);
      }
    }
  }

  async #echoHeartbeats(): Promise<void> {
    for await (const frames of this.#sockets.hb) await this.#sockets.hb.send(frames);
  }
}
