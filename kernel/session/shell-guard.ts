// Stands between the kernel and a command. When the kernel hangs up, or is killed, it ends all that the command started.
import { spawn, spawnSync } from "node:child_process";

const isWindows = process.platform === "win32";
const command = spawn(process.argv[2]!, { shell: true, stdio: "inherit", detached: !isWindows });

function endAll(status: number): never {
  try {
    if (isWindows) spawnSync("taskkill", ["/pid", String(command.pid), "/t", "/f"], { stdio: "ignore" });
    else process.kill(-command.pid!, "SIGKILL");
  } catch {
    // Nothing was left to end.
  }
  process.exit(status);
}

command.on("exit", (status) => endAll(status ?? 1));
process.on("disconnect", () => endAll(1)).on("SIGTERM", () => endAll(1));
if (!process.connected) endAll(1);
