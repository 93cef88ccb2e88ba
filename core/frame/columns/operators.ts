// The operators of a Column. JavaScript cannot overload its own, so these have the names of Spark's Java API.
import { types } from "node:util";
import { EXPRESSION, literalFor } from "../../sql/literal.js";
import { balanced } from "../../sql/parser/limits.js";
import type { Expression } from "../../sql/syntax.js";
import { call, type Operand, unaliased } from "./operands.js";

export class ColumnOperators {
  readonly #expression: Expression;

  /** Columns come from `col`, `lit`, `expr` and `functions`. */
  constructor(internal: never);
  /** @internal */
  constructor(expression: Expression);
  constructor(expression: Expression) {
    this.#expression = expression;
  }

  /** @internal */
  [EXPRESSION](): Expression {
    return this.#expression;
  }

  /** Stops `col("a") > 1` and `col("a") + 1`, which would otherwise give a plain boolean or string. */
  [Symbol.toPrimitive](): never {
    throw new TypeError('JavaScript\'s operators do not work on columns. Write col("a").gt(1), or expr("a > 1").');
  }

  /** @internal */
  protected wrap(expression: Expression): this {
    return new (this.constructor as new (expression: Expression) => this)(expression);
  }

  /** @internal */
  protected applied(name: string, ...operands: readonly unknown[]): this {
    if (operands.includes(undefined))
      throw new TypeError(`A value for "${name}" is missing or undefined. For NULL, pass null.`);
    return this.wrap({
      kind: "call",
      name,
      args: [this, ...operands].map((operand) => unaliased(literalFor(operand))),
    });
  }

  #joined(name: string, others: readonly Operand[]): this {
    const operands = [this, ...others].map((operand) => unaliased(literalFor(operand)));
    return this.wrap(balanced(operands, (left, right) => call(name, left, right)));
  }

  /**
   * `this + other`
   * @example
   * col("price").plus(col("tax"));
   */
  plus(other: Operand): this {
    return this.applied("+", other);
  }

  /**
   * `this - other`
   * @example
   * col("price").minus(5);
   */
  minus(other: Operand): this {
    return this.applied("-", other);
  }

  /**
   * `this * other`
   * @example
   * col("km").multiply(1000);
   */
  multiply(other: Operand): this {
    return this.applied("*", other);
  }

  /**
   * `this / other`. Whole numbers give a double, and zero gives NULL.
   * @example
   * col("people").divide(col("area"));
   */
  divide(other: Operand): this {
    return this.applied("/", other);
  }

  /**
   * The remainder, with the sign of this column.
   * @example
   * col("id").mod(2);
   */
  mod(other: Operand): this {
    return this.applied("%", other);
  }

  /**
   * This column to the power of `other`.
   * @example
   * col("radius").pow(2);
   */
  pow(other: Operand): this {
    return this.applied("power", other);
  }

  /**
   * `this = other`. A string is a value here, not a column's name.
   * @example
   * col("city").equalTo("Oslo");
   */
  equalTo(other: Operand): this {
    return this.applied("=", other);
  }

  /**
   * Equality in which NULL equals NULL.
   * @example
   * col("city").eqNullSafe(null);
   */
  eqNullSafe(other: Operand): this {
    return this.applied("<=>", other);
  }

  /**
   * `this > other`
   * @example
   * col("age").gt(17);
   */
  gt(other: Operand): this {
    return this.applied(">", other);
  }

  /**
   * `this >= other`
   * @example
   * col("age").geq(18);
   */
  geq(other: Operand): this {
    return this.applied(">=", other);
  }

  /**
   * `this < other`
   * @example
   * col("age").lt(18);
   */
  lt(other: Operand): this {
    return this.applied("<", other);
  }

  /**
   * `this <= other`
   * @example
   * col("age").leq(17);
   */
  leq(other: Operand): this {
    return this.applied("<=", other);
  }

  /**
   * The bits set in both.
   * @example
   * col("flags").bitwiseAND(4);
   */
  bitwiseAND(other: Operand): this {
    return this.applied("&", other);
  }

  /**
   * The bits set in either.
   * @example
   * col("flags").bitwiseOR(4);
   */
  bitwiseOR(other: Operand): this {
    return this.applied("|", other);
  }

  /**
   * The bits set in just one.
   * @example
   * col("flags").bitwiseXOR(4);
   */
  bitwiseXOR(other: Operand): this {
    return this.applied("^", other);
  }

  /**
   * `this <> other`
   * @example
   * col("city").notEqual("Oslo");
   */
  notEqual(other: Operand): this {
    return this.equalTo(other).not();
  }

  /**
   * `-this`
   * @example
   * col("depth").negate();
   */
  negate(): this {
    return this.applied("negative");
  }

  /**
   * True where this is false.
   * @example
   * col("city").isin("Oslo", "Lima").not();
   */
  not(): this {
    return this.applied("not");
  }

  /**
   * True where this and all the others are.
   * @example
   * col("age").gt(17).and(col("age").lt(65));
   */
  and(...others: Operand[]): this {
    return this.#joined("and", others);
  }

  /**
   * True where this or any of the others is.
   * @example
   * col("age").lt(18).or(col("age").gt(64));
   */
  or(...others: Operand[]): this {
    return this.#joined("or", others);
  }

  /**
   * Whether the value lies between the bounds, both included.
   * @example
   * col("latitude").between(-90, 90);
   */
  between(lower: Operand, upper: Operand): this {
    return this.geq(lower).applied("and", this.leq(upper));
  }

  /**
   * Whether the value is one of these, given one by one or in an array or Set.
   * @example
   * col("city").isin("Oslo", "Lima");
   */
  isin(...values: (Operand | ReadonlySet<Operand>)[]): this {
    const members = values.flatMap((value): unknown[] =>
      Array.isArray(value) || types.isSet(value) ? [...(value as Iterable<unknown>)] : [value],
    );
    if (members.length === 0) return this.wrap(literalFor(false));
    return this.wrap({
      kind: "call",
      name: "in",
      args: [this, ...members].map((member) => unaliased(literalFor(member))),
    });
  }

  /**
   * Whether the value is NULL.
   * @example
   * col("city").isNull();
   */
  isNull(): this {
    return this.applied("isnull");
  }

  /**
   * Whether there is a value.
   * @example
   * col("city").isNotNull();
   */
  isNotNull(): this {
    return this.applied("isnotnull");
  }

  /**
   * Whether the value is NaN.
   * @example
   * col("ratio").isNaN();
   */
  isNaN(): this {
    return this.applied("isnan");
  }

  /**
   * SQL's LIKE: `%` is any text and `_` any one character.
   * @example
   * col("city").like("O%");
   */
  like(pattern: Operand): this {
    return this.applied("like", pattern);
  }

  /**
   * LIKE, ignoring case.
   * @example
   * col("city").ilike("o%");
   */
  ilike(pattern: Operand): this {
    return this.applied("ilike", pattern);
  }

  /**
   * Whether a Java regular expression matches any part of the text.
   * @example
   * col("code").rlike("^[A-Z]{3}$");
   */
  rlike(pattern: Operand): this {
    return this.applied("rlike", pattern);
  }

  /**
   * Whether the text holds `other`.
   * @example
   * col("city").contains("sl");
   */
  contains(other: Operand): this {
    return this.applied("contains", other);
  }

  /**
   * Whether the text starts with `other`.
   * @example
   * col("city").startswith("Os");
   */
  startswith(other: Operand): this {
    return this.applied("startswith", other);
  }

  /**
   * Whether the text ends with `other`.
   * @example
   * col("city").endswith("lo");
   */
  endswith(other: Operand): this {
    return this.applied("endswith", other);
  }

  /**
   * Part of the text. `start` counts from 1.
   * @example
   * col("city").substr(1, 3);
   */
  substr(start: Operand, length: Operand): this {
    return this.applied("substring", start, length);
  }
}
