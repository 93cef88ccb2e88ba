// Builds the two views of a pyramid: the Bin Visualizer's page, and the map of one that is not geographic.
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { bundleAsset, bundleView, styleSheet } from "./browser.js";

const SOURCE = join("widgets", "browser", "pyramid");

export async function buildTileViewer(): Promise<void> {
  await bundleView(join(SOURCE, "plane.ts"), "plane.js", { define: { STYLE_SHEET: JSON.stringify(styleSheet()) } });
  await bundleAsset(join(SOURCE, "tile-viewer.ts"), "tile-viewer.js");
  for (const file of ["tile-viewer.html", "tile-viewer.css"])
    copyFileSync(join(SOURCE, file), join("dist", "assets", file));
}
