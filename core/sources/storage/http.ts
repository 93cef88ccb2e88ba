import { Readable } from "node:stream";
import type { ReadableStream } from "node:stream/web";
import { setTimeout as sleep } from "node:timers/promises";
import { messageOf, SourceError, shown, unreadable } from "../errors.js";
import type { Context } from "../source.js";
import { SMALL_REMOTE_FILE, type Store } from "./store.js";

const ATTEMPTS = 5;
const FIRST_WAIT_MS = 200;
const LONGEST_WAIT_MS = 30_000;

function waitAfter(attempt: number, response?: Response): number {
  const header = response?.headers.get("retry-after");
  const asked = header && /^\d+$/.test(header) ? Number(header) * 1000 : Date.parse(header ?? "") - Date.now();
  return Math.min(asked >= 0 ? asked : FIRST_WAIT_MS * 2 ** (attempt - 1), LONGEST_WAIT_MS);
}

/** Sends a request, again after a 429, a 5xx or a lost connection. Gives the last response, whatever its status. */
export async function send(
  url: string,
  make: () => Promise<Request> | Request,
  signal: AbortSignal,
): Promise<Response> {
  for (let attempt = 1; ; attempt++) {
    let response: Response | undefined;
    try {
      response = await fetch(await make(), { signal });
      if (attempt === ATTEMPTS || (response.status !== 429 && (response.status < 500 || response.status === 501))) {
        return response;
      }
      await response.body?.cancel();
    } catch (error) {
      signal.throwIfAborted();
      const cause = (error as Error).cause as NodeJS.ErrnoException | undefined;
      if (attempt === ATTEMPTS || !["ECONNRESET", "UND_ERR_SOCKET", "ETIMEDOUT"].includes(cause?.code ?? "")) {
        // Only the cause is quoted: fetch's own messages repeat the URL, secrets included.
        throw new SourceError(`Cannot reach ${shown(url)}: ${cause ? messageOf(cause) : "the request is not valid"}.`);
      }
    }
    await sleep(waitAfter(attempt, response), undefined, { signal });
  }
}

/** A request for `url`. A user and password within it become Basic authentication, which fetch does not do itself. */
export function requestFor(url: string, init: RequestInit = {}): Request {
  const target = new URL(url);
  const headers = new Headers(init.headers);
  if (target.username) {
    const login = `${decodeURIComponent(target.username)}:${decodeURIComponent(target.password)}`;
    headers.set("authorization", `Basic ${Buffer.from(login).toString("base64")}`);
    target.username = target.password = "";
  }
  return new Request(target, { ...init, headers });
}

export async function refusal(url: string, response: Response): Promise<SourceError> {
  await response.body?.cancel();
  return unreadable(url, `the server answered ${`${response.status} ${response.statusText}`.trim()}.`);
}

export function bodyOf(response: Response): Readable {
  return response.body ? Readable.fromWeb(response.body as ReadableStream) : Readable.from([]);
}

export function httpStore({ engine, run }: Context): Store {
  const ranged = new Set<string>();
  return {
    async stat(path) {
      const response = await send(path, () => requestFor(path, { method: "HEAD" }), run.signal);
      if (response.status === 404) return undefined;
      // Signed URLs and some servers refuse HEAD, so any other failure is left for the GET to report.
      if (response.ok && response.headers.get("accept-ranges") === "bytes") ranged.add(path);
      const size = response.ok ? Number(response.headers.get("content-length") ?? Number.NaN) : Number.NaN;
      const name = new URL(path).pathname.split("/").at(-1) || "index";
      return { name, path, folder: false, size: Number.isNaN(size) ? undefined : size };
    },
    async list(folder) {
      throw unreadable(folder, "a web server cannot be listed. Give the URL of each file.");
    },
    join(folder, ...names) {
      const url = new URL(folder);
      url.pathname = [url.pathname.replace(/\/$/, ""), ...names].join("/");
      return url.href;
    },
    parent(path) {
      const url = new URL(path);
      url.pathname = url.pathname.replace(/[^/]*$/, "");
      return url.href;
    },
    async open(path) {
      const response = await send(path, () => requestFor(path), run.signal);
      if (!response.ok) throw await refusal(path, response);
      return bodyOf(response);
    },
    async expose({ path, size = 0 }) {
      // DuckDB quotes URLs in its errors and plans, so it never sees one that may hold a secret.
      if (size < SMALL_REMOTE_FILE || !ranged.has(path) || shown(path) !== path) return undefined;
      await engine.loadExtension("httpfs");
      return path;
    },
  };
}
