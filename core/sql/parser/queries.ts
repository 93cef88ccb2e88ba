// SELECT, set operations, WITH, and the clauses that order and limit a result.
import { SqlError } from "../errors.js";
import type { Query, SetOperator, SortKey, Window } from "../syntax.js";
import { grouping } from "./grouping.js";
import { hints, withTableHints } from "./hints.js";
import { balanced } from "./limits.js";
import { namedExpression, tableName } from "./names.js";
import type { Parser } from "./parser.js";
import { fromClause, inlineTable } from "./relations.js";
import { sortKeys, windowSpec } from "./windows.js";

/** Shorter chains keep Spark's shape, since the order in which types widen can matter. */
const LONGEST_UNBALANCED_UNION = 16;

function acceptBy(parser: Parser, keyword: string): boolean {
  if (!parser.accept(keyword)) return false;
  parser.expect("BY");
  return true;
}

function namedWindows(parser: Parser): Map<string, Window> | undefined {
  if (!parser.accept("WINDOW")) return undefined;
  const windows = new Map<string, Window>();
  parser.list(() => {
    const { at } = parser;
    const name = parser.name("a window");
    if (windows.has(name)) throw new SqlError(`The window "${name}" is defined twice.`, at);
    parser.expect("AS");
    return windows.set(name, windowSpec(parser));
  });
  return windows;
}

function select(parser: Parser, leadingFrom?: Query): Query {
  const { at } = parser;
  parser.expect("SELECT");
  const given = hints(parser);
  const distinct = ![",", "FROM"].includes(parser.peek(1).key) && parser.acceptOneOf("DISTINCT", "ALL") === "DISTINCT";
  if (distinct && parser.sees("ON", "(")) parser.refuse("DISTINCT ON", "Use row_number(), or dropDuplicates.");
  if (parser.sees("TOP") && parser.peek(1).kind === "number") parser.refuse("TOP", "Use LIMIT.");
  const items = parser.list(() => namedExpression(parser));
  if (parser.sees("USING")) parser.refuse("TRANSFORM … USING", "Use a UDF.");
  if (parser.sees("INTO")) parser.refuse("SELECT INTO", "Use CREATE TEMP VIEW, or write.saveAsTable.");
  const from = leadingFrom ?? (parser.accept("FROM") ? fromClause(parser) : undefined);
  const where = parser.accept("WHERE") ? parser.expression() : undefined;
  const groupBy = acceptBy(parser, "GROUP") ? grouping(parser) : undefined;
  const having = parser.accept("HAVING") ? parser.expression() : undefined;
  const windows = namedWindows(parser);
  if (parser.sees("QUALIFY")) parser.refuse("QUALIFY", "Compute the window in a subquery and filter it with WHERE.");
  const clauses = { from: from && withTableHints(from, given), where, items, distinct, groupBy, having, windows };
  return { kind: "select", ...clauses, ...(given.length > 0 && { hints: given }), ordinals: true, at };
}

function queryPrimary(parser: Parser): Query {
  const { at } = parser;
  if (parser.sees("(")) return parser.parenthesized(() => query(parser));
  if (parser.sees("VALUES")) return inlineTable(parser);
  if (parser.accept("TABLE")) return { at, kind: "table", parts: tableName(parser) };
  return select(parser, parser.accept("FROM") ? fromClause(parser) : undefined);
}

function acceptAll(parser: Parser): boolean {
  const all = parser.acceptOneOf("ALL", "DISTINCT") === "ALL";
  if (parser.sees("BY", "NAME")) parser.refuse("UNION BY NAME", "Use the frame's unionByName.");
  return all;
}

const setOperation = (operator: SetOperator, all: boolean, left: Query, right: Query): Query => ({
  kind: "setOperation",
  operator,
  all,
  left,
  right,
  at: right.at,
});

function intersection(parser: Parser): Query {
  let left = queryPrimary(parser);
  while (parser.accept("INTERSECT")) left = setOperation("intersect", acceptAll(parser), left, queryPrimary(parser));
  return left;
}

function unions(parser: Parser): Query {
  let run = [intersection(parser)];
  let runKeepsAll = true;
  const closeRun = (): Query => {
    const union = (left: Query, right: Query): Query => setOperation("union", runKeepsAll, left, right);
    return run.length > LONGEST_UNBALANCED_UNION ? balanced(run, union) : run.reduce(union);
  };
  for (;;) {
    const keyword = parser.acceptOneOf("UNION", "EXCEPT", "MINUS");
    if (!keyword) return closeRun();
    const all = acceptAll(parser);
    const right = intersection(parser);
    if (keyword !== "UNION") run = [setOperation("except", all, closeRun(), right)];
    else if (all === runKeepsAll) run.push(right);
    else [run, runKeepsAll] = [[closeRun(), right], all];
  }
}

function isAll([{ expression }, ...rest]: [SortKey, ...SortKey[]]): boolean {
  return (
    rest.length === 0 &&
    expression.kind === "name" &&
    expression.at?.source.startsWith("`", expression.at.offset) === false &&
    expression.parts.join(".").toUpperCase() === "ALL"
  );
}

function sorted(parser: Parser, input: Query): Query {
  const { at } = parser;
  if (acceptBy(parser, "CLUSTER")) {
    const keys = parser.expressions().map((expression) => ({ expression, descending: false, nullsFirst: true }));
    return { kind: "sort", input, keys, ordinals: true, at };
  }
  // DISTRIBUTE BY only places rows in partitions, which no result shows.
  if (acceptBy(parser, "DISTRIBUTE")) parser.expressions();
  if (!acceptBy(parser, "ORDER") && !acceptBy(parser, "SORT")) return input;
  const keys = sortKeys(parser) as [SortKey, ...SortKey[]];
  if (!isAll(keys)) return { kind: "sort", input, keys, ordinals: true, at };
  const [{ descending, nullsFirst }] = keys;
  if (descending === nullsFirst) parser.refuse("NULLS FIRST or LAST with ORDER BY ALL", "List the columns.", at);
  return { kind: "sort", input, keys: "all", descending, at };
}

function limited(parser: Parser, input: Query): Query {
  const { at } = parser;
  const limit = parser.accept("LIMIT") && !parser.accept("ALL") ? parser.expression() : undefined;
  const offset = parser.accept("OFFSET") ? parser.expression() : undefined;
  if (parser.sees("FETCH")) parser.refuse("FETCH FIRST", "Use LIMIT.");
  return limit || offset ? { kind: "limit", input, limit, offset, at } : input;
}

function body(parser: Parser): Query {
  let result = unions(parser);
  const ordered = sorted(parser, result);
  const windows = result.kind === "select" && !result.windows ? namedWindows(parser) : undefined;
  if (!windows || result.kind !== "select") return limited(parser, ordered);
  // Spark also takes the WINDOW clause after ORDER BY.
  result = { ...result, windows };
  return limited(parser, ordered.kind === "sort" ? { ...ordered, input: result } : result);
}

export function query(parser: Parser): Query {
  const { at } = parser;
  if (!parser.accept("WITH")) return body(parser);
  if (parser.sees("RECURSIVE") && parser.peek(1).key !== "AS") parser.refuse("WITH RECURSIVE");
  const seen = new Set<string>();
  const tables = parser.list(() => {
    const nameAt = parser.at;
    const name = parser.name();
    if (seen.has(name.toLowerCase())) throw new SqlError(`WITH defines "${name}" twice.`, nameAt);
    seen.add(name.toLowerCase());
    const columns = parser.sees("(") && !parser.seesSubquery() ? parser.nameList() : undefined;
    parser.accept("AS");
    return { name, columns, query: parser.parenthesized(() => query(parser)) };
  });
  return { kind: "with", tables, body: body(parser), at };
}
