import { createReadStream } from "node:fs";
import { mkdir, readdir, rename, rm, stat } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { mapSome } from "../concurrency.js";
import type { Entry, WritableStore } from "./store.js";

async function statLocal(path: string): Promise<Entry | undefined> {
  try {
    const found = await stat(path);
    const stamp = `${found.ino}:${found.size}:${found.mtimeMs}`;
    return { name: basename(path), path, folder: found.isDirectory(), size: found.size, stamp };
  } catch (error) {
    if (["ENOENT", "ENOTDIR"].includes((error as NodeJS.ErrnoException).code ?? "")) return undefined;
    throw error;
  }
}

export const localStore: WritableStore = {
  stat: statLocal,
  async list(folder) {
    const entries = await mapSome(await readdir(folder), (name) => statLocal(join(folder, name)));
    return entries.filter((entry) => entry !== undefined);
  },
  join,
  parent: dirname,
  open: async (path) => createReadStream(path, { highWaterMark: 2 ** 20 }),
  expose: async (entry) => entry.path,
  async put(localFile, path) {
    await mkdir(dirname(path), { recursive: true });
    await rename(localFile, path);
  },
  remove: (path) => rm(path, { force: true }),
};
