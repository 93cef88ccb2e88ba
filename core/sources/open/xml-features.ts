// KML and GPX, by way of GeoJSON.
import { gpx, kml } from "@tmcw/togeojson";
import { DOMParser } from "@xmldom/xmldom";
import { blame, unreadable } from "../errors.js";
import type { InputFile } from "../storage/input-file.js";
import { knownEncoding, openText } from "../text/encoding.js";
import { wholeText } from "../text/lines.js";
import { type JsonText, textInHand } from "./feature-records.js";

/** A description in CDATA comes wrapped in an object. As plain text it shares a column with the others. */
const unwrapped = (_: string, value: { "@type"?: string; value?: unknown } | null): unknown =>
  value?.["@type"] === "html" ? value.value : value;

export async function xmlFeatures(file: InputFile): Promise<JsonText> {
  const declared = /^<\?xml[^>]*encoding=["']([^"']+)/.exec((await file.head(200)).toString("latin1"))?.[1];
  const encoding =
    file.context.options.text("encoding") ??
    (declared && !/^utf/i.test(declared) ? knownEncoding(declared) : undefined);
  const text = await wholeText(await openText(file, encoding));
  let fault: Error | undefined;
  const onError = (level: string, message: string, handler: { locator?: { lineNumber?: number } }): void => {
    if (level === "warning") return;
    fault ??= unreadable(
      file.path,
      `the XML is truncated or not well formed (${message.slice(0, 120)}).`,
      `line ${handler.locator?.lineNumber ?? 1}`,
    );
    throw fault;
  };
  try {
    const document = new DOMParser({ onError }).parseFromString(text.trimStart(), "text/xml");
    const root = document.documentElement?.localName;
    if (root !== "kml" && root !== "gpx")
      throw unreadable(file.path, `it is XML whose root is <${root}>, where KML or GPX was expected.`);
    return textInHand(file.path, JSON.stringify((root === "kml" ? kml : gpx)(document), unwrapped));
  } catch (error) {
    throw fault ?? blame(error, file.path);
  }
}
