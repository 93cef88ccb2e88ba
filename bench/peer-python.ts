import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { findPython } from "../cli/python.js";
import { cacheFolder } from "../core/cache-folder.js";

/** The Python of a cached environment that holds `packages`. It is set up on first use. */
export function peerPython(name: string, packages: readonly string[]): string {
  const folder = cacheFolder(name);
  const python = join(folder, ...(process.platform === "win32" ? ["Scripts", "python.exe"] : ["bin", "python"]));
  const record = join(folder, "redrock-requirements.txt");
  if (existsSync(record) && readFileSync(record, "utf8") === packages.join("\n")) return python;
  const system = findPython();
  if (!system) throw new Error(`Comparing with ${packages.join(", ")} needs Python 3.9 or later.`);
  execFileSync(system, ["-m", "venv", folder], { stdio: "inherit" });
  execFileSync(python, ["-m", "pip", "install", "--quiet", "--disable-pip-version-check", ...packages], {
    stdio: "inherit",
  });
  writeFileSync(record, packages.join("\n"));
  return python;
}

export const statisticsPython = (): string =>
  peerPython("statistics-peers", ["scikit-learn", "esda", "libpysal", "pyarrow"]);
