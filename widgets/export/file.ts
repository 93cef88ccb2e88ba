import { mkdir, writeFile } from "node:fs/promises";
import { dirname } from "node:path";
import { absolutePath, schemeOf } from "../../core/sources/storage/paths.js";

/** Where a map is to be saved. As for a frame, `~` is the home folder and a `file:` URL is a path. */
export function localPath(path: string): string {
  if (typeof path !== "string" || path === "") throw new TypeError('Give the name of a file, such as "map.html".');
  const absolute = absolutePath(path);
  const scheme = schemeOf(absolute);
  if (scheme) throw new Error(`A map is saved on this machine, so give a path, not a URL of ${scheme}://.`);
  return absolute;
}

export async function saveFile(path: string, data: string | Uint8Array): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, data);
}
