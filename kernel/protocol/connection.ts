import { getHashes } from "node:crypto";
import { readFileSync } from "node:fs";

export const CHANNELS = ["shell", "control", "stdin", "iopub", "hb"] as const;
export type Channel = (typeof CHANNELS)[number];

export interface Connection {
  readonly addresses: Record<Channel, string>;
  readonly key: string;
  readonly algorithm: string;
}

function parseConnection(text: string): Connection {
  const { transport = "tcp", ip, key, signature_scheme: scheme = "hmac-sha256", ...ports } = JSON.parse(text);
  if (transport !== "tcp" && transport !== "ipc") throw new Error('"transport" must be tcp or ipc');
  if (typeof ip !== "string" || ip === "") throw new Error('it has no "ip"');
  if (typeof key !== "string") throw new Error('it has no "key"');
  const algorithm = String(scheme).replace(/^hmac-/, "");
  if (!getHashes().includes(algorithm)) throw new Error(`the signature scheme "${scheme}" is unknown`);

  const host = ip === "localhost" ? "127.0.0.1" : ip.includes(":") ? `[${ip}]` : ip;
  const addresses = CHANNELS.map((channel) => {
    const port: unknown = ports[`${channel}_port`];
    if (!Number.isInteger(port)) throw new Error(`it has no "${channel}_port"`);
    return [channel, transport === "tcp" ? `tcp://${host}:${port}` : `ipc://${ip}-${port}`];
  });
  return { addresses: Object.fromEntries(addresses), key, algorithm };
}

/** Reads the file in which Jupyter tells a kernel where to listen. */
export function readConnection(path: string): Connection {
  try {
    return parseConnection(readFileSync(path, "utf8"));
  } catch (error) {
    throw new Error(`Cannot use the connection file ${path}: ${(error as Error).message}`);
  }
}
