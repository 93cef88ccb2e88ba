// Fetches STAC's JSON documents from a server, S3 or the disk.
import { dirname, resolve } from "node:path";
import type { Readable } from "node:stream";
import { blame, SourceError, unreadable } from "../errors.js";
import type { Json, JsonObject } from "../json/parser.js";
import { JsonStream } from "../json/stream.js";
import type { Context } from "../source.js";
import { bodyOf, refusal, requestFor, send } from "../storage/http.js";
import { absolutePath, schemeOf } from "../storage/paths.js";
import { storeFor } from "../storage/stores.js";

/** A request for a document. A `body` makes it a POST. */
export interface Link {
  readonly href: string;
  readonly headers?: Readonly<Record<string, string>>;
  readonly body?: Readonly<Record<string, unknown>>;
}

export const isWeb = (href: string): boolean => /^https?:/i.test(href);

/** Where a link in the document at `base` leads. A remote document never leads to a local file. */
export function resolveLink(href: string, base: string): string {
  if (!schemeOf(base)) return schemeOf(href) ? absolutePath(href) : resolve(dirname(base), href);
  const target = URL.canParse(href, base) ? new URL(href, base) : undefined;
  if (!target || !/^(https?|s3[an]?):$/.test(target.protocol))
    throw unreadable(base, `it links to ${JSON.stringify(href.slice(0, 80))}, which is not on the web or S3.`);
  return isWeb(target.href) ? target.href : decodeURI(target.href);
}

/** The options' headers and login, which go only to the server that the user named. */
function secretHeaders(href: string, root: string, { options }: Context): Record<string, string> {
  if (!isWeb(root) || new URL(href).origin !== new URL(root).origin) return {};
  const { username, password } = new URL(root);
  const user = options.text("username") ?? decodeURIComponent(username);
  const login = Buffer.from(`${user}:${options.text("password") ?? decodeURIComponent(password)}`).toString("base64");
  try {
    const given = new Headers(JSON.parse(options.text("headers") ?? "{}"));
    return { ...(user ? { authorization: `Basic ${login}` } : {}), ...Object.fromEntries(given) };
  } catch {
    throw new SourceError("The option headers must be a JSON object of header names and values.");
  }
}

async function openLink({ href, headers, body }: Link, root: string, context: Context): Promise<Readable> {
  if (!isWeb(href)) {
    const store = await storeFor(href, context);
    const entry = await store.stat(href);
    if (!entry || entry.folder)
      throw unreadable(
        href,
        entry ? "it is a folder. Name the catalogue's or collection's JSON file." : "it does not exist.",
      );
    return store.open(href);
  }
  const init = {
    method: body ? "POST" : "GET",
    headers: {
      accept: "application/geo+json, application/json",
      ...(body && { "content-type": "application/json" }),
      ...headers,
      ...secretHeaders(href, root, context),
    },
    body: body && JSON.stringify(body),
  };
  const response = await send(href, () => requestFor(href, init), context.run.signal);
  if (!response.ok) throw await refusal(href, response);
  return bodyOf(response);
}

export async function fetchDocument(link: Link, root: string, context: Context): Promise<JsonObject> {
  const pieces = async function* (): AsyncGenerator<string> {
    const decoder = new TextDecoder();
    for await (const chunk of await openLink(link, root, context)) yield decoder.decode(chunk, { stream: true });
  };
  const stream = new JsonStream(pieces(), link.href);
  let document: Json;
  try {
    document = await stream.value();
  } catch (error) {
    throw blame(error, link.href);
  } finally {
    await stream.close();
  }
  if (document instanceof Map && ["links", "features", "stac_version", "collections"].some((key) => document.has(key)))
    return document;
  throw unreadable(link.href, "it is not a STAC catalogue, collection or item.");
}
