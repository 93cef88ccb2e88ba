// What the two stores on disk share.
import { constants, existsSync, statSync } from "node:fs";
import { access, mkdir, mkdtemp, readdir, rm } from "node:fs/promises";
import { hostname } from "node:os";
import { dirname, join, relative, sep } from "node:path";
import { isRunning } from "../../is-running.js";

const SEARCH_DEPTH = 3;

/** Gives undefined where the path does not exist. */
export function ifPresent<T>(work: Promise<T>): Promise<T | undefined> {
  return work.catch((error: NodeJS.ErrnoException) => {
    if (error.code === "ENOENT" || error.code === "ENOTDIR") return undefined;
    throw error;
  });
}

export const removeTree = (path: string): Promise<void> => rm(path, { recursive: true, force: true });

export const numberedEntries = async (folder: string, suffix = ""): Promise<number[]> =>
  ((await ifPresent(readdir(folder))) ?? [])
    .filter((name) => name.endsWith(suffix))
    .map((name) => name.slice(0, name.length - suffix.length))
    .filter((name) => /^-?\d+$/.test(name))
    .map(Number);

/** Throws unless files can be made in `folder`, or it can be made. */
export async function checkWritable(folder: string): Promise<void> {
  let existing = folder;
  while (!existsSync(existing) && dirname(existing) !== existing) existing = dirname(existing);
  if (!statSync(existing).isDirectory()) throw new Error(`Cannot write a pyramid in ${folder}: ${existing} is a file.`);
  await access(existing, constants.W_OK).catch((cause: unknown) => {
    throw new Error(`Cannot write a pyramid in ${folder}: ${existing} is read-only.`, { cause });
  });
}

/** Makes a hidden folder for a job's unfinished work, and clears those that killed jobs left in `parent`. */
export async function draftFolder(parent: string): Promise<string> {
  const prefix = `.draft-${hostname()}-`;
  await mkdir(parent, { recursive: true });
  for (const name of await readdir(parent)) {
    const owner = name.startsWith(prefix) ? Number.parseInt(name.slice(prefix.length), 10) : 0;
    if (owner > 0 && !isRunning(owner)) await removeTree(join(parent, name));
  }
  return mkdtemp(join(parent, `${prefix}${process.pid}-`));
}

/** Walks a few folders deep for what `matches`, and gives the paths from `root`, with forward slashes. */
export async function findUnder(root: string, matches: (path: string) => Promise<boolean>): Promise<string[]> {
  const found: string[] = [];
  const visit = async (folder: string, depth: number): Promise<void> => {
    for (const entry of await readdir(folder, { withFileTypes: true }).catch(() => [])) {
      if (entry.name.startsWith(".") || entry.name === "node_modules" || entry.isSymbolicLink()) continue;
      const path = join(folder, entry.name);
      if (await matches(path)) found.push(relative(root, path).split(sep).join("/"));
      else if (entry.isDirectory() && depth < SEARCH_DEPTH) await visit(path, depth + 1);
    }
  };
  await visit(root, 1);
  return found.sort();
}
