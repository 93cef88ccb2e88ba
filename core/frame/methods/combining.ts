// The methods of a DataFrame that combine it with another.

import { sameName } from "../../sql/analyzer/scope.js";
import { didYouMean, SqlError } from "../../sql/errors.js";
import { literalFor } from "../../sql/literal.js";
import type { Attribute } from "../../sql/plan.js";
import type { Query, SetOperator } from "../../sql/syntax.js";
import { aliased, refer } from "../columns/operands.js";
import type { DataFrame } from "../dataframe.js";
import { namedArguments } from "../options.js";
import { findColumn } from "../plans/column-lookup.js";
import { derive, sourceBeside, sourceOf } from "../plans/derive.js";
import { type JoinArguments, joinQuery } from "../plans/joins.js";
import { stateOf } from "../state.js";
import { RowMethods } from "./rows.js";

interface UnionOptions {
  /** Fills a column that one side lacks with NULL. */
  allowMissingColumns?: boolean;
}

function inOrder(from: Query, columns: readonly Attribute[], names: readonly string[], allowMissing: boolean): Query {
  const items = names.map((name) => {
    if (columns.some((column) => sameName(column.name, name))) return refer(findColumn(columns, name));
    if (allowMissing) return aliased(literalFor(null), name);
    const hint = didYouMean(
      name,
      columns.map((column) => column.name),
    );
    throw new SqlError(
      `Only one frame has the column "${name}".${hint} Pass { allowMissingColumns: true } to fill it with NULL.`,
    );
  });
  return { kind: "select", from, items };
}

export class CombiningMethods extends RowMethods {
  /**
   * Joins on shared columns' names or on a condition. `how` is inner (the default), cross, left, right, full, semi or
   * anti, in any of Spark's spellings. A spatial condition uses an index.
   * @example
   * const zones = sedona.sql("SELECT ST_Buffer(ST_Point(0, 0), 2.5) AS zone");
   * const places = sedona.range(5).withColumn("place", expr("ST_Point(id, 0)"));
   * await places.join(zones, expr("ST_Contains(zone, place)"), "left").show();
   */
  join(other: DataFrame, ...args: JoinArguments): this {
    return derive(this, joinQuery(this, other, args));
  }

  /**
   * Pairs every row with every row of `other`.
   * @example
   * await sedona.range(2).crossJoin(sedona.range(3).toDF("n")).show();
   */
  crossJoin(other: DataFrame): this {
    return this.join(other, { how: "cross" });
  }

  /**
   * The rows of both frames, duplicates included. Columns are matched by position.
   * @example
   * await sedona.range(4).union(sedona.range(2)).show();
   */
  union(other: DataFrame): this {
    return this.#combined("union", true, other);
  }

  /**
   * The same as `union`.
   * @example
   * await sedona.range(4).unionAll(sedona.range(2)).show();
   */
  unionAll(other: DataFrame): this {
    return this.#combined("union", true, other);
  }

  /**
   * The distinct rows that both frames have.
   * @example
   * await sedona.range(4).intersect(sedona.range(2)).show();
   */
  intersect(other: DataFrame): this {
    return this.#combined("intersect", false, other);
  }

  /**
   * The rows that both frames have, each as often as both have it.
   * @example
   * await sedona.range(4).intersectAll(sedona.range(2)).show();
   */
  intersectAll(other: DataFrame): this {
    return this.#combined("intersect", true, other);
  }

  /**
   * The distinct rows that `other` lacks: SQL's EXCEPT.
   * @example
   * await sedona.range(4).subtract(sedona.range(2)).show();
   */
  subtract(other: DataFrame): this {
    return this.#combined("except", false, other);
  }

  /**
   * The rows left when each row of `other` cancels one equal row.
   * @example
   * await sedona.range(4).exceptAll(sedona.range(2)).show();
   */
  exceptAll(other: DataFrame): this {
    return this.#combined("except", true, other);
  }

  /**
   * The rows of both frames, with columns matched by name.
   * @example
   * const [a, b] = [sedona.sql("SELECT 1 AS x, 2 AS y"), sedona.sql("SELECT 3 AS y")];
   * await a.unionByName(b, { allowMissingColumns: true }).show();
   */
  unionByName(other: DataFrame, options: boolean | UnionOptions = {}): this {
    const { allowMissingColumns = false } = namedArguments<UnionOptions>(
      "unionByName",
      [options],
      ["allowMissingColumns"],
    );
    const [source, otherSource, { plan }] = [sourceOf(this), sourceBeside(this, other), stateOf(other)];
    return derive(this, async (own) => {
      const theirs = (await plan()).output;
      const extra = theirs.filter((column) => !own.some(({ name }) => sameName(name, column.name)));
      const names = [...own, ...extra].map(({ name }) => name);
      const left = inOrder(source, own, names, allowMissingColumns);
      return {
        kind: "setOperation",
        operator: "union",
        all: true,
        left,
        right: inOrder(otherSource, theirs, names, allowMissingColumns),
      };
    });
  }

  #combined(operator: SetOperator, all: boolean, other: DataFrame): this {
    return derive(this, {
      kind: "setOperation",
      operator,
      all,
      left: sourceOf(this),
      right: sourceBeside(this, other),
    });
  }
}
