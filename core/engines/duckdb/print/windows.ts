import type { Expr } from "../../../sql/plan.js";
import type { FrameBound, SortKey, Window } from "../../../sql/syntax.js";

type Print = (expression: Expr) => string;

export function sortKeysSql(keys: readonly SortKey<Expr>[], print: Print): string {
  return keys
    .map(
      (key) => `${print(key.expression)} ${key.descending ? "DESC" : "ASC"} NULLS ${key.nullsFirst ? "FIRST" : "LAST"}`,
    )
    .join(", ");
}

function boundSql(bound: FrameBound<Expr>, print: Print): string {
  if ("offset" in bound) return `${print(bound.offset)} ${bound.kind.toUpperCase()}`;
  return {
    unboundedPreceding: "UNBOUNDED PRECEDING",
    unboundedFollowing: "UNBOUNDED FOLLOWING",
    currentRow: "CURRENT ROW",
  }[bound.kind];
}

export function windowSql({ partitionBy, orderBy, frame }: Window<Expr>, print: Print): string {
  const parts = [
    partitionBy.length > 0 && `PARTITION BY ${partitionBy.map(print).join(", ")}`,
    orderBy.length > 0 && `ORDER BY ${sortKeysSql(orderBy, print)}`,
    frame && `${frame.unit.toUpperCase()} BETWEEN ${boundSql(frame.start, print)} AND ${boundSql(frame.end, print)}`,
  ];
  return `OVER (${parts.filter(Boolean).join(" ")})`;
}
