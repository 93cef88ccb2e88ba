// Jupyter's wire format: https://jupyter-client.readthedocs.io/en/stable/messaging.html
import { createHmac, randomUUID, timingSafeEqual } from "node:crypto";

export const PROTOCOL_VERSION = "5.3";
const DELIMITER = Buffer.from("<IDS|MSG>");
const REMEMBERED_SIGNATURES = 65_536;
const DEEPEST_NESTING = 500;

export type Json = Record<string, unknown>;

export interface Header extends Json {
  readonly msg_id: string;
  readonly msg_type: string;
}

export interface Incoming {
  /** The route back to the sender. */
  readonly identities: Uint8Array[];
  readonly header: Header;
  readonly metadata: Json;
  readonly content: Json;
  readonly buffers: Uint8Array[];
}

/** `parent` and `content` are JSON already, so that a value that JSON cannot hold fails in the code that gave it. */
export interface Outgoing {
  readonly type: string;
  readonly parent: string;
  readonly content: string;
  readonly metadata?: Json;
  readonly identities?: Uint8Array[];
  readonly buffers?: Uint8Array[];
}

export function isJsonObject(value: unknown): value is Json {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function nestsDeeperThan(value: unknown, levels: number): boolean {
  if (typeof value !== "object" || value === null) return false;
  return levels === 0 || Object.values(value).some((child) => nestsDeeperThan(child, levels - 1));
}

function parseObject(frame: Buffer, part: string): Json {
  const value: unknown = JSON.parse(frame.toString());
  if (!isJsonObject(value)) throw new Error(`its ${part} is not an object`);
  if (nestsDeeperThan(value, DEEPEST_NESTING)) throw new Error(`its ${part} nests over ${DEEPEST_NESTING} levels`);
  return value;
}

/** Signs what goes out, and refuses what is forged, replayed or malformed. */
export class Codec {
  readonly #session = randomUUID();
  readonly #seen = new Set<string>();

  constructor(
    private readonly key: string,
    private readonly algorithm: string,
  ) {}

  encode({ type, parent, content, metadata = {}, identities = [], buffers = [] }: Outgoing): (string | Uint8Array)[] {
    const header = {
      msg_id: randomUUID(),
      msg_type: type,
      session: this.#session,
      username: "kernel",
      date: new Date().toISOString(),
      version: PROTOCOL_VERSION,
    };
    const parts = [JSON.stringify(header), parent, JSON.stringify(metadata), content];
    return [...identities, DELIMITER, this.#sign(parts), ...parts, ...buffers];
  }

  /** Throws the reason where the frames are not a message to act on. */
  decode(frames: Buffer[]): Incoming {
    const start = frames.findIndex((frame) => frame.equals(DELIMITER));
    if (start < 0 || frames.length < start + 6) throw new Error("it lacks some of its frames");
    const parts = frames.slice(start + 2, start + 6);
    this.#verify(frames[start + 1]!, parts);
    const header = parseObject(parts[0]!, "header");
    if (typeof header.msg_id !== "string" || typeof header.msg_type !== "string") {
      throw new Error("its header lacks msg_id or msg_type");
    }
    // A Buffer may be a slice of a shared pool, all of which would be copied to the main thread.
    const own = (frame: Buffer): Uint8Array => new Uint8Array(frame);
    return {
      identities: frames.slice(0, start).map(own),
      header: header as Header,
      metadata: parseObject(parts[2]!, "metadata"),
      content: parseObject(parts[3]!, "content"),
      buffers: frames.slice(start + 6).map(own),
    };
  }

  #sign(parts: (string | Buffer)[]): string {
    if (this.key === "") return "";
    const hmac = createHmac(this.algorithm, this.key);
    for (const part of parts) hmac.update(part);
    return hmac.digest("hex");
  }

  #verify(signature: Buffer, parts: Buffer[]): void {
    if (this.key === "") return;
    const expected = this.#sign(parts);
    if (signature.length !== expected.length || !timingSafeEqual(signature, Buffer.from(expected))) {
      throw new Error("its signature is wrong");
    }
    if (this.#seen.has(expected)) throw new Error("it was received before");
    this.#seen.add(expected);
    if (this.#seen.size > REMEMBERED_SIGNATURES) this.#seen.delete(this.#seen.values().next().value!);
  }
}
