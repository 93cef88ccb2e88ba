import { runInThisContext } from "node:vm";
import type { CompilerClient } from "../compiler/client.js";
import { CELL_PARAMETERS, type CellImport, type CompiledCell, type CompilerSettings } from "../compiler/types.js";
import type { CellRun } from "./cell-run.js";
import type { Source } from "./excerpt.js";
import { CompileError, Failures } from "./failures.js";
import type { Interrupts } from "./interrupts.js";
import { Modules, type Namespace } from "./modules.js";
import { Stacks } from "./stacks.js";

/** A value in an array, so that one with a `then` method is not mistaken for a promise. Empty where there is none. */
export type Result = [value?: unknown];

type Define = (name: string, property: PropertyDescriptor) => void;

/** Compiles TypeScript and runs it in the notebook's scope. */
export class Evaluator {
  /** The top-level variables of every cell. */
  readonly scope: Record<string, unknown> = Object.create(null);
  readonly modules: Modules;
  readonly failures: Failures;
  readonly #stacks: Stacks;

  constructor(
    private readonly settings: CompilerSettings,
    private readonly compiler: CompilerClient,
    private readonly interrupts: Interrupts,
  ) {
    this.modules = new Modules(settings);
    this.#stacks = new Stacks((url) => this.modules.sourceMapOf(url));
    this.failures = new Failures(this.#stacks, settings.ownFolder);
  }

  /** Errors point into `source`, whose text lines up with `code`. */
  async evaluate(code: string, source: Source, run: CellRun): Promise<Result> {
    const compilation = await run.race(this.compiler.call("compile", code));
    if ("problems" in compilation) throw new CompileError(compilation.problems, compilation.syntax, source);
    const { cell } = compilation;
    const defined: string[] = [];
    const define: Define = (name, property) => {
      Object.defineProperty(this.scope, name, { ...property, configurable: true, enumerable: true });
      defined.push(name);
    };
    try {
      for (const request of cell.imports) await this.#bindImport(request, define, run);
      return (await run.race(this.#start(cell, code, source, run, define))) ?? [];
    } finally {
      // Later calls queue behind it, and report it if the compiler has failed.
      this.compiler.call("commit", cell.id, defined).catch(() => {});
    }
  }

  async #bindImport({ specifier, bindings }: CellImport, define: Define, run: CellRun): Promise<void> {
    if (bindings[0]?.[1] === "=") return define(bindings[0][0], { value: this.modules.require(specifier) });
    const [module] = await run.race(this.modules.import(specifier).then((loaded): [Namespace] => [loaded]));
    for (const [local, exported] of bindings) {
      // Node finds only some of the names that CommonJS exports, and none in JSON.
      const holder: Namespace = exported in module ? module : Object(module.default);
      if (exported !== "*" && !(exported in holder)) {
        throw new SyntaxError(`The module "${specifier}" has no export named "${exported}".`);
      }
      define(local, { get: () => (exported === "*" ? module : holder[exported]) });
    }
  }

  async #start(
    cell: CompiledCell,
    code: string,
    source: Source,
    run: CellRun,
    define: Define,
  ): Promise<Result | undefined> {
    const guard = (value: unknown, offset: number): Promise<unknown> =>
      run.race(value).catch((error: unknown) => {
        this.failures.noteAwait(error, source, offset);
        throw error;
      });
    const { folder } = this.settings;
    const helpers = {
      guard,
      define: (name: string, value: unknown): void => define(name, { value, writable: true }),
      share: (name: string, get: () => unknown, set: (value: unknown) => void): void => define(name, { get, set }),
      result: async (value: unknown, offset: number): Promise<Result> => [
        value instanceof Promise ? await guard(value, offset) : value,
      ],
      import: (specifier: unknown): Promise<Namespace> => this.modules.import(String(specifier)),
      meta: (): object => ({ url: this.modules.notebook, dirname: folder }),
    };
    const filename = `$cell${cell.id}`;
    this.#stacks.add(filename, { sourceMap: cell.sourceMap, insertions: cell.insertions, code, source });
    const text = `(async function (${CELL_PARAMETERS.join(", ")}) { "use strict";\n${cell.javascript}\n})`;
    const body = runInThisContext(text, { filename, lineOffset: -1, displayErrors: false });
    // The body starts in a later job, so that `race` is in place even if the body is terminated.
    await undefined;
    return body(helpers, this.scope, this.interrupts.now, this.modules.require, folder);
  }
}
