import { createCanvas, loadImage } from "@napi-rs/canvas";
import { currentHost } from "../../../host.js";
import { drawLegends } from "../../export/canvas/legend.js";
import { Pen } from "../../export/canvas/pen.js";
// Registers the fonts.
import "../../export/canvas/render.js";
import { drawPlane, LEGEND_ROOM, type PlaneView } from "../../spec/plane.js";
import { THEMES } from "../../spec/theme.js";
import type { TileIndex, TileSource } from "../../spec/types.js";

export async function renderPlane(view: PlaneView, pixelRatio: number, source: TileSource): Promise<Uint8Array> {
  const { size, plot, content } = view;
  const canvas = createCanvas(Math.round(size.width * pixelRatio), Math.round(size.height * pixelRatio));
  const context = canvas.getContext("2d");
  context.scale(pixelRatio, pixelRatio);
  const images: [TileIndex, CanvasImageSource][] = [];
  for (const tile of view.tiles()) {
    const png = await source(tile, currentHost().signal());
    if (png) images.push([tile, (await loadImage(png)) as unknown as CanvasImageSource]);
  }
  drawPlane(context as unknown as CanvasRenderingContext2D, view, images);
  const pen = new Pen(context, THEMES[content.theme]);
  drawLegends(pen, [view.level.legend], size.width - LEGEND_ROOM + 10, plot.top, plot.top + plot.height);
  return canvas.encode("png");
}
