import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";

const KEPT_LOG = 20_000;

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** Starts a server in a process group of its own, and waits until it prints `ready`. */
export function startProcess(command, args, options, ready) {
  const child = spawn(command, args, { ...options, detached: true, stdio: ["ignore", "pipe", "pipe"] });
  const exited = new Promise((resolve) => child.on("exit", resolve));
  const kill = () => {
    try {
      process.kill(-child.pid, "SIGKILL");
    } catch {
      // It has already gone.
    }
  };
  process.on("exit", kill);
  const stop = async () => {
    process.off("exit", kill);
    kill();
    await exited;
  };
  return new Promise((resolve, reject) => {
    let log = "";
    const listen = (chunk) => {
      const match = ready.exec(log + chunk);
      log = (log + chunk).slice(-KEPT_LOG);
      if (match) resolve({ match, stop, log: () => log });
    };
    child.stdout.on("data", listen);
    child.stderr.on("data", listen);
    child.on("error", reject);
    exited.then(() => reject(new Error(`${command} ended before it was ready:\n${log}`)));
  });
}
