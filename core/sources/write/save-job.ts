// One save to a path, and what its mode allows there.
import { SourceError, shown } from "../errors.js";
import type { Context, RowsToSave, Source, WriteRequest } from "../source.js";
import type { WritableStore } from "../storage/store.js";
import type { Sink } from "./sink.js";
import { type Contents, contentsOf, requireDataset } from "./target.js";

export interface SaveJob extends Context {
  readonly rows: RowsToSave;
  readonly request: WriteRequest;
  readonly sink: Sink;
  readonly source: Source;
  readonly store: WritableStore;
  readonly target: string;
  /** A local folder that this write owns. */
  readonly staging: string;
}

/** What stands at the target: nothing, a file, or a folder's contents. It throws where the mode forbids that. */
export async function inspect({ store, target, request }: SaveJob): Promise<Contents | "file" | undefined> {
  const entry = await store.stat(target);
  const found = entry?.folder ? await contentsOf(store, target) : entry && "file";
  if (request.mode === "errorifexists" && isOccupied(found)) {
    throw new SourceError(
      `${shown(target)} already exists. Use mode("overwrite") to replace it, or mode("append") to add to it.`,
    );
  }
  if (request.mode === "overwrite" && typeof found === "object") requireDataset(target, found);
  return found;
}

export const isOccupied = (found: Contents | "file" | undefined): boolean =>
  found === "file" || found?.occupied === true;
