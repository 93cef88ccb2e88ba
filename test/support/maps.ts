import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { gunzipSync } from "node:zlib";
import { createCanvas, loadImage } from "@napi-rs/canvas";
import { afterAll } from "vitest";
import { DeckMap } from "#widgets/maps/deck-map";
import { unpackBytes } from "#widgets/spec/wire";
import { sedona } from "./sedona.js";

const folder = mkdtempSync(join(tmpdir(), "redrock-maps-"));
afterAll(() => rmSync(folder, { recursive: true, force: true }));
let files = 0;

export const scratchFile = (extension: string) => join(folder, `${files++}.${extension}`);
export const sampleFile = (name: string) => fileURLToPath(new URL(`../../notebooks/data/${name}`, import.meta.url));

/** A frame with a row for each WKT, or NULL, and its position as `id`. */
export function shapes(...wkts: (string | null)[]) {
  const rows = wkts.map((wkt, id) => `(${id}, ${wkt === null ? "CAST(NULL AS STRING)" : `'${wkt}'`})`);
  return sedona.sql(`SELECT id, ST_GeomFromWKT(wkt) AS geometry FROM VALUES ${rows} AS t(id, wkt)`);
}

/** Squares of 8 degrees in a row along the equator, each with one of the SQL values as `v`. */
export function squares(...values: string[]) {
  const rows = values.map((value, id) => `(${id}, ${value})`);
  return sedona.sql(
    `SELECT v, ST_MakeEnvelope(id * 10 - 4, -4, id * 10 + 4, 4) AS geometry FROM VALUES ${rows} AS t(id, v)`,
  );
}

/** Options for a map with no basemap and a known camera, which `Picture.at` assumes. */
export const PLAIN = { map_style: "none", initial_view_state: { longitude: 0, latitude: 0, zoom: 2 } };
export const GROUND = "#f9f8f5";

export async function decodePicture(png: Buffer) {
  const image = await loadImage(png);
  const { width, height } = image;
  const context = createCanvas(width, height).getContext("2d");
  context.drawImage(image, 0, 0);
  const { data } = context.getImageData(0, 0, width, height);
  const pixel = (x: number, y: number) => {
    const start = 4 * (Math.floor(y) * width + Math.floor(x));
    return `#${Buffer.from(data.subarray(start, start + 3)).toString("hex")}`;
  };
  return {
    width,
    height,
    data,
    pixel,
    /** The colour at a place, on a map at zoom 2 whose centre is on the equator. */
    at(longitude: number, latitude: number, centre = 0) {
      const north = Math.log(Math.tan(Math.PI / 4 + (latitude * Math.PI) / 360)) / (2 * Math.PI);
      return pixel(width / 2 + ((longitude - centre) / 360) * 2048, height / 2 - north * 2048);
    },
    count(color: string) {
      const wanted = Number.parseInt(color.slice(1), 16);
      let count = 0;
      for (let i = 0; i < data.length; i += 4)
        if (((data[i] << 16) | (data[i + 1] << 8) | data[i + 2]) === wanted) count++;
      return count;
    },
  };
}

export async function pictureOf(map, options = {}) {
  const path = scratchFile("png");
  await map.save(path, options);
  return decodePicture(readFileSync(path));
}

/** What an exported page hands to its view. */
export async function exportedContent(map, options = {}) {
  const [, text] = /id="content"[^>]*>([^<]*)</.exec(await map.to_html(undefined, options));
  return unpackBytes(new Uint8Array(gunzipSync(Buffer.from(text, "base64"))).buffer);
}

export const legendOf = async (map) => (await map.describe()).layers[0].legend;
export const labelsOf = async (map) => (await legendOf(map)).map((entry) => entry.label);

/** A map of one layer, whose pictures come from `tiles`. */
export function rasterMap(tiles, settings = {}, options = {}) {
  const usual = { bounds: [-180, -85, 180, 85], minZoom: 0, maxZoom: 9, tileSize: 256, opacity: 1 };
  const layer = { kind: "raster", name: "Tiles", legends: [], ...usual, ...settings };
  return new DeckMap([{ build: async () => ({ layer, tiles, bounds: layer.bounds, drawn: 5, skipped: 0 }) }], options);
}
