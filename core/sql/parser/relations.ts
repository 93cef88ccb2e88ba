// The FROM clause: tables, joins and samples.
import { SqlError } from "../errors.js";
import type { JoinType, Query } from "../syntax.js";
import { argumentList } from "./calls.js";
import { identifierClause } from "./names.js";
import type { Parser } from "./parser.js";
import { pivoted, reshaped } from "./reshaping.js";

const UNNAMED_SUBQUERY = "__auto_generated_subquery_name";

function aliased(parser: Parser, input: Query, fallback?: string): Query {
  const name = parser.alias() ?? fallback;
  if (name === undefined) return input;
  return { kind: "alias", input, name, ...(parser.sees("(") && { columns: parser.nameList() }), at: input.at };
}

/** VALUES, with its alias. */
export function inlineTable(parser: Parser): Query {
  const { at } = parser;
  parser.expect("VALUES");
  const rows = parser.expressions().map((row) => (row.kind === "call" && row.name === "struct" ? row.args : [row]));
  return aliased(parser, { kind: "values", rows, at });
}

function sampled(parser: Parser, input: Query): Query {
  const { at } = parser;
  if (!parser.accept("TABLESAMPLE")) return input;
  parser.expect("(");
  let fraction: number;
  if (parser.accept("BUCKET")) {
    const buckets = parser.integer();
    parser.expect("OUT", "OF");
    fraction = buckets / parser.integer();
    if (parser.sees("ON")) parser.refuse("TABLESAMPLE with ON");
  } else {
    const amount = parser.expression();
    if (parser.expectOneOf("PERCENT", "ROWS") === "ROWS") {
      parser.expect(")");
      return { kind: "limit", input, limit: amount, at };
    }
    fraction = amount.kind === "literal" ? Number(amount.value) / 100 : Number.NaN;
  }
  parser.expect(")");
  if (!(fraction >= 0 && fraction <= 1)) throw new SqlError("A sample takes from 0 to 100 percent of the rows.", at);
  const seed = parser.accept("REPEATABLE") ? parser.parenthesized(() => parser.integer()) : undefined;
  return { kind: "sample", input, from: 0, to: fraction, seed, at };
}

function tablePrimary(parser: Parser): Query {
  const { at } = parser;
  if (parser.sees("(")) {
    const isQuery = parser.seesSubquery();
    const inner = parser.parenthesized(() => (isQuery ? parser.query() : relation(parser)));
    return aliased(parser, sampled(parser, inner), isQuery ? UNNAMED_SUBQUERY : undefined);
  }
  if (parser.sees("VALUES") && parser.peek(1).kind !== "end") return inlineTable(parser);
  if (parser.peek().kind === "string") {
    parser.refuse("A file name in quotes", "Write the format and the path, as in parquet.`path`, or use open(path).");
  }
  const given = identifierClause(parser);
  if (!given && parser.peek(1).key === "(") {
    if (parser.sees("UNNEST")) parser.refuse("UNNEST", "Use LATERAL VIEW explode(…).");
    const name = parser.name("a table");
    return aliased(parser, { kind: "tableFunction", name, args: parser.parenthesized(() => argumentList(parser)), at });
  }
  const parts = given ?? parser.nameParts("a table");
  if (parser.sees("FOR") || (parser.peek(1).key === "AS" && parser.peek(2).key === "OF")) parser.refuse("Time travel");
  return aliased(parser, sampled(parser, { kind: "table", parts, at }));
}

/** The words of a join up to JOIN, if they come next. */
function joinType(parser: Parser): JoinType | undefined {
  if (parser.accept("JOIN")) return "inner";
  let keyword = parser.acceptOneOf("INNER", "CROSS", "LEFT", "RIGHT", "FULL", "SEMI", "ANTI");
  if (!keyword) return undefined;
  if (keyword === "LEFT") keyword = parser.acceptOneOf("SEMI", "ANTI") ?? keyword;
  if (keyword === "LEFT" || keyword === "RIGHT" || keyword === "FULL") parser.accept("OUTER");
  parser.expect("JOIN");
  return keyword.toLowerCase() as JoinType;
}

function joined(parser: Parser, left: Query): Query | undefined {
  const { at } = parser;
  const natural = parser.accept("NATURAL");
  const type = joinType(parser);
  if (!type) return natural ? parser.fail("JOIN") : undefined;
  const lateral = parser.accept("LATERAL");
  const join = { kind: "join", type, left, right: tablePrimary(parser), ...(lateral && { lateral }), at } as const;
  if (natural) return { ...join, using: "natural" };
  if (parser.accept("ON")) return { ...join, on: parser.expression() };
  return parser.accept("USING") ? { ...join, using: parser.nameList() } : join;
}

function extended(first: Query, extend: (input: Query) => Query | undefined): Query {
  let result = first;
  for (let next = extend(result); next; next = extend(result)) result = next;
  return result;
}

function relation(parser: Parser): Query {
  return extended(tablePrimary(parser), (left) => joined(parser, left) ?? pivoted(parser, left));
}

/** What follows FROM. As in Spark, a comma binds like JOIN, so a later ON sees the tables before the comma. */
export function fromClause(parser: Parser): Query {
  return extended(tablePrimary(parser), (left) => {
    const { at } = parser;
    if (!parser.accept(",")) return joined(parser, left) ?? reshaped(parser, left);
    const lateral = parser.accept("LATERAL");
    return { kind: "join", type: "inner", left, right: tablePrimary(parser), ...(lateral && { lateral }), at };
  });
}
