// Draws one tile.
import { createCanvas, type SKRSContext2D } from "@napi-rs/canvas";
import { fillPolygons, outlinePolygons, strokeLines } from "../../export/canvas/paths.js";
import { clamp, latitudeOf, longitudeOf, Projector } from "../../spec/camera.js";
import { blur } from "../../spec/heat.js";
import { colorAt, partCount, rowOf } from "../../spec/shapes.js";
import { css } from "../../spec/theme.js";
import type { Colors, Rgba, Shapes, TileIndex } from "../../spec/types.js";
import { type Grid, TILE_PIXELS } from "./bins.js";
import type { Shading } from "./shading.js";

export const LARGEST_DOT = 3.5;

export class TileCanvas {
  private readonly context: SKRSContext2D = createCanvas(TILE_PIXELS, TILE_PIXELS).getContext("2d");
  private isBlank = true;

  /** Grids reach `margin` pixels past the tile on every side. */
  constructor(
    private readonly tile: TileIndex,
    private readonly margin: number,
  ) {}

  /** Each bin is a dot of `radius`, or just its pixel if that is too small to see. */
  bins({ counts, values, width }: Grid, shading: Shading, radius: number): void {
    if (radius < 0.8) {
      this.pixels(width, (cell) => (counts[cell]! > 0 ? shading.color(values[cell]!) : undefined));
      return;
    }
    for (const [cell, count] of counts.entries()) {
      if (count > 0)
        this.dot(
          (cell % width) - this.margin + 0.5,
          Math.floor(cell / width) - this.margin + 0.5,
          radius,
          shading.color(values[cell]!),
        );
    }
  }

  heat({ values, valued, width, height }: Grid, shading: Shading, isMean: boolean): void {
    const smooth = (cells: Float32Array): Float32Array => blur(cells, width, height, this.margin);
    const sums = smooth(Float32Array.from(values, (value, cell) => (value || 0) * (isMean ? valued[cell]! : 1)));
    const support = smooth(valued);
    // The volume under a kernel whose peak is 1.
    const volume = 2 * Math.PI * (this.margin / 3) ** 2;
    this.pixels(width, (cell) => {
      if (support[cell]! < 0.02) return undefined;
      const [red, green, blue, alpha] = shading.color(sums[cell]! / (isMean ? support[cell]! : volume));
      return [red, green, blue, alpha * clamp((support[cell]! / volume) ** 0.4 - 0.04, 0, 1)];
    });
  }

  shapes({ points, lines, polygons }: Shapes, fill: Colors, outline: Rgba): void {
    const { z, x, y } = this.tile;
    const camera = {
      longitude: longitudeOf((x + 0.5) / 2 ** z),
      latitude: latitudeOf((y + 0.5) / 2 ** z),
      zoom: z - 1,
      pitch: 0,
      bearing: 0,
    };
    const projector = new Projector(camera, { width: TILE_PIXELS, height: TILE_PIXELS });
    const surface = { context: this.context, projector, pixelRatio: 1, shifts: [0] };
    fillPolygons(surface, polygons, fill);
    if (partCount(polygons) < 1000) outlinePolygons(surface, polygons, outline);
    strokeLines(surface, lines, fill, partCount(lines) < 1000 ? 1.5 : 0.8);
    for (let part = 0; part < partCount(points); part++) {
      projector.project(points.positions[2 * part]!, points.positions[2 * part + 1]!);
      this.dot(projector.x, projector.y, 2, colorAt(fill, rowOf(points, part)));
    }
    this.isBlank &&= partCount(lines) + partCount(polygons) === 0;
  }

  async png(): Promise<Uint8Array | undefined> {
    return this.isBlank ? undefined : this.context.canvas.encode("png");
  }

  private dot(x: number, y: number, radius: number, color: Rgba): void {
    const { context } = this;
    context.fillStyle = css(color);
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.fill();
    this.isBlank = false;
  }

  private pixels(width: number, colorOf: (cell: number) => Rgba | undefined): void {
    const image = this.context.createImageData(TILE_PIXELS, TILE_PIXELS);
    const { data } = image;
    for (let line = 0; line < TILE_PIXELS; line++) {
      for (let column = 0; column < TILE_PIXELS; column++) {
        const color = colorOf((line + this.margin) * width + column + this.margin);
        if (!color) continue;
        for (let part = 0; part < 4; part++) data[4 * (line * TILE_PIXELS + column) + part] = color[part]!;
        this.isBlank = false;
      }
    }
    this.context.putImageData(image, 0, 0);
  }
}
