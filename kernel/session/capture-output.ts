import { StringDecoder } from "node:string_decoder";
import type { Frontend } from "./frontend.js";

/** Sends whatever the process prints, through `console` or not, to the front end. */
export function captureOutput(frontend: Frontend): void {
  for (const name of ["stdout", "stderr"] as const) {
    const decoder = new StringDecoder();
    const write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      const text = typeof chunk === "string" ? chunk : decoder.write(chunk);
      if (text !== "") frontend.stream(name, text);
      const callback = rest.at(-1);
      if (typeof callback === "function") process.nextTick(callback);
      return true;
    };
    // The method is replaced, not the stream: a stream that an interrupt catches in mid-write never writes again.
    Object.assign(process[name], { write, isTTY: false });
  }
}
