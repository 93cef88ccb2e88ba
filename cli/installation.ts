import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";

export const manifest: { version: string; dependencies: Record<string, string> } = createRequire(import.meta.url)(
  "../../package.json",
);

/** The path of a file in the built package. */
export function builtFile(path: string): string {
  return fileURLToPath(new URL(`../${path}`, import.meta.url));
}
