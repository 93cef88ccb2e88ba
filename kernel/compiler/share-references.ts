// Rewrites a cell's expressions: top-level names become properties of the notebook's scope, which all cells share.
import type * as TS from "typescript";
import type { CellModule } from "./cell-module.js";
import { originalOffset } from "./insertions.js";
import { isReference } from "./syntax.js";
import { CELL, SCOPE } from "./types.js";
import { ts } from "./typescript.js";

const { factory: make } = ts;

export function callCell(method: string, args: readonly TS.Expression[]): TS.CallExpression {
  return make.createCallExpression(make.createPropertyAccessExpression(make.createIdentifier(CELL), method), [], args);
}

/** A class, enum, namespace or pattern may use its own name before the scope has it. */
function isInsideOwnDeclaration(node: TS.Node, symbol: TS.Symbol): boolean {
  return (symbol.declarations ?? []).some((declaration) => {
    const isWhole =
      ts.isClassLike(declaration) || ts.isEnumDeclaration(declaration) || ts.isModuleDeclaration(declaration);
    const pattern = ts.isBindingElement(declaration) && ts.walkUpBindingElementsAndPatterns(declaration).name;
    const range = isWhole ? declaration : pattern;
    return range && range.pos <= node.pos && node.end <= range.end;
  });
}

/** `(0, scope.f)`. V8 places such a call at its closing bracket, so that is mapped to where the name starts. */
function withoutThis(callee: TS.Expression, start: number): TS.Expression {
  const sequence = make.createParenthesizedExpression(make.createComma(make.createNumericLiteral(0), callee));
  return ts.setSourceMapRange(sequence, { pos: start, end: start });
}

/** `onUse` hears of each borrowed name that the cell uses as a value. */
export function referenceSharer(
  { declared, borrowed, insertions }: CellModule,
  checker: TS.TypeChecker,
  context: TS.TransformationContext,
  onUse: (identifier: string) => void,
): <Node extends TS.Node>(node: Node) => Node {
  const shared = (node: TS.Identifier): TS.Expression | undefined => {
    const source = borrowed.get(node.text);
    const kind = (source ?? declared.get(node.text))?.kind;
    if (!kind || kind === "ambient" || (kind === "var" && !source) || !node.parent || !isReference(node)) return;
    const symbol = checker.resolveName(node.text, node, ts.SymbolFlags.Value, false);
    if (!symbol || symbol !== checker.resolveName(node.text, node.getSourceFile(), ts.SymbolFlags.Value, false)) return;
    if (isInsideOwnDeclaration(node, symbol)) return;
    if (source) onUse(node.text);
    const name = ts.setTextRange(make.createIdentifier(source?.name ?? node.text), node);
    return ts.setTextRange(make.createPropertyAccessExpression(make.createIdentifier(SCOPE), name), node);
  };

  const isCallee = (node: TS.Node): boolean =>
    (ts.isCallExpression(node.parent) && node.parent.expression === node) ||
    (ts.isTaggedTemplateExpression(node.parent) && node.parent.tag === node);

  const visit = (node: TS.Node): TS.Node => {
    if (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) return node;
    if (ts.isIdentifier(node)) {
      const access = shared(node);
      return access && isCallee(node) ? withoutThis(access, node.getStart()) : (access ?? node);
    }
    if (ts.isShorthandPropertyAssignment(node)) {
      const access = shared(node.name);
      const fallback = node.objectAssignmentInitializer && (visit(node.objectAssignmentInitializer) as TS.Expression);
      if (!access) return make.updateShorthandPropertyAssignment(node, node.name, fallback);
      return make.createPropertyAssignment(node.name.text, fallback ? make.createAssignment(access, fallback) : access);
    }
    if (ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.ImportKeyword) return callCell("meta", []);

    const visited = ts.visitEachChild(node, visit, context);
    if (ts.isCallExpression(visited) && visited.expression.kind === ts.SyntaxKind.ImportKeyword) {
      return ts.setTextRange(callCell("import", visited.arguments), node);
    }
    const original = ts.getOriginalNode(node);
    if (ts.isAwaitExpression(visited) && !ts.findAncestor(original, ts.isFunctionLike)) {
      const offset = make.createNumericLiteral(originalOffset(original.getStart(), insertions));
      return make.updateAwaitExpression(visited, callCell("guard", [visited.expression, offset]));
    }
    return visited;
  };
  return <Node extends TS.Node>(node: Node): Node => visit(node) as Node;
}
