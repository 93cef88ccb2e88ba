// Parses Spark 3.5's SQL. Every failure is a SqlError with a line and a column.
import { SqlError } from "../errors.js";
import type { Expression, Statement } from "../syntax.js";
import type { DataType, Field } from "../types.js";
import { dataType, fields } from "./data-types.js";
import { expression } from "./expressions.js";
import { checkExtent } from "./limits.js";
import { namedExpression } from "./names.js";
import { Parser, type SqlArguments } from "./parser.js";
import { query } from "./queries.js";
import { statement } from "./statements.js";

export { splitName } from "./names.js";
export type { SqlArguments };

function parseAll<T extends object>(text: string, what: string, rule: (parser: Parser) => T, args?: SqlArguments): T {
  if (typeof text !== "string") throw new TypeError(`Expected the text of a ${what}, but got ${typeof text}.`);
  const parser = new Parser(text, { expression, query }, args);
  const result = rule(parser);
  let ended = false;
  while (what === "statement" && parser.accept(";")) ended = true;
  if (parser.peek().kind !== "end") {
    if (ended) throw new SqlError("Only one statement can run at a time. Call sql() for each.", parser.at);
    parser.fail(`the end of the ${what}`);
  }
  checkExtent(result);
  return result;
}

/** `args` gives the values of `:name` markers as an object, or of `?` markers as an array. */
export function parseStatement(text: string, args?: SqlArguments): Statement {
  return parseAll(text, "statement", statement, args);
}

/** An expression, perhaps with an alias. */
export function parseExpression(text: string): Expression {
  return parseAll(text, "expression", namedExpression);
}

export function parseType(text: string): DataType {
  return parseAll(text, "type", dataType);
}

/** Reads `a INT, b STRING` or `struct<a:int,b:string>`. */
export function parseSchema(ddl: string): Field[] {
  return parseAll(ddl, "schema", (parser) => {
    const type = parser.sees("STRUCT", "<") || parser.sees("STRUCT", "<>") ? dataType(parser) : undefined;
    return type?.kind === "struct" ? [...type.fields] : fields(parser);
  });
}
