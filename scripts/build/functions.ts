// Generates what the function table implies: the types of `functions`, and the reference page.
import { writeFileSync } from "node:fs";
import { join } from "node:path";

/** Writes the git-ignored types and hover comments of `functions`. */
export async function buildFunctionTypes(): Promise<void> {
  const { functionDeclarations } = await import("./function-types.js");
  writeFileSync(join("core", "frame", "functions", "sql.generated.ts"), functionDeclarations());
}

/** Rewrites docs/functions.md. The page is committed, so this is not part of an ordinary build. */
export async function buildFunctionReference(): Promise<void> {
  const { functionReference } = await import("./function-reference.js");
  writeFileSync(join("docs", "functions.md"), functionReference());
}
