// Node's loader hooks, on their own thread: imports from the notebook's folder, TypeScript and JSON files, and reloading.
import { statSync } from "node:fs";
import { readFile } from "node:fs/promises";
import type { LoadHook, ResolveHook } from "node:module";
import { dirname, isAbsolute, resolve as resolvePath } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { MessagePort } from "node:worker_threads";

export interface HookSettings {
  /** A URL in the notebook's folder. */
  readonly notebook: string;
  readonly ownFolder: string;
  /** The URLs of modules that can be imported from anywhere. */
  readonly modules: Readonly<Record<string, string>>;
  readonly port: MessagePort;
}

/** What the hooks tell the main thread of each local file that they load. */
export interface LoadedFile {
  readonly url: string;
  readonly sourceMap?: string;
}

/** `cell-import:GENERATION:SPECIFIER` is an import written in a cell. */
const FROM_CELL = /^cell-import:(\d+):(.*)$/s;
const ENDINGS = ["", ".ts", ".mts", ".js", ".mjs", ".cjs", ".json", "/index.ts", "/index.js"];
let settings: HookSettings;

export function initialize(data: HookSettings): void {
  settings = data;
}

/** The file that a path means, found as TypeScript finds it. */
function findFile(specifier: string, parent: string): URL | undefined {
  // Read as a URL, a name would lose all that follows a `#` or a `?`.
  const path = resolvePath(
    dirname(fileURLToPath(parent)),
    specifier.startsWith("file:") ? fileURLToPath(specifier) : specifier,
  );
  const candidates = [...ENDINGS.map((ending) => path + ending), path.replace(/js$/, "ts")];
  const isFile = (candidate: string): boolean => {
    try {
      return statSync(candidate).isFile();
    } catch {
      return false;
    }
  };
  const found = candidates.find(isFile);
  return found === undefined ? undefined : pathToFileURL(found);
}

export const resolve: ResolveHook = async (written, context, next) => {
  const fromCell = FROM_CELL.exec(written);
  const specifier = fromCell ? decodeURIComponent(fromCell[2]!) : written;
  const parentURL = fromCell ? `${settings.notebook}?v=${fromCell[1]}` : context.parentURL;
  if (Object.hasOwn(settings.modules, specifier)) return { url: settings.modules[specifier]!, shortCircuit: true };

  const generation = parentURL?.match(/\?v=\d+$/)?.[0];
  if (!generation) return next(specifier, context);
  const isPath = /^(\.\.?([\\/]|$)|file:)/.test(specifier) || isAbsolute(specifier);
  const resolved = await next((isPath && findFile(specifier, parentURL!)?.href) || specifier, {
    ...context,
    parentURL,
  });
  const isLocal = isPath && !resolved.url.includes("/node_modules/") && !resolved.url.startsWith(settings.ownFolder);
  // A new generation gives local files new URLs, which Node has not cached.
  if (isLocal) return { ...resolved, url: resolved.url + generation };
  return resolved.url.endsWith(".json") ? { ...resolved, url: `${resolved.url}?v=0` } : resolved;
};

async function transpile(path: string): Promise<{ source: string; sourceMap?: string }> {
  const [{ ts }, { addInterruptChecks }] = await Promise.all([
    import("../compiler/typescript.js"),
    import("../compiler/interrupt-checks.js"),
  ]);
  const { outputText, sourceMapText } = ts.transpileModule(await readFile(path, "utf8"), {
    fileName: path,
    compilerOptions: { target: ts.ScriptTarget.ES2023, module: ts.ModuleKind.ESNext, sourceMap: true },
    transformers: { before: [addInterruptChecks] },
  });
  return { source: outputText, sourceMap: sourceMapText };
}

async function jsonModule(path: string): Promise<{ source: string; sourceMap?: undefined }> {
  const text = (await readFile(path, "utf8")).replace(/^\uFEFF/, "");
  try {
    JSON.parse(text);
  } catch (error) {
    throw new SyntaxError(`${path} is not JSON: ${(error as Error).message}`);
  }
  return { source: `export default JSON.parse(${JSON.stringify(text)});` };
}

export const load: LoadHook = async (url, context, next) => {
  if (!/^file:.*\?v=\d+$/.test(url)) return next(url, context);
  const path = fileURLToPath(url);
  const convert = /\.m?ts$/.test(path) ? transpile : path.endsWith(".json") ? jsonModule : undefined;
  const converted = await convert?.(path);
  settings.port.postMessage({ url, sourceMap: converted?.sourceMap } satisfies LoadedFile);
  return converted ? { format: "module", source: converted.source, shortCircuit: true } : next(url, context);
};
