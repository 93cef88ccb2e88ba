// The methods of a DataFrame that choose and order rows.
import { isPlainObject, literalFor } from "../../sql/literal.js";
import type { Column } from "../columns/column.js";
import { type Columns, refer, toCondition, toSortKeys } from "../columns/operands.js";
import { checkCount, namedArguments } from "../options.js";
import { findColumn } from "../plans/column-lookup.js";
import { derive, sourceOf } from "../plans/derive.js";
import { type SampleArguments, sampled, split } from "../plans/sampling.js";
import { ColumnMethods } from "./columns.js";

interface SortOptions {
  /** One direction for all columns, or one for each. */
  ascending?: boolean | readonly boolean[];
}
type Each<List, Value> = { -readonly [I in keyof List]: Value };
type SortArguments = Columns | readonly [...Columns, SortOptions];

export class RowMethods extends ColumnMethods {
  /**
   * Keeps the rows where a column, or a condition in SQL, is true.
   * @example
   * await sedona.range(10).filter("id % 2 = 0").filter(col("id").gt(2)).show();
   */
  filter(condition: Column | string): this {
    return derive(this, { kind: "filter", input: sourceOf(this), condition: toCondition(condition) });
  }

  /**
   * The same as `filter`.
   * @example
   * await sedona.range(10).where("id > 7").show();
   */
  where(condition: Column | string): this {
    return this.filter(condition);
  }

  /**
   * Sorts the rows: upwards with NULL first, unless a column or the `ascending` option says otherwise.
   * @example
   * await sedona.range(5).orderBy(col("id").desc()).show();
   * await sedona.range(5).orderBy("id", { ascending: false }).show();
   */
  orderBy(...args: SortArguments): this {
    const { ascending = true } = namedArguments<SortOptions>("orderBy", args.filter(isPlainObject), ["ascending"]);
    const given = toSortKeys(args.filter((arg) => !isPlainObject(arg)) as Columns);
    if (given.length === 0) throw new TypeError("orderBy needs at least one column.");
    const directions = Array.isArray(ascending) ? ascending : given.map(() => ascending);
    if (directions.length !== given.length) throw new RangeError("ascending needs one value for each column.");
    const keys = given.map((key, i) => (directions[i] ? key : { ...key, descending: true, nullsFirst: false }));
    return derive(this, { kind: "sort", input: sourceOf(this), keys });
  }

  /**
   * The same as `orderBy`.
   * @example
   * await sedona.range(5).sort(col("id").desc()).show();
   */
  sort(...args: SortArguments): this {
    return this.orderBy(...args);
  }

  /**
   * Sorts all rows, which leaves every partition sorted.
   * @example
   * await sedona.range(5).sortWithinPartitions("id").show();
   */
  sortWithinPartitions(...args: SortArguments): this {
    return this.orderBy(...args);
  }

  /**
   * Keeps the first `n` rows.
   * @example
   * await sedona.range(100).limit(3).show();
   */
  limit(n: number): this {
    return derive(this, { kind: "limit", input: sourceOf(this), limit: literalFor(checkCount("limit", n)) });
  }

  /**
   * Skips the first `n` rows.
   * @example
   * await sedona.range(100).offset(97).show();
   */
  offset(n: number): this {
    return derive(this, { kind: "limit", input: sourceOf(this), offset: literalFor(checkCount("offset", n)) });
  }

  /**
   * Keeps one of each set of equal rows.
   * @example
   * await sedona.range(10).selectExpr("id % 3 AS rest").distinct().show();
   */
  distinct(): this {
    return derive(this, { kind: "distinct", input: sourceOf(this) });
  }

  /**
   * Keeps one row, any one, for each value of these columns, or of the whole row.
   * @example
   * await sedona.range(10).withColumn("rest", expr("id % 3")).dropDuplicates(["rest"]).show();
   */
  dropDuplicates(...subset: (string | readonly string[])[]): this {
    const names = subset.flat().filter((name) => name !== undefined);
    if (names.length === 0) return this.distinct();
    return derive(this, (existing) => ({
      kind: "distinct",
      input: sourceOf(this),
      on: names.map((name) => refer(findColumn(existing, name))),
    }));
  }

  /**
   * Keeps each row with probability `fraction`. A seed repeats the choice on the same engine and data.
   * @example
   * await sedona.range(1000).sample(0.1, 42).count();
   * await sedona.range(1000).sample({ withReplacement: true, fraction: 2 }).count();
   */
  sample(...args: SampleArguments): this {
    return sampled(this, args);
  }

  /**
   * Deals the rows at random into frames whose sizes follow `weights`. Each row goes to just one.
   * @example
   * const [train, test] = sedona.range(1000).randomSplit([0.8, 0.2], 42);
   */
  randomSplit<const Weights extends readonly number[]>(weights: Weights, seed?: number): Each<Weights, this> {
    return split(this, weights, seed) as Each<Weights, this>;
  }
}
