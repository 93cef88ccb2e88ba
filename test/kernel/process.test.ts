import { execFile } from "node:child_process";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { ensureJupyter, TEST_PACKAGES } from "#cli/python";
import { KernelClient, REDROCK } from "../support/jupyter-client.js";

const run = promisify(execFile);

async function start(options = {}) {
  const kernel = await KernelClient.start(options);
  onTestFinished(() => kernel.stop());
  return kernel;
}

function isListening(port: number) {
  return new Promise((resolve) => {
    const socket = connect(port, "127.0.0.1", () => resolve(socket.destroy() && true)).on("error", () =>
      resolve(false),
    );
  });
}

test("a shutdown ends a busy kernel cleanly, and runs its exit handlers", async () => {
  const kernel = await start();
  await kernel.value("void process.on('exit', () => require('node:fs').writeFileSync('bye', ''))");
  const started = kernel.printed("started");
  kernel.send("shell", "execute_request", { code: "console.log('started'); while (true) {}" });
  await started;
  expect(await kernel.reply(kernel.send("control", "shutdown_request", { restart: true }))).toEqual({
    status: "ok",
    restart: true,
  });
  expect(await kernel.exited).toEqual([0, null]);
  expect([existsSync(join(kernel.folder, "bye")), kernel.log]).toEqual([true, ""]);
});

test("a killed kernel leaves no child process", async () => {
  const kernel = await start();
  const printed = kernel.printed("port");
  const serve =
    "const s = require('net').createServer((c) => c.on('error', () => {})).listen(0, '127.0.0.1', () => console.log('port ' + s.address().port))";
  kernel.send("shell", "execute_request", { code: `!node -e "${serve}" && echo never` });
  const port = Number((await printed).content.text.match(/\d+/)[0]);
  expect(await isListening(port)).toBe(true);
  kernel.process.kill("SIGKILL");
  await expect.poll(() => isListening(port), { timeout: 30_000 }).toBe(false);
});

test("two kernels work in one folder", async () => {
  const first = await start();
  const kernels = [first, await start({ folder: first.folder })];
  const cells = (n: number) => [
    `sedona.range(${n}).createOrReplaceTempView("shared"); await sedona.table("shared").cache().write.parquet("out-${n}")`,
    `[await sedona.table("shared").count(), await sedona.read.parquet("out-${n}").count()]`,
  ];
  expect(await Promise.all(kernels.map((kernel, index) => kernel.value(...cells(index + 3))))).toEqual([
    "[ 3, 3 ]",
    "[ 4, 4 ]",
  ]);
});

test("jupyter_kernel_test passes against the installed kernel", async () => {
  const python = await ensureJupyter(TEST_PACKAGES);
  const prefix = mkdtempSync(join(tmpdir(), "redrock prefix "));
  onTestFinished(() => rmSync(prefix, { recursive: true }));
  await run(process.execPath, [REDROCK, "install", "--prefix", prefix]);
  const env = { ...process.env, JUPYTER_PATH: join(prefix, "share", "jupyter"), JUPYTER_RUNTIME_DIR: prefix };
  const { stderr } = await run(python, [fileURLToPath(new URL("conformance.py", import.meta.url)), "-v"], {
    env,
    cwd: prefix,
  });
  expect(stderr).toMatch(/Ran 12 tests.*\nOK/s);
  // Help is shown by inspection, so there is no pager.
  expect(stderr.match(/^\s*test_\w+(?=.*skipped)/gm)).toEqual(["test_pager"]);
});
