// Names that are more than one word: aliased expressions, IDENTIFIER(…), and names given as text.
import { SqlError } from "../errors.js";
import type { Expression } from "../syntax.js";
import { constant } from "./constants.js";
import type { Parser } from "./parser.js";

/** Splits a column's name at its dots, as `col` does. Backticks protect dots; any other character stands as it is. */
export function splitName(text: string): string[] {
  const part = /(?:`((?:[^`]|``)*)`|([^.`]+))(?:\.(?!$)|$)/y;
  const parts: string[] = [];
  while (part.lastIndex < text.length) {
    const match = part.exec(text);
    if (!match) throw new SqlError(`"${text}" is not a valid name. Put backticks round a name that holds a dot.`);
    parts.push(match[2] ?? match[1]!.replaceAll("``", "`"));
  }
  return parts.length > 0 ? parts : [""];
}

/** `IDENTIFIER('a.b')` or `IDENTIFIER(:name)`, if it comes next. */
export function identifierClause(parser: Parser): string[] | undefined {
  if (!parser.sees("IDENTIFIER", "(")) return undefined;
  parser.next();
  return parser.parenthesized(() => {
    const { at } = parser;
    const text = constant(parser);
    if (text?.kind === "literal" && typeof text.value === "string") return splitName(text.value);
    throw new SqlError("IDENTIFIER takes a string, or a parameter that holds one.", at);
  });
}

export function tableName(parser: Parser): string[] {
  return identifierClause(parser) ?? parser.nameParts("the name of a table or view");
}

/** An expression with an optional alias, or with `AS (a, b)`. */
export function namedExpression(parser: Parser, aliases: "withAs" | "any" = "any"): Expression {
  const child = parser.expression();
  if (child.kind === "star") {
    const { key } = parser.peek();
    if (["EXCEPT", "EXCLUDE", "REPLACE"].includes(key) && parser.peek(1).key === "(" && !parser.seesSubquery(1)) {
      parser.refuse(`* ${key}`, "List the columns, or use the frame's drop().");
    }
    return child;
  }
  if (aliases === "withAs" && !parser.sees("AS")) return child;
  if (parser.sees("AS", "(")) {
    parser.next();
    return { kind: "alias", child, names: parser.nameList(), at: child.at };
  }
  const name = parser.alias();
  return name === undefined ? child : { kind: "alias", child, names: [name], at: child.at };
}
