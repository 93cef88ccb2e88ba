import { homedir } from "node:os";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { SourceError } from "../errors.js";

/** The scheme of a URL in lower case. A drive letter is not one. */
export function schemeOf(path: string): string | undefined {
  return /^([a-z][a-z0-9+]+):\/\//i.exec(path)?.[1]?.toLowerCase();
}

/** Fixes a path against the working folder as it is now. URLs stay as they are. */
export function absolutePath(path: string | URL): string {
  const text = path instanceof URL ? path.href : path;
  if (typeof text !== "string" || text === "") throw new SourceError("Expected a path or URL as non-empty text.");
  if (/^file:\//i.test(text)) return resolve(fileURLToPath(text));
  if (schemeOf(text) || /^jdbc:/i.test(text)) return text;
  return /^~[\\/]/.test(text) ? join(homedir(), text.slice(2)) : resolve(text);
}

/** The extension in lower case, without the dot, looking past `.gz`. */
export function extensionOf(name: string): string {
  return /\.([^./\\]+)$/.exec(name.replace(/\.gz$/i, ""))?.[1]?.toLowerCase() ?? "";
}

export function stemOf(name: string): string {
  return name.replace(/\.[^./\\]*$/, "");
}

/** Fixes the options that name local files, as `absolutePath` does. */
export function withAbsolutePaths(options: Readonly<Record<string, string>>): Record<string, string> {
  const fixed = (name: string, value: string): string => {
    if (name === "path" || name === "basepath") return absolutePath(value);
    return name === "url"
      ? value.replace(/(?<=^jdbc:sqlite:)(?:file:)?([^:?][^?]*)/i, (_, path: string) => resolve(path))
      : value;
  };
  return Object.fromEntries(Object.entries(options).map(([name, value]) => [name, fixed(name.toLowerCase(), value)]));
}
