// Finds the pyramids that a path or URL names.
import { existsSync, statSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { FolderStore } from "../stores/folder.js";
import { HBaseStore } from "../stores/hbase/store.js";
import { PmtilesStore } from "../stores/pmtiles.js";
import type { TileStore } from "../stores/store.js";

/** Some pyramids of one store. */
export interface Shelf {
  readonly store: TileStore;
  readonly ids: readonly string[];
}

async function candidates(location: string, extension?: string): Promise<Shelf[]> {
  const all = async (store: TileStore): Promise<Shelf> => ({ store, ids: await store.list() });
  const [, master, table] = /^hbase:\/\/([^/]+)\/?(.*)$/i.exec(location) ?? [];
  if (master) return [table ? { store: new HBaseStore(master), ids: [table] } : await all(new HBaseStore(master))];
  const path = resolve(location);
  if (existsSync(join(path, "metadata.json")) || existsSync(join(path, ".next"))) {
    return [{ store: new FolderStore(dirname(path), extension), ids: [basename(path)] }];
  }
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) {
    return [await all(new FolderStore(path, extension)), await all(new PmtilesStore(path))];
  }
  return [{ store: new PmtilesStore(dirname(path)), ids: [basename(path).replace(/\.pmtiles$/, "")] }];
}

/** `location` is a pyramid's folder, a PMTiles file, a folder that holds some of either, or hbase://HOST:PORT[/TABLE]. */
export async function locatePyramids(location: string, extension?: string): Promise<Shelf[]> {
  const shelves: Shelf[] = [];
  const failures: unknown[] = [];
  for (const { store, ids } of await candidates(location, extension)) {
    const readable: string[] = [];
    for (const id of ids) {
      // Other people's PMTiles files may lie beside ours.
      const text = await store.readMetadata(id).catch((error: unknown) => void failures.push(error));
      if (text !== undefined) readable.push(id);
    }
    if (readable.length > 0) shelves.push({ store, ids: readable });
  }
  if (shelves.length > 0) return shelves;
  throw (
    failures[0] ??
    new Error(`There is no pyramid at ${location}. Name its folder, its .pmtiles file, or hbase://HOST:PORT/TABLE.`)
  );
}
