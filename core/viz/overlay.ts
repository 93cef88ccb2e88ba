import { DISPLAY, type MimeBundle, tracked } from "../../host.js";
import { type Bitmap, encodePng, isPng } from "../functions/viz/png.js";

type Tiles = ReadonlyMap<number, Uint8Array>;

export function imageBundle(png: Uint8Array | undefined, text: string): MimeBundle {
  return { ...(png && { "image/png": Buffer.from(png).toString("base64") }), "text/plain": text };
}

async function decode(png: unknown): Promise<Bitmap> {
  if (!isPng(png))
    throw new TypeError("Expected an image. An operator has its rasterImage once Visualize has finished.");
  const { width, height, data, channels, depth } = (await import("fast-png")).decode(png);
  if (channels !== 4 || depth !== 8)
    throw new TypeError("Only PNGs with eight bits of red, green, blue and alpha can be overlaid.");
  return { width, height, data: data as Uint8Array };
}

async function overlaid(backPng: unknown, frontPng: unknown): Promise<Uint8Array> {
  const [back, front] = [await decode(backPng), await decode(frontPng)];
  if (back.width !== front.width || back.height !== front.height) {
    throw new Error(
      `Cannot lay an image of ${front.width} × ${front.height} over one of ${back.width} × ${back.height}.`,
    );
  }
  for (let at = 0; at < back.data.length; at += 4) {
    const above = front.data[at + 3]!;
    if (above === 0) continue;
    const below = back.data[at + 3]! * (1 - above / 255);
    for (let i = at; i < at + 3; i++)
      back.data[i] = Math.round((front.data[i]! * above + back.data[i]! * below) / (above + below));
    back.data[at + 3] = Math.round(above + below);
  }
  return encodePng(back);
}

/**
 * Lays images over a first one. It takes whole images, or the tiles of `distributedRasterImage`.
 *
 * @example
 * const points = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(id, id) AS geometry FROM range(10)"));
 * const heat = new HeatMap(64, 64, [0, 0, 10, 10], false, 2);
 * await heat.Visualize(sedona, points);
 * const overlay = new RasterOverlayOperator(heat.rasterImage);
 */
export class RasterOverlayOperator {
  /** The whole image so far. */
  backRasterImage: Uint8Array | undefined;
  /** The tiles so far. */
  distributedBackRasterImage: Tiles | undefined;
  #joined: Promise<unknown> = Promise.resolve();

  constructor(back: Uint8Array | Tiles | undefined) {
    if (back instanceof Map) this.distributedBackRasterImage = back;
    else if (isPng(back)) this.backRasterImage = back;
    else throw new TypeError("Expected an image. An operator has its rasterImage once Visualize has finished.");
  }

  /**
   * Draws `front` over what there is. Both must be of one size.
   *
   * @example
   * const points = StructuredAdapter.toSpatialRdd(sedona.sql("SELECT ST_Point(id, id) AS geometry FROM range(10)"));
   * const [heat, dots] = [new HeatMap(64, 64, [0, 0, 10, 10], false, 2), new ScatterPlot(64, 64, [0, 0, 10, 10])];
   * await Promise.all([heat.Visualize(sedona, points), dots.Visualize(sedona, points)]);
   * await new RasterOverlayOperator(heat.rasterImage).JoinImage(dots.rasterImage);
   */
  JoinImage(front: Uint8Array | Tiles | undefined): Promise<boolean> {
    const joined = this.#joined.then(() => this.#join(front));
    this.#joined = joined.catch(() => {});
    return tracked(joined);
  }

  async [DISPLAY](): Promise<MimeBundle> {
    await this.#joined;
    return imageBundle(this.backRasterImage, "RasterOverlayOperator");
  }

  async #join(front: Uint8Array | Tiles | undefined): Promise<boolean> {
    if (!this.distributedBackRasterImage) this.backRasterImage = await overlaid(this.backRasterImage, front);
    else if (front instanceof Map) {
      const tiles = new Map(this.distributedBackRasterImage);
      for (const [id, tile] of front) tiles.set(id, tiles.has(id) ? await overlaid(tiles.get(id), tile) : tile);
      this.distributedBackRasterImage = tiles;
    } else throw new TypeError("Tiles can be overlaid only with tiles: pass a distributedRasterImage.");
    return true;
  }
}
