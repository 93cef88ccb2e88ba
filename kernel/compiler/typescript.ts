// Loads the TypeScript compiler through V8's code cache, which saves most of the time it takes to load and warm up.
import { mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { Script } from "node:vm";
import { workerData } from "node:worker_threads";
import type * as TS from "typescript";

const require = createRequire(import.meta.url);
const entry = require.resolve("typescript");
const folder: string | undefined = workerData?.cacheFolder;
const { version } = require("typescript/package.json");
const cacheFile = folder && join(folder, `typescript-${version}-node-${process.versions.node}-${process.arch}.bin`);

function readCache(): Buffer | undefined {
  try {
    return cacheFile ? readFileSync(cacheFile) : undefined;
  } catch {
    return undefined;
  }
}

const script = new Script(`(function (module, require, __filename, __dirname) {${readFileSync(entry, "utf8")}\n})`, {
  filename: entry,
  cachedData: readCache(),
});
const loaded = { exports: {} };
script.runInThisContext()(loaded, createRequire(entry), entry, dirname(entry));
let cacheIsCurrent = script.cachedDataRejected === false;

export const ts = loaded.exports as typeof TS;

/** Call it after a compilation, so that the cache holds the functions that one needs. */
export function saveCodeCache(): void {
  if (cacheIsCurrent || !cacheFile) return;
  cacheIsCurrent = true;
  try {
    mkdirSync(dirname(cacheFile), { recursive: true });
    writeFileSync(`${cacheFile}.${process.pid}`, script.createCachedData());
    renameSync(`${cacheFile}.${process.pid}`, cacheFile);
  } catch {
    // Without a cache the kernel only starts more slowly.
  }
}
