// The plan before analysis. The parser and the DataFrame API both build it; names in it are not yet resolved.
import type { Position } from "./errors.js";
import type { FunctionEntry } from "./function.js";
import type { Attribute, Relation } from "./plan.js";
import type { DataType, Field } from "./types.js";

interface Located {
  readonly at?: Position;
}

export type Expression = Located &
  Readonly<
    /** `value` has the form of a collected row's. `DATE '…'` and `TIMESTAMP '…'` hold a Date, intervals an Interval. */
    | { kind: "literal"; value: unknown; type: DataType }
    /** `a.b.c`. With `frame`, it is that frame's column, as `df.col("a")` means. */
    | { kind: "name"; parts: readonly string[]; frame?: Deferred }
    /** That very column of the input frame, whatever others share its name. */
    | { kind: "attribute"; attribute: Attribute }
    /** `*`, `t.*` or `struct.*`; also the argument of `count(*)`. With `pattern`, only the names that match. */
    | { kind: "star"; qualifier: readonly string[]; frame?: Deferred; pattern?: RegExp }
    /** `expression AS name`, or `generator AS (a, b)`. */
    | { kind: "alias"; child: Expression; names: readonly string[] }
    /**
     * A function or an operator, by its name in the function table. The operators are
     * `+ - * / % div & | ^ ~ negative positive = <=> < <= > >= and or not isnull isnotnull in like ilike rlike`.
     * `in` takes the value and then the list, `like` an optional escape, and `case` takes
     * condition, result, …, and an optional else. Other syntax is spelt with these: `a <> b` is `not(=(a, b))`,
     * `a || b` is `concat`, `(a, b)` is `struct`, and `EXTRACT(f FROM x)` is `extract('f', x)`.
     */
    | {
        kind: "call";
        name: string;
        args: readonly Expression[];
        /** A function that is not in the table, as `udf()` makes. */
        entry?: FunctionEntry;
        distinct?: boolean;
        filter?: Expression;
        ignoreNulls?: boolean;
        /** `WITHIN GROUP (ORDER BY …)` */
        within?: readonly SortKey[];
        over?: Window;
      }
    | { kind: "cast"; child: Expression; type: DataType; safe?: boolean }
    /** `child[key]`, or `child.key` with a string literal as the key. */
    | { kind: "extract"; child: Expression; key: Expression }
    | { kind: "lambda"; params: readonly string[]; body: Expression }
    | { kind: "subquery"; form: "scalar" | "exists"; query: Query }
    | { kind: "inSubquery"; values: readonly Expression[]; query: Query }
  >;

export interface SortKey<E = Expression> {
  readonly expression: E;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export type FrameBound<E = Expression> =
  | { readonly kind: "unboundedPreceding" | "unboundedFollowing" | "currentRow" }
  | { readonly kind: "preceding" | "following"; readonly offset: E };

export interface Window<E = Expression> {
  /** The entry of the WINDOW clause that this one stands for. */
  readonly name?: string;
  readonly partitionBy: readonly E[];
  readonly orderBy: readonly SortKey<E>[];
  readonly frame?: { readonly unit: "rows" | "range"; readonly start: FrameBound<E>; readonly end: FrameBound<E> };
}

export type JoinType = "inner" | "cross" | "left" | "right" | "full" | "semi" | "anti";
export type SetOperator = "union" | "intersect" | "except";

/** The analysed plan of a frame, computed once when first asked for. */
export type Deferred = () => Promise<Relation>;

export interface Grouping {
  /** `"all"` is GROUP BY ALL. */
  readonly keys: readonly Expression[] | "all";
  /** ROLLUP, CUBE and GROUPING SETS, spelt out as lists of indexes into `keys`, which may repeat an expression. */
  readonly sets?: readonly (readonly number[])[];
}

export interface Hint {
  readonly name: string;
  readonly args: readonly Expression[];
}

export type Query = Located &
  Readonly<
    | { kind: "frame"; plan: Deferred }
    /** A view, a CTE, a saved table, or format.`path`. */
    | { kind: "table"; parts: readonly string[] }
    /** `range(…)`, or a generator used as a table. */
    | { kind: "tableFunction"; name: string; args: readonly Expression[] }
    | { kind: "values"; rows: readonly (readonly Expression[])[] }
    | { kind: "alias"; input: Query; name: string; columns?: readonly string[] }
    /** Without `from` there is one row. Integer literals are positions in `groupBy` only where `ordinals` is set. */
    | {
        kind: "select";
        from?: Query;
        where?: Expression;
        items: readonly Expression[];
        distinct?: boolean;
        groupBy?: Grouping;
        having?: Expression;
        windows?: ReadonlyMap<string, Window>;
        hints?: readonly Hint[];
        ordinals?: boolean;
      }
    | { kind: "filter"; input: Query; condition: Expression }
    /** `lateral` lets `right` see the columns of `left`. */
    | {
        kind: "join";
        type: JoinType;
        left: Query;
        right: Query;
        on?: Expression;
        using?: readonly string[] | "natural";
        lateral?: boolean;
      }
    | {
        kind: "lateralView";
        input: Query;
        generator: Expression;
        outer: boolean;
        name?: string;
        columns: readonly string[];
      }
    | { kind: "setOperation"; operator: SetOperator; all: boolean; left: Query; right: Query }
    /** ORDER BY, SORT BY and CLUSTER BY. `keys: "all"` is ORDER BY ALL, in the direction of `descending`. */
    | { kind: "sort"; input: Query; keys: readonly SortKey[] | "all"; descending?: boolean; ordinals?: boolean }
    | { kind: "limit"; input: Query; limit?: Expression; offset?: Expression }
    /** Keeps one row for each value of `on`, or of the whole row. */
    | { kind: "distinct"; input: Query; on?: readonly Expression[] }
    /** Keeps the rows whose random number, drawn from `seed`, lies in [from, to). */
    | { kind: "sample"; input: Query; from: number; to: number; seed?: number }
    | { kind: "with"; tables: readonly { name: string; columns?: readonly string[]; query: Query }[]; body: Query }
    /** Without `groupBy`, it groups by every column that the pivot does not mention. Values may carry an alias. */
    | {
        kind: "pivot";
        input: Query;
        groupBy?: readonly Expression[];
        columns: readonly Expression[];
        values: readonly Expression[];
        aggregates: readonly Expression[];
      }
    /** Without `keep`, it keeps every column that no group mentions. */
    | {
        kind: "unpivot";
        input: Query;
        keep?: readonly Expression[];
        groups: readonly { columns: readonly Expression[]; label?: string }[];
        nameColumn: string;
        valueColumns: readonly string[];
        includeNulls: boolean;
      }
  >;

export type Statement = Located &
  Readonly<
    | { kind: "query"; query: Query }
    | {
        kind: "createView";
        name: string;
        columns?: readonly string[];
        query: Query;
        replace: boolean;
        ifNotExists: boolean;
        global: boolean;
      }
    /** CREATE TEMP VIEW name USING format OPTIONS (…) */
    | {
        kind: "createSourceView";
        name: string;
        format: string;
        options: Readonly<Record<string, string>>;
        schema?: readonly Field[];
        replace: boolean;
        global: boolean;
      }
    | { kind: "drop"; object: "view" | "table"; parts: readonly string[]; ifExists: boolean }
    /** DESCRIBE of a table or of a query. */
    | { kind: "describe"; query: Query }
    | { kind: "describeFunction"; name: string }
    | { kind: "show"; object: "tables" | "views" | "functions" | "databases"; pattern?: string }
    | { kind: "showColumns"; query: Query }
    | { kind: "set"; key?: string; value?: string }
    | { kind: "reset"; key?: string }
    | { kind: "cache"; parts: readonly string[]; lazy: boolean; query?: Query }
    /** Without `parts` it is CLEAR CACHE. */
    | { kind: "uncache"; parts?: readonly string[]; ifExists: boolean }
    | { kind: "explain"; query: Query }
  >;
