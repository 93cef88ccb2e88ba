import { describe, expect, test } from "vitest";
import type { KernelClient } from "../support/jupyter-client.js";
import { withKernel } from "./shared-kernel.js";

let kernel: KernelClient;
withKernel((started) => {
  kernel = started;
});

// biome-ignore-start lint/suspicious/noTemplateCurlyInString: these are cells' source
test.each([
  ["a shared let", ["let n = 1; function bump() { return ++n }", "n += 10", "bump()"], "12"],
  ["a let that a function changed", ["let m = 1; const twice = () => { m *= 2 }", "twice(); m"], "2"],
  ["redeclaring with another type", ["const r = 1", "const r = 'one'", "r.toUpperCase()"], "'ONE'"],
  ["a function seeing a redeclared name", ["const k = 1; function getK() { return k }", "const k = 2", "getK()"], "2"],
  [
    "redeclaring from the earlier value",
    ["const s = [1, 2]", "const s = s.map((s) => `${s}!`)", "const s = { s }", "s.s[1].length"],
    "2",
  ],
  [
    "destructuring",
    ["const { a, b = a + 1, ...rest } = { a: 1, b: undefined, c: 3 }, [d] = [4]", "[a, b, rest, d]"],
    "[ 1, 2, { c: 3 }, 4 ]",
  ],
  [
    "destructuring assignment",
    ["let p = 0, q = 0", "({ p, q = 5 } = { p: 1, q: undefined }); [p, q] = [q, p]; ({ p, q })"],
    "{ p: 5, q: 1 }",
  ],
  ["shadowing", ["const v = 1", "[((v: number) => v)(2), { v: 3 }.v, v]"], "[ 2, 3, 1 ]"],
  ["var", ["for (var i = 0; i < 3; i++) {} var w = i", "i++; [i, w]"], "[ 4, 3 ]"],
  [
    "hoisting and overloads",
    [
      "const h = over(1); function over(x: number): number; function over(x: string): string; function over(x: unknown) { return x }",
      "[h, over('a').length]",
    ],
    "[ 1, 1 ]",
  ],
  ["a call without this", ["function self(this: unknown) { return this }", "typeof self()"], "'undefined'"],
  [
    "classes",
    [
      "class A { static one = new A(); #x = 1; constructor(readonly y = 2) {} get x() { return this.#x } }",
      "class B extends A {}",
      "[new B().x, A.one.y, new B() instanceof A]",
    ],
    "[ 1, 2, true ]",
  ],
  [
    "enums and namespaces",
    [
      "enum E { X, Y } const enum C { Z = 5 } namespace N { export const z = C.Z; export const y = z + 1 }",
      "[E[E.Y], C.Z, N.y]",
    ],
    "[ 'Y', 5, 6 ]",
  ],
  [
    "types across cells",
    ["interface P { x: number } type Q = P[]", "const ps: Q = [{ x: 1 }] satisfies Q", "ps[0].x"],
    "1",
  ],
  [
    "a type that cannot be named",
    ["const hidden = (() => { class H { private t = 1; next = this as H; u = 2 } return new H() })()", "hidden.next.u"],
    "2",
  ],
  ["export", ["export const ex = 1; export function fx() { return ex } const ey = 2; export { ey }", "fx() + ey"], "3"],
  ["global declarations", ["declare global { var answer: number } globalThis.answer = 42", "answer"], "42"],
  ["nested await", ["await (await Promise.resolve({ f: async () => 7 })).f()"], "7"],
  ["await in expressions", ["const aw = [await 1, `${await 2}`, (await { z: 3 }).z]; aw"], "[ 1, '2', 3 ]"],
  [
    "for await",
    ["async function* gen() { yield 1; yield 2 }", "let sum = 0; for await (const x of gen()) sum += x; sum"],
    "3",
  ],
  ["a promise as the last value", ["Promise.resolve(5)"], "5"],
  ["a value with a then method", ["({ then() {} })"], "{ then: [Function: then] }"],
  [
    "using",
    ["const seen: string[] = []; using u = { [Symbol.dispose]() { seen.push('closed') } }; seen.push('open')", "seen"],
    "[ 'open', 'closed' ]",
  ],
  ["toSorted", ["[2, 1].toSorted()"], "[ 1, 2 ]"],
  ["a bare object", ["{ a: 1, b: 'x' }"], "{ a: 1, b: 'x' }"],
  ["a bare object after statements", ["const o = 1\n{ o, 'p q': { r: 2 } }; // note"], "{ o: 1, 'p q': { r: 2 } }"],
  ["a block", ["let bl = 0; { bl = 1 }", "{ if (bl) { bl++ } }", "bl"], "2"],
  ["labelled loops", ["let c = 0; outer: for (const x of [1, 2]) for (;;) { c += x; continue outer } c"], "3"],
  [
    "a name that hides a global",
    ["const Map = 1, process = 2", "[Map, process, typeof globalThis.Map]"],
    "[ 1, 2, 'function' ]",
  ],
  [
    "a function as text",
    [
      "function loop() { let t = 0; for (const x of [1, 2]) t += x; return t }",
      "require('node:vm').runInNewContext(`(${loop})()`)",
    ],
    "3",
  ],
  ["a negation", ["const yes = true", "!yes"], "false"],
  ["text that looks like a magic", ["`\n!ls -l\n%time x\n`.length"], "16"],
  ["@ts-nocheck", ["// @ts-nocheck\nconst loose: number = 'x'; loose"], "'x'"],
  ["an empty cell", ["", "// nothing"], undefined],
])("%s", async (_, cells, expected) => {
  expect(await kernel.value(...cells)).toBe(expected);
});
// biome-ignore-end lint/suspicious/noTemplateCurlyInString: these are cells' source

describe("errors", () => {
  test("a type error points into the cell, which does not run", async () => {
    await kernel.value("const count = 1");
    const { error, stdout, reply } = await kernel.execute("console.log('ran');\nconst text: string = count");
    expect(stdout).toBe("");
    expect(reply).toMatchObject({ status: "error", ename: "TypeError" });
    expect(error).toBe(
      `TypeError TS2322: Type 'number' is not assignable to type 'string'.\nCell [${reply.execution_count}]:2:7\n  const text: string = count\n        ^^^^`,
    );
    expect((await kernel.execute("text")).error).toContain("Cannot find name 'text'");
  });

  test.each([
    ["function loose(x) { return x }", "implicitly has an 'any' type"],
    ["[1].find((x) => x > 1).toFixed()", "possibly 'undefined'"],
    ["count = 2", "it is a constant"],
    ["const broken = (", "SyntaxError"],
    ["%nope", "There is no magic %nope"],
    ["throw 'text'", "Uncaught: text"],
    ["throw new Error('outer', { cause: new Error('inner') })", "Caused by Error: inner"],
    [`${"[".repeat(20_000)}${"]".repeat(20_000)}`, "nests too deeply"],
  ])("case %#", async (code, message) => {
    await kernel.value("const count = 1");
    expect((await kernel.execute(code)).error).toContain(message);
  });

  test("a stack points into each cell as it was written", async () => {
    const first = await kernel.execute(
      "interface Gap {\n}\nfunction fail(x: number): Gap {\n  throw new RangeError('bad ' + x);\n}",
    );
    const { error, reply } = await kernel.execute("type T = 1;\nawait 0; const z: Gap = fail(3)");
    const [one, two] = [first.reply.execution_count, reply.execution_count];
    expect(reply).toMatchObject({ ename: "RangeError", evalue: "bad 3" });
    expect(error).toContain("  throw new RangeError('bad ' + x);\n");
    expect(error).toContain(`at fail (Cell [${one}]:4:9)\n    at Cell [${two}]:2:25`);
    expect(await kernel.value("let st; try { fail(1) } catch (e) { st = (e as Error).stack } st")).toContain(
      `Cell [${one}]:4:9`,
    );
  });

  test("an error from elsewhere points at the await that met it", async () => {
    const { error } = await kernel.execute("1;\nawait require('node:fs/promises').readFile('missing.txt')");
    expect(error).toMatch(/ENOENT.*\nCell \[\d+\]:2:1/);
  });

  test("a cell that fails keeps what it had defined, and no more", async () => {
    await kernel.value("const later = 'old'");
    await kernel.execute("const early = 1; JSON.parse('{'); const later = 2");
    expect(await kernel.value("[early, later.length]")).toBe("[ 1, 3 ]");
  });
});
