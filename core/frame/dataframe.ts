import type { Table as ArrowTable } from "apache-arrow";
import { type Columns, toExpressions } from "./columns/operands.js";
import { type Aggregates, GroupedData } from "./methods/grouped-data.js";
import { DataFrameNaFunctions } from "./methods/na.js";
import { DataFrameStatFunctions, type Quantiles } from "./methods/stat.js";
import { StorageMethods } from "./methods/storage.js";
import { frameToArrow } from "./output/arrow.js";
import { summarized } from "./plans/summary.js";
import { DataFrameWriter } from "./writer.js";

type Na<Method extends keyof DataFrameNaFunctions> = Parameters<DataFrameNaFunctions[Method]>;
type Stat<Method extends keyof DataFrameStatFunctions> = Parameters<DataFrameStatFunctions[Method]>;

/**
 * A table that is computed when an action asks for it. Transformations return a new frame at once; actions return a
 * promise. As a cell's result, it shows its first rows.
 * @example
 * const places = sedona.range(5).withColumn("place", expr("ST_Point(id, 0)"));
 * await places.filter("ST_X(place) > 2").show();
 */
export class DataFrame extends StorageMethods {
  /**
   * Groups the rows that share these values, for `agg`, `count` or `pivot`.
   * @example
   * await sedona.range(10).withColumn("odd", expr("id % 2")).groupBy("odd").count().show();
   */
  groupBy(...columns: Columns): GroupedData {
    return new GroupedData(this, { keys: toExpressions(columns) });
  }

  /**
   * Groups by all the columns, then by each shorter prefix of them, down to a grand total.
   * @example
   * await sedona.range(10).withColumn("odd", expr("id % 2")).rollup("odd").count().show();
   */
  rollup(...columns: Columns): GroupedData {
    return new GroupedData(this, { keys: toExpressions(columns), form: "rollup" });
  }

  /**
   * Groups by every subset of the columns.
   * @example
   * await sedona.range(10).withColumn("odd", expr("id % 2")).cube("odd", "id").count().show();
   */
  cube(...columns: Columns): GroupedData {
    return new GroupedData(this, { keys: toExpressions(columns), form: "cube" });
  }

  /**
   * Aggregates all rows into one.
   * @example
   * await sedona.range(10).agg(functions.min("id"), functions.max("id")).show();
   */
  agg(...aggregates: Aggregates): DataFrame {
    return this.groupBy().agg(...aggregates);
  }

  /**
   * The count, mean, standard deviation, least and greatest value of these columns, or of all numbers and text.
   * @example
   * await sedona.range(10).describe().show();
   */
  describe(...columns: (string | readonly string[])[]): DataFrame {
    const chosen = columns.flat().length > 0 ? this.select(...columns) : this;
    return summarized(chosen, ["count", "mean", "stddev", "min", "max"]);
  }

  /**
   * Like `describe`, with quartiles; or just the statistics named, which may be percentiles or `count_distinct`.
   * @example
   * await sedona.range(100).summary("min", "90%", "max").show();
   */
  summary(...statistics: (string | readonly string[])[]): DataFrame {
    const named = statistics.flat();
    return summarized(this, named.length > 0 ? named : ["count", "mean", "stddev", "min", "25%", "50%", "75%", "max"]);
  }

  /**
   * Calls `step` with the frame, so that your own functions can join a chain.
   * @example
   * const evens = (frame: DataFrame) => frame.filter("id % 2 = 0");
   * await sedona.range(10).transform(evens).show();
   */
  transform<Args extends unknown[]>(step: (frame: DataFrame, ...args: Args) => DataFrame, ...args: Args): DataFrame {
    return step(this, ...args);
  }

  /**
   * The rows as an Arrow table, with GeoArrow metadata on geometry columns.
   * @example
   * (await sedona.range(3).toArrow()).numRows; // 3
   */
  toArrow(): Promise<ArrowTable> {
    return frameToArrow(this);
  }

  /**
   * Saves the frame to files or as a table.
   * @example
   * const writer = sedona.range(3).write.format("parquet").mode("overwrite");
   */
  get write(): DataFrameWriter {
    return new DataFrameWriter(this);
  }

  /**
   * Drops, fills or replaces missing values.
   * @example
   * await sedona.sql("VALUES (1), (NULL)").na.fill(0).show();
   */
  get na(): DataFrameNaFunctions {
    return new DataFrameNaFunctions(this);
  }

  /**
   * The same as `na.drop`.
   * @example
   * await sedona.sql("VALUES (1), (NULL)").dropna().show();
   */
  dropna(...args: Na<"drop">): DataFrame {
    return this.na.drop(...args);
  }

  /**
   * The same as `na.fill`.
   * @example
   * await sedona.sql("VALUES (1), (NULL)").fillna(0).show();
   */
  fillna(...args: Na<"fill">): DataFrame {
    return this.na.fill(...args);
  }

  /**
   * The same as `na.replace`.
   * @example
   * await sedona.sql("VALUES (1), (NULL)").replace(1, 2).show();
   */
  replace(...args: Na<"replace">): DataFrame {
    return this.na.replace(...args);
  }

  /**
   * Correlations, quantiles, frequencies and stratified samples.
   * @example
   * await sedona.range(100).stat.approxQuantile("id", [0.5], 0);
   */
  get stat(): DataFrameStatFunctions {
    return new DataFrameStatFunctions(this);
  }

  /**
   * The same as `stat.approxQuantile`.
   * @example
   * await sedona.range(100).approxQuantile("id", [0.5], 0);
   */
  approxQuantile<Names extends string | readonly string[]>(
    columns: Names,
    probabilities: readonly number[],
    relativeError?: number,
  ): Promise<Quantiles<Names>> {
    return this.stat.approxQuantile(columns, probabilities, relativeError);
  }

  /**
   * The same as `stat.corr`.
   * @example
   * await sedona.range(10).withColumn("odd", expr("id % 2")).corr("id", "odd");
   */
  corr(...args: Stat<"corr">): Promise<number> {
    return this.stat.corr(...args);
  }

  /**
   * The same as `stat.cov`.
   * @example
   * await sedona.range(10).withColumn("odd", expr("id % 2")).cov("id", "odd");
   */
  cov(...args: Stat<"cov">): Promise<number> {
    return this.stat.cov(...args);
  }

  /**
   * The same as `stat.crosstab`.
   * @example
   * await sedona.range(10).withColumn("odd", expr("id % 2")).crosstab("id", "odd").show();
   */
  crosstab(...args: Stat<"crosstab">): DataFrame {
    return this.stat.crosstab(...args);
  }

  /**
   * The same as `stat.freqItems`.
   * @example
   * await sedona.range(10).withColumn("odd", expr("id % 2")).freqItems(["odd"]).show();
   */
  freqItems(...args: Stat<"freqItems">): DataFrame {
    return this.stat.freqItems(...args);
  }

  /**
   * The same as `stat.sampleBy`.
   * @example
   * await sedona.range(10).withColumn("odd", expr("id % 2")).sampleBy("odd", { 1: 0.5 }).show();
   */
  sampleBy(...args: Stat<"sampleBy">): DataFrame {
    return this.stat.sampleBy(...args);
  }
}
