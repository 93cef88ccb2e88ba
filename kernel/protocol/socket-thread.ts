// Owns the sockets. It answers heartbeats, kernel_info, interrupts and shutdown itself, and passes the rest on.
import { parentPort, workerData } from "node:worker_threads";
import { forceStop } from "./force-stop.js";
import { raise } from "./interrupt-flag.js";
import { log } from "./log.js";
import type { Incoming, Json } from "./message.js";
import { type RequestChannel, Sockets } from "./sockets.js";
import { StreamMerger } from "./stream-merger.js";
import type { FromSockets, ToSockets, TransportData } from "./transport.js";

const EXIT_PATIENCE_MS = 4000;
const STUCK =
  "The interrupt is waiting for a function that native code called, and that cannot be stopped safely. " +
  "If it never returns, restart the kernel.\n";

const { connection, kernelInfo, interruptFlag, backlog } = workerData as TransportData;
const sockets = new Sockets(connection);
const streams = new StreamMerger((message) => sockets.send("iopub", message));
const tellMain = (event: FromSockets): void => parentPort!.postMessage(event);
let runningCell: string | undefined;
let interruptUnanswered = false;
let isForcing = false;

function publishStatus(state: "starting" | "busy" | "idle", parent: string): void {
  streams.flush();
  sockets.send("iopub", { type: "status", parent, content: JSON.stringify({ execution_state: state }) });
  // Front ends show the last status they heard, whichever request it was about.
  if (state === "idle" && runningCell) publishStatus("busy", runningCell);
}

function answer(channel: RequestChannel, { header, identities }: Incoming, content: Json): void {
  const parent = JSON.stringify(header);
  const type = header.msg_type.replace(/_request$/, "_reply");
  publishStatus("busy", parent);
  sockets.send(channel, { type, parent, identities, content: JSON.stringify({ status: "ok", ...content }) });
  publishStatus("idle", parent);
}

function interrupt(): void {
  raise(interruptFlag);
  interruptUnanswered = true;
  tellMain({ kind: "interrupt" });
  if (isForcing) return;
  isForcing = true;
  forceStop({
    unanswered: () => interruptUnanswered,
    terminated: () => tellMain({ kind: "interrupt" }),
    stuck: () => streams.write({ name: "stderr", parent: runningCell ?? "{}", text: STUCK }),
  })
    .catch((error: Error) => log(`Could not force the interrupt: ${error.message}`))
    .finally(() => {
      isForcing = false;
    });
}

async function shutDown(): Promise<void> {
  interrupt();
  setTimeout(() => process.kill(process.pid, "SIGKILL"), EXIT_PATIENCE_MS);
  await sockets.close();
  tellMain({ kind: "closed" });
}

function receive(channel: RequestChannel, message: Incoming): void {
  const type = message.header.msg_type;
  if (type === "kernel_info_request") answer(channel, message, kernelInfo);
  else if (type === "interrupt_request") {
    interrupt();
    answer(channel, message, {});
  } else if (type === "shutdown_request") {
    answer(channel, message, { restart: message.content.restart === true });
    void shutDown();
  } else if (channel === "control") throw new Error(`its type, ${JSON.stringify(type.slice(0, 80))}, is unknown`);
  else tellMain({ kind: channel, message });
}

function send(event: ToSockets): void {
  Atomics.sub(backlog, 0, 1);
  if (event.kind === "stream") streams.write(event);
  else if (event.kind === "interrupt taken") interruptUnanswered = false;
  else if (event.kind === "status") {
    if (event.cell) runningCell = event.busy ? event.parent : undefined;
    publishStatus(event.busy ? "busy" : "idle", event.parent);
  } else {
    streams.flush();
    sockets.send(event.channel, event.message);
  }
}

/** Jupyter names itself in JPY_PARENT_PID (a handle on Windows) unless the kernel is meant to outlive it. */
function shutDownWithJupyter(): void {
  if (!process.env.JPY_PARENT_PID) return;
  const parent = process.ppid;
  const watch = setInterval(() => {
    try {
      if (process.ppid === parent && process.kill(parent, 0)) return;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "ESRCH") return;
    }
    clearInterval(watch);
    void shutDown();
  }, 1000);
}

await sockets.listen(receive);
publishStatus("starting", "{}");
parentPort!.on("message", send);
tellMain({ kind: "listening" });
shutDownWithJupyter();
