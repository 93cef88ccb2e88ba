// Prints analysed expressions as Spark SQL.
import type { Attribute, Call, Expr, Relation } from "../../../sql/plan.js";
import { backticked } from "../../../sql/spelling.js";
import type { FrameBound, SortKey, Window } from "../../../sql/syntax.js";
import type { StructType } from "../../../sql/types.js";
import { SPELLINGS } from "./calls.js";
import { castSql } from "./conversions.js";
import { literalSql } from "./literals.js";

/** Users' names never reach the query, so none can clash or need quoting. */
export const nameOf = ({ id }: Attribute): string => `a${id}`;

export class ExpressionPrinter {
  constructor(private readonly subquery: (plan: Relation) => string) {}

  readonly print = (expression: Expr): string => {
    switch (expression.kind) {
      case "literal":
        return literalSql(expression.value, expression.type);
      case "column":
        return nameOf(expression.attribute);
      case "cast":
        return castSql(this.print(expression.child), expression.child.type, expression.type, expression.safe);
      case "field": {
        const { type } = expression.child;
        const { fields } = (type.kind === "array" ? type.element : type) as StructType;
        return `(${this.print(expression.child)}).${backticked(fields[expression.index]!.name)}`;
      }
      case "lambda": {
        const params = expression.params.map(nameOf);
        return `${params.length === 1 ? params[0] : `(${params.join(", ")})`} -> ${this.print(expression.body)}`;
      }
      case "subquery":
        return `(${expression.form === "exists" ? "EXISTS " : ""}(${this.subquery(expression.plan)}))`;
      case "inSubquery":
        return `((${this.list(expression.values)}) IN (${this.subquery(expression.plan)}))`;
      case "grouping": {
        const bits = expression.keys.map(
          (key, i, keys) => `grouping(${this.print(key)}) * ${2n ** BigInt(keys.length - 1 - i)}L`,
        );
        return castSql(bits.join(" + ") || "0", expression.type, expression.type);
      }
      case "call":
        return this.#call(expression);
    }
  };

  list(expressions: readonly Expr[]): string {
    return expressions.map(this.print).join(", ");
  }

  orderBy(keys: readonly SortKey<Expr>[]): string {
    const printed = keys.map(({ expression, descending, nullsFirst }) => {
      // A bare integer would mean a column's position.
      const key = expression.kind === "literal" ? "NULL" : this.print(expression);
      return `${key} ${descending ? "DESC" : "ASC"} NULLS ${nullsFirst ? "FIRST" : "LAST"}`;
    });
    return `ORDER BY ${printed.join(", ")}`;
  }

  #call(call: Call): string {
    const { entry, distinct, within, filter, ignoreNulls, over } = call;
    const args = call.args.slice(0, call.given).map(this.print);
    return [
      SPELLINGS.get(entry.name)?.(args, call) ?? `${entry.name}(${distinct ? "DISTINCT " : ""}${args.join(", ")})`,
      within && `WITHIN GROUP (${this.orderBy(within)})`,
      filter && `FILTER (WHERE ${this.print(filter)})`,
      ignoreNulls && "IGNORE NULLS",
      over && `OVER (${this.#window(over)})`,
    ]
      .filter(Boolean)
      .join(" ");
  }

  #window({ partitionBy, orderBy, frame }: Window<Expr>): string {
    const offsetSql = (offset: Expr): string =>
      frame?.unit === "rows" ? `CAST(${this.print(offset)} AS int)` : this.print(offset);
    const bound = (limit: FrameBound<Expr>): string =>
      "offset" in limit ? `${offsetSql(limit.offset)} ${limit.kind}` : limit.kind.replace(/[A-Z]/, " $&");
    return [
      partitionBy.length > 0 && `PARTITION BY ${this.list(partitionBy)}`,
      orderBy.length > 0 && this.orderBy(orderBy),
      frame && `${frame.unit} BETWEEN ${bound(frame.start)} AND ${bound(frame.end)}`,
    ]
      .filter(Boolean)
      .join(" ");
  }
}
