import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import type { KernelClient } from "../support/jupyter-client.js";
import { withKernel, writeFiles } from "./shared-kernel.js";

let kernel: KernelClient;
const write = (files: Record<string, string>) => writeFiles(kernel.folder, files);
withKernel((started) => {
  kernel = started;
  write({
    "lib.ts":
      "export interface Shape { n: number }\nexport const n: number = 1;\nexport function fail(): never {\n  throw new Error('no');\n}",
    "folder/index.ts": "import data from '../data.json'; export default data.name;",
    "data.json": '\uFEFF{ "name": "x", "size": 2 }',
    "plan #1 50%.ts": "export default 8;",
    "common.cjs": "module.exports = { ['dyn' + 'amic']: 3, fixed: 4 };",
    "node_modules/esm/package.json": '{ "name": "esm", "type": "module", "exports": { "import": "./index.js" } }',
    "node_modules/esm/index.js":
      "export const waited = await Promise.resolve(5); export let live = 0; export const up = () => live++;",
    "node_modules/cjs/index.js": "module.exports = Object.assign(() => 6, { extra: 7 });",
  });
});

test.each([
  ["import { n } from './lib'; n", "1"],
  ["import { n, type Shape } from './lib.ts'; ({ n } satisfies Shape)", "{ n: 1 }"],
  ["import { Shape } from './lib.js'; import * as lib from './lib.js'; lib.n as Shape['n']", "1"],
  ["import eight from './plan #1 50%'; eight", "8"],
  ["import name from './folder'; name", "'x'"],
  ["import data, { size } from './data.json'; [data.name, size]", "[ 'x', 2 ]"],
  ["import data from './data.json' with { type: 'json' }; data.size", "2"],
  ["import common, { fixed } from './common.cjs'; [Object.keys(common).length, fixed]", "[ 2, 4 ]"],
  ["import { waited } from 'esm'; waited", "5"],
  ["import { live, up } from 'esm'; up(); live", "1"],
  ["(await import('esm')).waited", "5"],
  ["import six, { extra } from 'cjs'; six() + extra", "13"],
  ["import seven = require('cjs'); seven.extra + require('./common.cjs').dynamic", "10"],
  ["import { basename } from 'node:path'; basename('a/b')", "'b'"],
  ["import.meta.dirname === process.cwd() && __dirname === process.cwd()", "true"],
])("%s", async (code, expected) => {
  expect(await kernel.value(code)).toBe(expected);
});

test("imported names and types reach later cells", async () => {
  expect(
    await kernel.value("import { n as one, Shape } from './lib'", "const shape: Shape = { n: one }", "shape.n"),
  ).toBe("1");
  expect((await kernel.execute("one.length")).error).toContain("does not exist on type 'number'");
});

test("a module keeps its state until it, or a file it imports, is edited", async () => {
  write({
    "outer.ts": "export { inner } from './inner'; export const state: number[] = [];",
    "inner.ts": "export const inner = 1;",
  });
  const cell = "import { inner, state } from './outer'; [inner, state.push(0)]";
  expect(await kernel.value(cell, cell)).toBe("[ 1, 2 ]");
  write({ "inner.ts": "export const inner = 'two';" });
  expect(await kernel.value(cell)).toBe("[ 'two', 1 ]");
  expect(await kernel.value("inner.length")).toBe("3");
});

test("edited CommonJS and JSON reload too", async () => {
  const cell = "import c from './c.cjs'; import j from './j.json'; [c, require('./c.cjs'), j]";
  write({ "c.cjs": "module.exports = require('./d.cjs');", "d.cjs": "module.exports = 1;", "j.json": "[1]" });
  expect(await kernel.value(cell)).toBe("[ 1, 1, [ 1 ] ]");
  write({ "d.cjs": "module.exports = 22;", "j.json": "[33]" });
  expect(await kernel.value(cell)).toBe("[ 22, 22, [ 33 ] ]");
});

test("errors in a file point into it", async () => {
  expect((await kernel.execute("import { fail } from './lib'; fail()")).error).toContain("lib.ts:4:9");
  write({ "wrong.ts": "\nexport const wrong: string = 1;" });
  expect((await kernel.execute("import { wrong } from './wrong'")).error).toContain("wrong.ts:2:14");
});

test("a missing package names the fix, and %npm install makes it usable in the same cell", async () => {
  expect((await kernel.execute("import late from 'late'")).error).toContain("%npm install late");
  write({ "source/package.json": '{ "name": "late", "version": "1.0.0" }', "source/index.js": "module.exports = 8;" });
  expect(await kernel.value("%npm install --offline ./source\nimport late from 'late'; late")).toBe("8");
});

test("a file that was missing is found once it is written, by the same cell", async () => {
  write({ "uses.ts": "export { absent } from './absent';" });
  for (const cell of ["import { absent } from './absent'; absent", "import { absent } from './uses'; absent"]) {
    rmSync(join(kernel.folder, "absent.ts"), { force: true });
    expect((await kernel.execute(cell)).error).toContain("Cannot find module './absent'");
    write({ "absent.ts": "export const absent = 9;" });
    expect(await kernel.value(cell)).toBe("9");
  }
});
