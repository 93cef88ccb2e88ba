// One SELECT: its list, grouping and filters.

import { type Position, SqlError } from "../errors.js";
import { columnOf, type Expr, literalOf, type Named, named, type Relation } from "../plan.js";
import type { Expression, Grouping, Query } from "../syntax.js";
import {
  containsExpr,
  exprKey,
  idsOf,
  isAggregate,
  isVolatile,
  isWindow,
  referencesOf,
  replaceExprs,
} from "../traverse.js";
import { INT } from "../types.js";
import { allOf, callOf } from "./calls.js";
import { columnName } from "./column-names.js";
import {
  expandStar,
  ownName,
  requireRowWise,
  resolveCondition,
  resolveExpression,
  resolveName,
} from "./expressions.js";
import { buildProjection, filtered, type Generator, generatorOf, isGenerator, type Projection } from "./projection.js";
import { type Binding, columnFor, type Resolved, type Scope, sameName, type TimeWindow, within } from "./scope.js";
import { timeWindowsIn, withPeriods } from "./time-windows.js";

type Select = Extract<Query, { kind: "select" }>;

export const ONE_ROW: Resolved = { plan: { kind: "values", rows: [[]], output: [] }, columns: [] };

/** The item that `ORDER BY 2` or `GROUP BY 2` means. */
export function byPosition<T>(expression: Expression, items: readonly T[], clause: string): T | undefined {
  if (expression.kind !== "literal" || expression.type.kind !== "int") return undefined;
  const item = items[(expression.value as number) - 1];
  if (item === undefined)
    throw new SqlError(
      `${clause} ${expression.value} is not a position in the select list, which has ${items.length} column(s).`,
      expression.at,
    );
  return item;
}

function nameFor(item: Expression, value: Expr, scope: Scope): string {
  let inner = item;
  while (inner.kind === "cast") inner = inner.child;
  return (inner.kind !== "alias" || inner === item ? ownName(inner) : undefined) ?? columnName(value, scope.format);
}

function resolveItems(
  items: readonly Expression[],
  input: Resolved,
  outer: Scope,
): { bindings: Binding[]; generators: Generator[] } {
  const bindings: Binding[] = [];
  const generators: Generator[] = [];
  // A later item may use an earlier alias, where no column has that name.
  const aliases: Binding[] = [];
  const scope = within(outer, input.columns, aliases);
  const passed = new Set<Binding>();
  const pass = (from: Binding, name: string): void => {
    bindings.push({
      name,
      value: from.value,
      qualifier: from.qualifier,
      from,
      repeated: from.repeated || passed.has(from),
    });
    passed.add(from);
  };
  for (const item of items) {
    if (item.kind === "star") {
      if (input === ONE_ROW) throw new SqlError('"*" needs a FROM clause.', item.at);
      for (const binding of expandStar(item, scope)) pass(binding, binding.name);
      continue;
    }
    const { value, binding } =
      item.kind === "name" || item.kind === "attribute"
        ? resolveName(item, scope)
        : { value: resolveExpression(item, scope), binding: undefined };
    if (binding) {
      pass(binding, ownName(item)!);
    } else if (isGenerator(value)) {
      const generator = generatorOf(value, item.kind === "alias" ? item.names : [], item.at);
      generators.push(generator);
      bindings.push(...generator.generated.map((attribute) => columnFor(attribute)));
    } else {
      if (item.kind === "alias" && item.names.length > 1)
        throw new SqlError("Only a generator can take several names.", item.at);
      bindings.push({ name: nameFor(item, value, scope), value });
      // Reusing a random expression would draw it again, so its alias stays out of reach.
      if (item.kind === "alias" && !isVolatile(value)) aliases.push(bindings.at(-1)!);
    }
  }
  return { bindings, generators };
}

function resolveKeys(
  { keys }: Grouping,
  select: Select,
  input: Resolved,
  items: () => readonly Binding[],
  outer: Scope,
): Expr[] {
  if (keys === "all") return items().flatMap(({ value }) => (containsExpr(value, isAggregate) ? [] : [value]));
  return keys.map((key) => {
    const isPosition = select.ordinals && key.kind === "literal";
    const value =
      (isPosition ? byPosition(key, items(), "GROUP BY")?.value : undefined) ??
      resolveExpression(key, within(outer, input.columns, items()));
    return requireRowWise(value, "GROUP BY", key.at);
  });
}

/** The rows that the list reads: those that pass WHERE, each with its period where `window` is called. */
function sourceOf(select: Select, input: Resolved, outer: Scope): [Relation, TimeWindow?] {
  const { where, hints, groupBy, items } = select;
  const scope = within(outer, input.columns);
  let plan = input.plan;
  if (where) plan = filtered(plan, requireRowWise(resolveCondition(where, scope, "WHERE"), "WHERE", where.at));
  if (hints?.length) plan = { kind: "hint", input: plan, hints, output: plan.output };
  const [call] = [...(groupBy && groupBy.keys !== "all" ? groupBy.keys : []), ...items].flatMap(timeWindowsIn);
  if (!call) return [plan];
  const args = call.args.map((arg) => requireRowWise(resolveExpression(arg, scope), "window", arg.at));
  return withPeriods(plan, callOf("window", args, scope, call.at), scope);
}

/** Spark makes no group of no rows, where standard SQL gives a grand total. */
function withoutEmptyGroups(having: Expr | undefined, scope: Scope): Expr {
  const anyRows = callOf(">", [callOf("count", [literalOf(1, INT)], scope), literalOf(0, INT)], scope);
  return allOf(having ? [having, anyRows] : [anyRows], scope)!;
}

/** Lets ORDER BY, or a frame's filter, use columns and aggregates that the select list left out. */
function lookBehind(
  projection: Projection,
  plan: Relation,
  distinct: boolean,
  scope: (outer: Scope) => Scope,
  build: (projection: Projection, at?: Position) => Relation,
): Resolved["behind"] {
  const selected = new Map(
    projection.items.map(({ expression, attribute }) => [exprKey(expression), columnOf(attribute)]),
  );
  const outputIds = idsOf(plan.output);
  const fromOutput = (expression: Expr): Expr | undefined => {
    const value = replaceExprs(expression, (part) => (part.kind === "literal" ? part : selected.get(exprKey(part))));
    const isPlain = !containsExpr(value, (part) => isAggregate(part) || isWindow(part));
    return isPlain && referencesOf(value).every(({ id }) => outputIds.has(id)) ? value : undefined;
  };
  return {
    scope,
    extend(wanted, at) {
      const extra: Named[] = [];
      const values = wanted.map(
        (expression) =>
          fromOutput(expression) ?? columnOf(extra[extra.push(named("extra", expression)) - 1]!.attribute),
      );
      if (extra.length === 0) return { plan, values };
      if (distinct)
        throw new SqlError(
          "After SELECT DISTINCT, only the selected columns can be used. Add the column to the select list.",
          at,
        );
      return { plan: build({ ...projection, items: [...projection.items, ...extra] }, at), values };
    },
  };
}

export function resolveSelect(select: Select, enclosing: Scope): Resolved {
  const input = select.from ? enclosing.query(select.from, enclosing) : ONE_ROW;
  let outer: Scope = { ...enclosing, windows: select.windows, groupingKeys: undefined };
  const [source, timeWindow] = sourceOf(select, input, outer);
  const periods = timeWindow ? [{ name: "window", value: timeWindow.column }] : [];
  outer = { ...within(outer, periods), timeWindow };

  const { groupBy } = select;
  // grouping() in the list needs the keys, and the keys may name the list's aliases: those without it come first.
  const itemsForKeys = (): Binding[] => resolveItems(select.items.map(withoutGrouping), input, outer).bindings;
  const early = groupBy?.sets && resolveKeys(groupBy, select, input, itemsForKeys, outer);
  outer = { ...outer, groupingKeys: early && [...new Map(early.map((key) => [exprKey(key), key])).values()] };
  const { bindings, generators } = resolveItems(select.items, input, outer);
  const keys = early ?? (groupBy && resolveKeys(groupBy, select, input, () => bindings, outer));

  const afterList = (base: Scope, ...preferred: Binding[][]): Scope => ({
    ...within(
      { ...base, windows: outer.windows, groupingKeys: outer.groupingKeys, timeWindow },
      ...preferred,
      bindings,
      input.columns,
      periods,
    ),
    aggregateLayers: [input.columns, bindings, ...base.layers],
  });
  const keyIds = new Set(keys?.map((key) => exprKey(key)));
  const groupedColumns = input.columns.filter(
    (column) => keyIds.has(exprKey(column.value)) && bindings.some(({ name }) => sameName(name, column.name)),
  );
  const having = select.having && resolveCondition(select.having, afterList(outer, groupedColumns), "HAVING");
  if (having && containsExpr(having, isWindow))
    throw new SqlError("HAVING cannot hold a window function. Compute it in a subquery first.", select.having!.at);

  const items = bindings.map(({ name, value }) => named(name, value));
  const isGrouped = keys !== undefined || bindings.some(({ value }) => containsExpr(value, isAggregate));
  const projection: Projection = {
    items,
    generators,
    having: groupBy?.sets?.some((set) => set.length === 0) ? withoutEmptyGroups(having, outer) : having,
    grouping: isGrouped ? { keys: keys ?? [], sets: groupBy?.sets } : undefined,
  };
  const projected = buildProjection(source, projection, select.at);
  const plan: Relation = select.distinct ? { kind: "distinct", input: projected, output: projected.output } : projected;
  const rebuild = (extended: Projection, at?: Position): Relation => {
    if (!isGrouped && extended.items.some((item) => containsExpr(item.expression, isAggregate)))
      throw new SqlError("An aggregate needs GROUP BY here.", at);
    return buildProjection(source, extended, at);
  };
  return {
    plan,
    columns: bindings.map((binding, i) => columnFor(items[i]!.attribute, binding)),
    behind: lookBehind(projection, plan, select.distinct ?? false, afterList, rebuild),
  };
}

function mentionsGrouping(expression: Expression): boolean {
  if (expression.kind === "call")
    return (
      /^grouping(_id)?$/i.test(expression.name) ||
      expression.args.some(mentionsGrouping) ||
      (expression.over?.partitionBy.some(mentionsGrouping) ?? false)
    );
  return "child" in expression && mentionsGrouping(expression.child);
}

function withoutGrouping(item: Expression): Expression {
  return mentionsGrouping(item) ? { kind: "literal", value: null, type: { kind: "void" } } : item;
}
