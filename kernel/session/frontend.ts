import type { Host } from "../../host.js";
import type { Json } from "../protocol/message.js";

/** Where a session's output goes: Jupyter's sockets, or a notebook that is being run from a file. */
export interface Frontend {
  /** Takes an IOPub message about the current cell. */
  publish(type: string, content: Json): void;
  stream(name: "stdout" | "stderr", text: string): void;
  input(prompt: string, password: boolean, signal: AbortSignal): Promise<string>;
  readonly openWidget?: Host["openWidget"];
  /** Whether someone watches while cells run. */
  readonly live: boolean;
}
