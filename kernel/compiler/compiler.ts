import type * as TS from "typescript";
import { type CellModule, cellModule, type KnownName } from "./cell-module.js";
import { importedNames } from "./declarations.js";
import { type Cursor, completionsAt, helpAt } from "./editor.js";
import { addInterruptChecks } from "./interrupt-checks.js";
import { exportedNames } from "./prelude.js";
import { problemsOf } from "./problems.js";
import { shareDeclarations } from "./share-declarations.js";
import { completeness } from "./syntax.js";
import type {
  CellImport,
  Compilation,
  CompiledCell,
  CompilerSettings,
  Completeness,
  Completions,
  Help,
} from "./types.js";
import { saveCodeCache, ts } from "./typescript.js";
import { Workspace } from "./workspace.js";

/** The cell's imports, less those that are only types. */
function importsOf(file: TS.SourceFile, cell: CellModule, checker: TS.TypeChecker): CellImport[] {
  return file.statements.flatMap((statement): CellImport[] => {
    const reference = ts.isImportEqualsDeclaration(statement) ? statement.moduleReference : undefined;
    const from = ts.isImportDeclaration(statement)
      ? statement.moduleSpecifier
      : reference && ts.isExternalModuleReference(reference) && reference.expression;
    if (!from || !ts.isStringLiteral(from) || statement.end <= cell.headerLength) return [];
    const names = importedNames(statement);
    const bindings = names
      .filter(([local]) => !ts.isTypeOnlyImportDeclaration(local.parent) && isValue(local.text, file, checker))
      .map(([local, exported]) => [local.text, exported] as const);
    return names.length > 0 && bindings.length === 0 ? [] : [{ specifier: from.text, bindings }];
  });
}

function isValue(name: string, file: TS.SourceFile, checker: TS.TypeChecker): boolean {
  return checker.resolveName(name, file, ts.SymbolFlags.Value, true) !== undefined;
}

/** Checks and compiles cells, each against the names that earlier ones left. */
export class Compiler {
  readonly #workspace: Workspace;
  /** Skips doc comments, which only the editor needs, and which are slow to parse. */
  readonly #checking: TS.LanguageService;
  #editing: TS.LanguageService | undefined;
  readonly #known = new Map<string, KnownName>();
  readonly #augmenting: string[] = [];
  readonly #uncommitted = new Map<number, { cell: CellModule; types: string[] }>();
  #lastId = 0;
  #focused: CellModule | undefined;

  constructor(settings: CompilerSettings) {
    this.#workspace = new Workspace(settings);
    this.#checking = this.#workspace.createService(ts.JSDocParsingMode.ParseForTypeErrors);
    for (const from of settings.prelude) {
      for (const name of exportedNames(settings.modules[from]!)) {
        this.#known.set(name, { from, kind: "constant", prelude: true });
      }
    }
  }

  compile(code: string): Compilation {
    const cell = cellModule(code, this.#known);
    // Node's declarations are most of what the checker reads at first, so they wait for a cell that may need them.
    this.#workspace.hasNodeTypes ||= cell.borrowed.size > 0 || /import|require|console|@ts-/.test(code);
    const compilation = this.#compile(code, cell);
    if ("cell" in compilation || this.#workspace.hasNodeTypes) return compilation;
    this.#workspace.hasNodeTypes = true;
    return this.#compile(code, cell);
  }

  /** Gives later cells the cell's types, and those of its values that it got as far as defining. */
  commit(id: number, defined: readonly string[]): void {
    const name = `$cell${id}`;
    const { cell, types } = this.#uncommitted.get(id)!;
    this.#uncommitted.delete(id);
    const kept = [...cell.declared].filter(([declared]) => types.includes(declared) || defined.includes(declared));
    if (kept.length > 0 || cell.augments) this.#keepDeclarations(name, cell);
    if (cell.augments) this.#augmenting.push(name);
    for (const [declared, { kind }] of kept) this.#known.set(declared, { from: `./${name}`, kind });
    saveCodeCache();
  }

  complete(code: string, offset: number): Completions {
    return completionsAt(this.#cursor(code, offset), this.#known.keys());
  }

  inspect(code: string, offset: number): Help | undefined {
    return helpAt(this.#cursor(code, offset));
  }

  completeness(code: string): Completeness {
    return completeness(code);
  }

  /** Reads the prelude's types ahead of the first cell or completion that needs them. */
  warmUp(part: "checking" | "editing"): void {
    const modules = new Set([...this.#known.values()].filter(({ prelude }) => prelude).map(({ from }) => from));
    const imports = [...modules].map((from) => `import ${JSON.stringify(from)};`).join("");
    this.#workspace.hasNodeTypes = true;
    if (part === "editing") this.complete(imports, imports.length);
    else this.#checking.getSemanticDiagnostics(this.#focus(cellModule(imports, this.#known)));
  }

  #compile(code: string, cell: CellModule): Compilation {
    const path = this.#focus(cell);
    const program = this.#checking.getProgram()!;
    const file = program.getSourceFile(path)!;
    const importsFiles = /(from|import|require)\W+\.\.?\//.test(code);
    const locals = importsFiles
      ? program.getSourceFiles().filter(({ fileName }) => this.#workspace.isLocal(fileName))
      : [];
    for (const syntax of [true, false]) {
      const found = [file, ...locals].flatMap((each) =>
        syntax ? program.getSyntacticDiagnostics(each) : program.getSemanticDiagnostics(each),
      );
      const problems = problemsOf(found, file, cell);
      if (problems.length > 0) return { problems, syntax };
    }
    return { cell: this.#emit(++this.#lastId, cell, program, file) };
  }

  /** The cell in hand always has the same path, which lets the checker reuse the rest of its last program. */
  #focus(cell: CellModule): string {
    const path = this.#workspace.write("$cell", ".ts", cell.text);
    this.#workspace.focus([...this.#augmenting.map((other) => this.#workspace.pathOf(other)!), path]);
    this.#focused = cell;
    return path;
  }

  #cursor(code: string, offset: number): Cursor {
    this.#workspace.hasNodeTypes = true;
    this.#editing ??= this.#workspace.createService(ts.JSDocParsingMode.ParseAll);
    const cell = cellModule(code, this.#known, true);
    return { service: this.#editing, path: this.#focus(cell), code, offset, shift: cell.headerLength };
  }

  #emit(id: number, cell: CellModule, program: TS.Program, file: TS.SourceFile): CompiledCell {
    const checker = program.getTypeChecker();
    const implied = new Map<string, CellImport>();
    const onUse = (identifier: string): void => {
      const { name, from, prelude } = cell.borrowed.get(identifier)!;
      if (prelude) implied.set(name, { specifier: from, bindings: [[name, name]] });
    };
    const output = { javascript: "", sourceMap: "" };
    const write = (path: string, text: string): void => {
      output[path.endsWith(".map") ? "sourceMap" : "javascript"] = text.replace(/\/\/# sourceMappingURL=.*$/, "");
    };
    program.emit(file, write, undefined, false, {
      before: [addInterruptChecks, shareDeclarations(cell, checker, onUse)],
    });

    const imports = importsOf(file, cell, checker);
    const imported = file.statements.flatMap(importedNames).map(([local]) => local.text);
    const bound = imports.flatMap(({ bindings }) => bindings.map(([local]) => local));
    const isType = (name: string): boolean =>
      imported.includes(name) ? !bound.includes(name) : !isValue(name, file, checker);
    const types = [...cell.declared]
      .filter(([name, { kind }]) => kind === "ambient" || isType(name))
      .map(([name]) => name);
    this.#uncommitted.set(id, { cell, types });
    return { id, ...output, insertions: cell.insertions, imports: [...implied.values(), ...imports] };
  }

  /**
   * Swaps a cell for its declarations, so that checking a later cell does not mean inferring a chain of earlier ones.
   * A cell with a type that cannot be written out stays as it is.
   */
  #keepDeclarations(name: string, cell: CellModule): void {
    const path = this.#focused === cell ? this.#workspace.pathOf("$cell")! : this.#focus(cell);
    const { outputFiles, diagnostics } = this.#checking.getEmitOutput(path, true, true);
    const declarations = outputFiles.find((output) => output.name.endsWith(".d.ts"));
    if (declarations && diagnostics.length === 0) this.#workspace.write(name, ".d.ts", declarations.text);
    else this.#workspace.write(name, ".ts", cell.text);
  }
}
