// What SedonaViz's RDD operators share: their canvas, their colours and their images.
import { DISPLAY, type MimeBundle } from "../../host.js";
import type { Session } from "../frame/session/session.js";
import { argb } from "../functions/viz/colorize.js";
import { type Bitmap, blankBitmap, checkImageSize, encodePng, setArgb } from "../functions/viz/png.js";
import { type Envelope, type Geometry, isGeometry } from "../geometry/types.js";
import type { Relation } from "../sql/plan.js";
import type { Bins } from "../tiles/binning.js";
import { Rows } from "../tiles/rows.js";
import { imageBundle } from "./overlay.js";
import type { Canvas } from "./rasterize.js";

/** An envelope, a geometry whose envelope is meant, or `[minX, minY, maxX, maxY]`. */
export type Boundary = Envelope | Geometry | readonly [number, number, number, number] | null;
export type ColorChannel = "red" | "green" | "blue";

const CHANNELS: readonly ColorChannel[] = ["red", "green", "blue"];

function edgesOf(boundary: Boundary): readonly number[] {
  if (Array.isArray(boundary)) return boundary;
  const box = isGeometry(boundary) ? boundary.getEnvelopeInternal() : (boundary as Envelope | null);
  if (typeof box?.getMinX === "function") return [box.getMinX(), box.getMinY(), box.getMaxX(), box.getMaxY()];
  throw new TypeError(
    "Give the boundary as an envelope or as [minX, minY, maxX, maxY]. An RDD has its boundaryEnvelope once analyze has finished.",
  );
}

export abstract class VisualizationOperator {
  /** The picture as a PNG, once `Visualize` has finished. */
  rasterImage: Uint8Array | undefined;
  /** Where tile counts were given, the tiles that hold something, numbered along the rows from the top left. */
  distributedRasterImage: Map<number, Uint8Array> | undefined;
  /** @internal */
  protected readonly canvas: Canvas;
  readonly #swapped: boolean;
  readonly #tiles: readonly [across: number, down: number] | undefined;
  #color = { channels: [255, 255, 255], alpha: 255, driven: 1, inverted: true };
  #greatest: number | undefined;
  #drawn: Promise<unknown> = Promise.resolve();

  /** `reverseSpatialCoordinate` swaps x and y, in the boundary too. The partitions cut the picture into tiles. */
  constructor(
    resolutionX: number,
    resolutionY: number,
    boundary: Boundary,
    reverseSpatialCoordinate = false,
    partitionX = -1,
    partitionY = -1,
    ..._parallel: boolean[]
  ) {
    checkImageSize(resolutionX, resolutionY);
    const edges = edgesOf(boundary);
    const [left, bottom, right, top] = (reverseSpatialCoordinate ? [1, 0, 3, 2] : [0, 1, 2, 3]).map(
      (i) => edges[i]!,
    ) as [number, number, number, number];
    if (!(right > left && top > bottom && Number.isFinite(right - left + top - bottom))) {
      throw new RangeError(
        `The boundary must have an area, but runs from (${edges[0]}, ${edges[1]}) to (${edges[2]}, ${edges[3]}).`,
      );
    }
    const box = {
      getMinX: () => left,
      getMinY: () => bottom,
      getWidth: () => right - left,
      getHeight: () => top - bottom,
    };
    this.canvas = { width: resolutionX, height: resolutionY, box };
    this.#swapped = reverseSpatialCoordinate;
    if (partitionX === -1 && partitionY === -1) return;
    if (
      ![resolutionX / partitionX, resolutionY / partitionY, partitionX, partitionY].every(
        (size) => Number.isInteger(size) && size > 0,
      )
    ) {
      throw new RangeError(
        `${resolutionX} × ${resolutionY} pixels cannot be cut into ${partitionX} × ${partitionY} equal tiles.`,
      );
    }
    this.#tiles = [partitionX, partitionY];
  }

  /**
   * Sets the colour, from 0 to 255 in each part. One channel follows the weight instead: it rises with it, or falls
   * if `invert` is set. A HeatMap has a ramp of its own.
   *
   * @example
   * new ScatterPlot(64, 64, [0, 0, 10, 10]).CustomizeColor(0, 0, 0, 255, "green", true);
   */
  CustomizeColor(
    red: number,
    green: number,
    blue: number,
    alpha: number,
    channel: ColorChannel = "green",
    invert = true,
  ): boolean {
    if (![red, green, blue, alpha].every((part) => Number.isInteger(part) && part >= 0 && part <= 255)) {
      throw new RangeError(
        `Each part of a colour is a whole number from 0 to 255, not ${[red, green, blue, alpha].join(", ")}.`,
      );
    }
    const driven = CHANNELS.indexOf(String(channel).toLowerCase() as ColorChannel);
    if (driven < 0) throw new TypeError(`The channel is "red", "green" or "blue", not ${channel}.`);
    this.#color = { channels: [red, green, blue], alpha, driven, inverted: invert };
    return true;
  }

  /**
   * Fixes the weight that gets the last colour, so that pictures can be compared. By default it is the greatest.
   *
   * @example
   * new HeatMap(64, 64, [0, 0, 10, 10], false, 2).setMaxPixelCount(100);
   */
  setMaxPixelCount(weight: number): boolean {
    if (!(weight > 0)) throw new RangeError(`The greatest weight must be above 0, not ${weight}.`);
    this.#greatest = weight;
    return true;
  }

  async [DISPLAY](): Promise<MimeBundle> {
    await this.#drawn;
    return imageBundle(
      this.rasterImage,
      `${this.constructor.name} of ${this.canvas.width} × ${this.canvas.height} pixels`,
    );
  }

  /** @internal The colour of a weight that has been scaled to a whole number from 0 to 255. */
  protected colorOf(level: number): number {
    const { channels, alpha, driven, inverted } = this.#color;
    const [red, green, blue] = channels.with(driven, inverted ? 255 - level : level) as [number, number, number];
    return argb(level === 0 ? 0 : alpha, red, green, blue);
  }

  /** @internal `plan` gives the column `shape`, and whatever else `weigh` needs. */
  protected draw(
    session: Session,
    plan: () => Promise<Relation>,
    weigh: (rows: Rows) => Promise<Bins>,
  ): Promise<boolean> {
    const [palette, greatest] = [Array.from({ length: 256 }, (_, level) => this.colorOf(level)), this.#greatest];
    const drawn = session.observe("Drawing", async (options) => {
      const rows = new Rows(session.engine, await plan(), options);
      const others = rows.plan.output.slice(1).map(({ name }) => name);
      const { positions, measures } = await weigh(
        this.#swapped
          ? await rows.query(`SELECT ${["ST_FlipCoordinates(shape) AS shape", ...others]} FROM input`)
          : rows,
      );
      const weights = measures[0]!;
      const top = greatest ?? weights.reduce((a, b) => Math.max(a, b), 0);
      const bitmap = blankBitmap(this.canvas.width, this.canvas.height);
      for (const [i, position] of positions.entries()) {
        setArgb(bitmap, position, palette[Math.max(Math.trunc((Math.min(weights[i]!, top) * 255) / top) || 0, 0)]!);
      }
      this.rasterImage = encodePng(bitmap);
      this.distributedRasterImage = this.#tiles && cutIntoTiles(bitmap, ...this.#tiles);
      return true;
    });
    this.#drawn = drawn.catch(() => {});
    return drawn;
  }
}

function cutIntoTiles(whole: Bitmap, across: number, down: number): Map<number, Uint8Array> {
  const tiles = new Map<number, Uint8Array>();
  for (let id = 0; id < across * down; id++) {
    const tile = blankBitmap(whole.width / across, whole.height / down);
    for (let y = 0; y < tile.height; y++) {
      const start = 4 * ((Math.floor(id / across) * tile.height + y) * whole.width + (id % across) * tile.width);
      tile.data.set(whole.data.subarray(start, start + 4 * tile.width), 4 * y * tile.width);
    }
    if (tile.data.some((byte, i) => i % 4 === 3 && byte > 0)) tiles.set(id, encodePng(tile));
  }
  return tiles;
}
