import type { FunctionEntry } from "../../sql/function.js";
import type { Pixel } from "../../sql/values.js";
import { blankBitmap, encodePng, setArgb } from "./png.js";

const describeGrid = ({ resolutionX, resolutionY }: Pixel): string => `${resolutionX} × ${resolutionY}`;

function tileSize(pixel: Pixel, zoom: number): [width: number, height: number] {
  const tiles = 2 ** zoom;
  if (zoom < 0 || tiles > Math.min(pixel.resolutionX, pixel.resolutionY)) {
    throw new RangeError(
      `Zoom level ${zoom} does not fit a resolution of ${describeGrid(pixel)}. ` +
        "Give a level from 0 up, and give ST_Pixelize a resolution that 2^level divides.",
    );
  }
  return [Math.trunc(pixel.resolutionX / tiles), Math.trunc(pixel.resolutionY / tiles)];
}

const fitsTiles = (pixel: Pixel, zoom: number): boolean =>
  pixel.resolutionX % 2 ** zoom === 0 && pixel.resolutionY % 2 ** zoom === 0;

function tileName(pixel: Pixel, zoom: number): string {
  const [width, height] = tileSize(pixel, zoom);
  if (!fitsTiles(pixel, zoom)) {
    throw new RangeError(
      `A resolution of ${describeGrid(pixel)} cannot be cut into ${2 ** zoom} tiles a side. ` +
        `Give ST_Pixelize a multiple of ${2 ** zoom}.`,
    );
  }
  return `${zoom}-${Math.trunc(pixel.x / width)}-${2 ** zoom - 1 - Math.trunc(pixel.y / height)}`;
}

function render(pixels: Pixel[], colors: (number | null)[], zooms?: (number | null)[]): Uint8Array {
  const first = pixels[0]!;
  const zoom = zooms?.[0] ?? 0;
  const [width, height] = tileSize(first, zoom);
  const bitmap = blankBitmap(width, height);
  let drawn: Pixel | undefined;
  for (const [i, pixel] of pixels.entries()) {
    const { x, y, resolutionX, resolutionY } = pixel;
    if (resolutionX !== first.resolutionX || resolutionY !== first.resolutionY) {
      throw new Error(`ST_Render cannot mix resolutions, but got ${describeGrid(first)} and ${describeGrid(pixel)}.`);
    }
    if (x < 0 || y < 0 || x >= resolutionX || y >= resolutionY) continue;
    setArgb(bitmap, (x % width) + ((resolutionY - 1 - y) % height) * width, colors[i] ?? 0);
    drawn = pixel;
  }
  // A tile carries its name, so that it can be saved from a query that did not select one.
  return encodePng(bitmap, zooms && drawn && fitsTiles(drawn, zoom) ? tileName(drawn, zoom) : undefined);
}

const PIXELS = "SELECT explode(ST_Pixelize(ST_Point(3, 8), 16, 16, ST_PolygonFromEnvelope(0, 0, 10, 10))) AS pixel";

export const renderFunctions: readonly FunctionEntry[] = [
  {
    name: "ST_Render",
    kind: "aggregate",
    help: "Draws coloured pixels as one image; with a zoom level, as one tile of that level.",
    example: `SELECT ST_Render(pixel, ST_Colorize(1, 1, 'red')) FROM (${PIXELS})`,
    signatures: [{ params: "pixel pixel, color int, zoom? int", returns: "image", js: render }],
  },
  {
    name: "ST_TileName",
    help: "The tile that a pixel lies in, as zoom-x-y, counted from the top left of the boundary.",
    example: "ST_TileName(ST_Pixelize(ST_Point(3, 8), 16, 16, ST_PolygonFromEnvelope(0, 0, 10, 10))[0], 2)",
    signatures: [{ params: "pixel pixel, zoom int", returns: "string", js: tileName }],
  },
  {
    name: "ST_EncodeImage",
    help: "An image as a PNG in base64.",
    example: `(SELECT ST_EncodeImage(ST_Render(pixel, ST_Colorize(1, 1))) FROM (${PIXELS}))`,
    signatures: [{ params: "image image", returns: "string", sql: ([image]) => `to_base64(${image})` }],
  },
];
