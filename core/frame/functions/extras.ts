// The members of PySpark's `functions` that are not SQL functions, or that take other arguments than SQL's.

import { literalFor } from "../../sql/literal.js";
import type { Expression } from "../../sql/syntax.js";
import { Column } from "../columns/column.js";
import {
  type ColumnOrName,
  type Columns,
  call,
  type Operand,
  toCondition,
  toExpression,
  toExpressions,
  unaliased,
} from "../columns/operands.js";
import type { DataFrame } from "../dataframe.js";

export { col, expr, lit } from "../columns/column.js";

const columnOf = (column: ColumnOrName): Column => new Column(toExpression(column));
const distinct = (name: string, args: Expression[]): Column => new Column({ kind: "call", name, args, distinct: true });

/**
 * Starts a CASE. Follow it with more `when` calls and an `otherwise`.
 * @example
 * functions.when(col("age").lt(18), "child").otherwise("adult");
 */
export function when(condition: Column | string, value: Operand): Column {
  return new Column(call("case", toCondition(condition), literalFor(value)));
}

/**
 * Sorts upwards, with NULL first.
 * @example
 * await sedona.range(3).orderBy(functions.asc("id")).show();
 */
export function asc(column: ColumnOrName): Column {
  return columnOf(column).asc();
}

/**
 * Sorts upwards, with NULL first.
 * @example
 * await sedona.range(3).orderBy(functions.asc_nulls_first("id")).show();
 */
export function asc_nulls_first(column: ColumnOrName): Column {
  return columnOf(column).asc_nulls_first();
}

/**
 * Sorts upwards, with NULL last.
 * @example
 * await sedona.range(3).orderBy(functions.asc_nulls_last("id")).show();
 */
export function asc_nulls_last(column: ColumnOrName): Column {
  return columnOf(column).asc_nulls_last();
}

/**
 * Sorts downwards, with NULL last.
 * @example
 * await sedona.range(3).orderBy(functions.desc("id")).show();
 */
export function desc(column: ColumnOrName): Column {
  return columnOf(column).desc();
}

/**
 * Sorts downwards, with NULL first.
 * @example
 * await sedona.range(3).orderBy(functions.desc_nulls_first("id")).show();
 */
export function desc_nulls_first(column: ColumnOrName): Column {
  return columnOf(column).desc_nulls_first();
}

/**
 * Sorts downwards, with NULL last.
 * @example
 * await sedona.range(3).orderBy(functions.desc_nulls_last("id")).show();
 */
export function desc_nulls_last(column: ColumnOrName): Column {
  return columnOf(column).desc_nulls_last();
}

/**
 * Counts the different values, or combinations of values, without NULL.
 * @example
 * await sedona.range(10).agg(functions.count_distinct(expr("id % 3"))).show();
 */
export function count_distinct(...columns: Columns): Column {
  return distinct("count", toExpressions(columns));
}

/**
 * The same as `count_distinct`.
 * @example
 * await sedona.range(10).agg(functions.countDistinct("id")).show();
 */
export function countDistinct(...columns: Columns): Column {
  return count_distinct(...columns);
}

/**
 * Adds up the different values.
 * @example
 * await sedona.range(10).agg(functions.sum_distinct(expr("id % 3"))).show();
 */
export function sum_distinct(column: ColumnOrName): Column {
  return distinct("sum", [toExpression(column)]);
}

/**
 * A map from keys and values in turn.
 * @example
 * await sedona.range(3).select(functions.create_map(lit("id"), "id")).show();
 */
export function create_map(...columns: Columns): Column {
  return new Column(call("map", ...toExpressions(columns)));
}

/**
 * True where the column is false.
 * @example
 * await sedona.range(3).filter(functions.not(col("id").equalTo(1))).show();
 */
export function not(column: ColumnOrName): Column {
  return columnOf(column).not();
}

/**
 * The column with its sign changed.
 * @example
 * await sedona.range(3).select(functions.negate("id")).show();
 */
export function negate(column: ColumnOrName): Column {
  return columnOf(column).negate();
}

/**
 * The number with every bit flipped.
 * @example
 * await sedona.range(3).select(functions.bitwise_not("id")).show();
 */
export function bitwise_not(column: ColumnOrName): Column {
  return new Column(call("~", toExpression(column)));
}

/**
 * Calls a function by name, such as a registered UDF.
 * @example
 * await sedona.range(3).select(functions.call_function("sqrt", "id")).show();
 */
export function call_function(name: string, ...args: Operand[]): Column {
  return new Column(call(name, ...args.map(toExpression)));
}

/**
 * The same as `call_function`.
 * @example
 * sedona.udf.register("twice", (n: number) => n * 2, "double");
 * await sedona.range(3).select(functions.call_udf("twice", col("id").cast("double"))).show();
 */
export function call_udf(name: string, ...args: Operand[]): Column {
  return call_function(name, ...args);
}

/**
 * Tells a cluster that the frame is small enough to send to every executor.
 * @example
 * await sedona.range(10).join(functions.broadcast(sedona.range(3)), "id").show();
 */
export function broadcast(frame: DataFrame): DataFrame {
  return frame.hint("broadcast");
}

/** SQL takes the characters first, and PySpark last. */
const trimmed = (name: string, text: ColumnOrName, characters: ColumnOrName | undefined): Column =>
  new Column(call(name, ...toExpressions(characters === undefined ? [text] : [characters, text]).map(unaliased)));

/**
 * Text without spaces, or the given characters, at either end.
 * @example
 * await sedona.range(100, 103).select(functions.trim("id", lit("01"))).show();
 */
export function trim(text: ColumnOrName, characters?: ColumnOrName): Column {
  return trimmed("trim", text, characters);
}

/**
 * Text without spaces, or the given characters, at its start.
 * @example
 * await sedona.range(100, 103).select(functions.ltrim("id", lit("01"))).show();
 */
export function ltrim(text: ColumnOrName, characters?: ColumnOrName): Column {
  return trimmed("ltrim", text, characters);
}

/**
 * Text without spaces, or the given characters, at its end.
 * @example
 * await sedona.range(100, 103).select(functions.rtrim("id", lit("01"))).show();
 */
export function rtrim(text: ColumnOrName, characters?: ColumnOrName): Column {
  return trimmed("rtrim", text, characters);
}

/**
 * After `rollup` or `cube`: 1 in a row that totals over the column, and 0 in the others.
 * @example
 * await sedona.range(3).rollup("id").agg(functions.grouping("id"), functions.count("*")).show();
 */
export function grouping(column: ColumnOrName): Column {
  return new Column(call("grouping", toExpression(column)));
}

/**
 * The `grouping` of these columns, or of all the keys, as the bits of one number.
 * @example
 * await sedona.range(3).cube("id").agg(functions.grouping_id(), functions.count("*")).show();
 */
export function grouping_id(...columns: Columns): Column {
  return new Column(call("grouping_id", ...toExpressions(columns)));
}
