import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { builtFile } from "./installation.js";
import { findPython, privatePython } from "./python.js";
import { KERNEL_NAME } from "./session-settings.js";
import { runSpatialQuery } from "./spatial-check.js";

interface Finding {
  /** A "note" is about something that the user may not need. */
  readonly level: "ok" | "note" | "FAIL";
  readonly text: string;
  readonly fix?: string;
}

const ok = (text: string): Finding => ({ level: "ok", text });

function outputOf(command: string, args: string[]): string | undefined {
  const { status, stdout } = spawnSync(command, args, { encoding: "utf8", timeout: 60_000 });
  return status === 0 ? stdout.trim() : undefined;
}

function checkNode(): Finding {
  if (process.versions.node.localeCompare("20.6", "en", { numeric: true }) >= 0)
    return ok(`Node ${process.versions.node}`);
  return { level: "FAIL", text: `Node ${process.versions.node} is too old`, fix: "Install Node 20.6 or later." };
}

async function checkKernel(): Promise<Finding> {
  if (!existsSync(builtFile("index.d.ts")))
    return { level: "FAIL", text: "The types are not built", fix: "Run: npm run build" };
  try {
    return ok(`The kernel, on ZeroMQ ${(await import("zeromq")).version}`);
  } catch (error) {
    return { level: "FAIL", text: `ZeroMQ does not load: ${(error as Error).message}`, fix: "Run: npm rebuild zeromq" };
  }
}

async function checkEngine(): Promise<Finding> {
  try {
    await runSpatialQuery();
    return ok("DuckDB and its spatial extension");
  } catch (error) {
    const fix = "Run this again with a network, or set REDROCK_EXTENSIONS to a folder that holds the extension.";
    return { level: "FAIL", text: `DuckDB cannot run a spatial query: ${(error as Error).message}`, fix };
  }
}

/** The folders in which a Jupyter looks for kernels and extensions, the first of which wins. */
function dataFolders(command: string, args: string[]): string[] | undefined {
  const paths = outputOf(command, [...args, "--paths", "--json"]);
  return paths === undefined ? undefined : JSON.parse(paths).data;
}

function checkAnywidget(folders: string[], owner: string, fix: string): Finding {
  const has = (name: string): boolean => folders.some((folder) => existsSync(join(folder, "labextensions", name)));
  if (has("anywidget") && has(join("@jupyter-widgets", "jupyterlab-manager"))) return ok(`anywidget, in ${owner}`);
  return { level: "note", text: `anywidget is missing from ${owner}, so its maps are still pictures`, fix };
}

function checkRegistration(folders: string[]): Finding {
  const fix = "Run: redrock install";
  const spec = folders.map((folder) => join(folder, "kernels", KERNEL_NAME, "kernel.json")).find(existsSync);
  if (!spec) return { level: "note", text: "The kernel is not registered with the Jupyter on your PATH", fix };
  try {
    const gone = JSON.parse(readFileSync(spec, "utf8"))
      .argv.slice(0, 2)
      .find((path: string) => !existsSync(path));
    return gone ? { level: "FAIL", text: `${spec} names ${gone}, which is gone`, fix } : ok(`The kernel, in ${spec}`);
  } catch {
    return { level: "FAIL", text: `${spec} is damaged`, fix };
  }
}

function checkOwnJupyter(): Finding[] {
  const folders = dataFolders("jupyter", []);
  if (!folders) return [];
  return [
    checkRegistration(folders),
    checkAnywidget(folders, "the Jupyter on your PATH", "Run, beside it: pip install anywidget"),
  ];
}

function checkPrivateJupyter(): Finding[] {
  const python = privatePython();
  const version = outputOf(python, ["-m", "jupyterlab", "--version"]);
  if (version) {
    const folders = dataFolders(python, ["-m", "jupyter"]) ?? [];
    const anywidget = checkAnywidget(folders, "the private JupyterLab", `Run: "${python}" -m pip install anywidget`);
    return [ok(`JupyterLab ${version}, in its private environment`), anywidget];
  }
  if (findPython()) return [{ level: "note", text: "The private JupyterLab is not set up", fix: "Run: redrock lab" }];
  return [
    { level: "note", text: "Python is missing, which only JupyterLab needs", fix: "Install Python 3.9 or later." },
  ];
}

export async function runDoctor(args: string[]): Promise<number> {
  parseArgs({ args });
  let status = 0;
  for (const check of [checkNode, checkKernel, checkEngine, checkPrivateJupyter, checkOwnJupyter]) {
    for (const { level, text, fix } of [await check()].flat()) {
      console.log(`${level.padEnd(5)} ${text}${fix ? `\n      ${fix}` : ""}`);
      if (level === "FAIL") status = 1;
    }
  }
  return status;
}
