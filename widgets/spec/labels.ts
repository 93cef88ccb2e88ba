import type { Projector } from "./camera.js";
import { css, font, type Theme } from "./theme.js";
import type { Label } from "./types.js";

/** What a browser's canvas and Node's have in common. */
type TextContext = Pick<
  CanvasRenderingContext2D,
  "font" | "textAlign" | "textBaseline" | "lineWidth" | "lineJoin" | "fillText" | "strokeText"
> & {
  fillStyle: unknown;
  strokeStyle: unknown;
  measureText(text: string): { width: number };
};

const LINE_HEIGHT = 15;
const MAX_SHOWN = 300;

/** Draws each label that fits: on its place, or else to the right or the left of its dot. */
export function drawLabels(
  context: TextContext,
  labels: readonly Label[],
  projector: Projector,
  theme: Theme,
  shifts: readonly number[],
): void {
  Object.assign(context, { textAlign: "left", textBaseline: "middle", lineWidth: 3, lineJoin: "round" });
  Object.assign(context, { font: font(11, true), fillStyle: css(theme.text), strokeStyle: css(theme.halo) });
  const { width, height } = projector.size;
  const taken: { left: number; right: number; y: number }[] = [];
  for (const { text, longitude, latitude, clearance } of labels) {
    for (const shift of shifts) {
      projector.project(longitude + shift, latitude);
      const { x, y } = projector;
      if (x < 0 || x > width || y < LINE_HEIGHT / 2 || y > height - LINE_HEIGHT / 2) continue;
      const length = context.measureText(text).width;
      const left = (clearance > 0 ? [x + clearance + 3, x - clearance - 3 - length] : [x - length / 2]).find(
        (start) =>
          start > 0 &&
          start + length < width &&
          !taken.some(
            (other) => Math.abs(other.y - y) < LINE_HEIGHT && start < other.right && start + length > other.left,
          ),
      );
      if (left === undefined) continue;
      context.strokeText(text, left, y);
      context.fillText(text, left, y);
      const box = { left: Math.min(left, x - clearance) - 6, right: Math.max(left + length, x + clearance) + 6, y };
      if (taken.push(box) === MAX_SHOWN) return;
    }
  }
}
