import type { RunOptions } from "../../engines/engine.js";
import { SqlError } from "../../sql/errors.js";
import { expandSets } from "../../sql/grouping-sets.js";
import { isPlainObject, literalFor } from "../../sql/literal.js";
import type { Attribute } from "../../sql/plan.js";
import type { Expression, Query } from "../../sql/syntax.js";
import { isNumeric, typeName } from "../../sql/types.js";
import type { Column } from "../columns/column.js";
import {
  aliased,
  type ColumnOrName,
  call,
  type Literal,
  refer,
  reference,
  STAR,
  toExpressions,
  unaliased,
} from "../columns/operands.js";
import type { DataFrame } from "../dataframe.js";
import { findColumn } from "../plans/column-lookup.js";
import { derive, selecting, sourceOf } from "../plans/derive.js";
import { stateOf } from "../state.js";

/** Aggregate columns, or one object that gives a function's name for each column's name. */
export type Aggregates = readonly (Column | readonly Column[])[] | readonly [Readonly<Record<string, string>>];

interface Groups {
  readonly keys: readonly Expression[];
  readonly form?: "rollup" | "cube";
  readonly pivot?: { readonly column: Expression; values(options: RunOptions): Promise<readonly Expression[]> };
}

const MAX_PIVOT_VALUES = 10_000;
const OTHER_SPELLINGS = new Map([
  ["mean", "avg"],
  ["average", "avg"],
  ["std", "stddev"],
  ["size", "count"],
]);

/** Reads the column's distinct values, in order, when the pivot is first planned. */
function distinctValues(frame: DataFrame, column: Expression): (options: RunOptions) => Promise<Expression[]> {
  const distinct = selecting(frame, [aliased(column, "value")]).distinct();
  const { session, plan } = stateOf(distinct.orderBy("value").limit(MAX_PIVOT_VALUES + 1));
  return async (options) => {
    const relation = await plan();
    const values = (await session.engine.execute(relation, options)).flatMap((batch) => batch.values(0));
    if (values.length > MAX_PIVOT_VALUES) {
      throw new SqlError(
        `The pivot column has more than ${MAX_PIVOT_VALUES} values. Pass those that you want to pivot().`,
      );
    }
    return values.map((value) => ({ kind: "literal", value, type: relation.output[0]!.type }));
  };
}

/**
 * Groups of rows that wait for an aggregate.
 * @example
 * await sedona.range(10).withColumn("odd", expr("id % 2")).groupBy("odd").sum("id").show();
 */
export class GroupedData {
  readonly #frame: DataFrame;
  readonly #groups: Groups;

  constructor(frame: DataFrame, groups: Groups) {
    this.#frame = frame;
    this.#groups = groups;
  }

  /**
   * One row for each group: its keys, and then these aggregates.
   * @example
   * const groups = sedona.range(10).groupBy(expr("id % 2 AS odd"));
   * await groups.agg(functions.sum("id").alias("total")).show();
   * await groups.agg({ id: "max" }).show();
   */
  agg(...aggregates: Aggregates): DataFrame {
    const [first] = aggregates;
    const items = isPlainObject(first)
      ? Object.entries(first as Record<string, string>).map(([name, fn]) =>
          call(OTHER_SPELLINGS.get(fn.toLowerCase()) ?? fn, reference(name)),
        )
      : toExpressions(aggregates as readonly Column[]);
    if (items.length === 0) throw new TypeError("agg needs at least one aggregate.");
    return this.#aggregated(() => items);
  }

  /**
   * The number of rows in each group, in a column named `count`.
   * @example
   * const groups = sedona.range(10).groupBy(expr("id % 2 AS odd"));
   * await groups.count().show();
   */
  count(): DataFrame {
    return this.#aggregated(() => [aliased(call("count", STAR), "count")]);
  }

  /**
   * The sum of each of these numeric columns, or of all.
   * @example
   * const groups = sedona.range(10).groupBy(expr("id % 2 AS odd"));
   * await groups.sum("id").show();
   */
  sum(...columns: string[]): DataFrame {
    return this.#overNumbers("sum", columns);
  }

  /**
   * The mean of each of these numeric columns, or of all.
   * @example
   * const groups = sedona.range(10).groupBy(expr("id % 2 AS odd"));
   * await groups.avg("id").show();
   */
  avg(...columns: string[]): DataFrame {
    return this.#overNumbers("avg", columns);
  }

  /**
   * The mean of each of these numeric columns, or of all.
   * @example
   * const groups = sedona.range(10).groupBy(expr("id % 2 AS odd"));
   * await groups.mean("id").show();
   */
  mean(...columns: string[]): DataFrame {
    return this.#overNumbers("avg", columns);
  }

  /**
   * The least value of each of these numeric columns, or of all.
   * @example
   * const groups = sedona.range(10).groupBy(expr("id % 2 AS odd"));
   * await groups.min("id").show();
   */
  min(...columns: string[]): DataFrame {
    return this.#overNumbers("min", columns);
  }

  /**
   * The greatest value of each of these numeric columns, or of all.
   * @example
   * const groups = sedona.range(10).groupBy(expr("id % 2 AS odd"));
   * await groups.max("id").show();
   */
  max(...columns: string[]): DataFrame {
    return this.#overNumbers("max", columns);
  }

  /**
   * Gives each value of `column` a column of its own. Listing the values saves a pass over the rows.
   * @example
   * const groups = sedona.range(10).groupBy(expr("id % 2 AS odd"));
   * await groups.pivot(expr("id % 3"), [0, 1, 2]).count().show();
   */
  pivot(column: ColumnOrName, values?: readonly Literal[]): GroupedData {
    if (this.#groups.form || this.#groups.pivot) throw new TypeError("pivot() comes once, straight after groupBy().");
    const expression = unaliased(toExpressions([column])[0]!);
    const given = values?.map((value) => literalFor(value));
    const read = given ? async (): Promise<Expression[]> => given : distinctValues(this.#frame, expression);
    return new GroupedData(this.#frame, { ...this.#groups, pivot: { column: expression, values: read } });
  }

  #overNumbers(name: string, names: readonly string[]): DataFrame {
    return this.#aggregated((existing) => {
      const chosen =
        names.length > 0
          ? names.map((each) => findColumn(existing, each))
          : existing.filter(({ type }) => isNumeric(type));
      const other = chosen.find(({ type }) => !isNumeric(type));
      if (other)
        throw new SqlError(
          `${name}() takes numeric columns, but "${other.name}" is ${typeName(other.type)}. Use agg().`,
        );
      return chosen.map((column) => call(name, refer(column)));
    });
  }

  #aggregated(choose: (existing: readonly Attribute[]) => Expression[]): DataFrame {
    const { keys, form, pivot } = this.#groups;
    const input = sourceOf(this.#frame);
    const sets =
      form &&
      expandSets(
        form,
        keys.map((_, i) => [i]),
      );
    return derive(this.#frame, async (existing, options): Promise<Query> => {
      const aggregates = choose(existing);
      if (!pivot)
        return {
          kind: "select",
          from: input,
          items: [...keys, ...aggregates],
          groupBy: { keys: keys.map(unaliased), sets },
        };
      return {
        kind: "pivot",
        input,
        groupBy: keys,
        columns: [pivot.column],
        values: await pivot.values(options),
        aggregates,
      };
    });
  }
}
