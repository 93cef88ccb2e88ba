import { fork } from "node:child_process";
import { once } from "node:events";
import type { MagicContext } from "./magic.js";

/** Runs a line in the system's shell, with its output under the cell. Throws unless it succeeds. */
export async function runCommand(line: string, { folder, signal }: MagicContext): Promise<void> {
  const guard = fork(new URL("./shell-guard.js", import.meta.url), [line], {
    cwd: folder,
    execArgv: [],
    stdio: ["ignore", "pipe", "pipe", "ipc"],
    // In a group of its own, the guard outlives a kill of the kernel's group for long enough to do its job.
    detached: process.platform !== "win32",
  });
  for (const name of ["stdout", "stderr"] as const) {
    guard[name]!.setEncoding("utf8").on("data", (text: string) => process[name].write(text));
  }
  const stop = (): void => void (guard.connected && guard.disconnect());
  signal.addEventListener("abort", stop);
  try {
    const [status] = await once(guard, "close", { signal });
    if (status !== 0)
      throw Object.assign(new Error(`The command ended with status ${status}.`), { name: "CommandError" });
  } finally {
    signal.removeEventListener("abort", stop);
  }
}
