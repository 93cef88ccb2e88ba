import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";

const compressed = new Map<string, Uint8Array>();

/** The path of a file that the build put in dist/assets. */
export function assetPath(name: string): string {
  return fileURLToPath(new URL(`../../assets/${name}`, import.meta.url));
}

export function readAsset(name: string): Buffer {
  try {
    return readFileSync(assetPath(name));
  } catch (cause) {
    throw new Error(`The map asset ${name} is missing from this copy of Redrock. Run \`npm run build\`.`, { cause });
  }
}

export function gzippedAsset(name: string): Uint8Array {
  if (!compressed.has(name)) compressed.set(name, gzipSync(readAsset(name)));
  return compressed.get(name)!;
}
