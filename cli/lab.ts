import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { delimiter } from "node:path";
import { cacheFolder } from "../core/cache-folder.js";
import { writeKernelSpec } from "./install.js";
import { builtFile } from "./installation.js";
import { ensureJupyter, privatePython } from "./python.js";
import { KERNEL_NAME } from "./session-settings.js";
import { runSpatialQuery } from "./spatial-check.js";

const LAB_OPTIONS = [
  `--MappingKernelManager.default_kernel_name=${KERNEL_NAME}`,
  // Above its limits the server drops output and widget messages.
  "--ZMQChannelsWebsocketConnection.limit_rate=False",
  "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
  "--LabApp.extension_manager=readonly",
  ...(process.getuid?.() === 0 ? ["--ServerApp.allow_root=True"] : []),
];

/** Registers the kernel in a folder of this installation's own, so that two installations do not take each other's. */
function jupyterPath(): string {
  const folder = cacheFolder("jupyter", createHash("sha256").update(builtFile("")).digest("hex").slice(0, 12));
  writeKernelSpec(folder);
  return [folder, process.env.JUPYTER_PATH].filter(Boolean).join(delimiter);
}

export async function runLab(args: string[]): Promise<number> {
  const [path] = args;
  if (path !== undefined && !path.startsWith("-") && !existsSync(path))
    throw new Error(`There is no file or folder ${path}`);
  const isFirstStart = !existsSync(privatePython());
  const python = await ensureJupyter();
  // The last download belongs here, not in the first cell. If it fails, that cell tries again and says why.
  if (isFirstStart) await runSpatialQuery().catch(() => {});
  // Jupyter refuses an option that is given twice.
  const nameOf = (option: string): string => option.split("=")[0]!.replace("--allow-root", "--ServerApp.allow_root");
  const defaults = LAB_OPTIONS.filter((option) => !args.map(nameOf).includes(nameOf(option)));
  const lab = spawn(python, ["-m", "jupyterlab", ...args, ...defaults], {
    // Without a terminal for input, Jupyter stops at the first Ctrl-C and asks nothing.
    stdio: ["ignore", "inherit", "inherit"],
    env: { ...process.env, JUPYTER_PATH: jupyterPath() },
  });
  // On Windows, Ctrl-C has reached Jupyter already, and `kill` would give it no time to end its kernels.
  const stop = (): void => void (process.platform !== "win32" && lab.kill("SIGTERM"));
  for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) process.on(signal, stop);
  const [status] = await once(lab, "exit");
  return status ?? 0;
}
