// Makes every error's stack point at the cell or TypeScript file as it was written.
import { SourceMap } from "node:module";
import { fileURLToPath } from "node:url";
import { insertAll, originalOffset } from "../compiler/insertions.js";
import type { CompiledCell } from "../compiler/types.js";
import { type Place, placeAt, type Source } from "./excerpt.js";

const FRAME_LIMIT = 40;

interface CompiledSource extends Pick<CompiledCell, "sourceMap" | "insertions"> {
  /** The text that was compiled, which lines up with `source.text`. */
  readonly code: string;
  readonly source: Source;
}

function mapped(sourceMap: string, line: number, column: number): Place | undefined {
  const entry = new SourceMap(JSON.parse(sourceMap)).findEntry(line - 1, column - 1);
  return "originalLine" in entry ? { line: entry.originalLine + 1, column: entry.originalColumn + 1 } : undefined;
}

export class Stacks {
  readonly #scripts = new Map<string, CompiledSource>();
  readonly #sources = new Map<string, Source>();

  constructor(private readonly sourceMapOf: (url: string) => string | undefined) {
    Error.stackTraceLimit = FRAME_LIMIT;
    Error.prepareStackTrace = (error, frames) =>
      [Error.prototype.toString.call(error), ...frames.map((frame) => `    at ${this.#describe(frame)}`)].join("\n");
  }

  add(filename: string, script: CompiledSource): void {
    this.#scripts.set(filename, script);
    this.#sources.set(script.source.label, script.source);
  }

  /** The cell and place that a line of a stack names. */
  cellPlaceIn(frame: string): { source: Source; place: Place } | undefined {
    const [, label = "", line, column] = /(Cell \[\d+\]):(\d+):(\d+)\)?$/.exec(frame) ?? [];
    const source = this.#sources.get(label);
    return source && { source, place: { line: Number(line), column: Number(column) } };
  }

  #describe(frame: NodeJS.CallSite): string {
    const [file, line, column] = [frame.getFileName() ?? "", frame.getLineNumber() ?? 0, frame.getColumnNumber() ?? 0];
    const found = this.#locate(file, line, column);
    const text = String(frame).replace(/\b(Object|Scope)\.(?=\S+ \(\$cell)/, "");
    return found ? text.replace(`${file}:${line}:${column}`, () => found) : text;
  }

  #locate(file: string, line: number, column: number): string | undefined {
    const script = this.#scripts.get(file);
    const sourceMap = script?.sourceMap ?? (file.includes("?v=") ? this.sourceMapOf(file) : undefined);
    const place = sourceMap && mapped(sourceMap, line, column);
    if (!place) return script?.source.label;
    if (!script) return `${fileURLToPath(file)}:${place.line}:${place.column}`;
    const linesBefore = insertAll(script.code, script.insertions).split("\n", place.line - 1);
    const edited = linesBefore.reduce((length, text) => length + text.length + 1, 0) + place.column - 1;
    const original = placeAt(script.code, originalOffset(edited, script.insertions));
    return `${script.source.label}:${original.line}:${original.column}`;
  }
}
