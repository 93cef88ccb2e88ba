// tslab's display API, so that `import { display } from "tslab"` works here as it does there.
import { createRequire } from "node:module";
import { currentHost, type MimeBundle, type Output } from "../../host.js";

/** Shows content of one MIME type under the cell. */
export interface Display {
  javascript(code: string): void;
  html(html: string): void;
  markdown(markdown: string): void;
  latex(latex: string): void;
  svg(svg: string): void;
  png(bytes: Uint8Array): void;
  jpeg(bytes: Uint8Array): void;
  gif(bytes: Uint8Array): void;
  pdf(bytes: Uint8Array): void;
  text(text: string): void;
  raw(mimeType: string, content: string | Uint8Array): void;
}

function displayThrough(show: (bundle: MimeBundle) => void): Display {
  const raw = (mimeType: string, content: string | Uint8Array): void => show({ [mimeType]: content });
  return {
    javascript: (code) => raw("text/javascript", code),
    html: (html) => raw("text/html", html),
    markdown: (markdown) => raw("text/markdown", markdown),
    latex: (latex) => raw("text/latex", latex),
    svg: (svg) => raw("image/svg+xml", svg),
    png: (bytes) => raw("image/png", bytes),
    jpeg: (bytes) => raw("image/jpeg", bytes),
    gif: (bytes) => raw("image/gif", bytes),
    pdf: (bytes) => raw("application/pdf", bytes),
    text: (text) => raw("text/plain", text),
    raw,
  };
}

/** Each call adds an output. */
export const display: Display = displayThrough((bundle) => void currentHost().display(bundle));

/** A display whose first call adds an output, and whose later calls replace it. */
export function newDisplay(): Display {
  let output: Output | undefined;
  return displayThrough((bundle) => {
    if (output) output.update(bundle);
    else output = currentHost().display(bundle);
  });
}

/** `tslab` is the release whose API this follows. */
export const versions: { tslab: string; typescript: string; node: string } = {
  tslab: "1.0.22",
  typescript: createRequire(import.meta.url)("typescript/package.json").version,
  node: process.version,
};
