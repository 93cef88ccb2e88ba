import { writeSync } from "node:fs";

/** Writes to Jupyter's own log. `process.stderr` would write to the notebook. */
export function log(text: string): void {
  try {
    writeSync(2, `[kernel] ${text}\n`);
  } catch {
    // A closed or full log must not stop the kernel.
  }
}
