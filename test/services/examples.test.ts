// Compiles every example of the manual and of hover comments, and runs it as a cell beside the sample data.
import { cpSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import ts from "typescript";
import { afterAll, expect, test } from "vitest";
import { built, exportsOf, strictProgram } from "../project/declarations.js";
import { type Example, examplesOfPage, hoverExamples, pages } from "../project/manual.js";
import { writeNotebook } from "../support/notebook-file.js";
import { runNotebook } from "../support/run-notebook.js";

const scratch = mkdtempSync(join(tmpdir(), "redrock-examples-"));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));
const data = join(scratch, "data");
cpSync(join("notebooks", "data"), data, { recursive: true });

const ofPages = pages.map((page) => [page, examplesOfPage(page)]).filter(([, examples]) => examples.length > 0);
const ofHovers = hoverExamples();
const IMPORT = /^import\b[^;]*;/gm;

/** What a cell has without an import: the module that gives each name. */
function namesInScope() {
  const files = ["index.d.ts", "cli/notebook-globals.d.ts", "kernel/api/index.d.ts"].map(built);
  const program = strictProgram(files);
  return files.flatMap((file) => exportsOf(program, file).map(({ name }) => [name, file.replace(/d\.ts$/, "js")]));
}

/** The lines of one module, each with its example's place. A block is nested in those before it, so it sees their names. */
function moduleOf(examples: Example[], scope) {
  const linesOf = (text, place) => text.split("\n").map((line) => ({ line, place }));
  const imports = new Map(
    examples.flatMap(({ code, place }) => (code.match(IMPORT) ?? []).map((text) => [text, place])),
  );
  const wordsOf = (texts) => new Set(texts.join(" ").match(/\w+/g));
  const [used, imported] = [wordsOf(examples.map(({ code }) => code)), wordsOf([...imports.keys()])];
  const given = scope.filter(([name]) => used.has(name) && !imported.has(name));
  return [
    ...given.map(([name, file]) => ({ line: `import { ${name} } from ${JSON.stringify(file)};` })),
    ...[...imports].flatMap(([text, place]) => linesOf(text, place)),
    ...examples.flatMap(({ code, place }) => linesOf(`{\n${code.replace(IMPORT, "")}`, place)),
    { line: `${"}".repeat(examples.length)} export {};` },
  ];
}

function typeErrors(groups: Example[][]) {
  const scope = namesInScope();
  const modules = groups.map((examples, i) => ({ file: join(scratch, `${i}.mts`), lines: moduleOf(examples, scope) }));
  for (const { file, lines } of modules) writeFileSync(file, lines.map(({ line }) => line).join("\n"));
  const program = strictProgram(modules.map(({ file }) => file));
  return modules.flatMap(({ file, lines }) => {
    const source = program.getSourceFile(file);
    return [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)].map((error) => {
      const { place } = lines[source.getLineAndCharacterOfPosition(error.start).line];
      return `${place}: ${ts.flattenDiagnosticMessageText(error.messageText, " ")}`;
    });
  });
}

async function runErrors(examples: Example[]) {
  const folder = mkdtempSync(join(scratch, "run-"));
  symlinkSync(data, join(folder, "data"), "junction");
  const runnable = examples.filter(({ runs }) => runs);
  const sources = runnable.map(({ code }) => ({ code: `// @ts-nocheck\n${code}`, tags: ["raises-exception"] }));
  const cells = await runNotebook(writeNotebook(join(folder, "examples.ipynb"), sources), folder);
  return cells.flatMap(({ outputs }, i) =>
    outputs.filter(({ ename }) => ename).map(({ evalue }) => `${runnable[i].place}: ${evalue}`),
  );
}

const SLOW = { timeout: 600_000 };
const planted = (code) => ({ place: "planted", code, runs: true });

test("every example compiles", SLOW, () => {
  expect(ofHovers.length).toBeGreaterThan(300);
  const groups = [...ofPages.map(([, examples]) => examples), ...ofHovers.map((example) => [example])];
  expect(typeErrors([...groups, [planted("sedona.nothing();")]])).toEqual([expect.stringMatching(/^planted.*nothing/)]);
});

test.each(ofPages.filter(([, examples]) => examples.some(({ runs }) => runs)))("%s runs", SLOW, async (_, examples) => {
  expect(await runErrors(examples)).toEqual([]);
});

/** Gives an example a scope, a session and a folder of its own, so that it cannot lean on another's. */
function apart(example: Example): Example {
  const code = `${(example.code.match(IMPORT) ?? []).join("")}
    await (async (sedona) => {
      process.chdir(require("node:fs").mkdtempSync(${JSON.stringify(join(scratch, "hover-"))}));
      require("node:fs").symlinkSync(${JSON.stringify(data)}, "data", "junction");
      {\n${example.code.replace(IMPORT, "")}\n}
    })(sedona.newSession());`;
  return { ...example, code };
}

test("every hover example runs", SLOW, async () => {
  const examples = [...ofHovers, planted('sedona.table("nothing").show();')];
  expect(await runErrors(examples.map(apart))).toEqual([expect.stringMatching(/^planted.*nothing/)]);
});
