import { fileURLToPath } from "node:url";
import { type MimeBundle, publishHost } from "../../host.js";
import { CompilerClient } from "../compiler/client.js";
import type { CompilerSettings } from "../compiler/types.js";
import { BUILTIN_MAGICS } from "./builtin-magics.js";
import { bundleOf, displayMethodOf } from "./bundle.js";
import { captureOutput } from "./capture-output.js";
import { CellRun } from "./cell-run.js";
import { Evaluator, type Result } from "./evaluator.js";
import type { Source } from "./excerpt.js";
import type { Failure } from "./failures.js";
import type { Frontend } from "./frontend.js";
import { History } from "./history.js";
import { Interrupted, Interrupts } from "./interrupts.js";
import type { MagicContext, Magics } from "./magic.js";
import { NotebookHost } from "./notebook-host.js";
import { cellMagicOf, inPlace, type Step, stepsOf } from "./steps.js";

export interface SessionSettings extends CompilerSettings {
  readonly magics: Magics;
}

interface ExecuteOptions {
  /** Shows no result, and stores no history. */
  readonly silent?: boolean;
  readonly storeHistory?: boolean;
  /** The same each time that one cell of the notebook runs. */
  readonly cellId?: string;
}

const NOTEBOOK_MODULE = "kernel:notebook";

function withOwnModules({ magics: _, modules, prelude, ...rest }: SessionSettings): CompilerSettings {
  const api = (name: string): string => fileURLToPath(new URL(`../api/${name}.js`, import.meta.url));
  return {
    ...rest,
    modules: { tslab: api("tslab"), [NOTEBOOK_MODULE]: api("index"), ...modules },
    prelude: [NOTEBOOK_MODULE, ...prelude],
  };
}

/** Runs cells, one at a time. It takes over the process's output and errors, so a process has one. */
export class Session {
  readonly compiler: CompilerClient;
  readonly magics: Magics;
  readonly history = new History();
  readonly #settings: CompilerSettings;
  readonly #interrupts: Interrupts;
  readonly #evaluator: Evaluator;
  readonly #host: NotebookHost;
  #count = 0;

  constructor(
    settings: SessionSettings,
    private readonly frontend: Frontend,
    interruptFlag: Int32Array,
  ) {
    this.#settings = withOwnModules(settings);
    this.compiler = new CompilerClient(this.#settings);
    this.magics = { ...BUILTIN_MAGICS, ...settings.magics };
    this.#interrupts = new Interrupts(interruptFlag);
    this.#evaluator = new Evaluator(this.#settings, this.compiler, this.#interrupts);
    this.#host = new NotebookHost(frontend, this.#interrupts);
    publishHost(this.#host);
    captureOutput(frontend);
    process.on("uncaughtException", (error) => this.#showLate(error));
    process.on(
      "unhandledRejection",
      (reason, promise) => this.#host.run?.claim(promise, reason) || this.#showLate(reason),
    );
    process.on("rejectionHandled", (promise) => this.#host.run?.rejections.delete(promise));
  }

  get executionCount(): number {
    return this.#count;
  }

  /** Resolves to the cell's failure, if it has one, which has been shown already. */
  async execute(
    code: string,
    { silent = false, storeHistory = true, cellId }: ExecuteOptions = {},
  ): Promise<Failure | undefined> {
    await this.#interrupts.over();
    const stored = storeHistory && !silent;
    const line = stored ? ++this.#count : this.#count;
    if (!silent) this.frontend.publish("execute_input", { code, execution_count: line });
    const run = new CellRun();
    let shown: MimeBundle | undefined;
    let failure: Failure | undefined;
    this.#host.begin(run, cellId);
    try {
      const [value] = await this.#runCell({ label: stored ? `Cell [${line}]` : "Code", text: code }, run);
      await this.#finish(run);
      if (value !== undefined && !silent) shown = await this.#showResult(value, run);
    } catch (error) {
      await run.finish();
      failure = this.describe(error);
      for (const other of run.rejections.values()) if (other !== error) this.#showLate(other);
    }
    this.#host.end();
    if (failure && !silent) this.frontend.publish("error", { ...failure });
    if (stored) this.history.add({ line, code, output: shown ? String(shown["text/plain"]).slice(0, 10_000) : null });
    await this.#interrupts.over();
    return failure;
  }

  interrupt(): void {
    this.#interrupts.interrupt();
    this.#host.run?.abort(new Interrupted());
  }

  describe(error: unknown): Failure {
    return this.#evaluator.failures.describe(error);
  }

  /** What magics get to work with. Outside a cell, as in completion, they get a run of their own. */
  context(run: CellRun = new CellRun()): MagicContext {
    const evaluate = (code: string): Promise<Result> =>
      this.#evaluator.evaluate(code, { label: "Code", text: code }, run);
    return { folder: this.#settings.folder, signal: run.signal, evaluate };
  }

  /** Loads the prelude ahead of its first use. A failure is left for that use to report. */
  async preload(): Promise<void> {
    await Promise.allSettled(this.#settings.prelude.map((name) => this.#evaluator.modules.import(name)));
  }

  async #runCell(source: Source, run: CellRun): Promise<Result> {
    const cellMagic = cellMagicOf(source.text);
    return cellMagic ? this.#runStep(cellMagic, source, run) : this.#runSteps(0, source, run);
  }

  async #runSteps(from: number, source: Source, run: CellRun): Promise<Result> {
    const steps = stepsOf(source.text, from, {
      isComplete: async (text) => (await run.race(this.compiler.call("completeness", text))) === "complete",
      isDefined: (name) => name in this.#evaluator.scope || name in globalThis,
    });
    let result: Result | undefined;
    for await (const step of steps) {
      if (result) await this.#finish(run);
      result = await this.#runStep(step, source, run);
    }
    return result ?? [];
  }

  async #runStep(step: Step, source: Source, run: CellRun): Promise<Result> {
    const evaluate = (): Promise<Result> => this.#evaluator.evaluate(inPlace(source.text, step), source, run);
    if (!step.magic) return evaluate();
    const isCellMagic = step.magic.startsWith("%%");
    const magic = this.magics[step.magic];
    if (!magic)
      throw new SyntaxError(`There is no magic ${step.magic}. There are: ${Object.keys(this.magics).join(", ")}`);
    if (isCellMagic && cellMagicOf(source.text)?.start !== step.start) {
      throw new SyntaxError(`${step.magic} must be on the cell's first line.`);
    }
    const runAsCode = async (): Promise<Result> => {
      const result = await (isCellMagic ? this.#runSteps(step.start, source, run) : evaluate());
      await this.#finish(run);
      return result;
    };
    const body = isCellMagic ? source.text.slice(step.start) : "";
    return run.race(magic.run({ ...this.context(run), args: step.args, body, runAsCode }));
  }

  /** Waits for what the cell has started, and fails if any of it did with nobody looking. */
  async #finish(run: CellRun): Promise<void> {
    await run.finish();
    run.signal.throwIfAborted();
    for (const reason of run.rejections.values()) throw reason;
  }

  async #showResult(value: unknown, run: CellRun): Promise<MimeBundle | undefined> {
    const output = this.#host.reserveOutput();
    const data = await run.race(Promise.resolve().then(() => bundleOf(value, output)));
    await this.#finish(run);
    if (Object.keys(data).length === 0) return undefined;
    // Front ends can rewrite display_data, but not an execute_result.
    if (displayMethodOf(value)?.length) output.show(data);
    else this.frontend.publish("execute_result", { data, metadata: {}, execution_count: this.#count });
    return data;
  }

  #showLate(error: unknown): void {
    if (error instanceof Interrupted || (error as Error | undefined)?.cause instanceof Interrupted) return;
    this.frontend.stream("stderr", `Uncaught ${this.describe(error).traceback.join("\n")}\n`);
  }
}
