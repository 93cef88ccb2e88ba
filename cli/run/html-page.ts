// A notebook as one HTML file that needs no network.
import { readFileSync } from "node:fs";
import { extname, resolve } from "node:path";
import { stripVTControlCharacters } from "node:util";
import highlighter from "highlight.js/lib/core";
import sql from "highlight.js/lib/languages/sql";
import typescript from "highlight.js/lib/languages/typescript";
import { Marked } from "marked";
import { escapeHtml, type MimeBundle } from "../../host.js";
import { type Cell, type CellOutput, type Notebook, textOf } from "./notebook-file.js";

const STYLE = `
body { font: 16px/1.55 system-ui, sans-serif; color: #1f2328; background: #fff; max-width: 62rem; margin: 2rem auto; padding: 0 1rem }
pre, code { font: 13.5px/1.45 ui-monospace, Menlo, Consolas, monospace }
pre { margin: 0; overflow-x: auto }
img, iframe { max-width: 100% }
table { border-collapse: collapse; font-size: 14px }
th, td { padding: .25em .7em; border-bottom: 1px solid #e1e4e8 }
section { margin: 1.2rem 0 }
.source, .markdown pre { background: #f6f8fa; border-radius: 6px; padding: .7rem .9rem }
.output { margin: .6rem 0; overflow-x: auto }
.output > pre { padding: .2rem .9rem }
.output > .stderr { background: #fff1f0; border-radius: 6px; padding: .7rem .9rem }
.hljs-keyword, .hljs-literal { color: #b3401f } .hljs-string, .hljs-regexp { color: #1a6b3c }
.hljs-number, .hljs-built_in, .hljs-type { color: #0b57a4 } .hljs-title { color: #6639ba } .hljs-comment { color: #6a737d }`;

const IMAGE_TYPES: Record<string, string> = {
  ".png": "image/png",
  ".jpg": "image/jpeg",
  ".jpeg": "image/jpeg",
  ".gif": "image/gif",
  ".webp": "image/webp",
  ".svg": "image/svg+xml",
};

highlighter.registerLanguage("typescript", typescript);
highlighter.registerLanguage("sql", sql);

function preformatted(text: string, className = ""): string {
  return `<pre class="${className}">\n${escapeHtml(stripVTControlCharacters(text))}</pre>`;
}

function imageUrl(bundle: MimeBundle): string | undefined {
  const type = Object.values(IMAGE_TYPES).find((candidate) => candidate in bundle);
  if (!type) return undefined;
  const content = textOf(bundle[type]);
  return `data:${type};base64,${type === "image/svg+xml" ? Buffer.from(content).toString("base64") : content}`;
}

/** The content of an image that Markdown names, where it is an attachment or a file. */
function embedded(href: string, cell: Cell, folder: string): string | undefined {
  try {
    const name = decodeURIComponent(href);
    if (name.startsWith("attachment:")) return imageUrl(cell.attachments?.[name.slice("attachment:".length)] ?? {});
    const type = IMAGE_TYPES[extname(name).toLowerCase()];
    return type && `data:${type};base64,${readFileSync(resolve(folder, name), "base64")}`;
  } catch {
    return undefined;
  }
}

function markdownHtml(text: string, cell: Cell, folder: string): string {
  const marked = new Marked({
    walkTokens(token) {
      if (token.type === "image") token.href = embedded(token.href, cell, folder) ?? token.href;
    },
  });
  return `<div class="markdown">${marked.parse(text, { async: false })}</div>`;
}

function outputHtml(output: CellOutput, cell: Cell, folder: string): string {
  if (output.output_type === "stream")
    return preformatted(textOf(output.text), output.name === "stderr" ? "stderr" : "");
  if (output.output_type === "error") return preformatted(output.traceback.join("\n"), "stderr");
  const { data } = output;
  if ("text/html" in data) return textOf(data["text/html"]);
  if ("text/markdown" in data) return markdownHtml(textOf(data["text/markdown"]), cell, folder);
  const text = textOf(data["text/plain"] ?? data["text/latex"]);
  const image = imageUrl(data);
  if (image) return `<img src="${escapeHtml(image)}" alt="${escapeHtml(text)}">`;
  return preformatted(text || `Output of type ${Object.keys(data).join(", ")}, which this page cannot show.`);
}

function cellHtml(cell: Cell, folder: string): string {
  const source = textOf(cell.source);
  if (cell.cell_type === "markdown") return markdownHtml(source, cell, folder);
  if (cell.cell_type !== "code") return preformatted(source);
  const { value } = highlighter.highlight(source, { language: /^\s*%%sql\b/.test(source) ? "sql" : "typescript" });
  const outputs = (cell.outputs ?? []).map((output) => `<div class="output">${outputHtml(output, cell, folder)}</div>`);
  return `<pre class="source">\n${value}</pre>${outputs.join("\n")}`;
}

/** `folder` is where the images that Markdown cells name are found. */
export function notebookToHtml({ cells }: Notebook, title: string, folder: string): string {
  const sections = cells
    .filter(({ source }) => textOf(source).trim())
    .map((cell) => `<section>${cellHtml(cell, folder)}</section>`);
  return `<!doctype html>
<html>
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${escapeHtml(title)}</title>
<style>${STYLE}</style>
</head>
<body>
${sections.join("\n")}
</body>
</html>
`;
}
