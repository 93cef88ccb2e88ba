import type { SKRSContext2D } from "@napi-rs/canvas";
import { css, font, type Theme } from "../../spec/theme.js";

const TEXT_STYLES = {
  title: { font: font(15, true), color: "text" },
  heading: { font: font(11, true), color: "text" },
  entry: { font: font(11), color: "text" },
  small: { font: font(10), color: "faintText" },
} as const;
type TextStyle = keyof typeof TEXT_STYLES;

/** Text and panels in a theme's colours. */
export class Pen {
  constructor(
    readonly context: SKRSContext2D,
    readonly theme: Theme,
  ) {}

  measure(text: string, style: TextStyle): number {
    this.context.font = TEXT_STYLES[style].font;
    return this.context.measureText(text).width;
  }

  /** `text` on one line, cut short with an ellipsis if it is wider than `width`. */
  fit(text: string, style: TextStyle, width: number): string {
    const letters = [...text.slice(0, 400).replace(/[\s\p{Cc}]+/gu, " ")];
    if (this.measure(letters.join(""), style) <= width) return letters.join("");
    while (letters.length > 0 && this.measure(`${letters.join("")}…`, style) > width) letters.pop();
    return `${letters.join("")}…`;
  }

  /** `y` is the middle of the line. */
  write(text: string, style: TextStyle, x: number, y: number): void {
    const { font, color } = TEXT_STYLES[style];
    Object.assign(this.context, { font, fillStyle: css(this.theme[color]), textAlign: "left", textBaseline: "middle" });
    this.context.fillText(text, x, y);
  }

  box(x: number, y: number, width: number, height: number, radius: number, fill: SKRSContext2D["fillStyle"]): void {
    const { context } = this;
    Object.assign(context, { fillStyle: fill, strokeStyle: css(this.theme.panelEdge), lineWidth: 1 });
    context.beginPath();
    context.roundRect(x, y, width, height, radius);
    context.fill();
    context.beginPath();
    context.roundRect(x + 0.5, y + 0.5, width - 1, height - 1, radius);
    context.stroke();
  }

  panel(x: number, y: number, width: number, height: number): void {
    this.box(x, y, Math.ceil(width), height, 6, css(this.theme.panel));
  }
}
