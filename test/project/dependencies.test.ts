import { readFileSync } from "node:fs";
import { isBuiltin } from "node:module";
import ts from "typescript";
import { expect, test } from "vitest";
import { filesUnder } from "./manual.js";

const { dependencies } = JSON.parse(readFileSync("package.json", "utf8"));
const sources = filesUnder(["dist"], ".js")
  .filter((file) => !file.startsWith("dist/assets/"))
  .map((file) => readFileSync(file, "utf8"));

test("the built code imports only what a user's install has", () => {
  const packages = sources
    .flatMap((text) => ts.preProcessFile(text, true, true).importedFiles.map(({ fileName }) => fileName))
    .filter((name) => !name.startsWith(".") && !isBuiltin(name))
    .map((name) => /^(@[^/]+\/)?[^/]+/.exec(name)[0]);
  expect(packages).toContain("zeromq");
  // tslab is asked for only where it is the running kernel.
  expect([...new Set(packages)].filter((name) => !(name in dependencies) && name !== "tslab")).toEqual([]);
});

test("the built code names every dependency", () => {
  const isNamed = (name) => sources.some((text) => new RegExp(`["\`]${name}["/]`).test(text));
  expect(Object.keys(dependencies).filter((name) => !name.startsWith("@types/") && !isNamed(name))).toEqual([]);
});

test("the lock file names no registry", () => {
  const { packages } = JSON.parse(readFileSync("package-lock.json", "utf8"));
  expect(Object.keys(packages).filter((path) => "resolved" in packages[path])).toEqual([]);
});
