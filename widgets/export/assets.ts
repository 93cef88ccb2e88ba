import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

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

/** A map's view, which the build compressed. */
export const gzippedAsset = (name: string): Uint8Array => readAsset(`${name}.gz`);
