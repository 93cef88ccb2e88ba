import { expect, test } from "vitest";
import type { KernelClient } from "../support/jupyter-client.js";
import { withKernel, writeFiles } from "./shared-kernel.js";

let kernel: KernelClient;
withKernel((started) => {
  kernel = started;
  writeFiles(kernel.folder, {
    "spin.ts": "export function spin() { for (;;); }",
    "node_modules/stubborn/index.js": "exports.spin = () => { for (;;); };",
  });
});

const PRELUDE =
  "let kept = 41; const go = () => console.log('started'), pause = (ms: number) => new Promise((r) => setTimeout(r, ms))";

async function interrupted(code: string) {
  await kernel.value(PRELUDE);
  const [started, running] = [kernel.printed("started"), kernel.execute(code)];
  await Promise.race([started, running]);
  expect(await kernel.heartbeat("alive?")).toBe("alive?");
  expect((await kernel.request("interrupt_request")).reply.status).toBe("ok");
  return running;
}

test.each([
  ["a synchronous loop", "go(); while (true) {}"],
  ["a loop after an await", "await pause(1); go(); for (;;);"],
  ["a pending promise", "go(); await new Promise(() => {})"],
  ["a loop of microtasks", "go(); while (true) await 0"],
  ["a loop that prints", "go(); while (true) console.log('more')"],
  ["a loop that catches", "go(); while (true) try { await pause(1e6) } catch {}"],
  ["a loop in a timer", "await new Promise(() => setTimeout(() => { go(); while (true) {} }))"],
  ["recursion", "const fib = (n: number): number => n < 2 ? n : fib(n - 1) + fib(n - 2); go(); fib(99)"],
  ["a loop in a local file", "import { spin } from './spin'; go(); spin()"],
  ["a package's loop in a timer", "await new Promise(() => setTimeout(() => { go(); require('stubborn').spin() }))"],
  ["a regular expression", "go(); /(a+)+$/.test('a'.repeat(64) + 'b')"],
  ["a prompt", "go(); await input('?')"],
  ["a command", `!node -e "console.log('started'); setInterval(() => {}, 1000)"`],
])("an interrupt ends %s, and keeps the variables", async (_, code) => {
  const { reply, stderr } = await interrupted(code);
  expect(reply).toMatchObject({ status: "error", ename: "Interrupted" });
  expect(stderr).toBe("");
  expect(await kernel.value("await pause(1); for (const one of [1]) kept += one; kept")).toBe("42");
});

test("what was interrupted does not go on, and finally blocks run", async () => {
  await kernel.value("let ticks = 0, after = false, cleaned = false");
  await interrupted(
    "async function tick() { for (;;) { ticks++; await pause(200) } } tick(); go(); try { await pause(1e6); after = true } finally { cleaned = true }",
  );
  expect(await kernel.value("const seen = ticks; await pause(500); [ticks - seen, after, cleaned]")).toBe(
    "[ 0, false, true ]",
  );
});

test("a resting generator outlives an interrupt", async () => {
  await kernel.value(
    "async function* count() { for (let n = 0; ; n++) yield await n } const counter = count(); await counter.next()",
  );
  await interrupted("go(); while (true) {}");
  expect(await kernel.value("(await counter.next()).value")).toBe("1");
});

test("an interrupt frees a kernel that a late timer has blocked", async () => {
  const started = kernel.printed("started");
  await kernel.value(PRELUDE);
  const scheduled = kernel.execute("void setTimeout(() => { go(); while (true) {} }, 300)");
  await started;
  await Promise.all([kernel.request("interrupt_request"), scheduled]);
  expect(await kernel.value("kept")).toBe("41");
});

test("queued cells abort after an error, unless they are told not to", async () => {
  const failing = "await new Promise((r) => setTimeout(r, 500)); throw new Error('first')";
  const statuses = async (options: object) =>
    (await Promise.all([failing, "1", "2"].map((code) => kernel.execute(code, options)))).map(
      ({ reply }) => reply.status,
    );
  expect(await statuses({})).toEqual(["error", "aborted", "aborted"]);
  expect(await statuses({ stop_on_error: false })).toEqual(["error", "ok", "ok"]);
});

test.each([
  ["void setTimeout(() => { throw new Error('late throw') }, 50)", "late throw"],
  ["void setTimeout(() => Promise.reject(new Error('late rejection')), 50)", "late rejection"],
])("%s is shown, and the kernel lives", async (code, text) => {
  const shown = kernel.printed(text);
  await kernel.value(code);
  expect((await shown).content.name).toBe("stderr");
  expect(await kernel.value("1 + 1")).toBe("2");
});
