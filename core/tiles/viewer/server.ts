// The Bin Visualizer's server. No part of a request ever becomes a path: a pyramid is picked from the list that the
// server started with, a tile by whole numbers, and what goes out is decoded first.
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { binText, Painter, weightOf } from "../paint.js";
import { openPyramid, type Pyramid } from "../pyramid.js";
import type { Tile } from "../tile.js";
import type { BinAnswer, LevelAnswer, StoresAnswer, TileAnswer } from "./answers.js";
import type { Shelf } from "./locate.js";

export interface Viewer {
  readonly url: string;
  close(): Promise<void>;
}

type Reply = readonly [type: string, body: string | Uint8Array];

class Refusal extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

const ASSETS: Readonly<Record<string, readonly [type: string, file: string]>> = {
  "/": ["text/html; charset=utf-8", "tile-viewer.html"],
  "/tile-viewer.js": ["text/javascript", "tile-viewer.js"],
  "/tile-viewer.css": ["text/css", "tile-viewer.css"],
};
const HEADERS = {
  "cache-control": "no-store",
  "content-security-policy": "default-src 'self'; img-src 'self' data:; frame-ancestors 'none'",
  "x-content-type-options": "nosniff",
};
const LISTED_TILES = 4096;

const json = (answer: StoresAnswer | LevelAnswer | TileAnswer | BinAnswer | null): Reply => [
  "application/json",
  JSON.stringify(answer),
];

function whole(query: URLSearchParams, name: string): number {
  if (!/^\d{1,10}$/.test(query.get(name) ?? "")) throw new Refusal(400, `${name} must be a whole number.`);
  return Number(query.get(name));
}

async function describeLevel(pyramid: Pyramid, level: number): Promise<LevelAnswer> {
  const tiles: LevelAnswer["tiles"] = [];
  for await (const { xIndex, yIndex } of pyramid.indexes(level)) {
    if (tiles.push([xIndex, yIndex]) > LISTED_TILES) break;
  }
  return { metadata: pyramid.metadata, tiles: tiles.slice(0, LISTED_TILES), complete: tiles.length <= LISTED_TILES };
}

async function describeTile(pyramid: Pyramid, tile: Tile): Promise<TileAnswer> {
  const painter = await Painter.of(pyramid);
  const isFilled = (value: unknown): boolean => !Object.is(weightOf(value), weightOf(tile.defaultValue));
  return {
    bounds: pyramid.tilePyramid.tileBounds(tile),
    type: tile.type,
    filled: tile.type === "sparse" ? tile.values.length : Array.from(tile.values).filter(isFilled).length,
    meta: tile.meta,
    scale: await painter.scale(tile.level),
    colors: painter.stops,
  };
}

function describeBin({ tilePyramid }: Pyramid, tile: Tile, x: number, y: number): BinAnswer {
  if (x >= tile.xBinCount || y >= tile.yBinCount) throw new Refusal(404, `This tile has no bin (${x}, ${y}).`);
  const corner = (column: number, row: number): [number, number] =>
    tilePyramid.fromUnit(
      (tile.xIndex + column / tile.xBinCount) / 2 ** tile.level,
      (tile.yIndex + 1 - row / tile.yBinCount) / 2 ** tile.level,
    );
  return { value: binText(tile.getBin(x, y)), bounds: [...corner(x, y + 1), ...corner(x + 1, y)] };
}

async function answer(shelves: readonly Shelf[], { pathname, searchParams: query }: URL): Promise<Reply> {
  const asset = ASSETS[pathname];
  if (asset) return [asset[0], await readFile(new URL(`../../../assets/${asset[1]}`, import.meta.url))];
  if (pathname === "/stores")
    return json(shelves.map(({ store, ids }) => ({ description: store.description, pyramids: ids })));
  if (!["/level", "/tile", "/tile.png", "/bin"].includes(pathname)) throw new Refusal(404, "There is no such page.");
  const shelf = shelves[whole(query, "store")];
  const id = shelf?.ids.find((known) => known === query.get("pyramid"));
  if (id === undefined) throw new Refusal(404, "There is no such pyramid.");
  // Opened afresh, so that the page follows a job that is run again.
  const pyramid = await openPyramid(shelf!.store, id);
  if (pathname === "/level") return json(await describeLevel(pyramid, whole(query, "level")));
  const tile = await pyramid.tile(whole(query, "level"), whole(query, "x"), whole(query, "y"));
  if (pathname === "/tile") return json(tile ? await describeTile(pyramid, tile) : null);
  if (!tile) throw new Refusal(404, "This tile holds no data.");
  if (pathname === "/bin") return json(describeBin(pyramid, tile, whole(query, "column"), whole(query, "row")));
  return ["image/png", await (await Painter.of(pyramid)).png(tile)];
}

async function reply(shelves: readonly Shelf[], { method, headers, url }: IncomingMessage): Promise<Reply> {
  // A page elsewhere could otherwise reach this server under a name of its own.
  if (!/^(127\.0\.0\.1|localhost)(:\d+)?$/.test(headers.host ?? ""))
    throw new Refusal(403, "Open this page as 127.0.0.1.");
  if (method !== "GET" && method !== "HEAD") throw new Refusal(405, "The Bin Visualizer only reads.");
  return answer(shelves, new URL(`http://127.0.0.1${url?.startsWith("/") ? url : "/none"}`));
}

/** Listens on loopback. Port 0 takes any that is free. */
export async function serveViewer(shelves: readonly Shelf[], port = 0): Promise<Viewer> {
  const server = createServer((request, response) => {
    const send = (status: number, [type, body]: Reply): unknown =>
      response.writeHead(status, { ...HEADERS, "content-type": type }).end(body);
    reply(shelves, request).then(
      (result) => send(200, result),
      (error: Error) =>
        send(error instanceof Refusal ? error.status : 500, ["text/plain; charset=utf-8", error.message]),
    );
  });
  await once(server.listen(port, "127.0.0.1"), "listening").catch((cause: NodeJS.ErrnoException) => {
    throw new Error(`Cannot listen on port ${port} (${cause.code}). Choose another with --port.`, { cause });
  });
  return {
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    async close() {
      server.closeAllConnections();
      await once(server.close(), "close");
      await Promise.all(shelves.map(({ store }) => store.close()));
    },
  };
}
