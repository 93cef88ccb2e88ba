// What operators work on: names, CASE, lambdas, subqueries and rows.

import { literalFor } from "../literal.js";
import type { Expression } from "../syntax.js";
import { call, functionCall, type ValueRule } from "./calls.js";
import { constant } from "./constants.js";
import { identifierClause, namedExpression } from "./names.js";
import { type Parser, words } from "./parser.js";

const STRUCTURAL = words("SELECT FROM WHERE HAVING JOIN ON UNION AND OR AS WHEN THEN ELSE");
const AFTER_NAME = words(`FROM AS IS IN NOT AND OR LIKE ILIKE RLIKE BETWEEN ASC DESC THEN ELSE END WHEN WHERE GROUP
  ORDER HAVING LIMIT`);
const NILADIC = words("CURRENT_DATE CURRENT_TIMESTAMP CURRENT_USER");

/** Spark reserves no word, so `from` may be a column. It is a keyword where an operand or BY follows it. */
function seesKeyword(parser: Parser): boolean {
  const [{ key }, following] = [parser.peek(), parser.peek(1)];
  if (following.key === "BY") return key === "GROUP" || key === "ORDER";
  if (!STRUCTURAL.has(key) || following.kind === "end") return false;
  return following.kind === "symbol" ? key === "FROM" && following.key === "(" : !AFTER_NAME.has(following.key);
}

function caseExpression(parser: Parser): Expression {
  const { at } = parser;
  parser.next();
  const subject = parser.sees("WHEN") ? undefined : parser.expression();
  const args: Expression[] = [];
  do {
    parser.expect("WHEN");
    const test = parser.expression();
    parser.expect("THEN");
    args.push(subject ? call("=", [subject, test], test.at) : test, parser.expression());
  } while (parser.sees("WHEN"));
  if (parser.accept("ELSE")) args.push(parser.expression());
  parser.expect("END");
  return call("case", args, at);
}

function lambda(parser: Parser): Expression {
  const { at } = parser;
  const params = parser.sees("(") ? parser.nameList() : [parser.name()];
  parser.expect("->");
  return { kind: "lambda", params, body: parser.nested(() => parser.expression()), at };
}

function parenthesized(parser: Parser): Expression {
  const { at } = parser;
  if (parser.afterParentheses()?.key === "->") return lambda(parser);
  if (parser.seesSubquery()) {
    return { kind: "subquery", form: "scalar", query: parser.parenthesized(() => parser.query()), at };
  }
  const items = parser.parenthesized(() =>
    parser.list((index) => {
      // Only a row's fields may leave out AS: `(a b)` lacks an operator.
      const item = namedExpression(parser, index > 0 ? "any" : "withAs");
      const isNamed = index === 0 && item.kind !== "alias" && parser.isName() && parser.peek(1).key === ",";
      return isNamed ? { kind: "alias" as const, child: item, names: [parser.name()], at: item.at } : item;
    }),
  );
  return items.length === 1 && items[0]!.kind !== "alias" ? items[0]! : call("struct", items, at);
}

function reference(parser: Parser): Expression {
  const { at } = parser;
  const parts = [parser.name()];
  while (parser.accept(".")) {
    if (parser.accept("*")) return { kind: "star", qualifier: parts, at };
    parts.push(parser.name());
  }
  if (parser.sees("(")) parser.refuse(`The qualified function name ${parts.join(".")}`, `Write ${parts.at(-1)}.`, at);
  return { kind: "name", parts, at };
}

function operand(parser: Parser, value: ValueRule): Expression {
  const literal = constant(parser);
  if (literal) return literal;
  const { at } = parser;
  const [{ key }, following] = [parser.peek(), parser.peek(1)];
  if (key === "(") return parenthesized(parser);
  if (parser.accept("*")) return { kind: "star", qualifier: [], at };
  if (key === "[" || (key === "ARRAY" && following.key === "[" && parser.peek(3).key === ",")) {
    parser.refuse("An array in square brackets", "Write array(1, 2).");
  }
  if (!parser.isName() || seesKeyword(parser)) parser.fail("an expression");
  if (following.key === "->") return lambda(parser);
  const isCase = following.kind === "symbol" ? ["(", "-", ":", "?"].includes(following.key) : following.kind !== "end";
  if (key === "CASE" && isCase && following.key !== "FROM" && following.key !== "AS") {
    return parser.nested(() => caseExpression(parser));
  }
  if (key === "EXISTS" && parser.seesSubquery(1)) {
    parser.next();
    return { kind: "subquery", form: "exists", query: parser.parenthesized(() => parser.query()), at };
  }
  const parts = identifierClause(parser);
  if (parts) return parser.sees("(") ? functionCall(parser, parts.join("."), at, value) : { kind: "name", parts, at };
  if (following.key === "(") return functionCall(parser, parser.name(), at, value);
  return NILADIC.has(key) ? call(parser.name().toLowerCase(), [], at) : reference(parser);
}

/** An operand with its subscripts and fields. */
export function primary(parser: Parser, value: ValueRule): Expression {
  let child = operand(parser, value);
  for (;;) {
    const { at } = parser;
    if (parser.accept("[")) {
      child = { kind: "extract", child, key: parser.nested(() => value(parser)), at };
      parser.expect("]");
    } else if (parser.accept(".")) child = { kind: "extract", child, key: literalFor(parser.name("a field")), at };
    else if (parser.sees("::")) parser.refuse("The :: cast", "Write CAST(value AS type).");
    else return child;
  }
}
