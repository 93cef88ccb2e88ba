import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { afterAll, beforeAll } from "vitest";
import { KernelClient } from "../support/jupyter-client.js";

/** Starts one kernel for a file's tests, and hands it to `keep`. */
export function withKernel(keep: (kernel: KernelClient) => void) {
  let kernel: KernelClient;
  beforeAll(async () => {
    kernel = await KernelClient.start();
    keep(kernel);
  });
  afterAll(() => kernel.stop());
}

export function writeFiles(folder: string, files: Record<string, string>) {
  for (const [name, text] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
}
