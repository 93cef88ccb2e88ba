// Operators, by precedence.
import type { Position } from "../errors.js";
import { literalFor } from "../literal.js";
import type { Expression } from "../syntax.js";
import { call } from "./calls.js";
import { balanced } from "./limits.js";
import { primary } from "./operands.js";
import type { Parser } from "./parser.js";

interface Operator {
  readonly power: number;
  readonly name: string;
  readonly negated?: boolean;
}

const BINARY = new Map<string, Operator>([
  ...["=", "<=>", "<", "<=", ">", ">="].map((name): [string, Operator] => [name, { power: 1, name }]),
  ["==", { power: 1, name: "=" }],
  ["!>", { power: 1, name: "<=" }],
  ["!<", { power: 1, name: ">=" }],
  ["<>", { power: 1, name: "=", negated: true }],
  ["!=", { power: 1, name: "=", negated: true }],
  ["|", { power: 2, name: "|" }],
  ["^", { power: 3, name: "^" }],
  ["&", { power: 4, name: "&" }],
  ["+", { power: 5, name: "+" }],
  ["-", { power: 5, name: "-" }],
  ["||", { power: 5, name: "concat" }],
  ["*", { power: 6, name: "*" }],
  ["/", { power: 6, name: "/" }],
  ["%", { power: 6, name: "%" }],
  ["DIV", { power: 6, name: "div" }],
]);
const UNARY = new Map([
  ["-", "negative"],
  ["+", "positive"],
  ["~", "~"],
]);
const PREDICATES = ["BETWEEN", "IN", "LIKE", "ILIKE", "RLIKE", "REGEXP"] as const;

const negateIf = (negated: boolean | undefined, child: Expression): Expression =>
  negated ? call("not", [child], child.at) : child;

const joined = (name: string, operands: readonly Expression[]): Expression =>
  balanced(operands, (left, right) => call(name, [left, right], left.at));

function unary(parser: Parser): Expression {
  const { at } = parser;
  const name = UNARY.get(parser.peek().key);
  if (!name || (name === "negative" && parser.peek(1).kind === "number")) return primary(parser, value);
  parser.next();
  return call(name, [parser.nested(() => unary(parser))], at);
}

/** An expression of the operators that bind more tightly than `power`, without predicates or logic. */
function value(parser: Parser, power = 0): Expression {
  let left = unary(parser);
  for (;;) {
    const { at } = parser;
    const operator = BINARY.get(parser.peek().key);
    if (!operator || operator.power <= power) return left;
    parser.next();
    if (["ANY", "ALL", "SOME"].includes(parser.peek().key) && parser.seesSubquery(1)) {
      parser.refuse(`A comparison with ${parser.peek().key} (subquery)`, "Use IN, EXISTS, min or max.");
    }
    left = negateIf(operator.negated, call(operator.name, [left, value(parser, operator.power)], at));
  }
}

function isTest(parser: Parser, left: Expression, at: Position): Expression {
  const negated = parser.accept("NOT");
  const test = parser.expectOneOf("NULL", "TRUE", "FALSE", "UNKNOWN", "DISTINCT");
  if (test === "NULL" || test === "UNKNOWN") return call(negated ? "isnotnull" : "isnull", [left], at);
  if (test !== "DISTINCT") return negateIf(negated, call("<=>", [left, literalFor(test === "TRUE")], at));
  parser.expect("FROM");
  return negateIf(!negated, call("<=>", [left, value(parser)], at));
}

function membership(parser: Parser, left: Expression, at: Position): Expression {
  if (!parser.seesSubquery()) return call("in", [left, ...parser.parenthesized(() => parser.expressions())], at);
  const values = left.kind === "call" && left.name === "struct" ? left.args : [left];
  return { kind: "inSubquery", values, query: parser.parenthesized(() => parser.query()), at };
}

function like(parser: Parser, name: string, left: Expression, negated: boolean, at: Position): Expression {
  const quantifier = parser.peek(1).key === "(" && parser.acceptOneOf("ANY", "SOME", "ALL");
  if (quantifier) {
    const patterns = parser.parenthesized(() => parser.expressions());
    const tests = patterns.map((pattern) => negateIf(negated, call(name, [left, pattern], at)));
    return joined(quantifier === "ALL" ? "and" : "or", tests);
  }
  const args = [left, value(parser)];
  if (parser.accept("ESCAPE")) args.push(literalFor(parser.string()));
  return negateIf(negated, call(name, args, at));
}

function predicate(parser: Parser): Expression {
  const left = value(parser);
  const { at } = parser;
  if (parser.accept("IS")) return isTest(parser, left, at);
  if (parser.sees("SIMILAR", "TO")) parser.refuse("SIMILAR TO", "Use RLIKE.");
  const negated = parser.acceptOneOf("NOT", "!") !== undefined;
  const keyword = negated ? parser.expectOneOf(...PREDICATES) : parser.acceptOneOf(...PREDICATES);
  switch (keyword) {
    case undefined:
      return left;
    case "BETWEEN": {
      const lower = call(">=", [left, value(parser)], at);
      parser.expect("AND");
      return negateIf(negated, call("and", [lower, call("<=", [left, value(parser)], at)], at));
    }
    case "IN":
      return negateIf(negated, membership(parser, left, at));
    case "LIKE":
    case "ILIKE":
      return like(parser, keyword.toLowerCase(), left, negated, at);
    default:
      return negateIf(negated, call("rlike", [left, value(parser)], at));
  }
}

function negation(parser: Parser): Expression {
  const { at } = parser;
  return parser.acceptOneOf("NOT", "!") ? call("not", [parser.nested(() => negation(parser))], at) : predicate(parser);
}

export function expression(parser: Parser): Expression {
  const alternatives: Expression[] = [];
  do {
    const conditions = [negation(parser)];
    while (parser.accept("AND")) conditions.push(negation(parser));
    alternatives.push(joined("and", conditions));
  } while (parser.accept("OR"));
  return joined("or", alternatives);
}
