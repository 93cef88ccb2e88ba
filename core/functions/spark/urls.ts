// Functions of URLs.
import type { FunctionEntry } from "../../sql/function.js";
import { define } from "./support/define.js";

/** The URL class would normalise the parts; Spark gives them as written. */
const URL_PARTS =
  /^(?:(?<PROTOCOL>[a-zA-Z][\w+.-]*):)?(?:\/\/(?<AUTHORITY>[^/?#]*))?(?<FILE>(?<PATH>[^?#]*)(?:\?(?<QUERY>[^#]*))?)(?:#(?<REF>[^#]*))?$/;
const AUTHORITY_PARTS = /^(?:(?<USERINFO>[^@]*)@)?(?<HOST>\[[\da-fA-F:.]+\]|[a-zA-Z\d.-]+)(?::\d*)?$/;
const ILLEGAL = /[\s"<>\\^`{|}]|%(?![\da-fA-F]{2})/;

function parseUrl(url: string, part: string, key?: string): string | undefined {
  const parts = ILLEGAL.test(url) ? undefined : URL_PARTS.exec(url)?.groups;
  if (!parts) return undefined;
  const isOpaque = parts.PROTOCOL && parts.AUTHORITY === undefined && !parts.PATH!.startsWith("/");
  if (isOpaque && part !== "PROTOCOL" && part !== "REF") return undefined;
  if (key !== undefined) {
    const pair = part === "QUERY" ? parts.QUERY?.split("&").find((text) => text.startsWith(`${key}=`)) : undefined;
    return pair?.slice(key.length + 1);
  }
  if (part === "AUTHORITY") return parts.AUTHORITY || undefined;
  return parts[part] ?? AUTHORITY_PARTS.exec(parts.AUTHORITY ?? "")?.groups?.[part];
}

function decodeUrl(text: string): string {
  if (/%(?![\da-f]{2})/i.test(text))
    throw new Error(`Cannot decode "${text}": each % must come before two hexadecimal digits`);
  return text
    .replaceAll("+", " ")
    .replace(/(?:%..)+/g, (bytes) => Buffer.from(bytes.replaceAll("%", ""), "hex").toString());
}

export const urlFunctions: readonly FunctionEntry[] = [
  define(
    "parse_url",
    "A URL's HOST, PATH, QUERY, REF, PROTOCOL, FILE, AUTHORITY or USERINFO, or one key of its query.",
    "parse_url('https://example.org/tiles?z=3', 'QUERY', 'z')",
    {
      params: "url string, part string, key? string",
      returns: "string",
      js: parseUrl,
    },
  ),
  define("url_encode", "Text encoded as a form's field is.", "url_encode('a b&c')", {
    params: "text string",
    returns: "string",
    js: (text: string) => new URLSearchParams({ "": text }).toString().slice(1),
  }),
  define("url_decode", "The text that an encoded form's field stands for.", "url_decode('a+b%26c')", {
    params: "text string",
    returns: "string",
    js: decodeUrl,
  }),
];
