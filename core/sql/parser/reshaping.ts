// PIVOT, UNPIVOT and LATERAL VIEW.
import type { Expression, Query } from "../syntax.js";
import { argumentList, call } from "./calls.js";
import { namedExpression } from "./names.js";
import type { Parser } from "./parser.js";

function oneOrSeveral<T>(parser: Parser, item: () => T): T[] {
  return parser.sees("(") ? parser.parenthesized(() => parser.list(item)) : [item()];
}

function columnNames(parser: Parser): Expression[] {
  return oneOrSeveral(parser, () => ({ at: parser.at, kind: "name", parts: parser.nameParts("a column") }));
}

function pivot(parser: Parser, input: Query): Query {
  const { at } = parser;
  return parser.parenthesized(() => {
    const aggregates = parser.list(() => namedExpression(parser));
    parser.expect("FOR");
    const columns = columnNames(parser);
    parser.expect("IN");
    const values = parser.parenthesized(() => parser.list(() => namedExpression(parser)));
    return { kind: "pivot", input, columns, values, aggregates, at };
  });
}

function unpivot(parser: Parser, input: Query): Query {
  const { at } = parser;
  const includeNulls = parser.accept("INCLUDE", "NULLS");
  if (!includeNulls) parser.accept("EXCLUDE", "NULLS");
  return parser.parenthesized(() => {
    const valueColumns = oneOrSeveral(parser, () => parser.name());
    parser.expect("FOR");
    const nameColumn = parser.name();
    parser.expect("IN");
    const groups = parser.parenthesized(() =>
      parser.list(() => ({ columns: columnNames(parser), label: parser.alias() })),
    );
    return { kind: "unpivot", input, groups, nameColumn, valueColumns, includeNulls, at };
  });
}

function lateralView(parser: Parser, input: Query): Query {
  const outer = parser.accept("OUTER");
  const { at } = parser;
  const generator = call(
    parser.name("a generator such as explode"),
    parser.parenthesized(() => argumentList(parser)),
    at,
  );
  const name = parser.sees("AS") ? undefined : parser.alias();
  const first = parser.alias();
  const columns = first === undefined ? [] : [first];
  while (columns.length > 0 && parser.accept(",")) columns.push(parser.name());
  return { kind: "lateralView", input, generator, outer, name, columns, at };
}

/** Applies the PIVOT or UNPIVOT that comes next, if one does. */
export function pivoted(parser: Parser, input: Query): Query | undefined {
  const keyword = parser.acceptOneOf("PIVOT", "UNPIVOT");
  if (!keyword) return undefined;
  const result = keyword === "PIVOT" ? pivot(parser, input) : unpivot(parser, input);
  const name = parser.alias();
  return name === undefined ? result : { kind: "alias", input: result, name, at: result.at };
}

/** Applies the LATERAL VIEW, PIVOT or UNPIVOT that comes next, if one does. */
export function reshaped(parser: Parser, input: Query): Query | undefined {
  return parser.accept("LATERAL", "VIEW") ? lateralView(parser, input) : pivoted(parser, input);
}
