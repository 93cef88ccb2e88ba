// Function calls, and the functions with a syntax of their own.
import type { Position } from "../errors.js";
import { literalFor } from "../literal.js";
import type { Expression } from "../syntax.js";
import { dataType } from "./data-types.js";
import { namedExpression } from "./names.js";
import { type Parser, words } from "./parser.js";
import { sortKeys, windowSpec } from "./windows.js";

/** Reads an expression without predicates, so that a following IN or FROM is left alone. */
export type ValueRule = (parser: Parser) => Expression;
type Call = Extract<Expression, { kind: "call" }>;

export const call = (name: string, args: readonly Expression[], at?: Position): Call => ({
  kind: "call",
  name,
  args,
  at,
});

const TIME_UNITS = words("YEAR QUARTER MONTH WEEK DAY DAYOFYEAR HOUR MINUTE SECOND MILLISECOND MICROSECOND");
const TRIMS = { BOTH: "trim", LEADING: "ltrim", TRAILING: "rtrim" };

function nullTreatment(parser: Parser): { ignoreNulls?: boolean } {
  if (parser.accept("IGNORE", "NULLS")) return { ignoreNulls: true };
  parser.accept("RESPECT", "NULLS");
  return {};
}

function argument(parser: Parser): Expression {
  if (parser.peek(1).key === "=>") parser.refuse("A named argument", "Pass the arguments in order.");
  if (parser.sees("SELECT") && parser.peek(1).kind !== "symbol") parser.fail("a subquery in its own parentheses");
  return namedExpression(parser, "withAs");
}

export function argumentList(parser: Parser): Expression[] {
  return parser.sees(")") ? [] : parser.list(() => argument(parser));
}

/** Arguments that keywords or commas separate, as in `substring(s FROM 2 FOR 3)`. */
function separatedBy(parser: Parser, first: Expression, keywords: readonly string[]): Expression[] {
  const args = [first];
  while (parser.accept(",") || parser.accept(keywords[args.length - 1] ?? ",")) args.push(parser.expression());
  return args;
}

function trim(parser: Parser, at: Position): Expression {
  const isColumn = [",", ")", "."].includes(parser.peek(1).key);
  const side = isColumn ? undefined : parser.acceptOneOf("BOTH", "LEADING", "TRAILING");
  const args = parser.accept("FROM") ? [parser.expression()] : separatedBy(parser, parser.expression(), ["FROM"]);
  return call(TRIMS[side ?? "BOTH"], args, at);
}

/** `timestampadd(DAY, 1, t)`. With two arguments, `datediff(day, other)` is another function, and `day` a column. */
function withTimeUnit(parser: Parser, name: string, unitName: string, at: Position): Expression {
  const { key } = parser.peek();
  const args = argumentList(parser);
  const [unit, ...rest] = args;
  const hasUnit = args.length === 3 && unit?.kind === "name" && unit.parts.length === 1;
  if (!hasUnit) return call(name, args, at);
  if (!TIME_UNITS.has(key))
    parser.refuse(`The unit ${unit.parts[0]}`, `Use one of ${[...TIME_UNITS].join(", ")}.`, unit.at);
  return call(unitName, [{ ...literalFor(key), at: unit.at }, ...rest], at);
}

function inside(parser: Parser, name: string, at: Position, value: ValueRule): Expression {
  switch (name.toLowerCase()) {
    case "cast":
    case "try_cast": {
      const child = parser.expression();
      parser.expect("AS");
      return { kind: "cast", child, type: dataType(parser), safe: name.length > "cast".length, at };
    }
    case "extract": {
      if (parser.peek(1).key !== "FROM") break;
      const field = literalFor(parser.next().text);
      parser.next();
      return call("extract", [field, parser.expression()], at);
    }
    case "substring":
    case "substr": {
      const first = parser.expression();
      return call(parser.sees("FROM") ? "substring" : name, separatedBy(parser, first, ["FROM", "FOR"]), at);
    }
    case "overlay":
      return call(name, separatedBy(parser, parser.expression(), ["PLACING", "FROM", "FOR"]), at);
    case "position": {
      const first = value(parser);
      return call(parser.sees("IN") ? "locate" : name, separatedBy(parser, first, ["IN"]), at);
    }
    case "struct":
      return call(name, parser.sees(")") ? [] : parser.list(() => namedExpression(parser)), at);
    case "trim":
      return trim(parser, at);
    case "timestampadd":
    case "dateadd":
    case "date_add":
      return withTimeUnit(parser, name, "timestampadd", at);
    case "timestampdiff":
    case "datediff":
    case "date_diff":
      return withTimeUnit(parser, name, "timestampdiff", at);
  }
  const quantifier = [",", ")", "."].includes(parser.peek(1).key) ? undefined : parser.acceptOneOf("DISTINCT", "ALL");
  const args = argumentList(parser);
  if (parser.sees("ORDER", "BY")) parser.refuse("ORDER BY inside a call", "Sort the result with sort_array.");
  return { ...call(name, args, at), ...(quantifier === "DISTINCT" && { distinct: true }), ...nullTreatment(parser) };
}

function clauseIn<T>(parser: Parser, keywords: readonly string[], read: () => T): T {
  return parser.parenthesized(() => {
    parser.expect(...keywords);
    return read();
  });
}

/** What follows a function's name. */
export function functionCall(parser: Parser, name: string, at: Position, value: ValueRule): Expression {
  let result = parser.parenthesized(() => inside(parser, name, at, value));
  if (result.kind !== "call") return result;
  if (parser.accept("WITHIN", "GROUP")) {
    result = { ...result, within: clauseIn(parser, ["ORDER", "BY"], () => sortKeys(parser)) };
  }
  if (parser.peek(1).key === "(" && parser.accept("FILTER")) {
    result = { ...result, filter: clauseIn(parser, ["WHERE"], () => parser.expression()) };
  }
  result = { ...result, ...nullTreatment(parser) };
  return parser.accept("OVER") ? { ...result, over: windowSpec(parser) } : result;
}
