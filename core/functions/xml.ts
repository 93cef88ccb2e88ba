// Reads XML text as a DOM, for GML, KML and XPath.
import { createRequire } from "node:module";
import type * as Dom from "@xmldom/xmldom";
import type * as Saxes from "saxes";

const require = createRequire(import.meta.url);

const localName = (name: string): string => name.slice(name.indexOf(":") + 1);

/**
 * Names lose their prefixes, since fragments often use one such as `gml:` without declaring it. Entities that the text
 * defines are refused, so nothing expands and nothing is fetched.
 */
export function parseXml(text: string, maxDepth: number): Dom.Document {
  const { DOMImplementation } = require("@xmldom/xmldom") as typeof Dom;
  const { SaxesParser } = require("saxes") as typeof Saxes;
  const document = new DOMImplementation().createDocument(null, "");
  const open: Dom.Node[] = [];
  const parser = new SaxesParser();
  const addText = (content: string): void => {
    const last = open.at(-1)?.lastChild;
    if (last?.nodeType === document.TEXT_NODE) (last as Dom.Text).appendData(content);
    else open.at(-1)?.appendChild(document.createTextNode(content));
  };
  parser.on("opentag", ({ name, attributes }) => {
    const element = document.createElement(localName(name));
    for (const [key, value] of Object.entries(attributes)) {
      const isShadowed = key.includes(":") && localName(key) in attributes;
      if (!isShadowed && !/^xmlns(:|$)/.test(key)) element.setAttribute(localName(key), value);
    }
    (open.at(-1) ?? document).appendChild(element);
    if (open.push(element) > maxDepth) throw new Error(`XML may nest at most ${maxDepth} deep.`);
  });
  parser.on("closetag", () => open.pop());
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.on("comment", (content) => open.at(-1)?.appendChild(document.createComment(content)));
  parser.on("error", ({ message }) => {
    throw new Error(`Invalid XML at ${message.slice(0, 200)}`);
  });
  parser.write(text.trimStart()).close();
  return document;
}
