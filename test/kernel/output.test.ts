import { describe, expect, test } from "vitest";
import type { KernelClient } from "../support/jupyter-client.js";
import { withKernel } from "./shared-kernel.js";

let kernel: KernelClient;
withKernel((started) => {
  kernel = started;
});

const HOST =
  "const host = (globalThis as any)[Symbol.for('redrock.host')], pause = (ms: number) => new Promise<void>((r) => setTimeout(r, ms))";
const outputs = async (code: string) =>
  (await kernel.execute(code)).published
    .slice(1)
    .map(({ type, content }) => [type, content.data ?? content.text ?? content]);

test("every line arrives, in order, in few messages", async () => {
  const { stdout, published } = await kernel.execute("for (let i = 0; i < 50_000; i++) console.log(i)");
  expect(stdout).toBe(Array.from({ length: 50_000 }, (_, i) => `${i}\n`).join(""));
  expect(published.length).toBeLessThan(1000);
});

test("streams, displays and the result keep their order", async () => {
  const code =
    "console.log('a'); console.error('b'); display(1); const e = Buffer.from('é'); process.stdout.write(e.subarray(0, 1)); process.stdout.write(e.subarray(1)); 2";
  expect(await outputs(code)).toEqual([
    ["stream", "a\n"],
    ["stream", "b\n"],
    ["display_data", { "text/plain": "1" }],
    ["stream", "é"],
    ["execute_result", { "text/plain": "2" }],
  ]);
});

test("a display method may be async, and its bytes become base64", async () => {
  const [[type, data]] = await outputs(
    "({ async [Symbol.for('Jupyter.display')]() { return { 'image/png': new Uint8Array([1, 2]) } } })",
  );
  expect([type, data["image/png"], typeof data["text/plain"]]).toEqual(["execute_result", "AQI=", "string"]);
  expect((await kernel.execute("({ [Symbol.for('Jupyter.display')]() { return 5 } })")).error).toContain(
    "must return an object",
  );
});

test("a display method that takes its output can rewrite it from a later cell", async () => {
  const shown = await kernel.execute(
    "let out: any; ({ [Symbol.for('Jupyter.display')](o: unknown) { out = o; return { 'text/plain': 'old' } } })",
  );
  const { type, content } = (await kernel.execute("out.update({ 'text/plain': 'new' })")).published[1];
  expect([type, content.transient]).toEqual(["update_display_data", shown.published[1].content.transient]);
});

test("a display updates, and clearOutput clears", async () => {
  expect(await outputs("const d = display('a'); d.update(2); clearOutput({ wait: true }); d")).toEqual([
    ["display_data", { "text/plain": "'a'" }],
    ["update_display_data", { "text/plain": "2" }],
    ["clear_output", { wait: true }],
  ]);
});

test("tslab's display API works", async () => {
  const code =
    "import { display, newDisplay } from 'tslab'; display.html('<b>'); const n = newDisplay(); n.text('1'); n.png(Buffer.from('x'))";
  expect(await outputs(code)).toEqual([
    ["display_data", { "text/html": "<b>" }],
    ["display_data", { "text/plain": "1" }],
    ["update_display_data", { "image/png": "eA==" }],
  ]);
});

test("input asks on stdin, or says that it cannot", async () => {
  const asked = kernel.next(({ type }) => type === "input_request");
  const running = kernel.execute("await input('Key? ', { password: true })");
  expect((await asked).content).toEqual({ prompt: "Key? ", password: true });
  kernel.send("stdin", "input_reply", { value: "abc" });
  expect((await running).result).toBe("'abc'");
  expect((await kernel.execute("await input()", { allow_stdin: false })).error).toContain("cannot ask");
});

test("a silent request shows nothing, and user expressions are answered", async () => {
  const { published, reply } = await kernel.execute("const u = 2; u", {
    silent: true,
    user_expressions: { a: "u * 2", b: "nope" },
  });
  expect(published).toEqual([]);
  expect(reply.user_expressions).toMatchObject({ a: { data: { "text/plain": "4" } }, b: { status: "error" } });
});

describe("the host", () => {
  test("a cell lasts as long as its tracked work", async () => {
    await kernel.value(HOST);
    const code = "host.track(pause(50).then(() => host.track(pause(50).then(() => console.log('done'))))); 1";
    expect(await outputs(code)).toEqual([
      ["stream", "done\n"],
      ["execute_result", { "text/plain": "1" }],
    ]);
  });

  test("tracked work that rejects fails its cell, unless the cell handles it", async () => {
    await kernel.value(
      HOST,
      "function act() { const w = pause(20).then(() => { throw new Error('lost') }); host.track(w.catch(() => {})); return w.then() }",
    );
    expect((await kernel.execute("act(); 1")).reply).toMatchObject({ status: "error", evalue: "lost" });
    expect(await kernel.value("const p = act(); await pause(100); await p.catch(() => 'caught')")).toBe("'caught'");
  });

  test("slow work shows one bar, which updates in place and then goes", async () => {
    await kernel.value(HOST);
    expect(await outputs("host.progress('quick').done()")).toEqual([]);
    const bars = await outputs(
      "for (const name of ['<a>', 'b']) { const p = host.progress(name); await pause(720); p.update(0.5); await pause(300); p.done() }",
    );
    expect(bars.filter(([type]) => type !== "update_display_data")).toEqual([bars[0]]);
    expect(bars[0][1]["text/html"]).toMatch(/<progress.*&#60;a&#62;/);
    expect(bars.some(([, data]) => data["text/plain"].startsWith("b · 50%"))).toBe(true);
    expect(bars.at(-1)![1]["text/plain"]).toBe("");
  });
});

describe("magics", () => {
  test("%time times its line, and %%time the cell", async () => {
    const line = await kernel.execute("const one = 1\n%time const two = one + 1\ntwo");
    expect([line.stdout, line.result]).toEqual([expect.stringMatching(/^Wall time: [\d.]+ m?s/), "2"]);
    expect((await kernel.execute("%%time\nawait 0\ntwo + 1")).result).toBe("3");
    expect((await kernel.execute("1\n%time two.nope")).error).toMatch(/\]:2:11\n {2}%time two.nope/);
  });

  test("a command runs in the notebook's folder, and its failure fails the cell", async () => {
    expect((await kernel.execute(`console.log('in')\n!node -p "process.cwd()"`)).stdout).toBe(`in\n${kernel.folder}\n`);
    const { stderr, error } = await kernel.execute(
      `!node -e "console.error('why'); process.exit(3)"\nconsole.error('never')`,
    );
    expect([stderr, error]).toEqual(["why\n", "CommandError: The command ended with status 3."]);
  });
});
