// Replaces a local folder, or a file with its companions, so that a crash at any moment loses nothing.
// The renames are synchronous: nothing else in this process can see, or interrupt, the moment between them.
import { existsSync, mkdirSync, readdirSync, renameSync, rmSync } from "node:fs";
import { hostname } from "node:os";
import { basename, dirname, join } from "node:path";

const MACHINE = hostname().replace(/\W/g, "");
const prefixFor = (target: string): string => `.${basename(target).slice(0, 100)}.redrock-`;

/** A hidden folder beside `target`, on the same disk, that names the process which owns it. */
export function stagingFolderFor(target: string, id: string): string {
  return join(dirname(target), `${prefixFor(target)}${MACHINE}-${process.pid}-${id}`);
}

function isAlive(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === "EPERM";
  }
}

/** Undoes a swap that stopped halfway. `target` leaves first and arrives last, so its absence shows one. */
function rollBack(target: string, staging: string): void {
  const old = join(staging, "old");
  if (existsSync(target) || !existsSync(join(old, basename(target)))) return;
  const companions = readdirSync(old).filter((name) => name !== basename(target));
  for (const name of [...companions, basename(target)]) renameSync(join(old, name), join(dirname(target), name));
}

/** Moves everything in `staging/new` beside `target`, in place of `target` and its `companions`. */
export function swapIn(target: string, staging: string, companions: readonly string[] = []): void {
  const [folder, main] = [dirname(target), basename(target)];
  const arriving = readdirSync(join(staging, "new")).filter((name) => name !== main);
  mkdirSync(join(staging, "old"));
  try {
    for (const name of [main, ...companions]) {
      if (existsSync(join(folder, name))) renameSync(join(folder, name), join(staging, "old", name));
    }
    for (const name of [...arriving, main]) renameSync(join(staging, "new", name), join(folder, name));
  } catch (error) {
    rollBack(target, staging);
    throw error;
  }
}

/** Restores `target` if a process died while replacing it, and removes what dead writers left beside it. */
export function recover(target: string): void {
  const prefix = `${prefixFor(target)}${MACHINE}-`;
  if (!existsSync(dirname(target))) return;
  for (const name of readdirSync(dirname(target))) {
    if (!name.startsWith(prefix) || isAlive(Number.parseInt(name.slice(prefix.length), 10))) continue;
    const staging = join(dirname(target), name);
    rollBack(target, staging);
    rmSync(staging, { recursive: true, force: true });
  }
}
