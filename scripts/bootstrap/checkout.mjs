// Brings node_modules/ and dist/ up to date with the checkout.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, lstatSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const BUILD_INPUTS = ["cli", "core", "kernel", "widgets", "scripts"];
/** A package that only goes into a browser bundle warns of the version of Node that it wants. */
const QUIET = ["--loglevel=error", "--no-audit", "--no-fund"];
const BUILD_STAMP = join(ROOT, "dist", ".inputs");

function readJson(path) {
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8")) : undefined;
}

function npm(...args) {
  // npm names its own script when it runs ours. Elsewhere it is a .cmd file on Windows, which needs a shell.
  const script = process.env.npm_execpath;
  const [command, ...rest] = script?.endsWith("npm-cli.js") ? [process.execPath, script, ...args] : ["npm", ...args];
  const shell = command === "npm" && process.platform === "win32";
  const { status } = spawnSync(command, rest, { cwd: ROOT, stdio: "inherit", shell });
  if (status !== 0) throw new Error(`"npm ${args.join(" ")}" failed. Its reason is above.`);
}

export function installIfStale() {
  // A linked node_modules belongs to another checkout, and `npm ci` would empty it.
  if (lstatSync(join(ROOT, "node_modules"), { throwIfNoEntry: false })?.isSymbolicLink()) return;
  // npm writes this record last, so an install that was cut short has none.
  const installed = readJson(join(ROOT, "node_modules", ".package-lock.json"))?.packages ?? {};
  const isCurrent = ([path, { version, optional }]) =>
    path === "" || (installed[path] ? installed[path].version === version && existsSync(join(ROOT, path)) : optional);
  if (Object.entries(readJson(join(ROOT, "package-lock.json")).packages).every(isCurrent)) return;
  console.error("Installing packages…");
  // The flags of an npm that runs us, such as `npm pack --dry-run`, would reach this one through the environment.
  npm("ci", "--include=dev", "--ignore-scripts", "--dry-run=false", "--global=false", ...QUIET);
}

function digestOfInputs() {
  const nested = BUILD_INPUTS.flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(folder, name)),
  );
  const paths = [...readdirSync(ROOT).filter((name) => /\.(ts|json)$/.test(name)), ...nested];
  const hash = createHash("sha256");
  for (const path of paths.sort()) {
    if (!path.includes(".generated.") && statSync(join(ROOT, path)).isFile())
      hash.update(path).update(readFileSync(join(ROOT, path)));
  }
  return hash.digest("hex");
}

export function buildIfStale() {
  const digest = digestOfInputs();
  if (existsSync(BUILD_STAMP) && readFileSync(BUILD_STAMP, "utf8") === digest) return;
  console.error("Building…");
  npm("run", "--silent", "build");
  writeFileSync(BUILD_STAMP, digest);
}
