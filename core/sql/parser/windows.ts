// Sort keys and window specifications.
import type { FrameBound, SortKey, Window } from "../syntax.js";
import type { Parser } from "./parser.js";

export function sortKeys(parser: Parser): SortKey[] {
  return parser.list(() => {
    const expression = parser.expression();
    const descending = parser.acceptOneOf("ASC", "DESC") === "DESC";
    const nullsFirst = parser.accept("NULLS") ? parser.expectOneOf("FIRST", "LAST") === "FIRST" : !descending;
    return { expression, descending, nullsFirst };
  });
}

function frameBound(parser: Parser): FrameBound {
  if (parser.accept("CURRENT", "ROW")) return { kind: "currentRow" };
  const offset = parser.accept("UNBOUNDED") ? undefined : parser.expression();
  const preceding = parser.expectOneOf("PRECEDING", "FOLLOWING") === "PRECEDING";
  if (offset) return { kind: preceding ? "preceding" : "following", offset };
  return { kind: preceding ? "unboundedPreceding" : "unboundedFollowing" };
}

function windowFrame(parser: Parser): Window["frame"] {
  if (parser.sees("GROUPS")) parser.refuse("A GROUPS frame", "Use ROWS or RANGE.");
  const keyword = parser.acceptOneOf("ROWS", "RANGE");
  if (!keyword) return undefined;
  const between = parser.accept("BETWEEN");
  const start = frameBound(parser);
  if (between) parser.expect("AND");
  const end: FrameBound = between ? frameBound(parser) : { kind: "currentRow" };
  if (parser.sees("EXCLUDE")) parser.refuse("EXCLUDE in a window frame");
  return { unit: keyword === "ROWS" ? "rows" : "range", start, end };
}

export function windowSpec(parser: Parser): Window {
  const named = (): Window => ({ name: parser.name("a window"), partitionBy: [], orderBy: [] });
  if (!parser.sees("(")) return named();
  return parser.parenthesized(() => {
    if (parser.isName() && parser.peek(1).key === ")") return named();
    const clause = (...keywords: string[]): boolean => {
      if (!parser.acceptOneOf(...keywords)) return false;
      parser.expect("BY");
      return true;
    };
    const partitionBy = clause("PARTITION", "DISTRIBUTE", "CLUSTER") ? parser.expressions() : [];
    const orderBy = clause("ORDER", "SORT") ? sortKeys(parser) : [];
    const frame = windowFrame(parser);
    return { partitionBy, orderBy, ...(frame && { frame }) };
  });
}
