// A pyramid as one file, ID.pmtiles, of painted tiles that any web map can show.
//
// The bins' values stay readable: the tile data ends with a second archive, of the Avro tiles, whose length is in the
// metadata under `redrock`. A web map never asks for those bytes.
import { createReadStream, createWriteStream, statSync } from "node:fs";
import { open, rename } from "node:fs/promises";
import { dirname, join, resolve } from "node:path";
import { pipeline } from "node:stream/promises";
import type { PMTiles } from "pmtiles";
import { readTile } from "../avro/read-tile.js";
import { type PyramidMetadata, printMetadata } from "../metadata.js";
import { checkPaintOptions, Painter, type PaintOptions } from "../paint.js";
import { type Extent, WebMercatorTilePyramid } from "../projection.js";
import { Pyramid } from "../pyramid.js";
import type { TileIndex } from "../tile.js";
import { checkWritable, draftFolder, findUnder, removeTree } from "./files.js";
import { FolderStore } from "./folder.js";
import { type ArchiveTile, archiveHead } from "./pmtiles-archive.js";
import type { PyramidDraft, TileStore } from "./store.js";

interface Archive {
  readonly metadata: PyramidMetadata;
  readonly values: PMTiles;
}

const EXTENSION = ".pmtiles";
const MAX_LEVEL = 26;

const fromTop = ({ level, yIndex }: TileIndex): number => 2 ** level - 1 - yIndex;

async function archiveAt(path: string, start: number): Promise<PMTiles> {
  const { PMTiles } = await import("pmtiles");
  return new PMTiles({
    getKey: () => path,
    async getBytes(offset, length) {
      const file = await open(path);
      try {
        const { buffer, bytesRead } = await file.read(new Uint8Array(length), 0, length, start + offset);
        return { data: buffer.buffer.slice(0, bytesRead) };
      } finally {
        await file.close();
      }
    },
  });
}

async function openArchive(path: string, size: number): Promise<Archive> {
  const pictures = await archiveAt(path, 0);
  const [header, json] = await Promise.all([pictures.getHeader(), pictures.getMetadata()]).catch((cause: Error) => {
    throw new Error(`${path} is not a PMTiles file: ${cause.message}`, { cause });
  });
  const { redrock } = json as { redrock?: { pyramid: PyramidMetadata; valueBytes: number } };
  if (!redrock) throw new Error(`${path} was not written by a tiling job, so it holds no bins.`);
  if (header.tileDataOffset + (header.tileDataLength ?? 0) !== size) throw new Error(`${path} is cut short.`);
  return { metadata: redrock.pyramid, values: await archiveAt(path, size - redrock.valueBytes) };
}

/** The area that the deepest tiles cover on a web map. A linear pyramid is laid over the whole world. */
function mapBounds(tiles: readonly TileIndex[]): Extent {
  const world = new WebMercatorTilePyramid();
  const deepest = tiles.filter(({ level }) => level === tiles.at(-1)!.level);
  return deepest
    .map((tile) => world.tileBounds(tile))
    .reduce((a, b) => [Math.min(a[0], b[0]), Math.min(a[1], b[1]), Math.max(a[2], b[2]), Math.max(a[3], b[3])]);
}

async function writeArchive(staged: Pyramid, source: TileStore, folder: string, paint: PaintOptions): Promise<string> {
  const { zxyToTileId } = await import("pmtiles");
  const { id, metadata } = staged;
  const tiles: (TileIndex & { tileId: number })[] = [];
  for (const level of metadata.zoomlevels) {
    for await (const tile of source.listTiles(id, level)) {
      tiles.push({ ...tile, tileId: zxyToTileId(level, tile.xIndex, fromTop(tile)) });
    }
  }
  tiles.sort((a, b) => a.tileId - b.tileId);
  const painter = await Painter.of(staged, paint);
  const pictures: ArchiveTile[] = [];
  const values: ArchiveTile[] = [];
  const [pictureFile, archiveFile] = [join(folder, "pictures"), join(folder, "archive")];
  await pipeline(async function* () {
    for (const tile of tiles) {
      const avro = (await source.readTile(id, tile))!;
      const png = await painter.png(readTile(avro, "a new tile"));
      pictures.push({ tileId: tile.tileId, length: png.length });
      values.push({ tileId: tile.tileId, length: avro.length });
      yield png;
    }
  }, createWriteStream(pictureFile));

  const place = { minZoom: tiles[0]!.level, maxZoom: tiles.at(-1)!.level, bounds: mapBounds(tiles) };
  const valueHead = archiveHead(values, { ...place, tileType: "other", metadata: {}, trailing: 0 });
  const valueBytes = values.reduce((sum, { length }) => sum + length, valueHead.length);
  const { name, description } = metadata;
  const json = { name, description, type: "overlay", redrock: { pyramid: metadata, valueBytes } };
  await pipeline(async function* () {
    yield archiveHead(pictures, { ...place, tileType: "png", metadata: json, trailing: valueBytes });
    yield* createReadStream(pictureFile);
    yield valueHead;
    for (const tile of tiles) yield await source.readTile(id, tile);
  }, createWriteStream(archiveFile));
  return archiveFile;
}

export class PmtilesStore implements TileStore {
  readonly description: string;
  readonly #root: string;
  readonly #paint: PaintOptions;
  #last: { version: string; archive: Promise<Archive> } | undefined;

  constructor(root: string, paint: PaintOptions = {}) {
    this.#root = resolve(root);
    this.#paint = paint;
    this.description = `the PMTiles files in ${this.#root}`;
  }

  async list(): Promise<string[]> {
    const paths = await findUnder(this.#root, async (path) => path.endsWith(EXTENSION));
    return paths.map((path) => path.slice(0, -EXTENSION.length));
  }

  async readMetadata(id: string): Promise<string | undefined> {
    const archive = await this.#open(id);
    return archive && printMetadata(archive.metadata);
  }

  async readTile(id: string, index: TileIndex): Promise<Uint8Array | undefined> {
    const { level, xIndex, yIndex } = index;
    if (level > MAX_LEVEL || Math.min(xIndex, yIndex) < 0 || Math.max(xIndex, yIndex) >= 2 ** level) return undefined;
    const tile = await (await this.#open(id))?.values.getZxy(level, xIndex, fromTop(index));
    return tile && new Uint8Array(tile.data);
  }

  async *listTiles(id: string, level: number): AsyncIterable<TileIndex> {
    const values = (await this.#open(id))?.values;
    if (!values) return;
    const { tileIdToZxy } = await import("pmtiles");
    const header = await values.getHeader();
    const pending = [{ offset: header.rootDirectoryOffset, length: header.rootDirectoryLength }];
    for (const { offset, length } of pending) {
      for (const entry of await values.cache.getDirectory(values.source, offset, length, header)) {
        const [z, xIndex, y] = tileIdToZxy(entry.tileId);
        if (entry.runLength === 0) pending.push({ ...entry, offset: header.leafDirectoryOffset + entry.offset });
        else if (z === level) yield { level, xIndex, yIndex: 2 ** level - 1 - y };
      }
    }
  }

  async check(id: string): Promise<void> {
    await checkPaintOptions(this.#paint);
    await checkWritable(dirname(this.#pathOf(id)));
  }

  async draft(id: string): Promise<PyramidDraft> {
    const path = this.#pathOf(id);
    const folder = await draftFolder(dirname(path));
    // Colours depend on each level's extremes, which are known only at the end. Until then, tiles wait in a folder.
    const staging = new FolderStore(folder);
    const staged = await staging.draft("staged");
    const written = new Set<number>();
    return {
      write(index, avro) {
        if (index.level > MAX_LEVEL)
          throw new RangeError(`PMTiles holds levels up to ${MAX_LEVEL}, not ${index.level}.`);
        written.add(index.level);
        return staged.write(index, avro);
      },
      commit: async (metadata) => {
        for (const level of metadata.zoomlevels.filter((level) => !written.has(level))) {
          for await (const index of this.listTiles(id, level))
            await staged.write(index, (await this.readTile(id, index))!);
        }
        await staged.commit(metadata);
        await rename(await writeArchive(new Pyramid(staging, "staged", metadata), staging, folder, this.#paint), path);
        await removeTree(folder);
      },
      discard: () => removeTree(folder),
    };
  }

  async close(): Promise<void> {
    this.#last = undefined;
  }

  #pathOf(id: string): string {
    return resolve(this.#root, id.endsWith(EXTENSION) ? id : id + EXTENSION);
  }

  #open(id: string): Promise<Archive> | undefined {
    const path = this.#pathOf(id);
    const file = statSync(path, { throwIfNoEntry: false });
    if (!file) return undefined;
    const version = String([path, file.ino, file.size, file.mtimeMs]);
    if (this.#last?.version !== version) this.#last = { version, archive: openArchive(path, file.size) };
    return this.#last.archive;
  }
}
