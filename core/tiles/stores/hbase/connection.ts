// One socket to one service of an HBase server.
import { connect, type Socket } from "node:net";
import { userInfo } from "node:os";
import type { Root } from "protobufjs";
import type { Failure, Server } from "./messages.js";

interface Call {
  readonly answerType: string;
  resolve(answer: unknown): void;
  reject(error: Error): void;
}

/** "HBas", protocol version 0, and simple authentication. */
const PREAMBLE = Buffer.from("HBas\x00\x50", "latin1");
const SILENCE_MS = 60_000;
const MAX_ANSWER_BYTES = 2 ** 28;

/** An exception from a server, or a lost connection. `kind` is the Java class's short name, or the socket's code. */
export class HBaseError extends Error {
  constructor(
    readonly kind: string,
    message: string,
  ) {
    super(message);
  }

  static from({ name, trace }: Failure): HBaseError {
    return new HBaseError(name.split(".").at(-1)!, `HBase refused: ${trace.split("\n")[0] || name}`);
  }
}

function framed(...parts: Uint8Array[]): Buffer {
  const frame = Buffer.concat([Buffer.alloc(4), ...parts]);
  frame.writeUInt32BE(frame.length - 4);
  return frame;
}

function userName(): string {
  try {
    return process.env.HADOOP_USER_NAME ?? userInfo().username;
  } catch {
    // A container may run as a user that has no name.
    return "redrock";
  }
}

export class Connection {
  closed = false;
  readonly #socket: Socket;
  readonly #types: Root;
  readonly #address: string;
  readonly #calls = new Map<number, Call>();
  #lastId = 0;
  #chunks: Buffer[] = [];
  #buffered = 0;

  constructor({ host, port }: Server, service: string, types: Root) {
    this.#types = types;
    this.#address = `${host}:${port}`;
    this.#socket = connect({ host, port, noDelay: true, timeout: SILENCE_MS, autoSelectFamily: true });
    const header = types.lookupType("ConnectionHeader").encode({ user: { name: userName() }, service });
    this.#socket.write(Buffer.concat([PREAMBLE, framed(header.finish())]));
    this.#socket.on("data", (chunk: Buffer) => this.#receive(chunk));
    this.#socket.on("error", (error: NodeJS.ErrnoException) => this.#lose(error.code ?? error.message));
    this.#socket.on("timeout", () => this.#lose("no answer"));
    this.#socket.on("close", () => this.#lose("connection closed"));
  }

  call(method: string, requestType: string, answerType: string, request: object): Promise<unknown> {
    const id = ++this.#lastId;
    const encode = (type: string, message: object): Uint8Array =>
      this.#types.lookupType(type).encodeDelimited(message).finish();
    return new Promise((resolve, reject) => {
      this.#calls.set(id, { answerType, resolve, reject });
      this.#socket.ref();
      this.#socket.write(
        framed(encode("RequestHeader", { id, method, hasParameter: true }), encode(requestType, request)),
      );
    });
  }

  close(error: Error = new HBaseError("Closed", "The connection to HBase was closed.")): void {
    this.closed = true;
    this.#socket.destroy();
    for (const call of this.#calls.values()) call.reject(error);
    this.#calls.clear();
  }

  #lose(cause: string): void {
    this.close(new HBaseError("ConnectionLost", `Cannot reach HBase at ${this.#address} (${cause}).`));
  }

  #receive(chunk: Buffer): void {
    this.#chunks.push(chunk);
    this.#buffered += chunk.length;
    while (this.#buffered >= 4 && !this.closed) {
      const end = 4 + Buffer.concat(this.#chunks, 4).readUInt32BE();
      if (end > MAX_ANSWER_BYTES) this.#lose("what answered is not HBase");
      if (this.#buffered < end) return;
      const bytes = Buffer.concat(this.#chunks);
      this.#chunks = [bytes.subarray(end)];
      this.#buffered -= end;
      try {
        this.#answer(bytes.subarray(4, end));
      } catch {
        this.#lose("what answered is not HBase");
      }
    }
  }

  #answer(frame: Buffer): void {
    const headerType = this.#types.lookupType("ResponseHeader");
    const header = headerType.decodeDelimited(frame) as unknown as { id: number; failure: Failure | null };
    const call = this.#calls.get(header.id);
    if (header.failure) {
      // A failure that belongs to no call, such as a refused login, ends the connection.
      if (call) call.reject(HBaseError.from(header.failure));
      else this.close(HBaseError.from(header.failure));
    } else call?.resolve(this.#types.lookupType(call.answerType).decodeDelimited(afterDelimited(frame)));
    this.#calls.delete(header.id);
    // An idle connection must not keep a script running.
    if (this.#calls.size === 0) this.#socket.unref();
  }
}

/** What follows the first message of a frame, whose length comes first as a varint. */
function afterDelimited(frame: Buffer): Buffer {
  let length = 0;
  let i = 0;
  do length += (frame[i]! & 127) * 128 ** i;
  while (frame[i++]! > 127);
  return frame.subarray(i + length);
}
