// Rewrites a cell's top-level statements into a block that puts what it declares in the notebook's scope.
import type * as TS from "typescript";
import type { CellModule } from "./cell-module.js";
import { boundNames, declarationName, isVar } from "./declarations.js";
import { originalOffset } from "./insertions.js";
import { callCell, referenceSharer } from "./share-references.js";
import { hasModifier } from "./syntax.js";
import { ts } from "./typescript.js";

const { factory: make } = ts;

function define(name: string): TS.Statement {
  return make.createExpressionStatement(
    callCell("define", [make.createStringLiteral(name), make.createIdentifier(name)]),
  );
}

function shareVar(name: string): TS.Statement {
  const arrow = (parameters: string[], body: TS.Expression): TS.Expression => {
    const declarations = parameters.map((parameter) => make.createParameterDeclaration([], undefined, parameter));
    return make.createArrowFunction([], undefined, declarations, undefined, undefined, body);
  };
  const variable = make.createIdentifier(name);
  const setter = arrow(["$value"], make.createAssignment(variable, make.createIdentifier("$value")));
  return make.createExpressionStatement(
    callCell("share", [make.createStringLiteral(name), arrow([], variable), setter]),
  );
}

function withoutExport(statement: TS.Statement): TS.Statement {
  if (!ts.canHaveModifiers(statement) || !hasModifier(statement, ts.SyntaxKind.ExportKeyword)) return statement;
  const dropped = [ts.SyntaxKind.ExportKeyword, ts.SyntaxKind.DefaultKeyword];
  const kept = (statement.modifiers as readonly TS.Modifier[]).filter(({ kind }) => !dropped.includes(kind));
  return make.replaceModifiers(statement, kept) as TS.Statement;
}

function shareVariables({ declarationList: list }: TS.VariableStatement): TS.Statement[] {
  return list.declarations.flatMap((declaration) => {
    const single = make.createVariableStatement([], make.createVariableDeclarationList([declaration], list.flags));
    const statements = [single, ...boundNames(declaration.name).map(define)];
    // What `using` holds must live until the cell ends.
    return list.flags & ts.NodeFlags.Using ? statements : [make.createBlock(statements, true)];
  });
}

function runs(statement: TS.Statement): boolean {
  const skipped = [ts.isImportDeclaration, ts.isImportEqualsDeclaration, ts.isExportDeclaration, ts.isEmptyStatement];
  const isType = ts.isInterfaceDeclaration(statement) || ts.isTypeAliasDeclaration(statement);
  const isUnnamed = hasModifier(statement, ts.SyntaxKind.DefaultKeyword) && !declarationName(statement);
  return !(
    isType ||
    isUnnamed ||
    skipped.some((is) => is(statement)) ||
    hasModifier(statement, ts.SyntaxKind.DeclareKeyword)
  );
}

export function shareDeclarations(
  cell: CellModule,
  checker: TS.TypeChecker,
  onUse: (identifier: string) => void,
): TS.TransformerFactory<TS.SourceFile> {
  return (context) => (file) => {
    const shareReferences = referenceSharer(cell, checker, context, onUse);
    const original = ts.getOriginalNode(file, ts.isSourceFile);
    const statements = file.statements.filter(runs);
    const hoisted = [...cell.declared].filter(([, { kind }]) => kind === "var").map(([name]) => shareVar(name));

    const body = statements.flatMap((written, index): TS.Statement[] => {
      const statement = withoutExport(shareReferences(written));
      const name = declarationName(statement);
      if (ts.isExportAssignment(statement)) return [make.createExpressionStatement(statement.expression)];
      if (ts.isVariableStatement(statement) && !isVar(statement.declarationList)) return shareVariables(statement);
      if (ts.isExpressionStatement(statement) && index === statements.length - 1) {
        const offset = make.createNumericLiteral(originalOffset(written.getStart(original), cell.insertions));
        const result = make.createAwaitExpression(callCell("result", [statement.expression, offset]));
        return [ts.setTextRange(make.createReturnStatement(result), written)];
      }
      if (!name || !checker.resolveName(name, original, ts.SymbolFlags.Value, true)) return [statement];
      if (!ts.isFunctionDeclaration(statement)) return [statement, define(name)];
      if (statement.body) hoisted.push(define(name));
      return [statement];
    });
    return make.updateSourceFile(file, [make.createBlock([...hoisted, ...body], true)]);
  };
}
