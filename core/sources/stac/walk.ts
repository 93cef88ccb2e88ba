// Follows a catalogue's links to its items, page by page.
import { unreadable } from "../errors.js";
import { type Json, type JsonObject, plainJson } from "../json/parser.js";
import type { Context } from "../source.js";
import { fetchDocument, isWeb, type Link, resolveLink } from "./documents.js";

const DEEPEST_CATALOGUE = 32;

interface StacLink {
  readonly rel?: string;
  readonly href?: unknown;
  readonly type?: string;
  readonly method?: string;
  readonly headers?: Record<string, string>;
  readonly body?: Record<string, unknown>;
  readonly merge?: boolean;
}

const objectsIn = (list: Json | undefined): JsonObject[] =>
  Array.isArray(list) ? list.filter((item) => item instanceof Map) : [];

function linksOf(document: JsonObject, rel: string, from: Link): Link[] {
  return objectsIn(document.get("links"))
    .map((link) => plainJson(link) as StacLink)
    .filter((link) => link.rel === rel && typeof link.href === "string" && !/html/.test(link.type ?? ""))
    .map(({ href, method, headers, body, merge }) => ({
      href: resolveLink(href as string, from.href),
      headers: { ...(merge ? from.headers : {}), ...headers },
      body: method?.toUpperCase() === "POST" ? { ...(merge ? from.body : {}), ...body } : undefined,
    }));
}

/** Adds the search `parameters` that the link does not set itself. A static file is left as it is. */
function searching(link: Link, parameters: Readonly<Record<string, string>>): Link {
  if (!isWeb(link.href)) return link;
  const url = new URL(link.href);
  if (/\.(geo)?json$/i.test(url.pathname)) return link;
  for (const [name, value] of Object.entries(parameters))
    if (!url.searchParams.has(name)) url.searchParams.set(name, value);
  return { ...link, href: url.href };
}

/** Every item beneath `root`, with the address of the document that held it. */
export async function* itemsUnder(
  root: string,
  parameters: Readonly<Record<string, string>>,
  context: Context,
): AsyncGenerator<[item: JsonObject, href: string]> {
  const seen = new Set<string>();
  const isNew = (link: Link): boolean => {
    const key = JSON.stringify([link.href, link.body, link.headers ?? {}]);
    return !seen.has(key) && Boolean(seen.add(key));
  };
  const within = async function* (
    document: JsonObject,
    link: Link,
    depth: number,
  ): AsyncGenerator<[JsonObject, string]> {
    if (document.get("type") === "Feature") return yield [document, link.href];
    for (const item of objectsIn(document.get("features"))) yield [item, link.href];
    for (const collection of objectsIn(document.get("collections"))) yield* within(collection, link, depth + 1);
    if (document.has("features") || document.has("collections")) return;
    const [items, children] = [linksOf(document, "items", link), linksOf(document, "child", link)];
    const below = [
      ...linksOf(document, "item", link),
      ...items.map((next) => searching(next, parameters)),
      ...children,
    ];
    for (const next of below.length > 0 ? below : linksOf(document, "data", link))
      if (isNew(next)) yield* visit(next, depth + 1);
  };
  const visit = async function* (first: Link, depth: number): AsyncGenerator<[JsonObject, string]> {
    if (depth > DEEPEST_CATALOGUE)
      throw unreadable(first.href, `the catalogue nests deeper than the limit of ${DEEPEST_CATALOGUE}.`);
    for (let link: Link | undefined = first; link; ) {
      const document = await fetchDocument(link, root, context);
      yield* within(document, link, depth);
      const isEmptyPage = document.has("features") && objectsIn(document.get("features")).length === 0;
      const [next]: Link[] = linksOf(document, "next", link);
      if (next && !isNew(next)) {
        if (isEmptyPage) return;
        throw unreadable(link.href, "its next page is one that was already read, so the pages would never end.");
      }
      link = next;
    }
  };
  const start = /\/(items|search)\/?(\?|$)/.test(root) ? searching({ href: root }, parameters) : { href: root };
  isNew(start);
  yield* visit(start, 0);
}
