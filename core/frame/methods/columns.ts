// The methods of a DataFrame that choose, add and rename columns.

import { javaRegex } from "../../functions/spark/support/java-regex.js";
import { sameName } from "../../sql/analyzer/scope.js";
import { SqlError } from "../../sql/errors.js";
import { literalFor } from "../../sql/literal.js";
import { parseExpression, splitName } from "../../sql/parser/index.js";
import type { Attribute } from "../../sql/plan.js";
import type { Expression } from "../../sql/syntax.js";
import { Column } from "../columns/column.js";
import {
  aliased,
  type Columns,
  call,
  isColumn,
  refer,
  reference,
  toExpressions,
  unaliased,
} from "../columns/operands.js";
import { type Schema, toFields } from "../columns/schema.js";
import { findColumn } from "../plans/column-lookup.js";
import { derive, projecting, resolveColumns, selecting, sourceOf } from "../plans/derive.js";
import { stateOf } from "../state.js";
import { FrameActions } from "./actions.js";

function newColumn(name: string, column: Column): Expression {
  if (isColumn(column)) return aliased(literalFor(column), name);
  throw new TypeError(`The new column "${name}" must be a Column: use col(name), lit(value) or expr(sql).`);
}

const renamed = (attribute: Attribute, name: string): Expression =>
  name === attribute.name ? refer(attribute) : aliased(refer(attribute), name);

export class ColumnMethods extends FrameActions {
  /**
   * This frame's column, which stays distinct from another frame's of the same name in a join.
   * @example
   * const [a, b] = [sedona.range(3), sedona.range(5)];
   * await a.join(b, a.col("id").lt(b.col("id"))).select(b.col("id")).show();
   */
  col(name: string): Column {
    return new Column(reference(name, stateOf(this).plan));
  }

  /**
   * The columns whose whole names match a Java regular expression in backticks, ignoring case; or in whose names a
   * RegExp finds a match.
   * @example
   * const frame = sedona.sql("SELECT 1 AS id, 2 AS pop_2020, 3 AS pop_2024");
   * await frame.select(frame.colRegex("`pop_.*`")).show();
   */
  colRegex(pattern: string | RegExp): Column {
    if (typeof pattern !== "string") return new Column({ kind: "star", qualifier: [], pattern });
    const [, table, source] = /^(?:(.+?)\.)?`(.+)`$/s.exec(pattern) ?? [];
    if (source === undefined) return this.col(pattern);
    return new Column({
      kind: "star",
      qualifier: table ? splitName(table) : [],
      pattern: javaRegex(`(?i)^(?:${source})\\z`).js,
    });
  }

  /**
   * Each row as JSON text, in a column named `value`. NULLs are left out, and a geometry is WKT.
   * @example
   * await sedona.sql("SELECT 'Oslo' AS name, ST_Point(10.75, 59.91) AS place").toJSON().show(false);
   */
  toJSON(): this {
    return projecting(this, (existing) => {
      const fields = existing.map((column) =>
        column.type.kind === "geometry" ? aliased(call("ST_AsText", refer(column)), column.name) : refer(column),
      );
      return [aliased(call("to_json", call("struct", ...fields)), "value")];
    });
  }

  /**
   * Keeps these columns and expressions.
   * @example
   * await sedona.range(3).select("id", col("id").plus(1).alias("next")).show();
   */
  select(...columns: Columns): this {
    return selecting(this, toExpressions(columns));
  }

  /**
   * Like `select`, with each expression written in SQL.
   * @example
   * await sedona.range(3).selectExpr("id", "ST_Point(id, 0) AS place").show();
   */
  selectExpr(...expressions: (string | readonly string[])[]): this {
    return selecting(
      this,
      expressions.flat().map((text) => parseExpression(text)),
    );
  }

  /**
   * Adds a column, or replaces the one of this name where it stands.
   * @example
   * await sedona.range(3).withColumn("place", expr("ST_Point(id, 0)")).show();
   */
  withColumn(name: string, column: Column): this {
    return this.withColumns({ [name]: column });
  }

  /**
   * Adds or replaces several columns. Each sees the columns as they were.
   * @example
   * await sedona.range(3).withColumns({ x: expr("id * 2"), y: lit(0) }).show();
   */
  withColumns(columns: Readonly<Record<string, Column>>): this {
    const added = Object.entries(columns).map(([name, column]) => ({ name, expression: newColumn(name, column) }));
    const twice = added.find(({ name }, i) => added.findIndex((other) => sameName(other.name, name)) < i);
    if (twice) throw new SqlError(`The column "${twice.name}" is given twice. Names ignore case.`);
    return projecting(this, (existing) => [
      ...existing.map((old) => added.find(({ name }) => sameName(name, old.name))?.expression ?? refer(old)),
      ...added
        .filter(({ name }) => !existing.some((old) => sameName(name, old.name)))
        .map(({ expression }) => expression),
    ]);
  }

  /**
   * Renames a column. As in Spark, it does nothing if there is none of that name.
   * @example
   * await sedona.range(3).withColumnRenamed("id", "n").show();
   */
  withColumnRenamed(existing: string, name: string): this {
    return this.withColumnsRenamed({ [existing]: name });
  }

  /**
   * Renames several columns, one after another.
   * @example
   * await sedona.range(3).withColumnsRenamed({ id: "n" }).show();
   */
  withColumnsRenamed(names: Readonly<Record<string, string>>): this {
    const pairs = Object.entries(names);
    const rename = (start: string): string =>
      pairs.reduce((name, [from, to]) => (sameName(from, name) ? to : name), start);
    return projecting(this, (existing) => existing.map((old) => renamed(old, rename(old.name))));
  }

  /**
   * Renames all columns, in order.
   * @example
   * await sedona.sql("SELECT 1, 2").toDF("x", "y").show();
   */
  toDF(...given: (string | readonly string[])[]): this {
    const names = given.flat();
    return projecting(this, (existing) => {
      if (names.length === 0) return existing.map(refer);
      if (names.length === existing.length) return existing.map((old, i) => renamed(old, names[i]!));
      const known = existing.map((old) => old.name).join(", ");
      throw new SqlError(`toDF got ${names.length} names for ${existing.length} columns: ${known}.`);
    });
  }

  /**
   * Leaves out these columns. A name that no column has is ignored; `other.col(name)` drops one side's in a join.
   * @example
   * await sedona.sql("SELECT 1 AS a, 2 AS b").drop("b").show();
   */
  drop(...columns: Columns): this {
    const names = columns.flat().filter((column) => typeof column === "string");
    const references = toExpressions(columns.flat().filter((column) => typeof column !== "string"));
    const isBare = (item: Expression): boolean => item.kind === "name" && item.parts.length === 1 && !item.frame;
    names.push(...references.flatMap((item) => (item.kind === "name" && isBare(item) ? item.parts : [])));
    const resolve = resolveColumns(
      this,
      references.filter((item) => !isBare(item)),
    );
    return projecting(this, async (existing) => {
      const ids = await resolve();
      return existing.filter((old) => !ids.has(old.id) && !names.some((name) => sameName(name, old.name))).map(refer);
    });
  }

  /**
   * Picks, orders and casts the columns by name to match a schema. A missing column is NULL.
   * @example
   * await sedona.range(3).to("name STRING, id DOUBLE").show();
   */
  to(schema: string | Schema): this {
    const fields = toFields(schema);
    return projecting(this, (existing) =>
      fields.map(({ name, type }) => {
        const present = existing.some((old) => sameName(old.name, name));
        return aliased(
          { kind: "cast", child: present ? refer(findColumn(existing, name)) : literalFor(null), type },
          name,
        );
      }),
    );
  }

  /**
   * Names the frame, so that `name.column` means its column.
   * @example
   * await sedona.range(3).alias("a").join(sedona.range(3).alias("b"), expr("a.id < b.id")).show();
   */
  alias(name: string): this {
    return derive(this, { kind: "alias", input: sourceOf(this), name });
  }

  /**
   * Turns columns into rows: one for each of `values`, or with null for each column outside `ids`.
   * @example
   * await sedona.sql("SELECT 'Oslo' AS city, 1 AS jan, 2 AS feb").unpivot("city", null, "month", "n").show();
   */
  unpivot(
    ids: Columns[number],
    values: Columns[number] | null,
    variableColumnName: string,
    valueColumnName: string,
  ): this {
    const keep = toExpressions([ids]);
    const kept = resolveColumns(this, keep);
    return derive(this, async (existing) => {
      const keptIds = await kept();
      const columns = values ? toExpressions([values]) : existing.filter(({ id }) => !keptIds.has(id)).map(refer);
      if (columns.length === 0) throw new SqlError("unpivot needs at least one column of values.");
      const groups = columns.map((column) => ({
        columns: [unaliased(column)],
        label: column.kind === "alias" ? column.names[0] : undefined,
      }));
      const names = { nameColumn: variableColumnName, valueColumns: [valueColumnName] };
      return { kind: "unpivot", input: sourceOf(this), keep, groups, ...names, includeNulls: true };
    });
  }

  /**
   * The same as `unpivot`.
   * @example
   * await sedona.sql("SELECT 1 AS id, 2 AS a, 3 AS b").melt("id", ["a", "b"], "name", "value").show();
   */
  melt(
    ids: Columns[number],
    values: Columns[number] | null,
    variableColumnName: string,
    valueColumnName: string,
  ): this {
    return this.unpivot(ids, values, variableColumnName, valueColumnName);
  }
}
