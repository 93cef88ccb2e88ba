// `redrock run`: a session in this process, with a notebook file in the place of Jupyter.
import { mkdirSync, renameSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, extname, resolve } from "node:path";
import { parseArgs, stripVTControlCharacters } from "node:util";
import { offlineWidget } from "../../kernel/comms/offline-widget.js";
import { createInterruptFlag } from "../../kernel/protocol/interrupt-flag.js";
import { Session } from "../../kernel/session/session.js";
import { KERNEL_NAME, KERNEL_TITLE, LANGUAGE_INFO, sessionSettings } from "../session-settings.js";
import { hasTag, type Notebook, readNotebook, textOf } from "./notebook-file.js";
import { type Echo, Recorder } from "./recorder.js";

const USAGE = "Usage: redrock run NOTEBOOK [-o OUT.ipynb or OUT.html]";

/** The process's own streams, as they are before a session takes them over. */
function terminal(): { echo: Echo; flush(): Promise<unknown> } {
  const { stdout, stderr } = process;
  const write = { stdout: stdout.write.bind(stdout), stderr: stderr.write.bind(stderr) };
  const coloured = { stdout: stdout.isTTY, stderr: stderr.isTTY };
  // A reader that has gone, such as `head`, does not stop the run.
  for (const stream of [stdout, stderr]) stream.on("error", () => {});
  return {
    echo: (name, text) => void write[name](coloured[name] ? text : stripVTControlCharacters(text)),
    flush: () => Promise.all(Object.values(write).map((send) => new Promise((done) => send("", done)))),
  };
}

/** Returns the function that saves the notebook. Whatever is wrong with `path` shows now, before the cells run. */
async function saverFor(notebook: Notebook, path: string, source: string): Promise<() => void> {
  const format = extname(path).toLowerCase();
  if (format !== ".ipynb" && format !== ".html") throw new Error(`The output must end in .ipynb or .html: ${path}`);
  if (statSync(path, { throwIfNoEntry: false })?.isDirectory()) throw new Error(`The output is a folder: ${path}`);
  mkdirSync(dirname(path), { recursive: true });
  const page = format === ".html" ? await import("./html-page.js") : undefined;
  return () => {
    const text = page?.notebookToHtml(notebook, basename(source, extname(source)), dirname(source));
    // The output may be the notebook itself, which a failed write must not destroy.
    writeFileSync(`${path}.${process.pid}.tmp`, text ?? `${JSON.stringify(notebook, null, 1)}\n`);
    renameSync(`${path}.${process.pid}.tmp`, path);
  };
}

function prepare(notebook: Notebook): void {
  const kernelspec = { name: KERNEL_NAME, display_name: KERNEL_TITLE, language: LANGUAGE_INFO.name };
  const { widgets: _stale, ...metadata } = notebook.metadata ?? {};
  notebook.metadata = { kernelspec, ...metadata, language_info: LANGUAGE_INFO };
  for (const cell of notebook.cells) {
    if (cell.cell_type === "code") Object.assign(cell, { outputs: [], execution_count: null });
  }
}

/** Runs the cells until one fails, and returns the exit status. */
async function runCells(notebook: Notebook, session: Session, recorder: Recorder, echo: Echo): Promise<number> {
  for (const [index, cell] of notebook.cells.entries()) {
    const code = textOf(cell.source);
    if (cell.cell_type !== "code" || code.trim() === "" || hasTag(cell, "skip-execution")) continue;
    recorder.begin(cell);
    cell.execution_count = session.executionCount + 1;
    const failure = await session.execute(code);
    if (!failure || hasTag(cell, "raises-exception")) continue;
    echo("stderr", `${failure.traceback.join("\n")}\nredrock: Cell ${index + 1} of ${notebook.cells.length} failed.\n`);
    return 1;
  }
  return 0;
}

export async function runNotebookCommand(args: string[]): Promise<never> {
  const { values, positionals } = parseArgs({
    args,
    allowPositionals: true,
    options: { output: { type: "string", short: "o" } },
  });
  if (positionals.length !== 1) throw new Error(USAGE);
  const source = resolve(positionals[0]!);
  const notebook = readNotebook(source);
  const save = values.output === undefined ? undefined : await saverFor(notebook, resolve(values.output), source);
  prepare(notebook);
  process.chdir(dirname(source));

  const { echo, flush } = terminal();
  // With widgets to open, a map is a picture. Without, it is a whole page of its own, which an HTML file wants.
  const recorder = new Recorder(echo, /\.html$/i.test(values.output ?? "") ? undefined : offlineWidget);
  const session = new Session(sessionSettings(), recorder, createInterruptFlag());
  const endedEarly = (status: number): void => {
    save?.();
    echo(
      "stderr",
      "redrock: The notebook did not finish: a cell ended the process, or waits for something that cannot happen.\n",
    );
    process.exitCode = status || 1;
  };
  process.on("exit", endedEarly);
  const status = await runCells(notebook, session, recorder, echo);
  process.off("exit", endedEarly);
  save?.();
  await flush();
  // Timers and servers that cells left behind would keep the process alive.
  process.exit(status);
}
