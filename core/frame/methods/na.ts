// Missing values: `frame.na`.

import { types } from "node:util";
import { isPlainObject, literalFor } from "../../sql/literal.js";
import { balanced } from "../../sql/parser/limits.js";
import type { Attribute } from "../../sql/plan.js";
import type { Expression } from "../../sql/syntax.js";
import { type DataType, INT, isFloating, isNumeric } from "../../sql/types.js";
import { aliased, call, refer } from "../columns/operands.js";
import type { DataFrame } from "../dataframe.js";
import { listOf, namedArguments } from "../options.js";
import { findColumn } from "../plans/column-lookup.js";
import { derive, projecting, sourceOf } from "../plans/derive.js";

type Scalar = string | number | bigint | boolean;
type Subset = string | readonly string[];
type Replacements = ReadonlyMap<Scalar, Scalar | null> | Readonly<Record<string, Scalar | null>>;

export interface DropOptions {
  /** Drops a row if `"any"` (the default) or `"all"` of its values are missing. */
  how?: "any" | "all";
  /** Keeps the rows that have at least this many values. It overrides `how`. */
  thresh?: number;
  /** The columns to look at. All by default. */
  subset?: Subset;
}

const cast = (child: Expression, type: DataType): Expression => ({ kind: "cast", child, type });

function chosen(existing: readonly Attribute[], subset: Subset | undefined): readonly Attribute[] {
  return subset === undefined ? existing : listOf(subset).map((name) => findColumn(existing, name));
}

function isPresent(column: Attribute): Expression {
  const notNull = call("isnotnull", refer(column));
  return isFloating(column.type) ? call("and", notNull, call("not", call("isnan", refer(column)))) : notNull;
}

/** Whether a value is of the column's kind: a number, text or a boolean. */
function suits(value: unknown, type: DataType): boolean {
  return typeof value === "number" || typeof value === "bigint" ? isNumeric(type) : typeof value === type.kind;
}

function checkScalar(method: string, value: unknown): void {
  if (!["string", "number", "bigint", "boolean"].includes(typeof value)) {
    throw new TypeError(
      `${method} takes a number, a string or a boolean, but got ${value === null ? "null" : typeof value}.`,
    );
  }
}

function replacementPairs(from: unknown, to: unknown): (readonly [unknown, unknown])[] {
  if (types.isMap(from)) return [...from];
  if (isPlainObject(from)) return Object.entries(from);
  if (to === undefined) throw new TypeError("replace needs the value to put in. Pass null for NULL.");
  const olds = listOf(from);
  if (Array.isArray(to) && to.length !== olds.length) throw new RangeError("replace needs two lists of one length.");
  return olds.map((old, i) => [old, Array.isArray(to) ? to[i] : to]);
}

function subsetOf(method: string, given: unknown): Subset | undefined {
  return namedArguments<{ subset?: Subset }>(method, [given], ["subset"]).subset;
}

/**
 * Deals with NULL, and with NaN in floating-point columns.
 * @example
 * await sedona.sql("SELECT * FROM VALUES (1, 'a'), (NULL, 'b') AS t(n, s)").na.drop().show();
 */
export class DataFrameNaFunctions {
  readonly #frame: DataFrame;

  constructor(frame: DataFrame) {
    this.#frame = frame;
  }

  /**
   * Drops the rows with missing values.
   * @example
   * await sedona.sql("SELECT * FROM VALUES (1, 'a'), (NULL, 'b') AS t(n, s)").na.drop({ subset: ["n"] }).show();
   */
  drop(...args: [options?: DropOptions] | [how: "any" | "all", options?: DropOptions]): DataFrame {
    const { how = "any", thresh, subset } = namedArguments<DropOptions>("drop", args, ["how", "thresh", "subset"]);
    if (how !== "any" && how !== "all") throw new RangeError(`how is "any" or "all", but got "${how}".`);
    const input = sourceOf(this.#frame);
    return derive(this.#frame, (existing) => {
      const tests = chosen(existing, subset).map(isPresent);
      const present = balanced([literalFor(0), ...tests.map((test) => cast(test, INT))], (a, b) => call("+", a, b));
      return {
        kind: "filter",
        input,
        condition: call(">=", present, literalFor(thresh ?? (how === "any" ? tests.length : 1))),
      };
    });
  }

  /**
   * Fills missing values: in every column of the value's kind, or with a value for each named column.
   * @example
   * await sedona.sql("SELECT * FROM VALUES (1, 'a'), (NULL, 'b') AS t(n, s)").na.fill({ n: 0, s: "none" }).show();
   */
  fill(value: Scalar | Readonly<Record<string, Scalar>>, subset?: Subset | { subset?: Subset }): DataFrame {
    for (const each of isPlainObject(value) ? Object.values(value) : [value]) checkScalar("fill", each);
    const names = subsetOf("fill", subset);
    return projecting(this.#frame, (existing) => {
      const fills = new Map<Attribute, unknown>(
        isPlainObject(value)
          ? Object.entries(value).map(([name, each]) => [findColumn(existing, name), each])
          : chosen(existing, names)
              .filter(({ type }) => suits(value, type))
              .map((column) => [column, value]),
      );
      return existing.map((column) =>
        fills.has(column)
          ? aliased(
              call("case", isPresent(column), refer(column), cast(literalFor(fills.get(column)), column.type)),
              column.name,
            )
          : refer(column),
      );
    });
  }

  /**
   * Replaces values in the columns of their kind. Give the old and new values, two lists, or a Map or object of pairs.
   * @example
   * await sedona.sql("SELECT * FROM VALUES (1, 'a'), (NULL, 'b') AS t(n, s)").na.replace("a", "A", ["s"]).show();
   */
  replace(
    ...args:
      | [
          old: Scalar | readonly Scalar[],
          value: Scalar | null | readonly (Scalar | null)[],
          subset?: Subset | { subset?: Subset },
        ]
      | [pairs: Replacements, subset?: Subset | { subset?: Subset }]
  ): DataFrame {
    const pairs = replacementPairs(args[0], args[1]);
    const names = subsetOf("replace", types.isMap(args[0]) || isPlainObject(args[0]) ? args[1] : args[2]);
    for (const [old, value] of pairs) {
      checkScalar("replace", old);
      const kinds = new Set([old, value ?? old].map((each) => (typeof each === "bigint" ? "number" : typeof each)));
      if (kinds.size > 1)
        throw new TypeError(
          `replace cannot put a ${typeof value} for a ${typeof old}. For keys that are numbers, pass a Map.`,
        );
    }
    return projecting(this.#frame, (existing) => {
      const targets = chosen(existing, names);
      return existing.map((column) => {
        const fitting = targets.includes(column) ? pairs.filter(([old]) => suits(old, column.type)) : [];
        const branches = fitting.flatMap(([old, value]) => [
          call("=", refer(column), literalFor(old)),
          cast(literalFor(value), column.type),
        ]);
        return branches.length > 0 ? aliased(call("case", ...branches, refer(column)), column.name) : refer(column);
      });
    });
  }
}
