import { RAMP_WIDTH, shownEntries, symbolRoom } from "../../spec/furniture.js";
import { css } from "../../spec/theme.js";
import type { Legend, LegendEntry } from "../../spec/types.js";
import type { Pen } from "./pen.js";

interface Line {
  readonly width: number;
  readonly height: number;
  draw(x: number, top: number): void;
}

const LINE_HEIGHT = 17;
const PADDING = 10;
const WIDEST = 200;
const GAP: Line = { width: 0, height: 6, draw() {} };

function labelled(
  pen: Pen,
  label: string,
  indent: number,
  height: number,
  symbol: (x: number, middle: number) => void,
): Line {
  const text = pen.fit(label, "entry", WIDEST - indent);
  return {
    width: indent + pen.measure(text, "entry"),
    height,
    draw(x, top): void {
      symbol(x, top + height / 2);
      pen.write(text, "entry", x + indent, top + height / 2);
    },
  };
}

const swatch = (pen: Pen, { label, color }: LegendEntry): Line =>
  labelled(pen, label, 23, LINE_HEIGHT, (x, middle) => pen.box(x, Math.round(middle - 6.5), 16, 12, 2, color));

function ramp(pen: Pen, { colors, ticks }: Extract<Legend, { kind: "ramp" }>): Line {
  return {
    width: RAMP_WIDTH,
    height: 30,
    draw(x, top): void {
      const gradient = pen.context.createLinearGradient(x, 0, x + RAMP_WIDTH, 0);
      for (const [i, color] of colors.entries()) gradient.addColorStop(i / Math.max(1, colors.length - 1), color);
      pen.box(x, top + 3, RAMP_WIDTH, 10, 2, gradient);
      for (const { at, label } of ticks) {
        // Sliding each label by its own share keeps the first and the last within the ramp.
        pen.write(label, "small", x + at * (RAMP_WIDTH - pen.measure(label, "small")), top + 23);
      }
    },
  };
}

function sizes(pen: Pen, legend: Extract<Legend, { kind: "sizes" }>): Line[] {
  const { context } = pen;
  const { width, heights } = symbolRoom(legend);
  return legend.entries.map(({ label, pixels }, i) =>
    labelled(pen, label, width + 7, heights[i]!, (x, middle) => {
      const ink = css(pen.theme.faintText);
      Object.assign(context, { fillStyle: ink, strokeStyle: ink, lineWidth: 1 });
      if (legend.shape === "line") return context.fillRect(x, middle - pixels / 2, width, pixels);
      context.beginPath();
      context.arc(x + width / 2, middle, Math.max(0.5, pixels - 0.5), 0, 2 * Math.PI);
      context.stroke();
    }),
  );
}

function linesOf(pen: Pen, legend: Legend): Line[] {
  const title = pen.fit(legend.title, "heading", WIDEST);
  const heading: Line = {
    width: pen.measure(title, "heading"),
    height: title ? LINE_HEIGHT + 1 : 0,
    draw: (x, top) => pen.write(title, "heading", x, top + LINE_HEIGHT / 2),
  };
  if (legend.kind === "swatches") {
    const { shown, more } = shownEntries(legend.entries);
    const rest = more ? [labelled(pen, more, 23, LINE_HEIGHT, () => {})] : [];
    return [heading, ...shown.map((entry) => swatch(pen, entry)), ...rest];
  }
  if (legend.kind === "sizes") return [heading, ...sizes(pen, legend)];
  return [heading, ramp(pen, legend), ...(legend.noData ? [swatch(pen, legend.noData)] : [])];
}

const heightOf = (lines: readonly Line[]): number => lines.reduce((sum, line) => sum + line.height, 0);

/** Draws the legends in panels that stand on `bottom`, starting another when one would pass `top`. */
export function drawLegends(pen: Pen, legends: readonly Legend[], left: number, top: number, bottom: number): void {
  const columns: Line[][] = [];
  for (const lines of legends.map((legend) => linesOf(pen, legend))) {
    const column = columns.at(-1);
    if (column && heightOf([...column, GAP, ...lines]) + 14 <= bottom - top) column.push(GAP, ...lines);
    else columns.push(lines);
  }
  let x = left;
  for (const lines of columns) {
    const width = Math.ceil(Math.max(...lines.map((line) => line.width))) + 2 * PADDING;
    let y = bottom - heightOf(lines) - 7;
    pen.panel(x, y - 7, width, heightOf(lines) + 14);
    for (const line of lines) {
      line.draw(x + PADDING, y);
      y += line.height;
    }
    x += width + 6;
  }
}
