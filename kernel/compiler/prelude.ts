import { dirname, join } from "node:path";
import { declaredNames, exportListNames } from "./declarations.js";
import { parse } from "./syntax.js";
import { ts } from "./typescript.js";

export function declarationsOf(javascriptPath: string): string {
  return javascriptPath.replace(/\.js$/, ".d.ts");
}

/** The names that a module exports, read from its declarations without loading all that they import. */
export function exportedNames(javascriptPath: string): string[] {
  const { statements } = parse(ts.sys.readFile(declarationsOf(javascriptPath)) ?? "");
  const own = [...declaredNames(statements)].filter(([, { exported }]) => exported).map(([name]) => name);
  const passedOn = statements.filter(ts.isExportDeclaration).flatMap((statement) => {
    const from = statement.moduleSpecifier;
    if (statement.exportClause || !from || !ts.isStringLiteral(from)) return exportListNames(statement);
    return exportedNames(join(dirname(javascriptPath), from.text));
  });
  return [...own, ...passedOn];
}
