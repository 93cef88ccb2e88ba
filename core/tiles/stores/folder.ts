// Aperture's layout: ID/metadata.json and ID/tiles/LEVEL/X/Y.avro.
//
// A job writes into a draft folder and commits by renaming it to ID/.next. Its levels then move into place, and the
// metadata last. Readers look in .next first, so they see the whole of one pyramid wherever a job is killed.
import { existsSync } from "node:fs";
import { mkdir, readFile, rename, rmdir, writeFile } from "node:fs/promises";
import { join, resolve } from "node:path";
import { parseMetadata, printMetadata } from "../metadata.js";
import type { TileIndex } from "../tile.js";
import { checkWritable, draftFolder, findUnder, ifPresent, numberedEntries, removeTree } from "./files.js";
import type { PyramidDraft, TileStore } from "./store.js";

const NEXT = ".next";
const METADATA = "metadata.json";

const levelFolder = (pyramid: string, level: number): string => join(pyramid, "tiles", String(level));

async function finishCommit(pyramid: string): Promise<void> {
  const next = join(pyramid, NEXT);
  const text = await ifPresent(readFile(join(next, METADATA), "utf8"));
  if (text !== undefined) {
    const { zoomlevels } = parseMetadata(text, pyramid);
    const fresh = await numberedEntries(join(next, "tiles"));
    // Renaming is quick and deleting is slow, so old levels are only moved aside for now.
    for (const level of await numberedEntries(join(pyramid, "tiles"))) {
      if (zoomlevels.includes(level) && !fresh.includes(level)) continue;
      await rename(levelFolder(pyramid, level), join(next, `old-${level}`));
    }
    await mkdir(join(pyramid, "tiles"), { recursive: true });
    for (const level of fresh) await rename(levelFolder(next, level), levelFolder(pyramid, level));
    await rename(join(next, METADATA), join(pyramid, METADATA));
  }
  await removeTree(next);
}

export class FolderStore implements TileStore {
  readonly description: string;
  readonly #root: string;

  constructor(
    root: string,
    readonly extension = "avro",
  ) {
    this.#root = resolve(root);
    this.description = `the folder ${this.#root}`;
  }

  list(): Promise<string[]> {
    return findUnder(this.#root, async (path) => existsSync(join(path, METADATA)) && existsSync(join(path, "tiles")));
  }

  async readMetadata(id: string): Promise<string | undefined> {
    const read = (...path: string[]): Promise<string | undefined> =>
      ifPresent(readFile(resolve(this.#root, id, ...path), "utf8"));
    return (await read(NEXT, METADATA)) ?? read(METADATA);
  }

  readTile(id: string, { level, xIndex, yIndex }: TileIndex): Promise<Uint8Array | undefined> {
    return ifPresent(readFile(join(this.#levelOf(id, level), String(xIndex), `${yIndex}.${this.extension}`)));
  }

  async *listTiles(id: string, level: number): AsyncIterable<TileIndex> {
    const folder = this.#levelOf(id, level);
    for (const xIndex of await numberedEntries(folder)) {
      const rows = await numberedEntries(join(folder, String(xIndex)), `.${this.extension}`);
      for (const yIndex of rows) yield { level, xIndex, yIndex };
    }
  }

  async check(id: string): Promise<void> {
    const pyramid = resolve(this.#root, id);
    await checkWritable(pyramid);
    if ((await this.readMetadata(id)) === undefined && (await numberedEntries(join(pyramid, "tiles"))).length > 0) {
      throw new Error(`${pyramid} holds tiles but no metadata.json. Remove it, or give the pyramid another name.`);
    }
  }

  async draft(id: string): Promise<PyramidDraft> {
    const pyramid = resolve(this.#root, id);
    await finishCommit(pyramid);
    const draft = await draftFolder(pyramid);
    const columns = new Map<string, Promise<unknown>>();
    return {
      write: async ({ level, xIndex, yIndex }, avro) => {
        const column = join(levelFolder(draft, level), String(xIndex));
        if (!columns.has(column)) columns.set(column, mkdir(column, { recursive: true }));
        await columns.get(column);
        await writeFile(join(column, `${yIndex}.${this.extension}`), avro);
      },
      async commit(metadata) {
        await writeFile(join(draft, METADATA), printMetadata(metadata));
        await rename(draft, join(pyramid, NEXT));
        await finishCommit(pyramid);
      },
      async discard() {
        await removeTree(draft);
        // Fails, as it should, unless the folder was made for this draft alone.
        await rmdir(pyramid).catch(() => {});
      },
    };
  }

  async close(): Promise<void> {}

  #levelOf(id: string, level: number): string {
    const next = levelFolder(resolve(this.#root, id, NEXT), level);
    return existsSync(next) ? next : levelFolder(resolve(this.#root, id), level);
  }
}
