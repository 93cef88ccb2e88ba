import { execFile, execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { findPython } from "#cli/python";
import { REDROCK } from "../support/jupyter-client.js";
import { writeNotebook } from "../support/notebook-file.js";

const folder = mkdtempSync(join(tmpdir(), "redrock cli "));
const at = (...parts: string[]) => join(folder, ...parts);
const read = (name: string) => readFileSync(at(name), "utf8");
afterAll(() => rmSync(folder, { recursive: true }));

function redrock(args: string[], env = {}) {
  return new Promise<{ status: unknown; stdout: string; stderr: string }>((resolve) => {
    execFile(
      process.execPath,
      [REDROCK, ...args],
      { cwd: folder, env: { ...process.env, ...env } },
      (error, stdout, stderr) => resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

describe("run", () => {
  test("saves each kind of output, with no Python, from the notebook's folder", async () => {
    mkdirSync(at("inner"));
    writeFileSync(at("inner", "points.csv"), "lon,lat\n1,2\n3,4\n");
    writeNotebook(at("inner", "a.ipynb"), [
      { markdown: "# Title" },
      "console.log('gone'); clearOutput({ wait: true }); console.log(1); console.log(2); const d = display('old')",
      "d.update(3); setInterval(() => {}, 1000); await sedona.open('points.csv').count()",
      { code: "throw new Error('expected')", tags: ["raises-exception"] },
      "widgets.slider({ value: 4 })",
      "plot(sedona.open('points.csv'))",
    ]);
    const { status, stderr } = await redrock(["run", join("inner", "a.ipynb"), "-o", "out.ipynb"], { PATH: "" });
    expect([status, stderr]).toEqual([0, ""]);
    const { cells } = JSON.parse(read("out.ipynb"));
    expect(cells.map((cell) => cell.execution_count)).toEqual([undefined, 1, 2, 3, 4, 5]);
    expect(cells[1].outputs).toEqual([
      { output_type: "stream", name: "stdout", text: "1\n2\n" },
      { output_type: "display_data", data: { "text/plain": "3" }, metadata: {} },
    ]);
    expect(cells[2].outputs).toEqual([
      { output_type: "execute_result", data: { "text/plain": "2" }, metadata: {}, execution_count: 2 },
    ]);
    expect(cells[3].outputs).toMatchObject([{ output_type: "error", evalue: "expected" }]);
    expect(cells[4].outputs[0].data).toEqual({ "text/plain": "IntSlider: 4" });
    expect(cells[5].outputs[0].data["image/png"]).toMatch(/^iVBOR/);
  });

  test("stops at a failing cell with status 1, and keeps text as text in its page", async () => {
    writeFileSync(at("dot.svg"), "<svg/>");
    writeNotebook(at("b.ipynb"), [
      { markdown: "**bold** ![dot](dot.svg)" },
      "console.log('<script>')",
      "const n: number = 'x'",
      "console.log('never ' + 1)",
    ]);
    const { status, stdout, stderr } = await redrock(["run", "b.ipynb", "-o", "b.html"]);
    expect([status, stdout]).toEqual([1, "<script>\n"]);
    expect(stderr).toMatch(/not assignable.*Cell 3 of 4 failed/s);
    expect(read("b.html")).toMatch(
      /<strong>bold<\/strong> <img src="data:image\/svg\+xml;base64,.*&#60;script&#62;.*not assignable/s,
    );
    expect(read("b.html")).not.toMatch(/<script|never 1/);
  });

  test.each(["await new Promise(() => {})", "process.exit(0)"])("does not call %s a success", async (code) => {
    writeNotebook(at("c.ipynb"), [code, "1"]);
    expect(await redrock(["run", "c.ipynb"])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("did not finish"),
    });
  });
});

test.each([
  [["run"], "Usage: redrock run"],
  [["run", "missing.ipynb"], "no such file"],
  [["run", "."], "it is a folder"],
  [["run", "text.ipynb"], "not JSON"],
  [["run", "python.ipynb"], "written in python"],
  [["run", "bom.ipynb", "-o", "out.pdf"], "must end in .ipynb or .html"],
  [["lab", "missing"], "no file or folder"],
  [["install", "--nope"], "Unknown option"],
  [["kernel", "text.ipynb"], "Cannot use the connection file"],
  [["nope"], 'no command "nope"'],
])("%j is refused", async (args, message) => {
  writeFileSync(at("text.ipynb"), "text");
  writeFileSync(at("bom.ipynb"), '\uFEFF{ "cells": [] }');
  writeFileSync(at("python.ipynb"), '{ "cells": [], "metadata": { "kernelspec": { "language": "python" } } }');
  expect(await redrock(args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
});

test("install registers the kernel for the user", async () => {
  expect((await redrock(["install"], { JUPYTER_DATA_DIR: at("data") })).status).toBe(0);
  const spec = JSON.parse(read(join("data", "kernels", "redrock", "kernel.json")));
  expect(spec).toMatchObject({
    argv: [process.execPath, REDROCK, "kernel", "{connection_file}"],
    interrupt_mode: "message",
  });
});

test("lab sets JupyterLab up again when an upgrade of Python has taken its packages", async () => {
  execFileSync(findPython(), ["-m", "venv", "--without-pip", at("upgraded", "python")]);
  writeFileSync(at("upgraded", "python", "redrock-requirements.txt"), "jupyterlab>=4.2,<5\nanywidget>=0.9.13");
  const { stderr } = await redrock(["lab"], { PATH: "", REDROCK_CACHE: at("upgraded") });
  expect(stderr).toMatch(/^Setting up JupyterLab.*needs Python/s);
});

test("doctor passes a sound installation, and names the fix for a bare machine", async () => {
  expect(await redrock(["doctor"])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/ok +DuckDB and its spatial/),
  });
  const { status, stdout } = await redrock(["doctor"], {
    PATH: "",
    REDROCK_CACHE: at("cache"),
    REDROCK_EXTENSIONS: at("none"),
    HOME: at("home"),
  });
  expect([status, stdout]).toEqual([1, expect.stringMatching(/FAIL +DuckDB.*REDROCK_EXTENSIONS.*Install Python/s)]);
});
