import { mkdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";

const RETRY_MS = 500;

function isAbandoned(lock: string): boolean {
  try {
    const owner = Number(readFileSync(lock, "utf8"));
    // An empty lock is one that its owner is still writing, unless it is old.
    if (!owner) return Date.now() - statSync(lock).mtimeMs > 10 * RETRY_MS;
    return !process.kill(owner, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "ESRCH";
  }
}

/** Does `work` while no other process holds the lock on `folder`. */
export async function withFolderLock(folder: string, work: () => void): Promise<void> {
  const lock = `${folder}.lock`;
  mkdirSync(dirname(lock), { recursive: true });
  for (let told = false; ; told = true) {
    try {
      writeFileSync(lock, String(process.pid), { flag: "wx" });
      break;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    }
    if (!told) console.error(`Waiting for another process that is setting up ${folder}`);
    if (isAbandoned(lock)) rmSync(lock, { force: true });
    else await sleep(RETRY_MS);
  }
  try {
    work();
  } finally {
    rmSync(lock, { force: true });
  }
}
