// The names that Spark gives to columns without an alias.
import type { Call, Expr } from "../plan.js";
import type { FrameBound, SortKey } from "../syntax.js";
import { type DataType, isNested, typeName } from "../types.js";

/** A value as CAST(… AS STRING) prints it. */
export type ValueFormat = (value: unknown, type: DataType) => string;

const spellings = new WeakMap<Expr, string>();
const originals = new WeakMap<Expr, Expr>();

/** The expression that an alias leads to, whatever it is spelt as. */
export const originalOf = (expression: Expr): Expr => originals.get(expression) ?? expression;

/** A copy of `expression` that goes by `name`, for one that replaces what the query wrote. */
export function spelt(expression: Expr, name: string): Expr {
  const copy = { ...expression };
  spellings.set(copy, name);
  originals.set(copy, originalOf(expression));
  return copy;
}

function literalName(value: unknown, type: DataType, format: ValueFormat): string {
  if (value === null) return "NULL";
  if (type.kind === "binary")
    return `X'${Buffer.from(value as Uint8Array)
      .toString("hex")
      .toUpperCase()}'`;
  const text = format(value, type);
  if (type.kind === "interval" && !type.from) return `INTERVAL '${text}'`;
  return ["date", "timestamp", "timestamp_ntz"].includes(type.kind) ? `${type.kind.toUpperCase()} '${text}'` : text;
}

function windowName(call: Call, nameOf: (expression: Expr) => string): string {
  const { partitionBy, orderBy, frame } = call.over!;
  const bound = (limit: FrameBound<Expr>): string =>
    "offset" in limit
      ? `${nameOf(limit.offset)} ${limit.kind.toUpperCase()}`
      : limit.kind.replace(/[A-Z]/, " $&").toUpperCase();
  const key = ({ expression, descending, nullsFirst }: SortKey<Expr>): string =>
    `${nameOf(expression)} ${descending ? "DESC" : "ASC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`;
  const frameName = (): string => {
    if (frame) return `${frame.unit.toUpperCase()} BETWEEN ${bound(frame.start)} AND ${bound(frame.end)}`;
    if (call.entry.name === "lag" || call.entry.name === "lead") {
      const step = Number(call.args[1] ? nameOf(call.args[1]) : 1) * (call.entry.name === "lag" ? -1 : 1);
      return `ROWS BETWEEN ${step} FOLLOWING AND ${step} FOLLOWING`;
    }
    if (orderBy.length === 0) return "ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING";
    const byRows = call.entry.kind === "window" && !["cume_dist", "nth_value"].includes(call.entry.name);
    return `${byRows ? "ROWS" : "RANGE"} BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW`;
  };
  const parts = [
    partitionBy.length > 0 && `PARTITION BY ${partitionBy.map(nameOf).join(", ")}`,
    orderBy.length > 0 && `ORDER BY ${orderBy.map(key).join(", ")}`,
    frameName(),
  ];
  return ` OVER (${parts.filter(Boolean).join(" ")})`;
}

export function columnName(expression: Expr, format: ValueFormat): string {
  const nameOf = (child: Expr): string => columnName(child, format);
  const spelling = spellings.get(expression);
  if (spelling !== undefined) return spelling;
  switch (expression.kind) {
    case "literal":
      return literalName(expression.value, expression.type, format);
    case "column":
      return expression.attribute.name;
    case "cast":
      if (expression.implicit || isNested(expression.type)) return nameOf(expression.child);
      return `${expression.safe ? "TRY_CAST" : "CAST"}(${nameOf(expression.child)} AS ${typeName(expression.type).toUpperCase()})`;
    case "field": {
      const { type } = expression.child;
      const struct = type.kind === "array" ? type.element : type;
      return `${nameOf(expression.child)}.${struct.kind === "struct" ? struct.fields[expression.index]!.name : ""}`;
    }
    case "lambda":
      return `lambdafunction(${[nameOf(expression.body), ...expression.params.map(() => "namedlambdavariable()")].join(", ")})`;
    case "subquery":
      return expression.form === "scalar" ? "scalarsubquery()" : "exists()";
    case "inSubquery":
      return `(${expression.values.map(nameOf).join(", ")} IN (listquery()))`;
    case "grouping":
      return `${expression.type.kind === "tinyint" ? "grouping" : "grouping_id"}(${expression.keys.map(nameOf).join(", ")})`;
    case "call": {
      const { entry, name, distinct, filter, over, within } = expression;
      const order = within?.map((key) => `${nameOf(key.expression)}${key.descending ? " DESC" : ""}`).join(", ");
      const args = expression.args.map(nameOf);
      const call = entry.columnName?.(args, expression) ?? `${name}(${distinct ? "DISTINCT " : ""}${args.join(", ")})`;
      return `${call}${order ? ` WITHIN GROUP (ORDER BY ${order})` : ""}${filter ? ` FILTER (WHERE ${nameOf(filter)})` : ""}${over ? windowName(expression, nameOf) : ""}`;
    }
  }
}
