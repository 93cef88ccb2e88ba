import { inspect } from "node:util";
import { DISPLAY, type MimeBundle, type Output } from "../../host.js";
import { isJsonObject } from "../protocol/message.js";

/** It is given its output, which it can rewrite later. */
type DisplayMethod = (output: Output) => MimeBundle | Promise<MimeBundle>;

const PNG_SIGNATURE = Buffer.from("\x89PNG\r\n\x1a\n", "latin1");

/** Shows nothing, and still is a bundle that every front end can render. */
export const BLANK: MimeBundle = { "text/plain": "", "text/html": "" };

export function displayMethodOf(value: unknown): DisplayMethod | undefined {
  const method = (value as { [DISPLAY]?: unknown } | null | undefined)?.[DISPLAY];
  return typeof method === "function" ? (method as DisplayMethod) : undefined;
}

function isPng(value: unknown): value is Uint8Array {
  return value instanceof Uint8Array && PNG_SIGNATURE.equals(value.subarray(0, PNG_SIGNATURE.length));
}

export function plainText(value: unknown): string {
  return inspect(value, { depth: 4, breakLength: 100 });
}

/** Encodes bytes as the protocol wants them. */
export function encodeBundle(bundle: MimeBundle): MimeBundle {
  const encode = (data: unknown): unknown => (data instanceof Uint8Array ? Buffer.from(data).toString("base64") : data);
  return Object.fromEntries(Object.entries(bundle).map(([type, data]) => [type, encode(data)]));
}

/** The renderings of a value. It is a promise only where the value's display method gives one. */
export function bundleOf(value: unknown, output: Output): MimeBundle | Promise<MimeBundle> {
  const method = displayMethodOf(value);
  if (isPng(value)) return encodeBundle({ "image/png": value, "text/plain": `PNG image, ${value.length} bytes` });
  if (!method) return { "text/plain": plainText(value) };
  const finish = (bundle: unknown): MimeBundle => {
    if (!isJsonObject(bundle)) {
      throw new TypeError(`A display method must return an object of MIME types, not ${plainText(bundle)}.`);
    }
    const needsText = Object.keys(bundle).length > 0 && !("text/plain" in bundle);
    return encodeBundle(needsText ? { ...bundle, "text/plain": inspect(value, { depth: 0 }) } : bundle);
  };
  const bundle = method.call(value, output);
  return bundle instanceof Promise ? bundle.then(finish) : finish(bundle);
}
