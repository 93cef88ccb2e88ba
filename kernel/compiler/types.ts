// What passes between the session and the compiler's thread.
import type { Insertion } from "./insertions.js";

export interface CompilerSettings {
  /** The notebook's folder, from which imports resolve. */
  readonly folder: string;
  /** Modules that can be imported from anywhere: each name's JavaScript file, with its declarations beside it. */
  readonly modules: Readonly<Record<string, string>>;
  /** Those of `modules` whose exports need no import. */
  readonly prelude: readonly string[];
  /** The folder of the kernel's own package, whose files never change while it runs. */
  readonly ownFolder: string;
  readonly cacheFolder?: string;
}

export interface CellImport {
  readonly specifier: string;
  /** Pairs of a variable and the export it takes: a name, `*` for the module, or `=` for what `require` gives. */
  readonly bindings: readonly (readonly [local: string, exported: string])[];
}

export interface CompiledCell {
  readonly id: number;
  /** The body of an async function of `CELL_PARAMETERS`. It returns the last expression's value, in an array. */
  readonly javascript: string;
  readonly sourceMap: string;
  /** What was added to the cell's text to make the source that the map refers to. */
  readonly insertions: readonly Insertion[];
  readonly imports: readonly CellImport[];
}

export const CELL = "$cell";
export const SCOPE = "$scope";
export const SINCE = "$since";
export const CELL_PARAMETERS = [CELL, SCOPE, SINCE, "require", "__dirname"];

export interface Problem {
  readonly message: string;
  readonly code: number;
  readonly start: number;
  readonly length: number;
  /** Set where the problem is in an imported file, not in the cell. */
  readonly file?: { readonly path: string; readonly text: string };
}

export type Compilation = { readonly cell: CompiledCell } | { readonly problems: Problem[]; readonly syntax: boolean };

export interface Completions {
  readonly start: number;
  readonly end: number;
  readonly matches: readonly { readonly text: string; readonly type: string }[];
}

export interface Help {
  readonly signature: string;
  /** Markdown. */
  readonly documentation: string;
}

export type Completeness = "complete" | "incomplete" | "invalid";
