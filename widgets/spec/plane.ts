// A pyramid that is not geographic: tiles on a plane, with axes. The live view and the picture both draw it from here.
import { scaleLinear, scaleUtc } from "d3-scale";
import { clamp } from "./camera.js";
import { formatterFor } from "./format.js";
import { css, font, THEMES } from "./theme.js";
import type { Legend, Size, ThemeName, TileIndex } from "./types.js";

interface PlaneAxis {
  readonly from: number;
  readonly to: number;
  readonly label: string | undefined;
  /** Whether the numbers are milliseconds since 1970. */
  readonly time: boolean;
}

export interface PlaneContent {
  readonly title: string | undefined;
  readonly theme: ThemeName;
  readonly x: PlaneAxis;
  readonly y: PlaneAxis;
  /** Rising, each with the legend of its colours. */
  readonly levels: readonly { readonly z: number; readonly legend: Legend }[];
  /** In an exported page, the PNGs by tile key. A live view asks for them. */
  readonly tiles?: Readonly<Record<string, Uint8Array>>;
}

/** The middle of the view, in shares of the level-0 tile from its top left. At zoom 1 that tile just fits. */
export interface PlaneCamera {
  readonly u: number;
  readonly v: number;
  readonly zoom: number;
}

export const WHOLE_PLANE: PlaneCamera = { u: 0.5, v: 0.5, zoom: 1 };
/** The legend stands to the right of the plot, in a strip this wide. */
export const LEGEND_ROOM = 208;

const TILE_PIXELS = 256;
const MAX_TILES = 256;
/** Axes whose lengths differ by more than this are taken to be in different units, and each fills the plot. */
const SAME_UNITS = 4;

export class PlaneView {
  readonly plot: { left: number; top: number; width: number; height: number };
  /** The size of the level-0 tile, in pixels. */
  readonly across: number;
  readonly down: number;

  constructor(
    readonly content: PlaneContent,
    readonly camera: PlaneCamera,
    readonly size: Size,
  ) {
    const { x, y, title } = content;
    const [left, top, bottom] = [y.label ? 88 : 68, title ? 42 : 14, x.label ? 48 : 30];
    const [width, height] = [Math.max(size.width - left - LEGEND_ROOM, 16), Math.max(size.height - top - bottom, 16)];
    this.plot = { left, top, width, height };
    const aspect = (x.to - x.from) / (y.to - y.from);
    const keepsShape = !x.time && !y.time && aspect <= SAME_UNITS && aspect >= 1 / SAME_UNITS;
    this.across = (keepsShape ? Math.min(width, height * aspect) : width) * camera.zoom;
    this.down = keepsShape ? this.across / aspect : height * camera.zoom;
  }

  toScreen(u: number, v: number): [x: number, y: number] {
    const { plot, camera } = this;
    return [
      plot.left + plot.width / 2 + (u - camera.u) * this.across,
      plot.top + plot.height / 2 + (v - camera.v) * this.down,
    ];
  }

  fromScreen(x: number, y: number): [u: number, v: number] {
    const [left, top] = this.toScreen(0, 0);
    return [(x - left) / this.across, (y - top) / this.down];
  }

  /** The data's coordinates at a pixel. */
  dataAt(pixelX: number, pixelY: number): [x: number, y: number] {
    const [{ x, y }, [u, v]] = [this.content, this.fromScreen(pixelX, pixelY)];
    return [x.from + u * (x.to - x.from), y.to - v * (y.to - y.from)];
  }

  /** The stored level whose bins are nearest to a pixel each, without being much finer. */
  get level(): PlaneContent["levels"][number] {
    const wanted = Math.round(Math.log2(Math.min(this.across, this.down) / TILE_PIXELS));
    return this.content.levels.findLast(({ z }) => z <= wanted) ?? this.content.levels[0]!;
  }

  /** None where even the top level has too many in view. */
  tiles(): TileIndex[] {
    const { left, top, width, height } = this.plot;
    const { z } = this.level;
    const corners = [...this.fromScreen(left, top), ...this.fromScreen(left + width, top + height)];
    const [x0, y0, x1, y1] = corners.map((share) => clamp(Math.floor(share * 2 ** z), 0, 2 ** z - 1)) as [
      number,
      number,
      number,
      number,
    ];
    const [columns, rows] = [x1 - x0 + 1, y1 - y0 + 1];
    if (columns * rows > MAX_TILES) return [];
    return Array.from({ length: columns * rows }, (_, i) => ({
      z,
      x: x0 + (i % columns),
      y: y0 + Math.floor(i / columns),
    }));
  }
}

function ticksOf(
  { time }: PlaneAxis,
  ends: [number, number],
  pixels: [number, number],
  gap: number,
): [pixel: number, label: string][] {
  const count = Math.max(Math.abs(pixels[1] - pixels[0]) / gap, 2);
  if (time) {
    const scale = scaleUtc(ends, pixels);
    return scale.ticks(count).map((date) => [scale(date), scale.tickFormat()(date)]);
  }
  const scale = scaleLinear(ends, pixels);
  const values = scale.ticks(count);
  const format = formatterFor(values);
  return values.map((value) => [scale(value), format(value)]);
}

function drawAxes(context: CanvasRenderingContext2D, view: PlaneView): void {
  const { x, y, title, theme } = view.content;
  const { left, top, width, height } = view.plot;
  const [right, bottom] = [left + width, top + height];
  const [[minX, minY], [maxX, maxY]] = [view.dataAt(left, bottom), view.dataAt(right, top)];
  const { text, faintText, border } = THEMES[theme];
  Object.assign(context, {
    strokeStyle: css(border),
    fillStyle: css(faintText),
    font: font(11),
    textBaseline: "middle",
    textAlign: "center",
  });
  context.strokeRect(left - 0.5, top - 0.5, width + 1, height + 1);
  for (const [pixel, label] of ticksOf(x, [minX, maxX], [left, right], 90)) {
    context.fillRect(Math.floor(pixel), bottom + 1, 1, 4);
    context.fillText(label, pixel, bottom + 15);
  }
  context.textAlign = "right";
  for (const [pixel, label] of ticksOf(y, [minY, maxY], [bottom, top], 60)) {
    context.fillRect(left - 5, Math.floor(pixel), 4, 1);
    context.fillText(label, left - 8, pixel, 58);
  }
  Object.assign(context, { fillStyle: css(text), font: font(11, true), textAlign: "center" });
  if (x.label) context.fillText(x.label, left + width / 2, bottom + 35, width);
  context.save();
  context.rotate(-Math.PI / 2);
  if (y.label) context.fillText(y.label, -(top + height / 2), 14, height);
  context.restore();
  Object.assign(context, { font: font(15, true), textAlign: "left" });
  if (title) context.fillText(title, left, 22, width);
}

/** Draws all but the legend. `images` go down in order, so coarser stand-ins belong first. */
export function drawPlane(
  context: CanvasRenderingContext2D,
  view: PlaneView,
  images: readonly (readonly [TileIndex, CanvasImageSource])[],
): void {
  const { left, top, width, height } = view.plot;
  const { panel, land } = THEMES[view.content.theme];
  context.fillStyle = css([panel[0], panel[1], panel[2], 255]);
  context.fillRect(0, 0, view.size.width, view.size.height);
  context.save();
  context.beginPath();
  context.rect(left, top, width, height);
  context.clip();
  context.imageSmoothingEnabled = false;
  const boxOf = ({ z, x, y }: TileIndex): [number, number, number, number] => {
    // Whole pixels, so that no seam shows between tiles.
    const [x0, y0, x1, y1] = [
      ...view.toScreen(x / 2 ** z, y / 2 ** z),
      ...view.toScreen((x + 1) / 2 ** z, (y + 1) / 2 ** z),
    ].map(Math.round);
    return [x0!, y0!, x1! - x0!, y1! - y0!];
  };
  context.fillStyle = css(land);
  context.fillRect(...boxOf({ z: 0, x: 0, y: 0 }));
  for (const [tile, image] of images) {
    context.fillRect(...boxOf(tile));
    context.drawImage(image, ...boxOf(tile));
  }
  context.restore();
  drawAxes(context, view);
  if (view.tiles().length > 0) return;
  Object.assign(context, { font: font(11), textAlign: "center" });
  context.fillText(`Zoom in: this pyramid starts at level ${view.level.z}.`, left + width / 2, top + height / 2);
}
