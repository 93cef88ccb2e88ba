// Loops and recursive functions check for an interrupt, so that one ends them with an ordinary exception wherever
// they run: in a cell, a timer, or a function that native code calls.
import type * as TS from "typescript";
import { INTERRUPTS_GLOBAL } from "../protocol/interrupt-flag.js";
import { hasModifier, referencesIn } from "./syntax.js";
import { SINCE } from "./types.js";
import { ts } from "./typescript.js";

const { factory: make } = ts;

/** The `typeof` lets a function still run elsewhere once it is turned into text, as for a worker or a page. */
function whenInKernel(condition: TS.Expression | undefined, action: TS.Expression): TS.Statement {
  const present = make.createStrictEquality(
    make.createTypeOfExpression(make.createIdentifier(INTERRUPTS_GLOBAL)),
    make.createStringLiteral("object"),
  );
  const test = condition ? make.createLogicalAnd(present, condition) : present;
  return make.createIfStatement(test, make.createExpressionStatement(action));
}

function member(name: string): TS.Expression {
  return make.createPropertyAccessExpression(make.createIdentifier(INTERRUPTS_GLOBAL), name);
}

function checkNow(): TS.Statement[] {
  const raised = make.createBitwiseAnd(
    make.createElementAccessExpression(member("flag"), 0),
    make.createNumericLiteral(1),
  );
  return [whenInKernel(raised, make.createCallExpression(member("stop"), undefined, []))];
}

/** A loop that waits may sleep through an interrupt, so it asks whether there was one since its function began to loop. */
function checkSince(): TS.Statement[] {
  const since = make.createIdentifier(SINCE);
  return [
    make.createVariableStatement(undefined, [make.createVariableDeclaration(SINCE)]),
    whenInKernel(
      undefined,
      make.createAssignment(since, make.createCallExpression(member("stopIfSince"), [], [since])),
    ),
  ];
}

function waits(loop: TS.Node): boolean {
  const awaits = (node: TS.Node): boolean =>
    ts.isAwaitExpression(node) ||
    (ts.isForOfStatement(node) && node.awaitModifier !== undefined) ||
    (!ts.isFunctionLike(node) && (ts.forEachChild(node, awaits) ?? false));
  const owner = ts.findAncestor(loop, ts.isFunctionLike) as TS.FunctionLikeDeclaration | undefined;
  // A generator may rest across cells, and must outlive the interrupts of others.
  return !owner?.asteriskToken && (!owner || hasModifier(owner, ts.SyntaxKind.AsyncKeyword)) && awaits(loop);
}

function callsItself(node: TS.FunctionLikeDeclaration): boolean {
  const name = ts.getNameOfDeclaration(node);
  if (!name || !ts.isIdentifier(name) || !node.body) return false;
  return referencesIn(node.body).some(({ text, parent }) => text === name.text && ts.isCallExpression(parent));
}

function prepend(checks: TS.Statement[], body: TS.Statement | TS.ConciseBody): TS.Block {
  if (ts.isBlock(body)) return make.updateBlock(body, [...checks, ...body.statements]);
  return make.createBlock([...checks, ts.isExpression(body) ? make.createReturnStatement(body) : body]);
}

export function addInterruptChecks(context: TS.TransformationContext): TS.Transformer<TS.SourceFile> {
  const visit = (node: TS.Node): TS.Node => {
    let checked: [body: TS.Statement | TS.ConciseBody, checks: TS.Statement[]] | undefined;
    const original = ts.getParseTreeNode(node);
    if (original && ts.isIterationStatement(node, false)) {
      checked = [node.statement, waits(original) ? checkSince() : checkNow()];
    } else if (ts.isFunctionDeclaration(node) || ts.isFunctionExpression(node) || ts.isArrowFunction(node)) {
      if (node.body && original && callsItself(original as typeof node)) checked = [node.body, checkNow()];
    }
    const visitChild = (child: TS.Node): TS.Node =>
      child === checked?.[0] ? prepend(checked[1], visit(child) as TS.Statement) : visit(child);
    return ts.visitEachChild(node, visitChild, context);
  };
  return (file) => visit(file) as TS.SourceFile;
}
