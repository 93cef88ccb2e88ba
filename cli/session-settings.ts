import { existsSync } from "node:fs";
import { cacheFolder } from "../core/cache-folder.js";
import type { SessionSettings } from "../kernel/session/session.js";
import { builtFile } from "./installation.js";
import { sqlMagic } from "./sql-magic.js";

export const KERNEL_NAME = "redrock";
export const KERNEL_TITLE = "Redrock (TypeScript)";
export const LANGUAGE_INFO = {
  name: "typescript",
  version: "6.0",
  mimetype: "text/typescript",
  file_extension: ".ts",
  codemirror_mode: "typescript",
  pygments_lexer: "typescript",
};

/** What turns the general TypeScript kernel into Redrock's, for a notebook in the current folder. */
export function sessionSettings(): SessionSettings {
  if (!existsSync(builtFile("index.d.ts"))) throw new Error("The package's types are not built. Run: npm run build");
  return {
    folder: process.cwd(),
    ownFolder: builtFile(""),
    cacheFolder: cacheFolder("compiler"),
    modules: { redrock: builtFile("index.js"), "redrock:globals": builtFile("cli/notebook-globals.js") },
    prelude: ["redrock", "redrock:globals"],
    magics: { "%%sql": sqlMagic },
  };
}
