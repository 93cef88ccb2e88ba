// The title, notes, legend, scale bar and credit, laid out as widgets/browser/deck/style.css lays them out.
import { creditLine, scaleBar } from "../../spec/furniture.js";
import { css, faded, THEMES } from "../../spec/theme.js";
import type { Legend, MapSpec } from "../../spec/types.js";
import { drawLegends } from "./legend.js";
import { Pen } from "./pen.js";
import type { Surface } from "./surface.js";

const MARGIN = 10;

export function drawFurniture({ context, projector }: Surface, spec: MapSpec, legends: readonly Legend[]): void {
  const pen = new Pen(context, THEMES[spec.theme]);
  const { width, height } = projector.size;
  let top = MARGIN;
  const banner = (whole: string, style: "title" | "entry", tall: number): void => {
    const text = pen.fit(whole, style, width - 4 * MARGIN);
    pen.panel(MARGIN, top, pen.measure(text, style) + 2 * MARGIN, tall);
    pen.write(text, style, 2 * MARGIN, top + tall / 2);
    top += tall + 6;
  };
  if (spec.title) banner(spec.title, "title", 32);
  for (const note of spec.notes) banner(note, "entry", 23);
  drawLegends(pen, legends, MARGIN, top, height - MARGIN);

  const bar = scaleBar(projector);
  const credit = pen.fit(creditLine(spec), "small", width * 0.7);
  const strip = (text: string, extra: number, bottom: number): number => {
    const wide = Math.ceil(pen.measure(text, "small") + extra) + 12;
    context.fillStyle = css(faded(pen.theme.panel, 0.75));
    context.fillRect(width - wide, bottom - 16, wide, 16);
    pen.write(text, "small", width - wide + 6, bottom - 8);
    return bottom - 16;
  };
  const above = credit ? strip(credit, 0, height) : height;
  const y = strip(bar.label, bar.pixels + 6, above) + 11.5;
  const [left, right] = [Math.round(width - 6 - bar.pixels) + 0.5, width - 6.5];
  Object.assign(context, { strokeStyle: css(pen.theme.faintText), lineWidth: 1, lineCap: "butt", lineJoin: "miter" });
  context.beginPath();
  context.moveTo(left, y - 5);
  context.lineTo(left, y);
  context.lineTo(right, y);
  context.lineTo(right, y - 5);
  context.stroke();
}
