// Statistics of a frame: `frame.stat`.
import { types } from "node:util";
import { literalFor } from "../../sql/literal.js";
import type { Expression } from "../../sql/syntax.js";
import { DOUBLE, STRING } from "../../sql/types.js";
import { Column, col } from "../columns/column.js";
import {
  aliased,
  type ColumnOrName,
  call,
  type Literal,
  nameOf,
  reference,
  toExpression,
} from "../columns/operands.js";
import { Window } from "../columns/window.js";
import type { DataFrame } from "../dataframe.js";
import { listOf } from "../options.js";
import { selecting } from "../plans/derive.js";
import { checkFraction, withDraw } from "../plans/sampling.js";

/** The quantiles of one column, or a list of them for each of several. */
export type Quantiles<Names> = Names extends string ? number[] : number[][];

const MOST_ACCURATE = 2 ** 31 - 1;

const asDouble = (name: string): Expression => ({ kind: "cast", child: reference(name), type: DOUBLE });

function label(name: string, as: string): Expression {
  return aliased(call("coalesce", { kind: "cast", child: reference(name), type: STRING }, literalFor("null")), as);
}

/**
 * Statistics over a frame's columns.
 * @example
 * const frame = sedona.range(10).withColumn("odd", expr("id % 2"));
 * await frame.stat.corr("id", "odd");
 */
export class DataFrameStatFunctions {
  readonly #frame: DataFrame;

  constructor(frame: DataFrame) {
    this.#frame = frame;
  }

  /**
   * Pearson's correlation of two columns, or NaN where it has no value. As in Spark, NULL counts as 0.
   * @example
   * const frame = sedona.range(10).withColumn("odd", expr("id % 2"));
   * await frame.stat.corr("id", "odd");
   */
  corr(first: string, second: string, method: "pearson" = "pearson"): Promise<number> {
    if (method !== "pearson") throw new RangeError(`corr knows only the method "pearson", but got "${method}".`);
    return this.#ofPair("corr", first, second, Number.NaN);
  }

  /**
   * The sample covariance of two columns. As in Spark, NULL counts as 0.
   * @example
   * const frame = sedona.range(10).withColumn("odd", expr("id % 2"));
   * await frame.stat.cov("id", "odd");
   */
  cov(first: string, second: string): Promise<number> {
    return this.#ofPair("covar_samp", first, second, 0);
  }

  /**
   * The values at these probabilities, with ranks right to within `relativeError`. NULL and NaN are left out.
   * @example
   * await sedona.range(100).stat.approxQuantile("id", [0.25, 0.5, 0.75], 0.01);
   */
  approxQuantile<Names extends string | readonly string[]>(
    columns: Names,
    probabilities: readonly number[],
    relativeError = 0,
  ): Promise<Quantiles<Names>> {
    for (const probability of probabilities) checkFraction("A probability", probability);
    const accuracy = literalFor(Math.min(Math.ceil(1 / checkFraction("relativeError", relativeError)), MOST_ACCURATE));
    const wanted = call(
      "array",
      ...probabilities.map((value): Expression => ({ kind: "literal", value, type: DOUBLE })),
    );
    const items = listOf<string>(columns).map((name, i) => {
      const value = call("case", call("not", call("isnan", asDouble(name))), asDouble(name));
      return aliased(call("percentile_approx", value, wanted, accuracy), `q${i}`);
    });
    return selecting(this.#frame, items)
      .first()
      .then((row) => {
        const lists = Object.values(row).map((list) => list ?? []);
        return (typeof columns === "string" ? lists[0] : lists) as Quantiles<Names>;
      });
  }

  /**
   * Counts each pair of values: a row for each value of `rows`, and a column for each of `columns`.
   * @example
   * const frame = sedona.range(10).withColumn("odd", expr("id % 2"));
   * await frame.stat.crosstab("id", "odd").show();
   */
  crosstab(rows: string, columns: string): DataFrame {
    const pairs = selecting(this.#frame, [label(rows, "row"), label(columns, "column")]);
    return pairs
      .groupBy(col("row").alias(`${rows}_${columns}`))
      .pivot("column")
      .count()
      .na.fill(0);
  }

  /**
   * For each column, the values that fill at least `support` (1%) of the rows.
   * @example
   * const frame = sedona.range(10).withColumn("odd", expr("id % 2"));
   * await frame.stat.freqItems(["odd"], 0.4).show();
   */
  freqItems(columns: readonly string[], support = 0.01): DataFrame {
    checkFraction("support", support);
    if (columns.length === 0) throw new TypeError("freqItems needs at least one column.");
    const total = new Column(call("sum", nameOf("count"))).over(Window);
    const lists = columns.map((name) => {
      const counts = this.#frame.groupBy(col(name).alias("value")).count().withColumn("total", total);
      const frequent = counts.filter(col("count").geq(col("total").multiply(support)));
      return selecting(frequent, [aliased(call("collect_list", nameOf("value")), `${name}_freqItems`)]);
    });
    return lists.reduce((left, right) => left.crossJoin(right));
  }

  /**
   * Samples each value of `column` at its own rate. Rows with other values are left out.
   * @example
   * const frame = sedona.range(10).withColumn("odd", expr("id % 2"));
   * await frame.stat.sampleBy("odd", { 0: 0.2, 1: 0.8 }, 42).show();
   */
  sampleBy(
    column: ColumnOrName,
    fractions: ReadonlyMap<Literal, number> | Readonly<Record<string, number>>,
    seed?: number,
  ): DataFrame {
    const strata = (types.isMap(fractions) ? [...fractions] : Object.entries(fractions)) as [Literal, number][];
    const branches = strata.flatMap(([value, fraction]) => [
      call("<=>", toExpression(column), literalFor(value)),
      literalFor(checkFraction("A fraction", fraction)),
    ]);
    const rate = branches.length > 0 ? call("case", ...branches, literalFor(0)) : literalFor(0);
    return withDraw(this.#frame, seed, (input, draw) => ({ kind: "filter", input, condition: call("<", draw, rate) }));
  }

  #ofPair(name: string, first: string, second: string, fallback: number): Promise<number> {
    const args = [first, second].map((column) => call("coalesce", asDouble(column), literalFor(0)));
    return selecting(this.#frame, [aliased(call(name, ...args), "value")])
      .first()
      .then(({ value }) => value ?? fallback);
  }
}
