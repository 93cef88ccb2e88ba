// PIVOT and UNPIVOT, spelt with grouping and generators.
import { SqlError } from "../errors.js";
import { type Call, columnOf, constantOf, type Expr, keep, literalOf, named, projectOf } from "../plan.js";
import type { Expression, Query } from "../syntax.js";
import { containsExpr, idsOf, isAggregate, isConstant, referencesOf, replaceExprs } from "../traverse.js";
import { INT, isNumeric, STRING } from "../types.js";
import { allOf, builderFor, callOf, explicitCast, implicitCast } from "./calls.js";
import { columnName } from "./column-names.js";
import { commonTypeOf, ownName, requireRowWise, resolveExpression } from "./expressions.js";
import { buildProjection, filtered, generate, generatorOf } from "./projection.js";
import { type Resolved, resolvedOf, type Scope, visible, within } from "./scope.js";

type Labelled = { readonly name: string; readonly value: Expr };

function label(expression: Expression, scope: Scope): Labelled {
  const value = resolveExpression(expression, scope);
  return { name: ownName(expression) ?? columnName(value, scope.format), value };
}

/** The columns to carry along: those given, or else all that `used` leaves alone. */
function carried(
  given: readonly Expression[] | undefined,
  used: readonly Expr[],
  input: Resolved,
  scope: Scope,
): Labelled[] {
  const usedIds = idsOf(used.flatMap(referencesOf));
  return (
    given?.map((expression) => label(expression, scope)) ??
    visible(input.columns).filter(({ attribute }) => !usedIds.has(attribute.id))
  );
}

export function resolvePivot(pivot: Extract<Query, { kind: "pivot" }>, outer: Scope): Resolved {
  const { at } = pivot;
  const input = outer.query(pivot.input, outer);
  const scope = within(outer, input.columns);
  const columns = pivot.columns.map((column) => requireRowWise(resolveExpression(column, scope), "PIVOT … FOR", at));
  const aggregates = pivot.aggregates.map((aggregate) => label(aggregate, scope));
  if (!aggregates.every(({ value }) => containsExpr(value, isAggregate)))
    throw new SqlError("PIVOT needs an aggregate, such as sum(x).", at);
  const keys = carried(pivot.groupBy, [...columns, ...aggregates.map(({ value }) => value)], input, scope);

  // Where all cells are numbers or booleans, Spark leaves one NULL if no row falls in it, even a count.
  const leavesGaps = aggregates.every(({ value: { type } }) => isNumeric(type) || type.kind === "boolean");
  const cells = pivot.values.flatMap((written) => {
    const tuple = written.kind === "alias" ? written.child : written;
    const parts = (columns.length > 1 && tuple.kind === "call" ? tuple.args : [tuple]).map((part) =>
      resolveExpression(part, scope),
    );
    if (parts.length !== columns.length || !parts.every(isConstant))
      throw new SqlError(`Each PIVOT value must be ${columns.length} constant(s).`, written.at);
    const texts = parts.map((part) =>
      part.kind === "literal"
        ? part.value === null
          ? "null"
          : scope.format(part.value, part.type)
        : String(constantOf(part) ?? columnName(part, scope.format)),
    );
    const name = ownName(written) ?? (texts.length > 1 ? `{${texts.join(", ")}}` : texts[0]!);
    const matches = allOf(
      columns.map((column, i) => callOf("<=>", [column, explicitCast(parts[i]!, column.type, false, at)], scope, at)),
      scope,
    )!;
    const anyRows = callOf(
      ">",
      [callOf("count", [literalOf(1, INT)], scope, at, { filter: matches }), literalOf(0, INT)],
      scope,
    );
    return aggregates.map((aggregate) => {
      const value = replaceExprs(aggregate.value, (part) =>
        part.kind === "call" && isAggregate(part)
          ? { ...part, filter: allOf(part.filter ? [part.filter, matches] : [matches], scope) }
          : undefined,
      );
      const cell = leavesGaps ? callOf("case", [anyRows, value], scope) : value;
      return named(aggregates.length > 1 ? `${name}_${aggregate.name}` : name, cell);
    });
  });
  const items = [...keys.map(({ name, value }) => named(name, value)), ...cells];
  return resolvedOf(
    buildProjection(input.plan, { items, generators: [], grouping: { keys: keys.map(({ value }) => value) } }, at),
  );
}

export function resolveUnpivot(unpivot: Extract<Query, { kind: "unpivot" }>, outer: Scope): Resolved {
  const { at, nameColumn, valueColumns } = unpivot;
  const input = outer.query(unpivot.input, outer);
  const scope = within(outer, input.columns);
  const { call } = builderFor(scope, at);
  const groups = unpivot.groups.map((group) => group.columns.map((column) => label(column, scope)));
  if (groups.length === 0 || groups.some((group) => group.length !== valueColumns.length)) {
    throw new SqlError(`UNPIVOT needs at least one group of ${valueColumns.length} column(s) to turn into rows.`, at);
  }
  const types = valueColumns.map((_, i) =>
    commonTypeOf(
      groups.map((group) => group[i]!.value.type),
      "UNPIVOT",
      at,
      false,
    ),
  );
  const rows = groups.map((group, index) => {
    const values = [
      literalOf(unpivot.groups[index]!.label ?? group.map(({ name }) => name).join("_"), STRING),
      ...group.map(({ value }, i) => implicitCast(value, types[i]!)),
    ];
    return call("named_struct", ...values.flatMap((value, i) => [literalOf(`f${i}`, STRING), value]));
  });
  const generator = generatorOf(call("inline", call("array", ...rows)) as Call, [nameColumn, ...valueColumns], at);
  let plan = generate(input.plan, generator);
  if (!unpivot.includeNulls) {
    plan = filtered(
      plan,
      call(
        "not",
        allOf(
          generator.generated.slice(1).map((column) => call("isnull", columnOf(column))),
          scope,
        )!,
      ),
    );
  }
  const kept = carried(
    unpivot.keep,
    groups.flat().map(({ value }) => value),
    input,
    scope,
  );
  return resolvedOf(
    projectOf(plan, [...kept.map(({ name, value }) => named(name, value)), ...generator.generated.map(keep)]),
  );
}
