import { EXPRESSION, literalFor } from "../../sql/literal.js";
import { parseExpression, splitName } from "../../sql/parser/index.js";
import type { Expression } from "../../sql/syntax.js";
import { aliased, call, type Operand, reference, setSortKey, toCondition, unaliased } from "./operands.js";
import { ColumnOperators } from "./operators.js";
import { type TypeLike, toType } from "./schema.js";
import { type WindowSpec, windowOf } from "./window.js";

/**
 * An expression over a frame's columns. Its methods build larger ones; nothing runs until an action does.
 * @example
 * await sedona.range(5).select(col("id").multiply(2).alias("twice")).show();
 */
export class Column extends ColumnOperators {
  /**
   * Names the column. A generator with several columns takes a name for each.
   * @example
   * col("id").plus(1).alias("next");
   */
  alias(...names: [string, ...string[]]): Column {
    return new Column(aliased(this[EXPRESSION](), ...names));
  }

  /**
   * Converts to another type. A value that cannot be converted gives NULL.
   * @example
   * col("population").cast("int");
   */
  cast(type: TypeLike): Column {
    return new Column({ kind: "cast", child: unaliased(this[EXPRESSION]()), type: toType(type) });
  }

  /**
   * The same as `cast`.
   * @example
   * col("population").astype(IntegerType());
   */
  astype(type: TypeLike): Column {
    return this.cast(type);
  }

  /**
   * Like `cast`, but a number too large for the type gives NULL.
   * @example
   * col("population").try_cast("smallint");
   */
  try_cast(type: TypeLike): Column {
    return new Column({ kind: "cast", child: unaliased(this[EXPRESSION]()), type: toType(type), safe: true });
  }

  /**
   * An array's element, counting from 0, or a map's value.
   * @example
   * col("tags").getItem(0);
   */
  getItem(key: Operand): Column {
    return new Column({ kind: "extract", child: unaliased(this[EXPRESSION]()), key: literalFor(key) });
  }

  /**
   * A struct's field.
   * @example
   * col("address").getField("city");
   */
  getField(name: string): Column {
    return this.getItem(name);
  }

  /**
   * The struct with a field added or replaced. Dots in `name` reach into nested structs.
   * @example
   * col("address").withField("country", lit("Norway"));
   */
  withField(name: string, value: Operand): Column {
    return this.#updated(splitName(name), (parent, field) => parent.applied("with_field", field, value));
  }

  /**
   * The struct without these fields. Dots reach into nested structs.
   * @example
   * col("address").dropFields("street");
   */
  dropFields(...names: string[]): Column {
    return names.reduce(
      (struct: Column, name) =>
        struct.#updated(splitName(name), (parent, field) => parent.applied("drop_field", field)),
      this,
    );
  }

  /**
   * Adds a branch to the result of `when`.
   * @example
   * functions.when(col("age").lt(18), "child").when(col("age").lt(65), "adult");
   */
  when(condition: Column | string, value: Operand): Column {
    return this.#extendedCase("when", toCondition(condition), literalFor(value));
  }

  /**
   * The value of a `when` whose conditions all fail. Without it, that is NULL.
   * @example
   * functions.when(col("age").lt(18), "child").otherwise("adult");
   */
  otherwise(value: Operand): Column {
    return this.#extendedCase("otherwise", literalFor(value));
  }

  /**
   * Computes an aggregate or a window function over each row's window.
   * @example
   * functions.rank().over(Window.partitionBy("city").orderBy("age"));
   */
  over(window: WindowSpec): Column {
    const expression = unaliased(this[EXPRESSION]());
    if (expression.kind !== "call") throw new TypeError("over() follows an aggregate or a window function.");
    return new Column({ ...expression, over: windowOf(window) });
  }

  /**
   * Sorts upwards, with NULL first.
   * @example
   * await sedona.range(3).orderBy(col("id").asc()).show();
   */
  asc(): Column {
    return this.#ordered(false, true);
  }

  /**
   * The same as `asc`.
   * @example
   * await sedona.range(3).orderBy(col("id").asc_nulls_first()).show();
   */
  asc_nulls_first(): Column {
    return this.#ordered(false, true);
  }

  /**
   * Sorts upwards, with NULL last.
   * @example
   * await sedona.range(3).orderBy(col("id").asc_nulls_last()).show();
   */
  asc_nulls_last(): Column {
    return this.#ordered(false, false);
  }

  /**
   * Sorts downwards, with NULL last.
   * @example
   * await sedona.range(3).orderBy(col("id").desc()).show();
   */
  desc(): Column {
    return this.#ordered(true, false);
  }

  /**
   * Sorts downwards, with NULL first.
   * @example
   * await sedona.range(3).orderBy(col("id").desc_nulls_first()).show();
   */
  desc_nulls_first(): Column {
    return this.#ordered(true, true);
  }

  /**
   * The same as `desc`.
   * @example
   * await sedona.range(3).orderBy(col("id").desc_nulls_last()).show();
   */
  desc_nulls_last(): Column {
    return this.#ordered(true, false);
  }

  #ordered(descending: boolean, nullsFirst: boolean): Column {
    const expression = unaliased(this[EXPRESSION]());
    const column = new SortOrder(expression);
    setSortKey(column, { expression, descending, nullsFirst });
    return column;
  }

  #extendedCase(method: string, ...args: Expression[]): Column {
    const expression = this[EXPRESSION]();
    if (expression.kind !== "call" || expression.name !== "case" || expression.args.length % 2 !== 0) {
      throw new TypeError(`${method}() follows when(), and nothing follows otherwise().`);
    }
    return new Column(call("case", ...expression.args, ...args));
  }

  #updated([field, ...rest]: string[], update: (parent: Column, field: string) => Column): Column {
    if (rest.length === 0) return update(this, field!);
    return this.applied("with_field", field, this.getField(field!).#updated(rest, update));
  }
}

/** What `asc` and `desc` give. It orders rows, but has no value. */
class SortOrder extends Column {
  override [EXPRESSION](): never {
    throw new TypeError("asc() and desc() belong in orderBy, as the last call on a column.");
  }
}

/**
 * The column of this name. `t.a` is a table's column or a struct's field, and backticks protect a dot.
 * @example
 * await sedona.range(3).filter(col("id").gt(0)).show();
 */
export function col(name: string): Column {
  return new Column(reference(name));
}

/**
 * A constant column. A whole number is an int or bigint, any other a double, and a Date a timestamp.
 * @example
 * await sedona.range(3).withColumn("origin", lit(fromWKT("POINT (0 0)"))).show();
 */
export function lit(value: Operand): Column {
  return new Column(literalFor(value));
}

/**
 * A column written in SQL.
 * @example
 * await sedona.range(3).withColumn("place", expr("ST_Point(id, 0)")).show();
 */
export function expr(sql: string): Column {
  return new Column(parseExpression(sql));
}
