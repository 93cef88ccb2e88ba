import { execFileSync } from "node:child_process";
import { createRequire } from "node:module";

/** Writes the declarations that editors and notebook cells read. `npm run check` does the type checking. */
export async function buildTypes(): Promise<void> {
  const tsc = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  execFileSync(process.execPath, [tsc, "-p", "tsconfig.build.json"], { stdio: "inherit" });
}
