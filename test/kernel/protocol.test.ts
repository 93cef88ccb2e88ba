import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { fuzzing } from "../support/fuzz.js";
import type { KernelClient } from "../support/jupyter-client.js";
import { withKernel } from "./shared-kernel.js";

let kernel: KernelClient;
withKernel((started) => {
  kernel = started;
});

const header = (msg_id: string, msg_type = "execute_request") => ({ msg_id, msg_type });

test("a forged or replayed message is dropped", async () => {
  await kernel.value("let runs = 0");
  const frames = kernel.frames(header("once"), { code: "runs++" });
  for (const signature of ["", "0".repeat(64), frames[1].toUpperCase()])
    kernel.sendFrames("shell", frames.with(1, signature));
  kernel.sendFrames("shell", frames.with(5, JSON.stringify({ code: "runs += 10" })));
  expect(await kernel.value("runs")).toBe("0");
  for (const channel of ["shell", "shell", "control"] as const) kernel.sendFrames(channel, frames);
  expect(await kernel.value("runs")).toBe("1");
  await expect.poll(() => kernel.log, { timeout: 60_000 }).toMatch(/signature is wrong.*received before/s);
});

test.each([
  ["too few frames", () => ["<IDS|MSG>", "x"], "lacks some of its frames"],
  ["broken JSON", () => kernel.frames(header("a"), "{"), "JSON"],
  ["content that is no object", () => kernel.frames(header("b"), "[]"), "content is not an object"],
  ["no type", () => kernel.frames({ msg_id: "c" }, {}), "lacks msg_id or msg_type"],
  ["deep nesting", () => kernel.frames(header("d"), `{"a":${"[".repeat(9999)}${"]".repeat(9999)}}`), "nests over"],
  ["an unknown type", () => kernel.frames(header("e", "nope"), {}), "does not know this type"],
])("a message with %s is logged and skipped", async (_, frames, reason) => {
  kernel.sendFrames("shell", frames());
  expect(await kernel.value("1")).toBe("1");
  await expect.poll(() => kernel.log, { timeout: 60_000 }).toContain(reason);
});

test.skipIf(process.platform !== "linux")("the sockets listen on the connection file's address only", () => {
  const sockets = ["tcp", "tcp6"].flatMap((table) => readFileSync(`/proc/net/${table}`, "utf8").split("\n"));
  const listening = sockets.map((line) => line.trim().split(/\s+/)).filter((fields) => fields[3] === "0A");
  const ours = listening
    .map((fields) => fields[1].split(":"))
    .filter(([, port]) => kernel.ports.includes(Number.parseInt(port, 16)));
  expect(ours.map(([address]) => address)).toEqual(Array(5).fill("0100007F"));
});

test("random frames never stop the kernel", async () => {
  const frame = fc.oneof(fc.uint8Array(), fc.json(), fc.constant("<IDS|MSG>"));
  const channel = fc.constantFrom("shell", "control", "stdin");
  for (const [to, frames] of fc.sample(
    fc.tuple(channel, fc.array(frame, { minLength: 1, maxLength: 9 })),
    fuzzing(400),
  )) {
    kernel.sendFrames(to, frames);
  }
  expect(await kernel.value("2")).toBe("2");
});

test("signed requests with random content are all answered, and pollute nothing", async () => {
  const { published } = await kernel.execute("const fuzzed = widgets.custom({ esm: '', state: { a: {} } })");
  const types = ["execute", "complete", "inspect", "is_complete", "history", "comm_info"].map(
    (name) => `${name}_request`,
  );
  const mostly = <T>(likely: fc.Arbitrary<T>) =>
    fc.oneof({ arbitrary: likely, weight: 4 }, fc.jsonValue({ maxDepth: 2 }));
  const tokens = [
    "{",
    "}",
    "(",
    "`",
    "${",
    "const ",
    "x",
    ".",
    "=",
    "\n",
    "await ",
    "import ",
    "class ",
    "<",
    "%time ",
    "'",
    "🌍",
    ":",
    "enum ",
    "export ",
  ];
  const key = fc.constantFrom("a", "__proto__", "constructor", "prototype", "polluted", 0);
  const data = fc.record({
    method: mostly(fc.constantFrom("update", "custom", "request_state")),
    state: mostly(fc.constant({ a: {} })),
    buffer_paths: mostly(fc.array(fc.array(key, { maxLength: 3 }), { maxLength: 1 })),
  });
  const content = fc.record(
    {
      code: fc.oneof(
        { arbitrary: fc.array(fc.constantFrom(...tokens)).map((all) => all.join("")), weight: 6 },
        fc.integer(),
        fc.constant(null),
      ),
      cursor_pos: mostly(fc.integer({ min: -2, max: 30 })),
      hist_access_type: mostly(fc.constantFrom("tail", "range", "search")),
      n: fc.jsonValue(),
      pattern: fc.jsonValue(),
      comm_id: mostly(fc.constant(published[1].content.comm_id)),
      target_name: mostly(fc.constant("jupyter.widget")),
      data: mostly(data),
    },
    { requiredKeys: ["code", "comm_id", "data"] },
  );
  const message = fc.tuple(fc.constantFrom(...types, "comm_msg", "comm_msg", "comm_open"), content);
  for (const [type, sent] of fc.sample(message, fuzzing(200))) {
    const { reply } = await kernel.request(type, { ...sent, stop_on_error: false }, [new Uint8Array(1)]);
    if (type.endsWith("_request")) expect(reply.status).toMatch(/^(ok|error|complete|incomplete|invalid)$/);
    expect(JSON.stringify([reply.evalue, reply.traceback, sent.code])).not.toMatch(
      /Debug Failure|Cannot read properties/,
    );
  }
  expect(await kernel.value("['a', 'polluted', 0].some((key) => key in {})")).toBe("false");
});
