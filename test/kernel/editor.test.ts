import { beforeAll, expect, test } from "vitest";
import type { KernelClient } from "../support/jupyter-client.js";
import { withKernel } from "./shared-kernel.js";

let kernel: KernelClient;
withKernel((started) => {
  kernel = started;
});
beforeAll(() =>
  kernel.value(
    "const place = { latitude: 1, longitude: 2 }; let größe = 1",
    "/** Doubles it. */ function double(amount: number, mode: 'fast' | 'slow' = 'fast') { return amount * 2 }",
  ),
);

/** Asks with the cursor where the text has a bar. */
async function ask(type: string, marked: string) {
  const [before, after] = marked.split("|");
  return (await kernel.request(type, { code: before + after, cursor_pos: [...before].length, detail_level: 0 })).reply;
}

test.each([
  ["place.l|", ["latitude", "longitude"], 6],
  ["1 + plac| + 2", ["place"], 4],
  ["grö|", ["größe"], 0],
  ["'🌍🌍'; place.la|", ["latitude"], 12],
  ["double(1, 'f|')", ["fast"], 11],
  ["clearOu|", ["clearOutput"], 0],
  ["%ti|", ["%time"], 0],
  ["%%time\nplace.lo|", ["longitude"], 13],
  ["// plac|", [], 3],
])("completes %j", async (marked, matches, start) => {
  const end = [...marked.split("|")[0]].length;
  expect(await ask("complete_request", marked)).toMatchObject({ matches, cursor_start: start, cursor_end: end });
});

test.each([
  ["double|", /^function double\(amount: number.*\n\nDoubles it\.$/],
  ["dou|ble(1)", /Doubles it/],
  ["'🌍'; double(|", /^double\(amount: number.*\n\nDoubles it\.$/],
  ["parseInt('1', |)", /radix\?: number.*Converts a string/s],
  ["größe|", /^let größe: number$/],
  ["widgets.slider|", /A slider over a range.*Example:/s],
])("describes %j", async (marked, expected) => {
  expect((await ask("inspect_request", marked)).data["text/plain"]).toMatch(expected);
});

test("finds nothing to say of nothing", async () => {
  expect(await ask("inspect_request", " |")).toMatchObject({ status: "ok", found: false });
});

test.each([
  ["1 + 1", "complete"],
  ["{ a: 1, b: 2 }", "complete"],
  ["await (x)", "complete"],
  ["!ls -l", "complete"],
  ["function f() {", "incomplete"],
  ["[1,\n", "incomplete"],
  ["1 +", "incomplete"],
  ["`open", "incomplete"],
  ["/* open", "incomplete"],
  ["'open", "invalid"],
  ["1 ) 2", "invalid"],
])("%j is %s", async (code, status) => {
  expect((await kernel.request("is_complete_request", { code })).reply.status).toBe(status);
});

test("history has a tail, ranges and search", async () => {
  const line = (await kernel.execute("'h1'")).reply.execution_count;
  await kernel.value("'h2'", "'h1'");
  const history = async (request: object) => (await kernel.request("history_request", request)).reply.history;
  expect(await history({ hist_access_type: "tail", n: 1, output: true })).toEqual([[1, line + 2, ["'h1'", "'h1'"]]]);
  expect(await history({ hist_access_type: "range", session: 0, start: line, stop: line + 1 })).toEqual([
    [1, line, "'h1'"],
  ]);
  expect(await history({ hist_access_type: "search", pattern: "*h?'", unique: true })).toEqual([
    [1, line + 1, "'h2'"],
    [1, line + 2, "'h1'"],
  ]);
});
