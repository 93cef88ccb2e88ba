import { execFile } from "node:child_process";
import { mkdirSync, readFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { promisify } from "node:util";

/** Runs a notebook with `redrock run`, and gives its cells with their outputs. Temporary files go under `scratch`. */
export async function runNotebook(path: string, scratch: string) {
  const [output, temp] = [join(scratch, `ran-${basename(path)}`), join(scratch, "temp")];
  mkdirSync(temp, { recursive: true });
  await promisify(execFile)(process.execPath, [resolve("dist", "cli", "main.js"), "run", path, "-o", output], {
    env: { ...process.env, TMPDIR: temp, TEMP: temp, REDROCK_MASTER: undefined },
    maxBuffer: 2 ** 26,
  });
  return JSON.parse(readFileSync(output, "utf8")).cells;
}
