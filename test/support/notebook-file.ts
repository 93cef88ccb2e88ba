import { writeFileSync } from "node:fs";

/** A string is a code cell. */
export type CellSource = string | { markdown: string } | { code: string; tags: string[] };

export function writeNotebook(path: string, sources: CellSource[], kernel = "redrock"): string {
  const cells = sources.map((source, index) => {
    const id = `cell-${index}`;
    if (typeof source !== "string" && "markdown" in source) {
      return { id, cell_type: "markdown", metadata: {}, source: source.markdown };
    }
    const { code, ...metadata } = typeof source === "string" ? { code: source } : source;
    return { id, cell_type: "code", metadata, source: code, outputs: [], execution_count: null };
  });
  const kernelspec = { name: kernel, display_name: kernel, language: "typescript" };
  writeFileSync(path, JSON.stringify({ nbformat: 4, nbformat_minor: 5, metadata: { kernelspec }, cells }));
  return path;
}
