// A change to several files cannot be atomic, so a journal in the folder names the files that readers must not see:
// first the new ones, then, from the moment of commit, the ones that they replace.
import { text } from "node:stream/consumers";
import { blame } from "../errors.js";
import type { Entry, Store } from "./store.js";

export interface Journal {
  readonly committed: boolean;
  /** Paths within the folder, with `/` between their names. */
  readonly hidden: readonly string[];
}

export const journalName = (id: string): string => `_redrock-journal-${id}.json`;
export const isJournal = ({ name }: Entry): boolean => /^_redrock-journal-[\w-]+\.json$/.test(name);

export async function readJson<T>(store: Store, path: string): Promise<T> {
  try {
    return JSON.parse(await text(await store.open(path))) as T;
  } catch (error) {
    throw blame(error, path);
  }
}

/** The full paths that the journals among a folder's `entries` hide. */
export async function hiddenFiles(store: Store, folder: string, entries: readonly Entry[]): Promise<string[]> {
  const journals = await Promise.all(entries.filter(isJournal).map(({ path }) => readJson<Journal>(store, path)));
  return journals.flatMap(({ hidden }) => hidden.map((name) => store.join(folder, ...name.split("/"))));
}
