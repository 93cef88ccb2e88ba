import { readFileSync } from "node:fs";
import nodeModule, { createRequire, isBuiltin } from "node:module";
import { join, resolve, sep } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { MessageChannel, type MessagePort, receiveMessageOnPort } from "node:worker_threads";
import { stampOf } from "../compiler/file-stamp.js";
import type { CompilerSettings } from "../compiler/types.js";
import type { HookSettings, LoadedFile } from "./module-hooks.js";

export type Namespace = Record<string, unknown>;

/** Loads what cells import, from the notebook's folder. Once a local file is edited, local files load afresh. */
export class Modules {
  /** The URL that cells import from. */
  readonly notebook: string;
  readonly require: NodeJS.Require;
  readonly #urls: Record<string, string>;
  readonly #stamps = new Map<string, string>();
  readonly #sourceMaps = new Map<string, string>();
  readonly #forgottenCommonJs = new Set<string>();
  #hooks: MessagePort | undefined;
  #generation = 1;

  constructor(private readonly settings: CompilerSettings) {
    const { folder, modules } = settings;
    this.notebook = pathToFileURL(join(folder, "notebook.ts")).href;
    this.#urls = Object.fromEntries(Object.entries(modules).map(([name, path]) => [name, pathToFileURL(path).href]));
    const require = createRequire(this.notebook);
    const reloading = (specifier: string): unknown => {
      this.#forgetIfEdited();
      const exports: unknown = require(Object.hasOwn(modules, specifier) ? modules[specifier]! : specifier);
      this.#noteLoadedFiles();
      return exports;
    };
    this.require = Object.assign(reloading, require);
  }

  async import(specifier: string): Promise<Namespace> {
    // These need no hooks, which slow every import once they are registered.
    if (isBuiltin(specifier)) return import(specifier);
    if (Object.hasOwn(this.#urls, specifier)) return import(this.#urls[specifier]!);
    this.#hooks ??= this.#registerHooks();
    this.#forgetIfEdited();
    try {
      this.#reloadIfCommonJs(specifier);
      return await import(`cell-import:${this.#generation}:${encodeURIComponent(specifier)}`);
    } catch (error) {
      // Node remembers a failure for as long as the URL stays the same.
      this.#generation++;
      throw error;
    } finally {
      this.#noteLoadedFiles();
    }
  }

  /** The source map of a TypeScript file that was loaded under this URL. */
  sourceMapOf(url: string): string | undefined {
    this.#hearFromHooks();
    return this.#sourceMaps.get(url);
  }

  #registerHooks(): MessagePort {
    const { port1, port2: port } = new MessageChannel();
    const ownFolder = pathToFileURL(this.settings.ownFolder).href;
    const data: HookSettings = { notebook: this.notebook, modules: this.#urls, ownFolder, port };
    nodeModule.register("./module-hooks.js", { parentURL: import.meta.url, data, transferList: [port] });
    return port1;
  }

  #hearFromHooks(): void {
    while (this.#hooks) {
      const heard = receiveMessageOnPort(this.#hooks);
      if (!heard) return;
      const { url, sourceMap } = heard.message as LoadedFile;
      this.#note(fileURLToPath(url));
      if (sourceMap) this.#sourceMaps.set(url, sourceMap);
    }
  }

  #noteLoadedFiles(): void {
    this.#hearFromHooks();
    for (const path of Object.keys(this.require.cache)) {
      const isInstalled = path.includes(`${sep}node_modules${sep}`) || path.startsWith(this.settings.ownFolder);
      if (!isInstalled && !path.endsWith(".node")) this.#note(path);
    }
  }

  #note(path: string): void {
    if (!this.#stamps.has(path)) this.#stamps.set(path, stampOf(path));
  }

  /** Left to `import`, a forgotten file that passes on another's exports would get them empty. */
  #reloadIfCommonJs(specifier: string): void {
    const path = resolve(this.settings.folder, specifier);
    if (this.#forgottenCommonJs.delete(path) && /\bmodule\.exports\b/.test(readFileSync(path, "utf8")))
      this.require(path);
  }

  #forgetIfEdited(): void {
    if ([...this.#stamps].every(([path, stamp]) => stamp === stampOf(path))) return;
    for (const path of this.#stamps.keys()) {
      if (this.require.cache[path]) this.#forgottenCommonJs.add(path);
      delete this.require.cache[path];
    }
    this.#stamps.clear();
    this.#generation++;
  }
}
