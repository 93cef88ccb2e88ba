// The private Python environment, which holds Jupyter and touches no other Python on the machine.
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { cacheFolder } from "../core/cache-folder.js";
import { withFolderLock } from "./folder-lock.js";

const JUPYTER = ["jupyterlab>=4.2,<5", "anywidget>=0.9.13"];
/** What the tests need as well. */
export const TEST_PACKAGES = ["notebook>=7.2,<8", "jupyter_kernel_test"];
const SETTINGS = {
  // No prompt about Jupyter's news, and with it no check for updates.
  "etc/jupyter/labconfig/page_config.json": {
    disabledExtensions: { "@jupyterlab/apputils-extension:announcements": true },
  },
  // A link to the manual opens it for reading, not as its source.
  "share/jupyter/lab/settings/overrides.json": {
    "@jupyterlab/docmanager-extension:plugin": { defaultViewers: { markdown: "Markdown Preview" } },
  },
};

export function privatePython(): string {
  return cacheFolder("python", ...(process.platform === "win32" ? ["Scripts", "python.exe"] : ["bin", "python"]));
}

function succeeds(command: string, args: string[], stdio: "ignore" | "inherit" = "ignore"): boolean {
  return spawnSync(command, args, { stdio }).status === 0;
}

export function findPython(): string | undefined {
  const isRecent = (name: string): boolean => succeeds(name, ["-c", "import sys; sys.exit(sys.version_info < (3, 9))"]);
  return ["python3", "python", "py"].find(isRecent);
}

function createEnvironment(folder: string): void {
  const python = findPython();
  if (!python)
    throw new Error("JupyterLab needs Python 3.9 or later. Install it from python.org or with your package manager.");
  const create = (...options: string[]): boolean => {
    rmSync(folder, { recursive: true, force: true });
    return succeeds(python, ["-m", "venv", ...options, folder]);
  };
  // Debian leaves out the part of venv that adds pip. The system's pip, where there is one, can add it.
  const addPip = ["-m", "pip", "--python", privatePython(), "install", "--quiet", "pip"];
  if (create() || (create("--without-pip") && succeeds(python, addPip))) return;
  const mayInstall = process.getuid?.() === 0 && succeeds("apt-get", ["update", "-qq"]);
  if (mayInstall && succeeds("apt-get", ["install", "-y", "-qq", "python3-venv"], "inherit") && create()) return;
  rmSync(folder, { recursive: true, force: true });
  throw new Error(
    `${python} cannot create an environment in ${folder}. On Debian or Ubuntu, run: sudo apt-get install python3-venv`,
  );
}

function writeSettings(folder: string): void {
  for (const [path, settings] of Object.entries(SETTINGS)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), JSON.stringify(settings));
  }
}

/** What was installed in the environment. An upgrade of the system's Python leaves it none of that. */
function installedIn(python: string, record: string): string[] {
  const probe = "import importlib.util, sys; sys.exit(not importlib.util.find_spec('jupyterlab'))";
  return existsSync(record) && succeeds(python, ["-c", probe]) ? readFileSync(record, "utf8").split("\n") : [];
}

/** Sets up whatever the environment lacks of JupyterLab, anywidget and `extra`, and returns its Python. */
export async function ensureJupyter(extra: readonly string[] = []): Promise<string> {
  const folder = cacheFolder("python");
  const python = privatePython();
  const record = join(folder, "redrock-requirements.txt");
  const missingFrom = (installed: string[]): string[] =>
    [...JUPYTER, ...extra].filter((wanted) => !installed.includes(wanted));
  if (missingFrom(installedIn(python, record)).length === 0) return python;

  await withFolderLock(folder, () => {
    // Another process may have done the work while this one waited.
    const installed = installedIn(python, record);
    const missing = missingFrom(installed);
    if (missing.length === 0) return;
    console.error(
      installed.length > 0
        ? `Adding ${missing.join(" and ")} to ${folder}.`
        : `Setting up JupyterLab in ${folder}. This happens once, and takes a minute or two.`,
    );
    if (!succeeds(python, ["-m", "pip", "--version"])) createEnvironment(folder);
    const pip = ["-m", "pip", "install", "--quiet", "--no-input", "--disable-pip-version-check"];
    if (!succeeds(python, [...pip, ...missing], "inherit")) {
      throw new Error("pip could not install JupyterLab. Its reason is above; check the network, and run this again.");
    }
    writeSettings(folder);
    writeFileSync(record, [...installed, ...missing].join("\n"));
  });
  return python;
}
