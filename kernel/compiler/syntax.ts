// Questions about a cell that its syntax alone answers.
import type * as TS from "typescript";
import { type Insertion, insertAll } from "./insertions.js";
import type { Completeness } from "./types.js";
import { ts } from "./typescript.js";

const UNTERMINATED_STRING = 1002;
const UNTERMINATED_COMMENT = 1010;
const UNTERMINATED_TEMPLATE = 1160;

export function parse(code: string): TS.SourceFile {
  const options: TS.CreateSourceFileOptions = {
    languageVersion: ts.ScriptTarget.Latest,
    jsDocParsingMode: ts.JSDocParsingMode.ParseNone,
    // As a module, so that a top-level `await (x)` is not read as a call.
    setExternalModuleIndicator: (file) => Object.assign(file, { externalModuleIndicator: true }),
  };
  return ts.createSourceFile("cell.ts", code, options, true);
}

function syntaxErrors(file: TS.SourceFile): readonly TS.DiagnosticWithLocation[] {
  return (file as TS.SourceFile & { parseDiagnostics: TS.DiagnosticWithLocation[] }).parseDiagnostics;
}

export function hasModifier(node: TS.Node, kind: TS.SyntaxKind): boolean {
  return ts.canHaveModifiers(node) && (ts.getModifiers(node)?.some((modifier) => modifier.kind === kind) ?? false);
}

/** Whether the identifier looks a name up, as opposed to declaring one or naming a property or label. */
export function isReference(node: TS.Identifier): boolean {
  const parent = node.parent as TS.Node & Partial<Record<"name" | "propertyName" | "label" | "right", TS.Node>>;
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  if (ts.isExportSpecifier(parent)) return (parent.propertyName ?? parent.name) === node;
  if (ts.isQualifiedName(parent)) return parent.right !== node;
  return parent.name !== node && parent.propertyName !== node && parent.label !== node;
}

export function referencesIn(root: TS.Node, enter: (node: TS.Node) => boolean = () => true): TS.Identifier[] {
  const found: TS.Identifier[] = [];
  const visit = (node: TS.Node): void => {
    if (ts.isIdentifier(node) && isReference(node)) found.push(node);
    else if (enter(node)) ts.forEachChild(node, visit);
  };
  visit(root);
  return found;
}

/** The brackets that make a closing `{ a: 1 }` an object, where JavaScript would see a block. */
export function objectLiteralBrackets(file: TS.SourceFile): Insertion[] {
  const block = file.statements.findLast(ts.isBlock);
  if (!block) return [];
  const start = block.getStart();
  const trailing = parse(`(${file.text.slice(start)}`);
  const [statement] = trailing.statements;
  const inner = statement && ts.isExpressionStatement(statement) && statement.expression;
  if (!inner || !ts.isParenthesizedExpression(inner) || !ts.isObjectLiteralExpression(inner.expression)) return [];
  const literal = inner.expression;
  const end = start + literal.end - 1;
  const isLast = parse(file.text.slice(end)).statements.every(ts.isEmptyStatement);
  // `{ x = 1 }` parses as an object too, for the sake of destructuring.
  const assigns = literal.properties.some((p) => ts.isShorthandPropertyAssignment(p) && p.objectAssignmentInitializer);
  const isMethodLike = literal.properties.some((p) => ts.isMethodDeclaration(p) && isStatementKeyword(p.name));
  if (!isLast || assigns || isMethodLike || syntaxErrors(parse(`(${file.text.slice(start, end)})`)).length > 0) {
    return [];
  }
  return [
    { at: start, text: ";(" },
    { at: end, text: ")" },
  ];
}

/** `{ if (x) {} }` would otherwise be an object with a method named `if`. */
function isStatementKeyword(name: TS.PropertyName): boolean {
  return ts.isIdentifier(name) && ["if", "while", "for", "switch"].includes(name.text);
}

export function completeness(code: string): Completeness {
  const file = parse(code);
  const errors = syntaxErrors(file);
  if (errors.length === 0 || syntaxErrors(parse(insertAll(code, objectLiteralBrackets(file)))).length === 0)
    return "complete";
  const { code: kind, start } = errors[0]!;
  if (kind === UNTERMINATED_COMMENT || kind === UNTERMINATED_TEMPLATE) return "incomplete";
  return kind !== UNTERMINATED_STRING && start >= file.endOfFileToken.pos ? "incomplete" : "invalid";
}
