// Resolves each kind of query node.

import { type Position, SqlError } from "../errors.js";
import { columnOf, type Expr, named, newAttribute, projectOf, type Relation } from "../plan.js";
import type { Expression, Query } from "../syntax.js";
import { containsExpr } from "../traverse.js";
import { childTypes, type DataType, typeName } from "../types.js";
import { implicitCast } from "./calls.js";
import { commonTypeOf, requireRowWise, resolveCondition, resolveExpression } from "./expressions.js";
import { resolveJoin } from "./joins.js";
import { resolvePivot, resolveUnpivot } from "./pivot.js";
import { filtered } from "./projection.js";
import { resolveLateralView, resolveTableFunction, resolveValues, resolveWholeNumber } from "./row-sources.js";
import {
  columnFor,
  planOf,
  type Resolved,
  reissued,
  resolvedOf,
  type Scope,
  UnknownColumnError,
  visible,
  within,
} from "./scope.js";
import { seeded } from "./seeds.js";
import { byPosition, resolveSelect } from "./select.js";

type Node<Kind> = Extract<Query, { kind: Kind }>;

const holdsMap = (type: DataType): boolean => type.kind === "map" || childTypes(type).some(holdsMap);

/** The rows under a table's name, and perhaps new column names. What lay behind is out of reach from here on. */
function aliased(
  input: Resolved,
  name: string,
  names: readonly string[] | undefined,
  at: Position | undefined,
): Resolved {
  const shown = visible(input.columns);
  if (names && names.length !== shown.length)
    throw new SqlError(`"${name}" has ${shown.length} column(s), but ${names.length} name(s) were given.`, at);
  const { plan, columns } = reissued({ plan: input.plan, columns: shown }, names);
  return {
    plan,
    columns: columns.map((column) => ({ ...column, qualifier: name, repeated: !names && column.repeated })),
  };
}

/** Resolves expressions over a query's output, or else over what its select list left behind. */
function overOutput(
  input: Resolved,
  scope: Scope,
  resolve: (scope: Scope) => Expr[],
  at: Position | undefined,
): { plan: Relation; values: Expr[] } {
  try {
    const values = resolve(within(scope, input.columns));
    const needsRows = values.some((value) =>
      containsExpr(value, (part) => part.kind === "call" && part.entry.kind !== undefined),
    );
    if (!needsRows || !input.behind) return { plan: input.plan, values };
  } catch (error) {
    const mayBeBehind =
      error instanceof UnknownColumnError || (error instanceof SqlError && /^grouping/.test(error.message));
    if (!input.behind || !mayBeBehind) throw error;
  }
  return input.behind.extend(resolve(input.behind.scope(scope)), at);
}

function resolveSort(sort: Node<"sort">, scope: Scope): Resolved {
  const { at, descending = false } = sort;
  const input = scope.query(sort.input, scope);
  const shown = visible(input.columns);
  const positional = (expression: Expression): Expr | undefined =>
    sort.ordinals ? byPosition(expression, shown, "ORDER BY")?.value : undefined;
  const written = sort.keys === "all" ? undefined : sort.keys;
  const { plan, values } = written
    ? overOutput(
        input,
        scope,
        (seen) => written.map(({ expression }) => positional(expression) ?? resolveExpression(expression, seen)),
        at,
      )
    : { plan: input.plan, values: shown.map(({ value }) => value) };
  const keys = values.map((expression, i) => {
    if (holdsMap(expression.type)) throw new SqlError(`Cannot sort by ${typeName(expression.type)}.`, at);
    return {
      descending,
      nullsFirst: !descending,
      ...written?.[i],
      expression: requireRowWise(expression, "ORDER BY", at),
    };
  });
  return {
    plan: keys.length > 0 ? seeded({ kind: "sort", input: plan, keys, output: plan.output }) : plan,
    columns: input.columns,
  };
}

function resolveFilter({ input: query, condition, at }: Node<"filter">, scope: Scope): Resolved {
  const input = scope.query(query, scope);
  const resolve = (seen: Scope): Expr[] => [
    requireRowWise(resolveCondition(condition, seen, "A filter"), "A filter", condition.at),
  ];
  const { plan, values } = overOutput(input, scope, resolve, at);
  return { plan: filtered(plan, values[0]!), columns: input.columns };
}

function resolveSetOperation({ operator, all, left, right, at }: Node<"setOperation">, scope: Scope): Resolved {
  const first = scope.query(left, scope);
  const [a, b] = [planOf(first), planOf(scope.query(right, scope))];
  const keyword = operator.toUpperCase();
  if (a.output.length !== b.output.length) {
    throw new SqlError(
      `${keyword} needs as many columns on each side, but has ${a.output.length} and ${b.output.length}.`,
      at,
    );
  }
  const output = a.output.map(({ name, type }, i) =>
    newAttribute(name, commonTypeOf([type, b.output[i]!.type], `Column ${i + 1} of ${keyword}`, at)),
  );
  const widen = (side: Relation): Relation =>
    projectOf(
      side,
      side.output.map((column, i) => named(column.name, implicitCast(columnOf(column), output[i]!.type))),
    );
  const plan: Relation = { kind: "setOperation", operator, all, left: widen(a), right: widen(b), output };
  return { plan, columns: visible(first.columns).map((from, i) => columnFor(output[i]!, { from })) };
}

function resolveLimit(query: Node<"limit">, scope: Scope): Resolved {
  const { plan, columns } = scope.query(query.input, scope);
  const count = (expression: Expression | undefined, clause: string): number | undefined => {
    const value = expression && resolveWholeNumber(expression, scope, clause);
    if (value !== undefined && (value < 0n || value > Number.MAX_SAFE_INTEGER))
      throw new SqlError(`${clause} must be from 0 to ${Number.MAX_SAFE_INTEGER}, not ${value}.`, expression!.at);
    return value === undefined ? undefined : Number(value);
  };
  return {
    plan: {
      kind: "limit",
      input: plan,
      limit: count(query.limit, "LIMIT"),
      offset: count(query.offset, "OFFSET"),
      output: plan.output,
    },
    columns,
  };
}

function resolveWith({ tables, body, at }: Node<"with">, outer: Scope): Resolved {
  const commonTables = new Map(outer.commonTables);
  const scope = { ...outer, commonTables };
  const names = tables.map(({ name }) => name.toLowerCase());
  for (const [i, { name, columns, query }] of tables.entries()) {
    if (names.indexOf(names[i]!) !== i) throw new SqlError(`WITH defines "${name}" twice. Rename one.`, at);
    commonTables.set(names[i]!, aliased(scope.query(query, scope), name, columns, query.at));
  }
  return scope.query(body, scope);
}

export function resolveQuery(query: Query, scope: Scope): Resolved {
  switch (query.kind) {
    case "frame": {
      const frame = scope.frame(query.plan);
      return { ...frame, columns: frame.columns.map((column) => ({ ...column, from: column })) };
    }
    case "table": {
      const common = query.parts.length === 1 ? scope.commonTables.get(query.parts[0]!.toLowerCase()) : undefined;
      return aliased(common ?? resolvedOf(scope.table(query)), query.parts.at(-1)!, undefined, query.at);
    }
    case "alias":
      return aliased(scope.query(query.input, scope), query.name, query.columns, query.at);
    case "distinct": {
      const input = scope.query(query.input, scope);
      const plan = planOf(input);
      const columns = visible(input.columns);
      const on = query.on?.map((key) =>
        requireRowWise(resolveExpression(key, within(scope, columns)), "DISTINCT", key.at),
      );
      return { plan: { kind: "distinct", input: plan, on, output: plan.output }, columns };
    }
    case "sample": {
      const { plan, columns } = scope.query(query.input, scope);
      const { from, to, seed = Math.floor(Math.random() * 2 ** 31) } = query;
      if (!(from >= 0 && from <= to && to <= 1 + 1e-6))
        throw new SqlError(`A sample's fraction must be from 0 to 1, not ${to - from}.`, query.at);
      return { plan: { kind: "sample", input: plan, from, to, seed, output: plan.output }, columns };
    }
    case "tableFunction":
      return resolveTableFunction(query, scope);
    case "values":
      return resolveValues(query, scope);
    case "select":
      return resolveSelect(query, scope);
    case "filter":
      return resolveFilter(query, scope);
    case "join":
      return resolveJoin(query, scope);
    case "lateralView":
      return resolveLateralView(query, scope);
    case "setOperation":
      return resolveSetOperation(query, scope);
    case "sort":
      return resolveSort(query, scope);
    case "limit":
      return resolveLimit(query, scope);
    case "with":
      return resolveWith(query, scope);
    case "pivot":
      return resolvePivot(query, scope);
    case "unpivot":
      return resolveUnpivot(query, scope);
  }
}
