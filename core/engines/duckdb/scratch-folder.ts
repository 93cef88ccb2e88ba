import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { isRunning } from "../../is-running.js";

/** A killed process cannot remove its own scratch folder, so the next one does. */
function removeAbandonedFolders(): void {
  for (const name of readdirSync(tmpdir())) {
    const pid = /^redrock-engine-(\d+)-/.exec(name)?.[1];
    try {
      if (pid && !isRunning(Number(pid))) rmSync(join(tmpdir(), name), { recursive: true, force: true });
    } catch {
      // It is another user's.
    }
  }
}

/** A private folder that is made on first use, and removed at the latest when the process ends. */
export function scratchFolder(): { path(): string; remove(): void } {
  let folder: string | undefined;
  function remove(): void {
    process.off("exit", remove);
    if (folder) rmSync(folder, { recursive: true, force: true });
    folder = undefined;
  }
  function path(): string {
    if (folder) return folder;
    removeAbandonedFolders();
    folder = mkdtempSync(join(tmpdir(), `redrock-engine-${process.pid}-`));
    process.once("exit", remove);
    return folder;
  }
  return { path, remove };
}
