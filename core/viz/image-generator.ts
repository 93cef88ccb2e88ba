import { mkdir, readdir, rm, writeFile } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { tracked } from "../../host.js";
import type { DataFrame } from "../frame/dataframe.js";
import { isFrame, readBatches } from "../frame/state.js";
import { isPng, titleOf } from "../functions/viz/png.js";

/**
 * The formats that an image can be saved in.
 *
 * @example
 * ImageType.PNG; // "png"
 */
export const ImageType = { PNG: "png", GIF: "gif" } as const;
export type ImageType = (typeof ImageType)[keyof typeof ImageType];

/** Images by name, or by their number among an operator's tiles. */
type NamedImages = Iterable<readonly [name: string | number, image: Uint8Array]>;

async function toGif(png: Uint8Array): Promise<Uint8Array> {
  const { createCanvas, loadImage } = await import("@napi-rs/canvas");
  const image = await loadImage(png);
  const canvas = createCanvas(image.width, image.height);
  canvas.getContext("2d").drawImage(image, 0, 0);
  return canvas.encode("gif");
}

/** A frame's images, named by its first text column, or else by the tile names that ST_Render gave them. */
async function imagesOf(frame: DataFrame): Promise<[string | undefined, Uint8Array][]> {
  const batches = await readBatches(frame, "Rendering");
  const types = (await frame.dtypes()).map(([, type]) => type);
  const [image, name] = [types.indexOf("image"), types.indexOf("string")];
  if (image < 0) throw new TypeError("This frame has no image column. ST_Render makes one.");
  const rows = batches.flatMap((batch) => {
    const names = name < 0 ? [] : (batch.values(name) as (string | null)[]);
    return batch.values(image).flatMap((png, row) => (isPng(png) ? [{ png, name: names[row] }] : []));
  });
  if (rows.length === 1 && titleOf(rows[0]!.png) === undefined) return [[undefined, rows[0]!.png]];
  return rows.map(({ png, name }, i) => [name ?? titleOf(png) ?? String(i), png]);
}

async function save(
  images: readonly (readonly [string | undefined, unknown])[],
  path: string,
  type: ImageType,
): Promise<string[]> {
  const stem = path.replace(new RegExp(`\\.${type}$`, "i"), "");
  const files = new Map<string, Uint8Array>();
  for (const [name, image] of images) {
    if (!isPng(image))
      throw new TypeError("Expected an image, as ST_Render gives or an operator holds after Visualize.");
    const file = `${stem}${name === undefined ? "" : `-${encodeURIComponent(name).replaceAll("*", "%2A")}`}.${type}`;
    if (files.has(file)) throw new Error(`Two images would both be saved as ${file}. Select a column that names each.`);
    files.set(file, image);
  }
  if (files.size === 0) throw new Error("There is no image to save: nothing was drawn.");
  await mkdir(dirname(stem), { recursive: true });
  for (const [file, image] of files) await writeFile(file, type === "gif" ? await toGif(image) : image);
  return [...files.keys()];
}

async function removeOtherTiles(saved: readonly string[], path: string, zoom: number, type: ImageType): Promise<void> {
  const prefix = `${basename(path)}-${zoom}-`;
  const kept = new Set(saved.map((file) => basename(file)));
  const isTile = (name: string): boolean =>
    name.startsWith(prefix) && new RegExp(`^\\d+-\\d+\\.${type}$`).test(name.slice(prefix.length));
  for (const name of await readdir(dirname(path))) {
    if (isTile(name) && !kept.has(name)) await rm(join(dirname(path), name));
  }
}

/** Saves SedonaViz images. */
export class ImageGenerator {
  /**
   * Writes one image as `path.png`, or a set of tiles as `path-NAME.png`, and makes the folders. A set is a frame with
   * an image column, or an operator's `distributedRasterImage`. With `zoomLevel` and the tile counts, an operator's
   * tiles are named `path-zoom-x-y.png`, and those left from an earlier save are removed.
   *
   * @example
   * const images = sedona.sql(`
   *   SELECT ST_Render(pixel, ST_Colorize(1, 1, 'red')) AS image
   *   FROM (SELECT explode(ST_Pixelize(ST_Point(3, 8), 16, 16, ST_PolygonFromEnvelope(0, 0, 10, 10))) AS pixel)`);
   * await new ImageGenerator().SaveRasterImageAsLocalFile(images, "images/point", ImageType.PNG);
   */
  SaveRasterImageAsLocalFile(
    image: Uint8Array | DataFrame | NamedImages | null | undefined,
    path: string,
    type: ImageType = ImageType.PNG,
    zoomLevel?: number,
    partitionOnX?: number,
    _partitionOnY?: number,
  ): Promise<boolean> {
    const work = async (): Promise<boolean> => {
      if (type !== "png" && type !== "gif")
        throw new TypeError(`The type is ImageType.PNG or ImageType.GIF, not ${type}.`);
      if (zoomLevel !== undefined && !(Number.isInteger(partitionOnX) && partitionOnX! > 0)) {
        throw new TypeError("After the zoom level, give the numbers of tiles across and down.");
      }
      const nameOf = (id: string | number): string =>
        zoomLevel === undefined || typeof id === "string"
          ? String(id)
          : `${zoomLevel}-${id % partitionOnX!}-${Math.floor(id / partitionOnX!)}`;
      const isSet =
        typeof image === "object" && image !== null && Symbol.iterator in image && !(image instanceof Uint8Array);
      const images = isFrame(image)
        ? await imagesOf(image as DataFrame)
        : isSet
          ? Array.from(image as NamedImages, (entry) => [nameOf(entry[0]), entry[1]] as const)
          : [[undefined, image] as const];
      const saved = await save(images, path, type);
      if (zoomLevel !== undefined) await removeOtherTiles(saved, path, zoomLevel, type);
      return true;
    };
    return tracked(work());
  }
}
