// The files that the type checker sees: cells in memory, beside the notebook's folder on disk.
import { createRequire, isBuiltin } from "node:module";
import { posix } from "node:path";
import type * as TS from "typescript";
import { stampOf } from "./file-stamp.js";
import { declarationsOf } from "./prelude.js";
import type { CompilerSettings } from "./types.js";
import { ts } from "./typescript.js";

const slashed = (path: string): string => path.replaceAll("\\", "/");
const NODE_TYPES = slashed(createRequire(import.meta.url).resolve("@types/node/index.d.ts"));
const LIBRARY = Number.parseInt(process.versions.node, 10) >= 22 ? "es2024" : "es2023";

const COMPILER_OPTIONS: TS.CompilerOptions = {
  target: ts.ScriptTarget.ES2023,
  lib: [`lib.${LIBRARY}.d.ts`, "lib.esnext.disposable.d.ts"],
  types: [],
  module: ts.ModuleKind.Preserve,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  customConditions: ["node"],
  strict: true,
  allowJs: true,
  allowImportingTsExtensions: true,
  resolveJsonModule: true,
  preserveConstEnums: true,
  skipLibCheck: true,
  sourceMap: true,
  // Nothing is written. Without it, the compiler refuses to "overwrite" imported JavaScript.
  outDir: "$out",
};

function remember<Value>(cache: Map<string, Value>, key: string, make: () => Value): Value {
  if (!cache.has(key)) cache.set(key, make());
  return cache.get(key)!;
}

export class Workspace {
  hasNodeTypes = false;
  readonly #cells = new Map<string, string>();
  readonly #snapshots = new Map<string, TS.IScriptSnapshot | undefined>();
  readonly #resolutions = new Map<string, TS.ResolvedModuleWithFailedLookupLocations>();
  readonly #folder: string;
  readonly #ownFolder: string;
  #roots: string[] = [];
  #version = 0;

  constructor(private readonly settings: CompilerSettings) {
    this.#folder = slashed(settings.folder);
    this.#ownFolder = slashed(settings.ownFolder);
  }

  /** Adds a cell under the module name `./NAME`, and returns its path. */
  write(name: string, extension: ".ts" | ".d.ts", text: string): string {
    const path = posix.join(this.#folder, name + extension);
    this.#cells.set(path, text);
    return path;
  }

  pathOf(name: string): string | undefined {
    return [".ts", ".d.ts"].map((end) => posix.join(this.#folder, name + end)).find((path) => this.#cells.has(path));
  }

  /** Makes the program these files and what they import. */
  focus(paths: string[]): void {
    this.#roots = this.hasNodeTypes ? [NODE_TYPES, ...paths] : paths;
    this.#version++;
  }

  /** Whether the user may edit this file while the kernel runs. */
  isLocal(path: string): boolean {
    return !this.#cells.has(path) && !this.#isInstalled(path);
  }

  createService(jsDocParsingMode: TS.JSDocParsingMode): TS.LanguageService {
    const registry = ts.createDocumentRegistry(ts.sys.useCaseSensitiveFileNames, this.#folder, jsDocParsingMode);
    const release = registry.releaseDocumentWithKey;
    // Packages stay parsed while cells that do not use them run.
    registry.releaseDocumentWithKey = (
      ...args: [TS.Path, TS.DocumentRegistryBucketKey, TS.ScriptKind?, TS.ResolutionMode?]
    ): void => {
      if (!this.#isInstalled(args[0])) Reflect.apply(release, registry, args);
    };
    return ts.createLanguageService({ ...this.#host(), jsDocParsingMode }, registry);
  }

  #isInstalled(path: string): boolean {
    if (posix.basename(path).startsWith("$cell")) return false;
    return path.includes("/node_modules/") || path.toLowerCase().startsWith(this.#ownFolder.toLowerCase());
  }

  #host(): TS.LanguageServiceHost {
    const packages = ts.createModuleResolutionCache(this.#folder, (path) => path, COMPILER_OPTIONS);
    const host: TS.LanguageServiceHost &
      Pick<TS.CompilerHost, "getModuleResolutionCache" | "hasInvalidatedResolutions"> = {
      getCompilationSettings: () => COMPILER_OPTIONS,
      getCurrentDirectory: () => this.#folder,
      getDefaultLibFileName: ts.getDefaultLibFilePath,
      getProjectVersion: () => String(this.#version),
      getScriptFileNames: () => this.#roots,
      getScriptVersion: (path) => this.#cells.get(path) ?? (this.#isInstalled(path) ? "" : stampOf(path)),
      getScriptSnapshot: (path) =>
        this.#isInstalled(path) ? remember(this.#snapshots, path, () => this.#snapshot(path)) : this.#snapshot(path),
      useCaseSensitiveFileNames: () => ts.sys.useCaseSensitiveFileNames,
      fileExists: (path) => this.#cells.has(path) || this.#snapshots.has(path) || ts.sys.fileExists(path),
      readFile: (path) => this.#cells.get(path) ?? ts.sys.readFile(path),
      directoryExists: ts.sys.directoryExists,
      getDirectories: ts.sys.getDirectories,
      readDirectory: ts.sys.readDirectory,
      realpath: ts.sys.realpath,
      // Spares every new program a search for each file's package.json.
      getModuleResolutionCache: () => packages,
      hasInvalidatedResolutions: (path) => !this.#isInstalled(path),
      resolveModuleNameLiterals: (literals, importer) => literals.map(({ text }) => this.#resolve(text, importer)),
      resolveTypeReferenceDirectiveReferences: (references, importer) =>
        references.map((reference) => {
          const name = typeof reference === "string" ? reference : reference.fileName;
          if (name !== "node") return ts.resolveTypeReferenceDirective(name, importer, COMPILER_OPTIONS, ts.sys);
          return { resolvedTypeReferenceDirective: { primary: true, resolvedFileName: NODE_TYPES } };
        }),
    };
    return host;
  }

  #snapshot(path: string): TS.IScriptSnapshot | undefined {
    const text = this.#cells.get(path) ?? ts.sys.readFile(path);
    return text === undefined ? undefined : ts.ScriptSnapshot.fromString(text);
  }

  #resolve(specifier: string, importer: string): TS.ResolvedModuleWithFailedLookupLocations {
    if (isBuiltin(specifier)) return { resolvedModule: undefined };
    const { modules } = this.settings;
    const known = Object.hasOwn(modules, specifier)
      ? slashed(declarationsOf(modules[specifier]!))
      : specifier.startsWith("./$cell") && this.pathOf(specifier.replace(/\.js$/, ""));
    if (known)
      return { resolvedModule: { resolvedFileName: known, extension: known.endsWith(".d.ts") ? ".d.ts" : ".ts" } };

    const search = (): TS.ResolvedModuleWithFailedLookupLocations =>
      ts.resolveModuleName(specifier, importer, COMPILER_OPTIONS, ts.sys);
    // What a cell or a local file imports may have been written or installed since the last search.
    if (!this.#isInstalled(importer)) return search();
    return remember(this.#resolutions, `${posix.dirname(importer)}\0${specifier}`, search);
  }
}
