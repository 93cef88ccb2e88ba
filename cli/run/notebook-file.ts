// The parts of nbformat 4 that running a notebook touches. Whatever else a file holds is kept as it is.
import { readFileSync } from "node:fs";
import type { MimeBundle } from "../../host.js";
import { isJsonObject, type Json } from "../../kernel/protocol/message.js";

export type CellOutput =
  | { output_type: "stream"; name: string; text: string | string[] }
  | { output_type: "display_data" | "execute_result"; data: MimeBundle; metadata: Json; execution_count?: number }
  | { output_type: "error"; ename: string; evalue: string; traceback: string[] };

export interface Cell {
  cell_type: string;
  source: string | string[];
  metadata?: { tags?: unknown };
  attachments?: Record<string, MimeBundle>;
  outputs?: CellOutput[];
  execution_count?: number | null;
}

export interface Notebook {
  cells: Cell[];
  metadata?: Json;
}

/** The format stores text either whole or as a list of lines. */
export function textOf(stored: unknown): string {
  return Array.isArray(stored) ? stored.join("") : String(stored ?? "");
}

export function hasTag(cell: Cell, tag: string): boolean {
  return Array.isArray(cell.metadata?.tags) && cell.metadata.tags.includes(tag);
}

function parseNotebook(bytes: Buffer): Notebook {
  const encoding = bytes[0] === 0xff && bytes[1] === 0xfe ? "utf-16le" : "utf-8";
  const notebook: unknown = JSON.parse(new TextDecoder(encoding, { fatal: true }).decode(bytes));
  if (!isJsonObject(notebook) || !Array.isArray(notebook.cells))
    throw new Error("it has no list of cells, as nbformat 4 has");
  const isCell = (cell: unknown): boolean =>
    isJsonObject(cell) &&
    typeof cell.cell_type === "string" &&
    [cell.source].flat().every((line) => typeof line === "string");
  const broken = notebook.cells.findIndex((cell) => !isCell(cell));
  if (broken >= 0) throw new Error(`its cell ${broken + 1} lacks a type or a source`);
  const language = (notebook.metadata as { kernelspec?: { language?: unknown } } | undefined)?.kernelspec?.language;
  if (language && !/^(type|java)script$/i.test(String(language)))
    throw new Error(`it is written in ${language}, not TypeScript`);
  return notebook as unknown as Notebook;
}

function reasonFor(error: NodeJS.ErrnoException): string {
  if (error.code === "ENOENT") return "there is no such file";
  if (error.code === "EISDIR") return "it is a folder";
  return error instanceof SyntaxError ? `it is not JSON (${error.message})` : error.message;
}

export function readNotebook(path: string): Notebook {
  try {
    return parseNotebook(readFileSync(path));
  } catch (error) {
    throw new Error(`Cannot run the notebook ${path}: ${reasonFor(error as Error)}.`);
  }
}
