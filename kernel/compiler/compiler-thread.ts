// Runs the compiler off the main thread, so that it loads while the kernel starts and works while a cell blocks.
import { parentPort, workerData } from "node:worker_threads";
import type { CompilerCall, CompilerReply } from "./client.js";
import { Compiler } from "./compiler.js";

const compiler = new Compiler(workerData);

parentPort!.on("message", ({ id, method, args }: CompilerCall) => {
  let reply: CompilerReply;
  try {
    reply = { id, value: Reflect.apply(compiler[method], compiler, args) };
  } catch (error) {
    const isTooDeep = error instanceof RangeError && error.message.includes("call stack");
    reply = { id, error: isTooDeep ? new SyntaxError("The cell nests too deeply to compile. Split it up.") : error };
  }
  parentPort!.postMessage(reply);
});
