import { mkdirSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import { builtFile } from "./installation.js";
import { KERNEL_NAME, KERNEL_TITLE, LANGUAGE_INFO } from "./session-settings.js";

const LOGO =
  '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 64 64"><circle cx="50" cy="13" r="7" fill="#f2b544"/>' +
  '<path d="M2 56l9-15 3-21h15l3 14h13l4 9 13 13z" fill="#c8502e"/><path d="M2 56l7.2-12H50l12 12z" fill="#8f3420"/></svg>\n';

/** Where every Jupyter of this user looks for kernels. */
function userDataFolder(): string {
  const { JUPYTER_DATA_DIR, APPDATA, XDG_DATA_HOME } = process.env;
  if (JUPYTER_DATA_DIR) return JUPYTER_DATA_DIR;
  if (process.platform === "darwin") return join(homedir(), "Library", "Jupyter");
  if (process.platform === "win32") return join(APPDATA ?? join(homedir(), "AppData", "Roaming"), "jupyter");
  return join(XDG_DATA_HOME || join(homedir(), ".local", "share"), "jupyter");
}

/** Describes the kernel in one of Jupyter's data folders, and returns where. */
export function writeKernelSpec(dataFolder: string): string {
  const folder = join(dataFolder, "kernels", KERNEL_NAME);
  const spec = {
    argv: [process.execPath, builtFile("cli/main.js"), "kernel", "{connection_file}"],
    display_name: KERNEL_TITLE,
    language: LANGUAGE_INFO.name,
    interrupt_mode: "message",
    metadata: { debugger: false },
  };
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "kernel.json"), `${JSON.stringify(spec, null, 2)}\n`);
  writeFileSync(join(folder, "logo-svg.svg"), LOGO);
  return folder;
}

export function runInstall(args: string[]): number {
  const { prefix } = parseArgs({ args, options: { prefix: { type: "string" } } }).values;
  const folder = writeKernelSpec(prefix === undefined ? userDataFolder() : resolve(prefix, "share", "jupyter"));
  console.log(`Registered the kernel "${KERNEL_NAME}" in ${folder}`);
  console.log("Live maps need anywidget beside that Jupyter: pip install anywidget");
  return 0;
}
