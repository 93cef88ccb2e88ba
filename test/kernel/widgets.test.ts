import { expect, test } from "vitest";
import type { KernelClient } from "../support/jupyter-client.js";
import { withKernel } from "./shared-kernel.js";

let kernel: KernelClient;
withKernel((started) => {
  kernel = started;
});

async function open(code: string) {
  const { published, error } = await kernel.execute(code);
  expect(error).toBeUndefined();
  const opened = published.find(({ type }) => type === "comm_open")!;
  const tell = (data: object, buffers: Uint8Array[] = []) =>
    kernel.request("comm_msg", { comm_id: opened.content.comm_id, data }, buffers);
  return { opened, id: opened.content.comm_id, published, tell };
}

test("a widget opens with its buffers, and shows as a view", async () => {
  const state = "{ n: 1, nested: { list: [0, new Uint8Array([1, 2, 3]).subarray(1)] }, top: new Uint16Array([1]) }";
  const { opened, id, published } = await open(`widgets.custom({ esm: 'export default {}', state: ${state} })`);
  expect(opened.metadata).toEqual({ version: "2.1.0" });
  expect(opened.content.data.state).toMatchObject({ _model_name: "AnyModel", n: 1, nested: { list: [0, null] } });
  expect(opened.content.data.state).not.toHaveProperty("top");
  expect(opened.content.data.buffer_paths).toEqual([["nested", "list", 1], ["top"]]);
  expect(opened.buffers.map((buffer) => [...buffer])).toEqual([
    [2, 3],
    [1, 0],
  ]);
  expect(published.at(-1)!.content.data["application/vnd.jupyter.widget-view+json"].model_id).toBe(id);
});

test("state travels both ways, and is echoed", async () => {
  const { tell } = await open(
    "const w = widgets.custom({ esm: '', state: { n: 1, bytes: new Uint8Array() } }), heard: object[] = []; w.onChange((c) => heard.push(c))",
  );
  const { published } = await tell({ method: "update", state: { n: 2 }, buffer_paths: [["bytes"]] }, [
    new Uint8Array([9]),
  ]);
  expect(published[0].content.data).toEqual({ method: "echo_update", state: { n: 2 }, buffer_paths: [["bytes"]] });
  expect(await kernel.value("[heard.length, w.get('n'), w.get('bytes')[0]]")).toBe("[ 1, 2, 9 ]");
  expect((await kernel.execute("w.set({ n: 3 })")).published[1].content.data).toMatchObject({
    method: "update",
    state: { n: 3 },
  });
  expect((await tell({ method: "request_state" })).published[0].content.data.state).toMatchObject({ n: 3, _esm: "" });
});

test("a message reaches a cell that is waiting for it, and a large buffer comes back whole", async () => {
  const { tell } = await open("const echo = widgets.custom({ esm: '' })");
  const waiting = kernel.printed("waiting");
  const running = kernel.execute(
    "console.log('waiting'); await new Promise((done) => echo.onMessage((content, buffers) => { echo.send(content, buffers); done(content) }))",
  );
  await waiting;
  const bytes = Buffer.alloc(20_000_000, "abc");
  const { published } = await tell({ method: "custom", content: "click" }, [bytes]);
  expect(published[0].buffers[0].equals(bytes)).toBe(true);
  expect((await running).result).toBe("'click'");
});

test("controls use the standard models, and keep their values typed", async () => {
  const { opened, tell } = await open(
    "const pick = widgets.dropdown({ options: [10, 20] }); pick.onChange(() => { throw new Error('in listener') })",
  );
  expect(opened.content.data.state).toMatchObject({
    _model_name: "DropdownModel",
    _options_labels: ["10", "20"],
    index: 0,
  });
  const shown = kernel.printed("in listener");
  await tell({ method: "update", state: { index: 1 } });
  await shown;
  expect(await kernel.value("pick.value")).toBe("20");
  expect((await kernel.execute("pick.value = 30")).error).toContain("not assignable");
  expect((await kernel.execute("widgets.slider({ max: 5, value: 6 })")).error).toContain("outside the slider's range");
});

test("a control shows the value that it holds", async () => {
  const stateOf = async (code) => (await open(code)).opened.content.data.state;
  expect((await stateOf("widgets.slider({ max: 1e-5, step: 1e-7 })")).readout_format).toBe(".7f");
  expect((await stateOf("widgets.dropdown({ options: [{ k: 1 }, 'two'] })"))._options_labels).toEqual([
    "{ k: 1 }",
    "two",
  ]);
  expect((await kernel.execute("widgets.slider().value = 2.5")).error).toContain("whole numbers");
});

test("a page that reloads gets every open model, and no closed one", async () => {
  const { id } = await open("widgets.custom({ esm: '', state: { bytes: new Uint8Array([7]) } })");
  const closed = await open("widgets.checkbox().close()");
  await kernel.request("comm_open", { comm_id: "control", target_name: "jupyter.widget.control", data: {} });
  const { content, buffers } = (
    await kernel.request("comm_msg", { comm_id: "control", data: { method: "request_states" } })
  ).published[0];
  expect(content.data.states[id]).toMatchObject({
    model_name: "AnyModel",
    model_module: "anywidget",
    state: { _esm: "" },
  });
  expect(content.data.buffer_paths.at(-1)).toEqual([id, "state", "bytes"]);
  expect([...buffers.at(-1)!]).toEqual([7]);
  const { comms } = (await kernel.request("comm_info_request", { target_name: "jupyter.widget" })).reply;
  expect(Object.keys(comms)).toEqual(Object.keys(content.data.states));
  expect(comms).not.toHaveProperty(closed.id);
});

test("a comm to an unknown target is closed", async () => {
  const { published } = await kernel.request("comm_open", { comm_id: "x", target_name: "unknown", data: {} });
  expect(published).toMatchObject([{ type: "comm_close", content: { comm_id: "x" } }]);
});
