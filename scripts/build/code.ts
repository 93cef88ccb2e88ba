import { readdirSync, rmSync } from "node:fs";
import { join, sep } from "node:path";
import { build } from "esbuild";

const FOLDERS = ["cli", "core", "kernel", "widgets"];
const BUNDLED_SEPARATELY = join("widgets", "browser") + sep;

function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder, { recursive: true, encoding: "utf8" }).map((name) => join(folder, name));
  } catch {
    return [];
  }
}

/** Compiles each source file that runs in Node to a file of the same name under dist/. */
export async function buildCode(): Promise<void> {
  const sources = ["index.ts", "host.ts", ...FOLDERS.flatMap(filesIn)].filter(
    (path) => path.endsWith(".ts") && !path.endsWith(".d.ts") && !path.startsWith(BUNDLED_SEPARATELY),
  );
  const outputs = new Set(sources.map((path) => join("dist", path.replace(/ts$/, "js"))));
  for (const path of FOLDERS.flatMap((folder) => filesIn(join("dist", folder)))) {
    if (path.endsWith(".js") && !outputs.has(path)) rmSync(path);
  }
  await build({ entryPoints: sources, outdir: "dist", outbase: ".", format: "esm", target: "node20", sourcemap: true });
}
