// To the type checker a cell is a module, which imports the earlier names that it mentions and exports its own.
import type * as TS from "typescript";
import { boundNames, type Declared, declaredNames, type NameKind } from "./declarations.js";
import { type Insertion, insertAll } from "./insertions.js";
import { objectLiteralBrackets, parse, referencesIn } from "./syntax.js";
import { ts } from "./typescript.js";

/** Marks the earlier meaning of a name that this cell declares again. */
export const EARLIER = "$earlier_";

export interface KnownName {
  /** The module that exports it: an earlier cell, or one of the prelude. */
  readonly from: string;
  readonly kind: NameKind;
  /** A name of the prelude is imported by each cell that uses it. */
  readonly prelude?: boolean;
}

export interface CellModule {
  readonly text: string;
  readonly insertions: readonly Insertion[];
  /** Where the cell's own text begins. */
  readonly headerLength: number;
  readonly declared: ReadonlyMap<string, Declared>;
  /** The known names that the header brings in, by the identifier that stands for each. */
  readonly borrowed: ReadonlyMap<string, KnownName & { readonly name: string }>;
  /** Whether it has a `declare global` or `declare module`, which later cells see without an import. */
  readonly augments: boolean;
}

/** In `const df = df.limit(3)`, the `df` on the right is the earlier one. */
function selfReferences(file: TS.SourceFile, known: ReadonlyMap<string, KnownName>): TS.Identifier[] {
  const runsNow = (node: TS.Node): boolean => !ts.isFunctionLike(node) && !ts.isClassLike(node);
  return file.statements
    .filter(ts.isVariableStatement)
    .flatMap((statement) => [...statement.declarationList.declarations])
    .flatMap(({ name, initializer }) => {
      const again = boundNames(name).filter((bound) => known.has(bound));
      if (!initializer || again.length === 0) return [];
      return referencesIn(initializer, runsNow).filter(({ text }) => again.includes(text));
    });
}

function headerFor(borrowed: CellModule["borrowed"]): string {
  const lines = [...borrowed].map(([local, { name, from, kind }]) => {
    const source = JSON.stringify(from);
    if (kind !== "let" && kind !== "var") return `import { ${name} as ${local} } from ${source};`;
    // An import cannot be assigned to.
    return `import { ${name} as $shared_${local} } from ${source}; declare let ${local}: typeof $shared_${local};`;
  });
  return `${lines.join(" ")}\n`;
}

/** With `editing`, the cell's own text is left as it is, so that a cursor keeps its place. */
export function cellModule(code: string, known: ReadonlyMap<string, KnownName>, editing = false): CellModule {
  const plain = parse(code);
  const brackets = editing ? [] : objectLiteralBrackets(plain);
  const file = brackets.length > 0 ? parse(insertAll(code, brackets)) : plain;
  const declared = declaredNames(file.statements);
  const earlier = editing ? [] : selfReferences(file, known);

  const borrowed = new Map<string, KnownName & { name: string }>();
  for (const { text: name } of referencesIn(file)) {
    const source = known.get(name);
    if (source && !declared.has(name)) borrowed.set(name, { ...source, name });
  }
  for (const { text: name } of earlier) borrowed.set(EARLIER + name, { ...known.get(name)!, name });

  const header = headerFor(borrowed);
  const unexported = [...declared].filter(([, { exported }]) => !exported).map(([name]) => name);
  const renames = earlier.map((node) => ({
    at: node.getStart(),
    text: ts.isShorthandPropertyAssignment(node.parent) ? `${node.text}: ${EARLIER}` : EARLIER,
  }));
  // The exports come first too: after an unfinished cell they would change its errors.
  const pragma = /^\s*\/\/\s*@ts-nocheck/.test(code) ? "// @ts-nocheck\n" : "";
  const opening = `${pragma}export { ${unexported.join(", ")} }; ${header}`;
  const insertions = [{ at: 0, text: opening }, ...renames, ...brackets];
  const augments = file.statements.some(
    (node) =>
      ts.isModuleDeclaration(node) && (ts.isStringLiteral(node.name) || node.flags & ts.NodeFlags.GlobalAugmentation),
  );
  return { text: insertAll(code, insertions), insertions, headerLength: opening.length, declared, borrowed, augments };
}
