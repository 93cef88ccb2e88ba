// `npm start`, `npm test` and `prepare`. Each sets up what is missing first, so this runs with nothing installed.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { buildIfStale, installIfStale, ROOT } from "./bootstrap/checkout.mjs";
import { ensureChromium } from "./bootstrap/chromium.mjs";

/** Runs a script of ours to its end, and returns its exit status. */
async function runScript(path, args) {
  const child = spawn(process.execPath, [join(ROOT, path), ...args], { cwd: ROOT, stdio: "inherit" });
  for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => child.kill(signal));
  const [status] = await once(child, "exit");
  return status ?? 1;
}

function start(args) {
  const choosesPlace = /^[^-]/.test(args[0] ?? "") || args.some((arg) => /root_dir|notebook-dir|default_url/.test(arg));
  // As the default URL, the notebook is also where the address in the terminal leads. Its links need the whole clone.
  const firstNotebook = [`--notebook-dir=${ROOT}`, "--LabApp.default_url=/lab/tree/notebooks/01-first-map.ipynb"];
  return runScript("dist/cli/main.js", ["lab", ...args, ...(choosesPlace ? [] : firstNotebook)]);
}

async function test(args) {
  const { ensureJupyter, TEST_PACKAGES } = await import("../dist/cli/python.js");
  await ensureJupyter(TEST_PACKAGES);
  const choosesProjects = args.some((arg) => arg.startsWith("--project"));
  const projects = choosesProjects ? [] : ["--project=unit", "--project=browser"];
  // Without Chromium the browser tests fail, each with the command that installs it.
  await ensureChromium().catch((error) => console.error(error.message));
  return runScript("node_modules/vitest/vitest.mjs", ["run", ...projects, ...args]);
}

/** npm runs this when it installs the checkout, packs it or fetches it from git. The set-up is all that it needs. */
const prepare = () => 0;

try {
  const [name, ...args] = process.argv.slice(2);
  const command = { start, test, prepare }[name];
  if (!command) throw new Error("Usage: node scripts/bootstrap.mjs start|test|prepare [ARGUMENT…]");
  if (process.versions.node.localeCompare("20.6", "en", { numeric: true }) < 0)
    throw new Error(`Node 20.6 or later is needed, not ${process.version}.`);
  installIfStale();
  buildIfStale();
  process.exitCode = await command(args);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
