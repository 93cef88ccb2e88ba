import type * as TS from "typescript";
import { type CellModule, EARLIER } from "./cell-module.js";
import { originalOffset } from "./insertions.js";
import type { Problem } from "./types.js";
import { ts } from "./typescript.js";

const MODULE_NOT_FOUND = [2307, 2882];
const ASSIGNMENT_TO_IMPORT = 2632;
/** A package without declarations is usable, as `any`. */
const UNTYPED_MODULE = 7016;

/** Removes the traces of cells being modules from what the compiler says. */
export function plainWording(text: string): string {
  return text.replace(/import\("[^"]*"(, \{.*?\} \})?\)\./g, "").replaceAll(EARLIER, "");
}

function messageOf({ code, messageText }: TS.Diagnostic): string {
  const message = plainWording(ts.flattenDiagnosticMessageText(messageText, "\n"));
  if (code === ASSIGNMENT_TO_IMPORT) return message.replace("an import.", "a constant. Declare it again, or with let.");
  const packageName = MODULE_NOT_FOUND.includes(code) && /'((?:@[\w.-]+\/)?\w[\w.-]*)[/']/.exec(message)?.[1];
  return packageName ? `${message} To get it, run: %npm install ${packageName}` : message;
}

export function problemsOf(
  diagnostics: readonly TS.Diagnostic[],
  cellFile: TS.SourceFile,
  cell: CellModule,
): Problem[] {
  const errors = diagnostics.filter(
    ({ category, code }) => category === ts.DiagnosticCategory.Error && code !== UNTYPED_MODULE,
  );
  // An error in the header repeats one in the cell's own text, if there is one.
  const inHeader = ({ file, start = 0 }: TS.Diagnostic): boolean => file === cellFile && start < cell.headerLength;
  return (errors.every(inHeader) ? errors : errors.filter((error) => !inHeader(error))).map((diagnostic) => {
    const { file, code, start = 0, length = 0 } = diagnostic;
    const message = messageOf(diagnostic);
    if (file && file !== cellFile)
      return { message, code, start, length, file: { path: file.fileName, text: file.text } };
    const from = originalOffset(start, cell.insertions);
    return { message, code, start: from, length: originalOffset(start + length, cell.insertions) - from };
  });
}
