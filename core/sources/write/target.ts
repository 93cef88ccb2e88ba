// What is already at the place that a write is aimed at.
import { mapSome } from "../concurrency.js";
import { SourceError, shown } from "../errors.js";
import { partitionOf } from "../partition-names.js";
import { hiddenFiles, isJournal } from "../storage/journal.js";
import type { Entry, Store } from "../storage/store.js";

/** What Redrock, Spark and file managers leave in a dataset's folder. */
const DATASET_FILE =
  /^(part-\d+[-._].*|part-\d+|\..*\.crc|_SUCCESS|_redrock.*\.json|_(common_)?metadata|_(committed|started)_\d+|\.DS_Store|Thumbs\.db)$/;

export interface Contents {
  /** Every file within, as a path from the folder with `/` between its names. */
  readonly files: readonly string[];
  /** Whether anything is there besides the remains of writes that never committed. */
  readonly occupied: boolean;
  /** Something that no save would have made. */
  readonly stranger: string | undefined;
}

export async function contentsOf(store: Store, folder: string): Promise<Contents> {
  let stranger: string | undefined;
  const walk = async (entries: readonly Entry[], prefix: string): Promise<string[]> => {
    const found = await mapSome(entries, async ({ name, path, folder: isFolder }) => {
      const belongs = isFolder ? partitionOf(name).length > 0 : DATASET_FILE.test(name);
      if (!belongs) stranger ??= prefix + name;
      return isFolder && belongs ? walk(await store.list(path), `${prefix}${name}/`) : [prefix + name];
    });
    return found.flat();
  };
  const top = await store.list(folder);
  const hidden = new Set([
    ...(await hiddenFiles(store, folder, top)),
    ...top.filter(isJournal).map(({ path }) => path),
  ]);
  const files = await walk(top, "");
  const occupied = top.length === 0 || files.some((name) => !hidden.has(store.join(folder, ...name.split("/"))));
  return { files, occupied, stranger };
}

export function requireDataset(folder: string, { stranger }: Contents): void {
  if (stranger === undefined) return;
  throw new SourceError(
    `Will not overwrite ${shown(folder)}: it holds ${stranger}, so it is not a saved dataset. Save to another path, or delete the folder yourself.`,
  );
}
