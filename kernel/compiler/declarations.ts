import type * as TS from "typescript";
import { hasModifier } from "./syntax.js";
import { ts } from "./typescript.js";

/**
 * How a top-level name lives. A "var" is hoisted, so it stays in its cell, which shares it. An "ambient" name is
 * declared but not defined, and so is a type.
 */
export type NameKind = "constant" | "let" | "var" | "ambient";

export interface Declared {
  readonly kind: NameKind;
  /** Whether the cell wrote `export` before it. */
  readonly exported: boolean;
}

export function boundNames(name: TS.BindingName): string[] {
  if (ts.isIdentifier(name)) return [name.text];
  return name.elements.flatMap((element) => (ts.isOmittedExpression(element) ? [] : boundNames(element.name)));
}

export function isVar(list: TS.VariableDeclarationList): boolean {
  return (list.flags & ts.NodeFlags.BlockScoped) === 0;
}

/** The variables that an import makes, each with the export it takes. */
export function importedNames(statement: TS.Statement): [local: TS.Identifier, exported: string][] {
  if (ts.isImportEqualsDeclaration(statement)) return [[statement.name, "="]];
  if (!ts.isImportDeclaration(statement) || !statement.importClause) return [];
  const { name, namedBindings } = statement.importClause;
  const names: [TS.Identifier, string][] = name ? [[name, "default"]] : [];
  if (namedBindings && ts.isNamespaceImport(namedBindings)) names.push([namedBindings.name, "*"]);
  else for (const item of namedBindings?.elements ?? []) names.push([item.name, (item.propertyName ?? item.name).text]);
  return names;
}

/** The name of a function, class, enum, namespace, interface or type alias. */
export function declarationName(statement: TS.Statement): string | undefined {
  if (statement.flags & ts.NodeFlags.GlobalAugmentation) return undefined;
  const { name } = statement as TS.DeclarationStatement;
  return name && ts.isIdentifier(name) ? name.text : undefined;
}

function hoistedVars(node: TS.Node): string[] {
  if (ts.isFunctionLike(node) || ts.isExpression(node) || ts.isClassLike(node) || ts.isModuleDeclaration(node))
    return [];
  if (ts.isVariableDeclarationList(node)) {
    return isVar(node) ? node.declarations.flatMap(({ name }) => boundNames(name)) : [];
  }
  const names: string[] = [];
  ts.forEachChild(node, (child) => void names.push(...hoistedVars(child)));
  return names;
}

function namesOf(statement: TS.Statement): [string[], NameKind] {
  if (ts.isVariableStatement(statement)) {
    const list = statement.declarationList;
    const kind = isVar(list) ? "var" : list.flags & ts.NodeFlags.Let ? "let" : "constant";
    return [list.declarations.flatMap(({ name }) => boundNames(name)), kind];
  }
  if (ts.isImportDeclaration(statement)) return [importedNames(statement).map(([local]) => local.text), "constant"];
  const name = declarationName(statement);
  if (name === undefined) return [hoistedVars(statement), "var"];
  return [
    [name],
    ts.isInterfaceDeclaration(statement) || ts.isTypeAliasDeclaration(statement) ? "ambient" : "constant",
  ];
}

/** The names that top-level statements declare. */
export function declaredNames(statements: readonly TS.Statement[]): Map<string, Declared> {
  const declared = new Map<string, Declared>();
  for (const statement of statements) {
    const [names, ownKind] = namesOf(statement);
    const kind = hasModifier(statement, ts.SyntaxKind.DeclareKeyword) ? "ambient" : ownKind;
    const exported =
      hasModifier(statement, ts.SyntaxKind.ExportKeyword) && !hasModifier(statement, ts.SyntaxKind.DefaultKeyword);
    for (const name of names) if (kind !== "ambient" || !declared.has(name)) declared.set(name, { kind, exported });
  }
  for (const name of statements.flatMap(exportListNames)) {
    const known = declared.get(name);
    if (known) declared.set(name, { ...known, exported: true });
  }
  return declared;
}

/** The names in `export { a, b }`, with or without a `from`. */
export function exportListNames(statement: TS.Statement): string[] {
  const clause = ts.isExportDeclaration(statement) ? statement.exportClause : undefined;
  if (!clause) return [];
  return ts.isNamespaceExport(clause) ? [clause.name.text] : clause.elements.map((element) => element.name.text);
}
