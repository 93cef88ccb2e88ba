// The package as a user's compiler sees it.
import { resolve } from "node:path";
import ts from "typescript";

export const built = (file: string) => resolve("dist", file).replaceAll("\\", "/");

export function strictProgram(files: string[]) {
  return ts.createProgram(files, {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: ts.ScriptTarget.ES2023,
    module: ts.ModuleKind.Preserve,
    lib: ["lib.es2023.d.ts", "lib.esnext.disposable.d.ts"],
    types: ["node"],
    typeRoots: [resolve("node_modules", "@types")],
    paths: { redrock: [built("index.d.ts")] },
  });
}

export function exportsOf(program: ts.Program, file: string) {
  const checker = program.getTypeChecker();
  return checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));
}
