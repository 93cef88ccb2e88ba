// What a saved folder says of itself, in `_redrock.json`. Users store this file, so its form only ever grows.
import type { Field } from "../sql/types.js";
import { unreadable } from "./errors.js";
import { readJson } from "./storage/journal.js";
import type { Store } from "./storage/store.js";

export const MANIFEST_NAME = "_redrock.json";
export const MANIFEST_VERSION = 1;

export interface Manifest {
  readonly version: number;
  readonly format: string;
  /** Every column of the frame that was saved, in its order. */
  readonly fields: readonly Field[];
  readonly partitionBy: readonly string[];
  /** The options that read the files back. */
  readonly options: Readonly<Record<string, string>>;
}

export function checkVersion(version: unknown, path: string): void {
  if (version === MANIFEST_VERSION) return;
  throw unreadable(
    path,
    `it has format version ${version}, but this Redrock reads ${MANIFEST_VERSION}. Upgrade Redrock.`,
  );
}

export async function readManifest(store: Store, folder: string): Promise<Manifest | undefined> {
  const path = store.join(folder, MANIFEST_NAME);
  if (/^https?:/i.test(folder) || !(await store.stat(path))) return undefined;
  const manifest = await readJson<Manifest>(store, path);
  checkVersion(manifest?.version, path);
  return manifest;
}
