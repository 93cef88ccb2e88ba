// One file that holds a view, its content and a picture, and needs nothing else.
import { gzipSync } from "node:zlib";
import { escapeHtml } from "../../host.js";
import { packBytes } from "../spec/wire.js";
import { gzippedAsset, readAsset } from "./assets.js";

export interface Page {
  readonly title: string;
  readonly asset: string;
  readonly content: unknown;
  /** Shows until the view has drawn, and stays where there is no script or no WebGL. */
  readonly picture?: Uint8Array;
}

export const base64 = (bytes: Uint8Array): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString("base64");

const image = (picture: Uint8Array, title: string, style: string): string =>
  `<img alt="${escapeHtml(title)}" style="${style}" src="data:image/png;base64,${base64(picture)}">`;

export function pageHtml({ title, asset, content, picture }: Page): string {
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>${escapeHtml(title)}</title>
<link rel="icon" href="data:,">
</head>
<body style="margin:0">
${picture ? image(picture, title, "position:fixed;width:100%;height:100%;object-fit:contain") : ""}
<div id="map" style="position:fixed;inset:0;opacity:0"></div>
<script id="view" type="application/gzip">${base64(gzippedAsset(asset))}</script>
<script id="content" type="application/gzip">${base64(gzipSync(packBytes(content)))}</script>
<script type="module">${readAsset("page.js").toString()}</script>
</body>
</html>
`;
}

/** The page in a frame, with the picture beneath it. An untrusted notebook drops the frame and keeps the picture. */
export function framedHtml({ picture, ...page }: Required<Page>, height: number): string {
  const frame =
    `<iframe title="${escapeHtml(page.title)}" sandbox="allow-scripts" srcdoc="${escapeHtml(pageHtml(page))}" ` +
    `style="position:absolute;inset:0;width:100%;height:100%;border:0;color-scheme:normal"></iframe>`;
  return `<div style="position:relative;min-height:${height}px">${image(picture, page.title, "max-width:100%")}${frame}</div>`;
}
