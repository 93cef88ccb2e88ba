// Puts finished files in place so that readers see all of a write or none of it.
import { randomUUID } from "node:crypto";
import { open, readdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { mapSome } from "../concurrency.js";
import { type Journal, journalName } from "../storage/journal.js";
import type { WritableStore } from "../storage/store.js";

/** The files under a local folder, as paths from it with `/` between their names, each flushed to the disk. */
export async function flushFiles(folder: string, prefix = ""): Promise<string[]> {
  const found = await mapSome(await readdir(folder, { withFileTypes: true }), async (entry) => {
    if (entry.isDirectory()) return flushFiles(join(folder, entry.name), `${prefix}${entry.name}/`);
    const file = await open(join(folder, entry.name), "r+");
    await file.sync().finally(() => file.close());
    return [prefix + entry.name];
  });
  return found.flat();
}

export interface Change {
  /** A local folder that holds the `added` files. */
  readonly staged: string;
  readonly added: readonly string[];
  readonly removed: readonly string[];
  /** Files about the dataset, such as `_SUCCESS`, which follow the commit. */
  readonly markers: readonly string[];
}

/** Changes a folder where it stands, by way of a journal. */
export async function commitInPlace(
  store: WritableStore,
  folder: string,
  { staged, added, removed, markers }: Change,
): Promise<void> {
  const at = (name: string): string => store.join(folder, ...name.split("/"));
  const put = (name: string): Promise<void> => store.put(join(staged, ...name.split("/")), at(name));
  const journal = journalName(randomUUID());
  const record = async (entry: Journal): Promise<void> => {
    await writeFile(join(staged, journal), JSON.stringify(entry), { flush: true });
    await put(journal);
  };
  const removeAll = async (names: readonly string[]): Promise<void> => {
    // An older journal goes last, since until then it may be hiding something.
    const isJournal = (name: string): boolean => name.startsWith("_redrock-journal");
    await mapSome(
      names.filter((name) => !isJournal(name)),
      (name) => store.remove(at(name)),
    );
    for (const name of [...names.filter(isJournal), journal]) await store.remove(at(name));
  };

  await record({ committed: false, hidden: added });
  try {
    await mapSome(added, put);
  } catch (error) {
    // If this fails too, the journal stays and goes on hiding the files.
    await removeAll(added).catch(() => {});
    throw error;
  }
  await record({ committed: true, hidden: removed });
  for (const name of markers) await put(name);
  await removeAll(removed);
}
